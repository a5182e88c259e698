#include <tenon/output/postprocessor.h>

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
  } // namespace

  class Visualization : public Postprocessor
  {
  public:
    void
    start(const Simulation &simulation, const std::filesystem::path &directory) override
    {
      if (simulation.model().n_parts() == 0)
        return;
      series.start(output_directory = directory, simulation.communicator());
      n_modes = 0;
      write_step(simulation);
    }

    void
    write_step(const Simulation &simulation) override
    {
      const Model &model = simulation.model();
      if (model.n_parts() == 0)
        return;
      std::vector<DataOutBase::Patch<3, 3>> patches;
      simulation.build_patches(
        [&](const unsigned int member, const BodyPatch &patch)
        { patches.push_back(to_patch(patch, model, member, series.n_components())); });
      series.write(patches, simulation.results().steps, simulation.results().load_factor);

      for (; n_modes < simulation.results().modes.size(); ++n_modes)
      {
        if (n_modes == 0)
          modes.start(output_directory, simulation.communicator());
        patches.clear();
        simulation.build_mode_patches(n_modes,
                                      [&](const unsigned int member, const BodyPatch &patch)
                                      { patches.push_back(to_patch(patch, model, member, 3)); });
        modes.write(patches, n_modes, n_modes);
      }
    }

  private:
    std::filesystem::path output_directory;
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
