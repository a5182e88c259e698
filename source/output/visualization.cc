#include <tenon/output/postprocessor.h>

#include "base/collective.h"
#include "output/files.h"

#include <deal.II/base/data_out_base.h>

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    namespace DataOutBase = dealii::DataOutBase;
    namespace MPI = dealii::Utilities::MPI;

    /// The names of all components, and which of them form vectors and tensors.
    struct Fields
    {
      Fields()
      {
        using namespace dealii::DataComponentInterpretation;
        const auto add = [this](const std::string &name, const unsigned int size,
                                const DataComponentInterpretation kind)
        {
          groups.emplace_back(names.size(), names.size() + size - 1, name, kind);
          names.insert(names.end(), size, name);
        };
        add("displacement", 3, component_is_part_of_vector);
        add("strain", 9, component_is_part_of_tensor);
        add("stress", 9, component_is_part_of_tensor);
        names.insert(names.end(), {"von_mises", "area_change", "member"});
      }

      std::vector<std::string> names;
      std::vector<std::tuple<unsigned int,
                             unsigned int,
                             std::string,
                             dealii::DataComponentInterpretation::DataComponentInterpretation>>
        groups;
    };

    /// Of the Cauchy stress F S F^T / J, which has the invariants of S C / J.
    double
    von_mises(const MaterialPoint &point)
    {
      const Matrix3 identity = dealii::unit_symmetric_tensor<3>();
      const Matrix3 C = identity + 2. * Matrix3(point.green_strain);
      Matrix3 deviator = Matrix3(point.stress) * C / std::sqrt(std::abs(determinant(C)));
      deviator -= trace(deviator) / 3 * identity;
      return std::sqrt(std::abs(1.5 * trace(deviator * deviator)));
    }

    DataOutBase::Patch<3, 3>
    to_patch(const BodyPatch &sampled,
             const Vector3 &origin,
             const unsigned int member,
             const Fields &fields)
    {
      DataOutBase::Patch<3, 3> patch;
      patch.reference_cell = dealii::ReferenceCells::Hexahedron;
      patch.n_subdivisions = sampled.n_subdivisions;
      patch.points_are_available = true;
      patch.data.reinit(fields.names.size() + 3, sampled.points.size());
      for (std::size_t i = 0; i < sampled.points.size(); ++i)
      {
        const MaterialPoint &point = sampled.points[i];
        unsigned int row = 0;
        const auto put = [&](const double value)
        { patch.data(row++, i) = static_cast<float>(value); };
        const auto put_vector = [&](const Vector3 &vector)
        { std::for_each(vector.begin_raw(), vector.end_raw(), put); };
        put_vector(point.displacement);
        for (const Matrix3 &tensor : {Matrix3(point.green_strain), Matrix3(point.stress)})
          for (unsigned int d = 0; d < 3; ++d)
            put_vector(tensor[d]);
        put(von_mises(point));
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
    start(const Simulation &simulation, const std::filesystem::path &output_directory) override
    {
      directory = output_directory;
      series.clear();
      if (simulation.model().members.empty())
        return;
      collectively(simulation.communicator(), [&] { make_directory(directory / "solution"); });
      write_step(simulation);
    }

    void
    write_step(const Simulation &simulation) override
    {
      const Model &model = simulation.model();
      if (model.members.empty())
        return;
      std::vector<DataOutBase::Patch<3, 3>> patches;
      simulation.build_patches(
        [&](const unsigned int member, const BodyPatch &patch)
        {
          patches.push_back(to_patch(patch, model.joints[model.members[member].from.joint].position,
                                     member, fields));
        });

      // A rank with nothing to show writes no piece, since some readers reject empty ones.
      MPI_Comm communicator = simulation.communicator();
      const unsigned int rank = MPI::this_mpi_process(communicator);
      const std::vector<unsigned int> writers =
        concatenate(communicator, std::vector<unsigned int>(patches.empty() ? 0 : 1, rank));
      const std::string stem = fmt::format("solution-{:05}", simulation.results().steps);
      const auto piece_of = [&](const unsigned int writer)
      { return writers.size() == 1 ? stem + ".vtu" : fmt::format("{}.{}.vtu", stem, writer); };

      DataOutBase::VtkFlags flags;
      flags.print_date_and_time = false;
      flags.compression_level = DataOutBase::VtkFlags::best_speed;
      collectively(
        communicator,
        [&]
        {
          if (!patches.empty())
            write(directory / "solution" / piece_of(rank), [&](std::ostream &out)
                  { DataOutBase::write_vtu(patches, fields.names, fields.groups, flags, out); });
        });

      on_first_rank(
        communicator,
        [&]
        {
          std::vector<std::string> pieces;
          std::ranges::transform(writers, std::back_inserter(pieces), piece_of);
          const std::string file = "solution/" + (pieces.size() == 1 ? pieces[0] : stem + ".pvtu");
          if (pieces.size() > 1)
            write(directory / file,
                  [&](std::ostream &out) {
                    DataOutBase::write_pvtu_record(out, pieces, fields.names, fields.groups, flags);
                  });
          series.emplace_back(simulation.results().load_factor, file);
          write(directory / "solution.pvd",
                [&](std::ostream &out) { DataOutBase::write_pvd_record(out, series); });
        });
    }

  private:
    static void
    write(const std::filesystem::path &file, const std::function<void(std::ostream &)> &writer)
    {
      std::ostringstream contents;
      writer(contents);
      replace_file(file, contents.str());
    }

    Fields fields;
    std::filesystem::path directory;
    std::vector<std::pair<double, std::string>> series;
  };

  TENON_REGISTER_PLUGIN(Postprocessor,
                        Visualization,
                        "visualization",
                        "Writes solution.pvd and its VTU files, which show the deformed members as "
                        "solids in ParaView.");
} // namespace Tenon::internal
