#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/text.h"
#include "output/csv.h"
#include "output/number_text.h"
#include "output/resumable.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  /// Writes history.csv, which has one row for each step.
  class History : public Resumable
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add(
        "History joints", joint_names,
        fmt::format("The joints that get columns, with their links. By default all of them; in a "
                    "model of more than {0}, the first {0} that are loaded or driven.",
                    most_joints));
    }

    void
    check(const Model &model) const override
    {
      select_joints(model, {});
    }

    void
    write_step(const Simulation &simulation) override
    {
      table.append([&] { return line(simulation, Line::values); });
    }

  protected:
    bool
    prepare(const Simulation &simulation, const std::filesystem::path &directory) override
    {
      table = CsvFile(directory / "history.csv", simulation.communicator());
      is_selected = select_joints(simulation.model(), simulation.loads());
      earlier_iterations = simulation.results().iterations;
      return true;
    }

    void
    begin(const Simulation &simulation) override
    {
      table.start(line(simulation, Line::headings));
    }

    void
    keep(Archive &archive) override
    {
      table.keep(archive);
    }

  private:
    static constexpr std::size_t most_joints = 100;

    enum class Line
    {
      headings,
      values
    };

    std::vector<bool>
    select_joints(const Model &model, const LoadSet &loads) const
    {
      std::vector<bool> is_loaded(model.joints.size());
      for (const JointLoad &load : loads.on_joints)
        is_loaded[load.joint] = true;
      std::vector<std::string> names;
      std::vector<bool> selected;
      std::size_t n_selected = 0;
      for (const Joint &joint : model.joints)
      {
        const bool is_driven =
          is_loaded[names.size()] || !joint.displacement.is_zero() || !joint.rotation.is_zero();
        selected.push_back(joint_names.empty() && n_selected < most_joints &&
                           (is_driven || model.joints.size() <= most_joints));
        n_selected += selected.back() ? 1 : 0;
        names.push_back(joint.name);
      }
      for (const std::string &name : joint_names)
      {
        const auto found = std::ranges::find(names, collapse_spaces(name));
        if (found == names.end())
          throw ValueError("History joints",
                           fmt::format("there is no joint \"{}\". {}", name, suggest(name, names)));
        selected[found - names.begin()] = true;
      }
      return selected;
    }

    std::string
    line(const Simulation &simulation, const Line kind)
    {
      const Results &results = simulation.results();
      const auto &pivots = results.inertia.negative_pivots;
      const auto &condition = results.condition_numbers;
      std::string text;
      const auto add_cell = [&](const std::string &heading, const std::string &value)
      { (text += kind == Line::headings ? csv_text(heading) : value) += ','; };
      add_cell("step", fmt::to_string(results.steps));
      add_cell("load_factor", fmt::to_string(results.load_factor));
      add_cell("iterations", fmt::to_string(results.iterations - earlier_iterations));
      add_cell("negative_pivots", pivots ? fmt::to_string(*pivots) : "");
      add_cell("determinant_sign", fmt::to_string(results.inertia.determinant_sign));
      add_cell("condition_reduced", condition ? fmt::to_string(condition->reduced) : "");
      add_cell("condition_saddle_point", condition ? fmt::to_string(condition->saddle_point) : "");

      const auto add =
        [&](const std::string &name, const Vector3 &vector, const char *components = "xyz")
      {
        std::array<char, room_for_number> digits = {};
        for (unsigned int d = 0; d < 3; ++d)
          if (kind == Line::headings)
            add_cell(name + '_' + components[d], "");
          else
            text.append(digits.data(), put_number(digits.data(), vector[d] + 0.)) += ',';
      };
      const auto add_relative = [&](const std::string &name, const RelativeMotion &motion)
      {
        add(name + " relative_displacement", motion.displacement, "123");
        add(name + " relative_rotation", motion.rotation, "123");
        add_cell(name + " slipping", motion.is_slipping ? "1" : "0");
      };
      const Model &model = simulation.model();
      for (std::size_t j = 0; j < model.joints.size(); ++j)
        if (is_selected[j])
        {
          const std::string name = "joint " + model.joints[j].name;
          add(name + " displacement", results.joints[j].displacement);
          add(name + " rotation", results.joints[j].rotation);
          add(name + " reaction_force", results.joints[j].reaction_force);
          add(name + " reaction_moment", results.joints[j].reaction_moment);
        }
      for (const LinkResult &link : results.links)
        if (is_selected[link.joint])
        {
          const std::string name = "link " + model.link_name(link.part, link.joint);
          add(name + " displacement", link.displacement);
          add(name + " offset", link.offset_coordinates, "123");
          add(name + " force", link.force);
          add(name + " moment", link.moment);
          add_relative(name, link.relative);
        }
      for (std::size_t t = 0; t < model.ties.size(); ++t)
        if (is_selected[model.ties[t].to])
        {
          const std::string name = "tie " + model.ties[t].name;
          add(name + " force", results.ties[t].force);
          add(name + " moment", results.ties[t].moment);
          add_relative(name, results.ties[t].relative);
        }
      earlier_iterations = results.iterations;
      text.back() = '\n';
      return text;
    }

    std::vector<std::string> joint_names;
    std::vector<bool> is_selected;
    CsvFile table;
    unsigned int earlier_iterations = 0;
  };

  TENON_REGISTER_PLUGIN(Postprocessor,
                        History,
                        "history",
                        "Writes history.csv, with a row for each step.");
} // namespace Tenon::internal
