#include "base/collective.h"
#include "body/beam/beam.h"
#include "body/beam/section_points.h"
#include "measure/modes.h"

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
    collectively(structure.communicator, [&] { largest = largest_displacement(largest); });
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

  double
  ModeShape::largest_displacement(double largest) const
  {
    // Displacements are linear in the unknowns. A tiny multiple keeps materials within their range.
    std::map<const SectionMesh *, SectionPoints> lattices;
    std::map<const SectionLaws *, VectorXd> reaches;
    for (const PlacedBody &placed : structure->bodies)
    {
      const DofValues mode = values_of(placed);
      if (const auto *beam = dynamic_cast<const Beam *>(placed.body.get()))
      {
        const SectionMesh &mesh = *structure->geometries[placed.part].section->mesh;
        if (!lattices.contains(&mesh))
          lattices.try_emplace(&mesh, mesh, mesh.lattice_on_patches(full_subdivisions(mesh)));

        // A spline stays within the hull of its nodes, which rules out most members of a frame.
        if (const auto &sections = beam->section_laws(); !sections.is_tapered())
        {
          const auto &laws = sections.laws_at(0);
          VectorXd &reach = reaches[laws.get()];
          if (reach.size() == 0)
            reach = lattices.at(&mesh).modes(laws).cwiseAbs().rowwise().maxCoeff();
          const double *next = &values[structure->relevant_dofs.index_within_set(placed.first_dof)];
          double bound = 0;
          for (const double *end = next + beam->n_dofs(); next != end; next += 3 * reach.size())
            bound = std::max(
              bound, Eigen::Matrix3Xd::Map(next, 3, reach.size()).colwise().norm().dot(reach));
          if (bound <= largest)
            continue;
        }
        const Eigen::Matrix3Xd motions =
          beam->displacements(beam->patch_arc_lengths(), lattices.at(&mesh), mode);
        largest = std::max(largest, std::sqrt(motions.colwise().squaredNorm().maxCoeff()));
      }
      else
        for (const BodyPatch &patch :
             placed.body->build_patches([&](const DofIndex dof) { return tiny * mode(dof); }))
          for (const MaterialPoint &point : patch.points)
            largest = std::max(largest, point.displacement.norm() / tiny);
    }
    return largest;
  }

  DofValues
  ModeShape::values_of(const PlacedBody &placed) const
  {
    return [this, &placed](const DofIndex dof)
    { return values[structure->relevant_dofs.index_within_set(placed.first_dof + dof)]; };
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
    collectively(structure->communicator,
                 [&]
                 {
                   for (const PlacedBody &placed : structure->bodies)
                     for (const BodyPatch &patch : patches_of(placed))
                       receive(placed.part, patch);
                 });
  }

  std::vector<BodyPatch>
  ModeShape::patches_of(const PlacedBody &placed) const
  {
    const DofValues start = state.values_of(placed);
    const DofValues mode = values_of(placed);
    std::vector<BodyPatch> patches = placed.body->build_patches(start);
    const std::vector<BodyPatch> after =
      placed.body->build_patches([&](const DofIndex dof) { return start(dof) + tiny * mode(dof); });
    for (std::size_t p = 0; p < patches.size(); ++p)
      for (std::size_t i = 0; i < patches[p].points.size(); ++i)
      {
        MaterialPoint &point = patches[p].points[i];
        point.position += point.displacement;
        point.displacement = (after[p].points[i].displacement - point.displacement) / tiny;
      }
    return patches;
  }
} // namespace Tenon::internal
