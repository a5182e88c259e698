#include "body/bar/bar.h"
#include "section/law/section_law.h"

namespace Tenon::internal
{
  namespace
  {
    std::array<double, 6>
    values_at_ends(const DofValues &displacement)
    {
      std::array<double, 6> values = {};
      for (DofIndex i = 0; i < values.size(); ++i)
        values[i] = displacement(i);
      return values;
    }
  } // namespace

  double
  Bar::force_in(const DofValues &displacement) const
  {
    const double force =
      axial_rigidity * (strain(values_at_ends(displacement)) -
                        (displacement.history ? accepted_flow(displacement.history(0)) : 0) -
                        free_strain(displacement.heating, displacement.constant_factor));
    return sign * force < 0 ? 0 : force;
  }

  double
  Bar::rise_at(const double s, const Heating &heating) const
  {
    constexpr double just_inside = 1e-9;
    return heating.in_member(
      s, std::clamp(s / axis.length(), just_inside, 1 - just_inside) * axis.length(), {}, {});
  }

  double
  Bar::stress_in(const SectionMesh::Region &region, const double force, const double rise) const
  {
    // All fibres have the same strain.
    return region.axial_modulus *
           (force / axial_rigidity +
            (mean_expansion - region.filling.material->thermal_expansion) * rise);
  }

  StressPeak
  Bar::stress_under(const double force, const double s, const Heating &heating) const
  {
    const SectionMesh &mesh = *section->mesh;
    const double rise = rise_at(s, heating);
    const SectionMesh::Cell &cell =
      *std::ranges::max_element(mesh.cells, {},
                                [&](const SectionMesh::Cell &other)
                                { return std::abs(stress_in(*other.region, force, rise)); });
    return {std::abs(stress_in(*cell.region, force, rise)), s, mesh.node_positions[cell.nodes[0]]};
  }

  StressPeak
  Bar::largest_stress(const DofValues &displacement) const
  {
    return stress_under(force_in(displacement), axis.length() / 2, displacement.heating);
  }

  Eigen::Matrix3d
  Bar::modes_at(const double s, const DofValues &displacement) const
  {
    const std::array<double, 6> values = values_at_ends(displacement);
    const Eigen::Vector3d start = Eigen::Vector3d::Map(values.data());
    const Eigen::Vector3d change = Eigen::Vector3d::Map(&values[3]) - start;
    Eigen::Matrix3d modes;
    modes.col(0) = start + s / axis.length() * change;

    // The shortest turn from the direction a to b changes a vector d normal to a by -(b . d) (a +
    // b) / (1 + a . b). A bar that has turned right round keeps its directors.
    const Eigen::Vector3d a = to_eigen(chord).normalized();
    const Eigen::Vector3d b = to_eigen(direction(values));
    const double divisor = std::max(1 + a.dot(b), 1e-12) * (to_eigen(chord) + change).norm();
    const Matrix3 frame = axis.frame(s);
    for (unsigned int d = 0; d < 2; ++d)
      modes.col(1 + d) = -change.dot(to_eigen(frame[d])) / divisor * (a + b);
    return modes;
  }

  std::vector<SectionIntegrals>
  Bar::integrate_sections(const std::vector<double> &arc_lengths,
                          const DofValues &displacement) const
  {
    std::vector<SectionIntegrals> integrals(arc_lengths.size());
    for (std::size_t i = 0; i < integrals.size(); ++i)
    {
      const Eigen::Matrix3d moments = modes_at(arc_lengths[i], displacement) *
                                      laws_of(*section)->mode_products.topLeftCorner<3, 3>();
      for (Index a = 0; a < 3; ++a)
        integrals[i].displacement[a] = to_tensor(moments.col(a));
    }
    return integrals;
  }

  std::vector<std::optional<MaterialPoint>>
  Bar::sample_section(const double s,
                      const std::vector<SectionMesh::Place> &places,
                      const DofValues &displacement) const
  {
    const Eigen::Matrix3d modes = modes_at(s, displacement);
    const Matrix3 frame = axis.frame(s);
    const double force = force_in(displacement);
    const double rise = rise_at(s, displacement.heating);
    std::vector<std::optional<MaterialPoint>> points;
    for (const SectionMesh::Place &place : places)
    {
      const SectionMesh::Cell cell = section->mesh->sample(place);
      const dealii::Point<2> &zeta = cell.points[0].position;
      MaterialPoint point{axis.position(s) + zeta[0] * frame[0] + zeta[1] * frame[1],
                          to_tensor(modes * Eigen::Vector3d(1, zeta[0], zeta[1])),
                          {},
                          {},
                          0,
                          true};
      point.green_strain[2][2] = force / axial_rigidity + mean_expansion * rise;
      point.stress[2][2] = stress_in(*cell.region, force, rise);
      if (fibre && displacement.history)
      {
        point.green_strain[2][2] += accepted_flow(displacement.history(0));
        point.plastic_strain = yielding(0, displacement.history(0)).plastic_strain;
      }
      if (!section->has_outline())
        point.green_strain = point.stress *= std::numeric_limits<double>::quiet_NaN();
      points.emplace_back(point);
    }
    return points;
  }

  std::vector<BodyPatch>
  Bar::build_patches(const DofValues &displacement) const
  {
    constexpr unsigned int n = 2;
    const std::vector<SectionMesh::Place> places = section->mesh->lattice_on_patches(n);
    std::vector<BodyPatch> patches(section->mesh->patches.size(), {n, {}});
    for (unsigned int k = 0; k <= n; ++k)
      for (std::size_t i = 0; const std::optional<MaterialPoint> &point :
                              sample_section(axis.length() * k / n, places, displacement))
        patches[i++ * patches.size() / places.size()].points.push_back(point.value());
    return patches;
  }
} // namespace Tenon::internal
