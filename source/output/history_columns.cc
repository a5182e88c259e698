#include "output/csv.h"
#include "output/history_columns.h"
#include "output/number_text.h"
#include "output/watched_joints.h"

namespace Tenon::internal
{
  namespace
  {
    std::vector<unsigned int>
    joints_of_statics(const Model &model, const LoadSet &loads)
    {
      constexpr std::size_t most = HistoryColumns::most_joints;
      std::vector<bool> is_loaded(model.joints.size());
      for (const JointLoad &load : loads.on_joints)
        is_loaded[load.joint] = true;
      std::vector<unsigned int> chosen;
      for (unsigned int j = 0; j < model.joints.size() && chosen.size() < most; ++j)
        if (model.joints.size() <= most || is_loaded[j] ||
            !model.joints[j].displacement.is_zero() || !model.joints[j].rotation.is_zero())
          chosen.push_back(j);
      return chosen;
    }
  } // namespace

  HistoryColumns::HistoryColumns(const Simulation &simulation,
                                 const std::vector<unsigned int> &named)
  {
    const Model &model = simulation.model();
    const Results &results = simulation.results();
    std::vector<bool> is_selected(model.joints.size());
    for (const unsigned int j : !named.empty()   ? named :
                                results.dynamics ? watched_joints(model, simulation.loads()) :
                                                   joints_of_statics(model, simulation.loads()))
      is_selected[j] = true;

    // The links of a frame would make up most of a long table.
    const bool has_links =
      !named.empty() || !results.dynamics || results.links.size() <= 2 * most_watched_joints;
    for (std::size_t j = 0; j < model.joints.size(); ++j)
      if (is_selected[j])
        joints.push_back(j);
    for (std::size_t l = 0; l < results.links.size() && has_links; ++l)
      if (is_selected[results.links[l].joint])
        links.push_back(l);
    for (std::size_t t = 0; t < model.ties.size(); ++t)
      if (is_selected[model.ties[t].to])
        ties.push_back(t);
  }

  void
  HistoryColumns::visit(const Simulation &simulation,
                        const unsigned int iterations,
                        const auto &add) const
  {
    const Model &model = simulation.model();
    const Results &results = simulation.results();
    const auto add_number = [&](const char *heading, const double value)
    { add([&] { return std::string(heading); }, value); };
    const auto add_vector = [&](const auto &owner, const char *field, const Vector3 &vector,
                                const std::string_view components = "xyz")
    {
      for (unsigned int d = 0; d < 3; ++d)
        add([&] { return owner() + field + '_' + components[d]; }, vector[d]);
    };
    const auto add_relative = [&](const auto &owner, const RelativeMotion &motion)
    {
      add_vector(owner, "relative_displacement", motion.displacement, "123");
      add_vector(owner, "relative_rotation", motion.rotation, "123");
      add([&] { return owner() + "slipping"; }, motion.is_slipping ? 1 : 0);
    };

    constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
    const auto &pivots = results.inertia.negative_pivots;
    const auto &condition = results.condition_numbers;
    add_number("step", results.steps);
    add_number("load_factor", results.load_factor);
    add_number("iterations", iterations);
    add_number("negative_pivots", pivots ? static_cast<double>(*pivots) : unknown);
    add_number("determinant_sign", results.inertia.determinant_sign);
    add_number("condition_reduced", condition ? condition->reduced : unknown);
    add_number("condition_saddle_point", condition ? condition->saddle_point : unknown);
    if (const std::optional<Dynamics> &dynamics = results.dynamics)
    {
      const auto whole = [] { return std::string(); };
      add_number("time", dynamics->time);
      add_number("kinetic_energy", dynamics->energy.kinetic);
      add_number("strain_energy", dynamics->energy.strain);
      add_number("work", dynamics->energy.work);
      add_number("dissipated_energy", dynamics->energy.dissipated);
      add_vector(whole, "momentum", dynamics->momentum);
      add_vector(whole, "angular_momentum", dynamics->angular_momentum);
    }

    for (const std::size_t j : joints)
    {
      const JointResult &joint = results.joints[j];
      const auto owner = [&] { return "joint " + model.joints[j].name + ' '; };
      add_vector(owner, "displacement", joint.displacement);
      add_vector(owner, "rotation", joint.rotation);
      add_vector(owner, "reaction_force", joint.reaction_force);
      add_vector(owner, "reaction_moment", joint.reaction_moment);
      if (results.dynamics)
      {
        add_vector(owner, "velocity", joint.velocity);
        add_vector(owner, "angular_velocity", joint.angular_velocity);
      }
    }
    for (const std::size_t l : links)
    {
      const LinkResult &link = results.links[l];
      const auto owner = [&] { return "link " + model.link_name(link.part, link.joint) + ' '; };
      add_vector(owner, "displacement", link.displacement);
      add_vector(owner, "offset", link.offset_coordinates, "123");
      add_vector(owner, "force", link.force);
      add_vector(owner, "moment", link.moment);
      add_relative(owner, link.relative);
      if (link.at)
        add([&] { return owner() + "at"; }, *link.at);
    }
    for (const std::size_t t : ties)
    {
      const auto owner = [&] { return "tie " + model.ties[t].name + ' '; };
      add_vector(owner, "force", results.ties[t].force);
      add_vector(owner, "moment", results.ties[t].moment);
      add_relative(owner, results.ties[t].relative);
    }
  }

  std::string
  HistoryColumns::headings(const Simulation &simulation) const
  {
    std::string text;
    visit(simulation, 0,
          [&](const auto &heading, double) { (text += csv_text(heading())) += ','; });
    text.back() = '\n';
    return text;
  }

  std::vector<double>
  HistoryColumns::values(const Simulation &simulation, const unsigned int iterations) const
  {
    std::vector<double> row;
    row.reserve(19 * (1 + joints.size() + links.size() + ties.size()));
    visit(simulation, iterations, [&](const auto &, const double value) { row.push_back(value); });
    return row;
  }

  void
  HistoryColumns::append_row(const std::span<const double> values, std::string &text)
  {
    std::array<char, room_for_number> digits = {};
    for (const double value : values)
    {
      // Adding zero turns -0 into 0.
      if (!std::isnan(value))
        text.append(digits.data(), put_number(digits.data(), value + 0.));
      text += ',';
    }
    text.back() = '\n';
  }
} // namespace Tenon::internal
