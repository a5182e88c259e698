#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/text.h"
#include "output/csv.h"
#include "output/framewise.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  /// Writes the strains and stresses over chosen sections.
  class Samples : public Framewise
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add_named_subsections(
        "Sample", "A section over which all strains and stresses are written.",
        [this](const std::string &name, ParameterSet &keys)
        {
          Request &request = requests.emplace_back(Request{name});
          keys.add("Member", request.member, "The name of a member.").required();
          keys.add("At", request.at, "The section's place, as a fraction of the member's length.")
            .at_least(0)
            .at_most(1);
          keys
            .add("Subdivisions", request.n_subdivisions,
                 "The points form a lattice with this many intervals per patch side.")
            .at_least(1)
            .at_most(500);
        });
    }

    void
    check(const Model &model) const override
    {
      for (const Request &request : requests)
        member_of(request, model);
    }

  protected:
    void
    write_frame(const Simulation &simulation) override
    {
      table.change_header(header(simulation.results()));
      for (const Request &request : requests)
      {
        const unsigned int member = member_of(request, simulation.model());
        const SectionMesh &mesh = *simulation.model().members[member].section->mesh;
        const std::vector<SectionMesh::Place> places =
          mesh.lattice_on_patches(request.n_subdivisions);
        const std::vector<MaterialPoint> points =
          simulation.sample_section(member, request.at, places);
        table.append(
          [&]
          {
            std::string rows;
            for (std::size_t i = 0; i < points.size(); ++i)
              rows += row(request, simulation.results(), mesh.sample(places[i]).points[0].position,
                          points[i]);
            return rows;
          });
      }
    }

    bool
    prepare(const Simulation &simulation, const std::filesystem::path &directory) override
    {
      table = CsvFile(directory / "samples.csv", simulation.communicator());
      return !requests.empty();
    }

    void
    begin(const Simulation &simulation) override
    {
      table.start(header(simulation.results()));
    }

    void
    keep(Archive &archive) override
    {
      table.keep(archive);
    }

  private:
    struct Request
    {
      std::string name;
      std::string member = {};
      double at = 0.5;
      unsigned int n_subdivisions = 10;
    };

    static std::string
    header(const Results &results)
    {
      return "sample," + step_headings(results) +
             ",zeta1,zeta2,displacement_x,displacement_y,"
             "displacement_z,E11,E22,E33,E12,E13,E23,S11,S22,S33,S12,S13,S23" +
             (results.plasticity ? ",plastic_strain\n" : "\n");
    }

    static unsigned int
    member_of(const Request &request, const Model &model)
    {
      const auto found =
        std::ranges::find(model.members, collapse_spaces(request.member), &Member::name);
      if (found != model.members.end() && !found->section->has_outline())
        throw InputError(fmt::format(
          "Sample {}: the section of \"{}\" has no outline, so its stresses are not known.",
          request.name, found->name));
      if (found != model.members.end())
        return found - model.members.begin();

      std::vector<std::string> names;
      std::ranges::transform(model.members, std::back_inserter(names), &Member::name);
      throw InputError(fmt::format("Sample {}: there is no member \"{}\". {}", request.name,
                                   request.member, suggest(request.member, names)));
    }

    static std::string
    row(const Request &request,
        const Results &results,
        const dealii::Point<2> &zeta,
        const MaterialPoint &point)
    {
      std::vector<double> numbers = {zeta[0], zeta[1], point.displacement[0], point.displacement[1],
                                     point.displacement[2]};
      for (const auto &t : {point.green_strain, point.stress})
        numbers.insert(numbers.end(), {t[0][0], t[1][1], t[2][2], t[0][1], t[0][2], t[1][2]});
      if (results.plasticity)
        numbers.push_back(point.plastic_strain);
      return fmt::format("{},{},{}\n", csv_text(request.name), step_cells(results),
                         fmt::join(numbers, ","));
    }

    std::deque<Request> requests;
    CsvFile table;
  };

  TENON_REGISTER_PLUGIN(Postprocessor,
                        Samples,
                        "samples",
                        "Writes samples.csv, if there is a subsection Sample.");
} // namespace Tenon::internal
