#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "output/resumable.h"
#include "output/vtu_series.h"

namespace Tenon::internal
{
  namespace
  {
    namespace DataOutBase = dealii::DataOutBase;

    /// With the displacement alone, or with all fields.
    DataOutBase::Patch<3, 3>
    to_patch(const BodyPatch &sampled,
             const Model &model,
             const unsigned int member,
             const unsigned int n_components)
    {
      const Vector3 origin = model.origin_of(member);
      DataOutBase::Patch<3, 3> patch;
      patch.reference_cell = dealii::ReferenceCells::Hexahedron;
      patch.n_subdivisions = sampled.n_subdivisions;
      patch.points_are_available = true;
      patch.data.reinit(n_components + 3, sampled.points.size());
      for (std::size_t i = 0; i < sampled.points.size(); ++i)
      {
        const MaterialPoint &point = sampled.points[i];
        unsigned int row = 0;
        const auto put = [&](const double value)
        { patch.data(row++, i) = static_cast<float>(value); };
        const auto put_vector = [&](const Vector3 &vector)
        { std::for_each(vector.begin_raw(), vector.end_raw(), put); };
        put_vector(point.displacement);
        if (n_components == 3)
        {
          put_vector(origin + point.position);
          continue;
        }
        for (const Matrix3 &tensor : {Matrix3(point.green_strain), Matrix3(point.stress)})
          for (unsigned int d = 0; d < 3; ++d)
            put_vector(tensor[d]);
        put(point.von_mises());
        put(point.area_change);
        put(member);
        put_vector(origin + point.position + point.displacement);
      }
      return patch;
    }

    DataOutBase::Patch<1, 3>
    to_line(const MemberForces &along)
    {
      DataOutBase::Patch<1, 3> line;
      line.reference_cell = dealii::ReferenceCells::Line;
      line.n_subdivisions = along.sections.size() - 1;
      line.points_are_available = true;
      line.data.reinit(7, along.sections.size());
      for (std::size_t i = 0; i < along.sections.size(); ++i)
      {
        line.data(3, i) = static_cast<float>(along.member);
        for (unsigned int d = 0; d < 3; ++d)
        {
          line.data(d, i) = static_cast<float>(along.sections[i].displacement[d]);
          line.data(4 + d, i) = static_cast<float>(along.sections[i].position[d]);
        }
      }
      return line;
    }
  } // namespace

  class Visualization : public Resumable
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add_choice(
        "Draw members as", style, {"solids", "lines"},
        "By default solids, unless there are more than 500 members and all parts are beams.");
    }

    void
    check(const Model &model) const override
    {
      if (style == Style::lines && !model.solids.empty())
        throw ValueError("Draw members as", "a Solid has no axis to draw as a line.");
    }

    void
    write_step(const Simulation &simulation) override
    {
      const Model &model = simulation.model();
      if (model.n_parts() == 0)
        return;
      std::vector<DataOutBase::Patch<3, 3>> patches;
      const Results &results = simulation.results();
      if (has_lines)
      {
        std::vector<DataOutBase::Patch<1, 3>> axes;
        simulation.member_forces([&](const MemberForces &along)
                                 { axes.push_back(to_line(along)); });
        lines.write(axes, results.steps, results.load_factor);
      }
      else
      {
        simulation.build_patches(
          [&](const unsigned int member, const BodyPatch &patch)
          { patches.push_back(to_patch(patch, model, member, series.n_components())); });
        series.write(patches, results.steps, results.load_factor);
      }

      for (; n_modes < simulation.results().modes.size(); ++n_modes)
      {
        patches.clear();
        simulation.build_mode_patches(n_modes,
                                      [&](const unsigned int member, const BodyPatch &patch)
                                      { patches.push_back(to_patch(patch, model, member, 3)); });
        modes.write(patches, n_modes, n_modes);
      }
    }

  protected:
    bool
    prepare(const Simulation &simulation, const std::filesystem::path &directory) override
    {
      const Model &model = simulation.model();
      has_lines = style ? style == Style::lines && !model.members.empty() :
                          model.members.size() > 500 && model.solids.empty() &&
                            std::ranges::none_of(model.members, [](const Member &member)
                                                 { return member.body_type().is_distributed(); });
      (has_lines ? lines : series).start(directory, simulation.communicator());
      modes.start(directory, simulation.communicator());
      n_modes = 0;
      return model.n_parts() > 0;
    }

    void
    begin(const Simulation &simulation) override
    {
      write_step(simulation);
    }

    void
    keep(Archive &archive) override
    {
      (has_lines ? lines : series).keep(archive);
      modes.keep(archive);
      archive.keep("modes", n_modes);
    }

  private:
    enum class Style
    {
      solids,
      lines
    };

    std::optional<Style> style;
    bool has_lines = false;
    VtuSeries lines{"solution", {{"displacement", 3}, {"member", 1}}};

    unsigned int n_modes = 0;
    VtuSeries modes{"modes", {{"mode", 3}}};
    VtuSeries series{"solution",
                     {{"displacement", 3},
                      {"strain", 9},
                      {"stress", 9},
                      {"von_mises", 1},
                      {"area_change", 1},
                      {"member", 1}}};
  };

  TENON_REGISTER_PLUGIN(Postprocessor,
                        Visualization,
                        "visualization",
                        "Writes solution.pvd and its VTU files, which show the deformed members as "
                        "solids in ParaView, and modes.pvd if there are modes.");
} // namespace Tenon::internal
