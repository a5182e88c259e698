#include "body/axial_mesh.h"
#include "body/axial_splines.h"
#include "body/beam/beam_types.h"
#include "model/automatic_mesh.h"
#include "section/law/section_law.h"

namespace Tenon::internal
{
  namespace
  {
    /// Up to about this degree, raising it gains more than adding elements does.
    constexpr unsigned int highest_automatic_degree = 6;
    constexpr unsigned int most_automatic_elements = 512;

    /// A beam on which joints slide starts with these.
    constexpr unsigned int sliding_degree = 4;
    constexpr unsigned int sliding_elements = 16;

    /// Return the error with which the splines follow the shape at rest, as a multiple of what is
    /// allowed.
    double
    misfit_at_rest(const MemberGeometry &geometry)
    {
      // A shift of the axis changes the moment of an axial force, so it is judged against the
      // section's radius of gyration.
      const double allowed =
        std::max(2e-3 * laws_of(*geometry.section)->gyration_radius, 1e-5 * geometry.axis.length());
      constexpr double allowed_director_error = 1e-3;
      const auto [of_axis, of_directors] = interpolation_errors(
        geometry.axis, basis_on(spans_between_stations(geometry), geometry.degree));
      return std::max(of_axis / allowed, of_directors / allowed_director_error);
    }

    /// Return how many elements follow the waves in which a member bends on its foundation.
    unsigned int
    elements_for_foundation(const Foundation &foundation, const MemberGeometry &geometry)
    {
      // A disturbance decays like exp(-beta s), with beta^4 = k / (4 E I) in bending. In stretch,
      // in twist and against springs on the slope, beta^2 is k over the stiffness.
      const SectionProperties &section = geometry.section->properties();
      const double bending = section.axial_modulus * section.principal_moments[1];
      double beta = 0;
      for (unsigned int i = 0; i < 6; ++i)
      {
        const double k = foundation.stiffness[i].value_or(0);
        beta = i < 3 ? std::max({beta, std::pow(k / (4 * bending), 0.25),
                                 std::sqrt(k / section.stiffness[2][2])}) :
                       std::max(beta, std::sqrt(k / std::min(bending, section.shear_modulus *
                                                                        section.torsion_constant)));
      }
      const double per_wave = std::ranges::count(foundation.one_way, 0) == 6 ? 0.6 : 1.2;
      return static_cast<unsigned int>(std::clamp<double>(
        std::ceil(per_wave * beta * geometry.axis.length()), 1, most_automatic_elements));
    }
  } // namespace

  void
  choose_first_mesh(const Member &member, const bool has_gravity, MemberGeometry &geometry)
  {
    if (!is_beam(member.body_type()))
      return;

    // No review of the mesh could tell in time when these start to yield.
    const std::vector<std::shared_ptr<const SectionMesh::Region>> &regions =
      geometry.section->mesh->regions;
    if (geometry.section->mesh->can_yield() &&
        (member.pretension != 0 ||
         std::ranges::any_of(regions, [](const auto &region)
                             { return region->inelastic && !region->inelastic->yield_stress(); })))
      apply_mesh(yielding_mesh(geometry, mesh_of(geometry), member.refinement), geometry);
    if (member.refinement == Refinement::none)
      return;

    // The deflection is a polynomial of degree 4 under a uniform load, and 5 under a tapered one.
    if (member.refinement == Refinement::degree_and_elements)
    {
      geometry.degree = std::max(geometry.degree, has_gravity ? 4U : 0U);
      for (const MemberLoad &load : member.loads)
        if (!load.is_concentrated())
          geometry.degree = std::max(geometry.degree, load.taper[0] == load.taper[1] ? 4U : 5U);
    }

    if (member.refinement == Refinement::degree_and_elements &&
        (member.foundation.exists() || geometry.end_section ||
         (member.bow[0] != 0 || member.bow[1] != 0)))
      geometry.degree = std::max(geometry.degree, highest_automatic_degree);
    if (member.foundation.exists())
      geometry.n_elements =
        std::max(geometry.n_elements, elements_for_foundation(member.foundation, geometry));

    if (!geometry.sliding_stations.empty())
    {
      geometry.n_elements = std::max(geometry.n_elements, sliding_elements);
      if (member.refinement == Refinement::degree_and_elements)
        geometry.degree = std::max(geometry.degree, sliding_degree);
    }

    while (member.through || member.nurbs || member.twist != 0)
    {
      const double excess = misfit_at_rest(geometry);
      const std::optional<MemberMesh> finer = finer_mesh(geometry, member.refinement, excess);
      if (excess <= 1 || !finer)
        return;
      apply_mesh(*finer, geometry);
    }
  }

