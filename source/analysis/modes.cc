#include "analysis/modes.h"
#include "analysis/section_motion.h"
#include "base/collective.h"
#include "body/axial_mesh.h"

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  ModeShape::ModeShape(const Structure &structure, State from, std::vector<double> direction)
    : values(std::move(direction))
    , structure(&structure)
    , state(std::move(from))
  {
    const double scaled_size = structure.largest_scaled(values);
    tiny = 1e-6 / scaled_size;
    double largest = 0;
    for (const auto &[displacement, rotation] : at_joints().joints)
      largest = std::max(largest, displacement.norm());
    build_patches(
      [&](unsigned int, const BodyPatch &patch)
      {
        for (const MaterialPoint &point : patch.points)
          largest = std::max(largest, point.displacement.norm());
      });
    largest = MPI::max(largest, structure.communicator);

    const std::vector<double> noise = structure.noise(0);
    double sign = 0;
    for (std::size_t i = 0; i < noise.size(); ++i)
      sign += (1 + noise[i] / 2) * values[structure.owned_places[i]] / structure.scales[i];
    const double size =
      std::copysign(largest > 1e-9 * scaled_size * structure.typical_length ? largest : scaled_size,
                    MPI::sum(sign, structure.communicator));
    for (double &value : values)
      value /= size;
    tiny *= std::abs(size);
  }

  State
  ModeShape::disturbed() const
  {
    State moved = state;
    for (std::size_t i = 0; i < values.size(); ++i)
      moved.values[i] += tiny * values[i];
    return moved;
  }

  Mode
  ModeShape::at_joints() const
  {
    std::vector<Numbered<Mode::JointMotion>> local;
    for (const unsigned int j : structure->owned_joints)
    {
      const double *v = &values[structure->first_local_dof(j)];
      local.push_back({j, {Vector3({v[0], v[1], v[2]}), Vector3({v[3], v[4], v[5]})}});
    }
    return {collect(structure->communicator, local)};
  }

  void
  ModeShape::build_patches(
    const std::function<void(unsigned int, const BodyPatch &)> &receive) const
  {
    const State moved = disturbed();
    collectively(
      structure->communicator,
      [&]
      {
        for (const PlacedBody &placed : structure->bodies)
        {
          std::vector<BodyPatch> patches = placed.body->build_patches(state.values_of(placed));
          const std::vector<BodyPatch> after = placed.body->build_patches(moved.values_of(placed));
          for (std::size_t p = 0; p < patches.size(); ++p)
          {
            for (std::size_t i = 0; i < patches[p].points.size(); ++i)
            {
              MaterialPoint &point = patches[p].points[i];
              point.position += point.displacement;
              point.displacement = (after[p].points[i].displacement - point.displacement) / tiny;
            }
            receive(placed.part, patches[p]);
          }
        }
      });
  }

  namespace
  {
    /// The shifts and small turns of a member's sections, as six lists one after the other.
    std::vector<double>
    rigid_parts(const Structure &structure,
                const PlacedBody &placed,
                const State &state,
                const std::vector<double> &arc_lengths)
    {
      const std::vector<SectionMotion> motions =
        section_motions(structure, placed, state, arc_lengths);
      std::vector<double> data(6 * motions.size());
      auto table = MatrixXd::Map(data.data(), length_of(motions), 6);
      for (Index i = 0; i < table.rows(); ++i)
      {
        const Eigen::Matrix3d frame =
          to_eigen(structure.geometries[placed.part].axis.frame(arc_lengths[i]));
        const Eigen::Matrix3d own = frame * motions[i].change;
        table.row(i) << motions[i].change.col(0).transpose(),
          Eigen::RowVector3d(own(2, 2), -own(2, 1), (own(1, 1) - own(0, 2)) / 2) * frame;
      }
      return data;
    }
  } // namespace

  Model
  with_imperfection(const Structure &structure,
                    const std::vector<ModeShape> &modes,
                    const std::vector<double> &sizes)
  {
    Model model = structure.model;
    std::vector<SplineBasis> bases;
    std::vector<std::size_t> starts = {0};
    for (const MemberGeometry &geometry : structure.geometries)
      starts.push_back(
        starts.back() +
        6UL * bases.emplace_back(basis_on(spans_between_stations(geometry), geometry.degree))
                .n_functions());

    std::vector<double> data(starts.back());
    for (std::size_t k = 0; k < sizes.size(); ++k)
    {
      const Mode mode = modes[k].at_joints();
      for (std::size_t j = 0; j < model.joints.size(); ++j)
        model.joints[j].imperfection += sizes[k] * mode.joints[j].displacement;
      const State moved = modes[k].disturbed();
      for (const PlacedBody &placed : structure.bodies)
      {
        const std::vector<double> part =
          rigid_parts(structure, placed, moved, bases[placed.part].greville_points());
        if (placed.is_owned)
          VectorXd::Map(&data[starts[placed.part]], length_of(part)) +=
            sizes[k] / modes[k].tiny * as_vector(part);
      }
    }
    MPI_Allreduce(MPI_IN_PLACE, data.data(), static_cast<int>(data.size()), MPI_DOUBLE, MPI_SUM,
                  structure.communicator);

    for (std::size_t m = 0; m < bases.size(); ++m)
    {
      std::vector<double> coefficients(data.data() + starts[m], data.data() + starts[m + 1]);
      bases[m].interpolate(coefficients);
      model.members[m].imperfection =
        std::make_shared<Axis::Imperfection>(Axis::Imperfection{bases[m], coefficients});
    }
    return model;
  }
} // namespace Tenon::internal