  std::optional<MemberMesh>
  finer_mesh(const MemberGeometry &geometry, const Refinement refinement, const double excess)
  {
    const unsigned int p = geometry.degree;
    const unsigned int n = geometry.n_elements;

    // The degree rises by two, since in a symmetric member one more may gain nothing. A joint
    // that slides needs short elements whatever their degree.
    if (refinement == Refinement::degree_and_elements && p < highest_automatic_degree &&
        geometry.sliding_stations.empty())
      return MemberMesh{std::min(p + 2, highest_automatic_degree), n, geometry.is_stabilized,
                        geometry.follows_yielding};

    // Elements are not made much shorter than the section's radius of gyration, since beam theory
    // cannot describe what varies that fast.
    if (refinement == Refinement::none || n >= most_automatic_elements ||
        geometry.axis.length() / n * 3 / p < laws_of(*geometry.section)->gyration_radius / 4)
      return {};

    // The error is taken to fall like (n + p - 1)^-p. The elements at least double, and at most
    // quadruple.
    const double wanted = (n + p - 1) * std::pow(excess, 1. / p) - (p - 1);
    return MemberMesh{p,
                      std::min(most_automatic_elements, static_cast<unsigned int>(std::clamp(
                                                          std::ceil(wanted), 2. * n, 4. * n))),
                      geometry.is_stabilized, geometry.follows_yielding};
  }

  std::optional<MemberMesh>
  finer_yielding_mesh(const MemberGeometry &geometry, const Refinement refinement)
  {
    // Halved elements hold the old shape exactly. A hinge strains a short one beyond all bounds, so
    // none gets shorter than about twice the depth of its section.
    constexpr double shortest_in_radii = 8;
    if (refinement == Refinement::none || geometry.n_elements >= most_automatic_elements ||
        geometry.axis.length() / (2 * geometry.n_elements) <
          shortest_in_radii * laws_of(*geometry.section)->principal_radii[1])
      return {};
    MemberMesh mesh = mesh_of(geometry);
    mesh.n_elements *= 2;
    return mesh;
  }

  MemberMesh
  yielding_mesh(const MemberGeometry &geometry, MemberMesh mesh, const Refinement refinement)
  {
    mesh.follows_yielding = true;

    // A hinge at an end is 1 / (p (p + 1)) of the element long. That should not be much less than a
    // tenth of the section's depth.
    const double room =
      3 * geometry.axis.length() / mesh.n_elements / laws_of(*geometry.section)->principal_radii[1];
    while (refinement == Refinement::degree_and_elements &&
           mesh.degree < highest_automatic_degree && (mesh.degree + 1) * (mesh.degree + 2) <= room)
      ++mesh.degree;
    return mesh;
  }

  MemberMesh
  mesh_of(const MemberGeometry &geometry)
  {
    return {geometry.degree, geometry.n_elements, geometry.is_stabilized,
            geometry.follows_yielding};
  }

  void
  apply_mesh(const MemberMesh &mesh, MemberGeometry &geometry)
  {
    geometry.degree = mesh.degree;
    geometry.n_elements = mesh.n_elements;
    geometry.is_stabilized = mesh.is_stabilized;
    geometry.follows_yielding = mesh.follows_yielding;
  }
} // namespace Tenon::internal
