#include "base/text.h"
#include "body/axial_mesh.h"
#include "body/axial_splines.h"
#include "body/bar/bar.h"
#include "body/beam/beam_types.h"
#include "section/section_properties.h"
#include "structure/advice.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /**
     * Return 1 - J / I_p, with the polar moment I_p about the shear centre. This share of the
     * effect of restrained warping remains once the accompanying shear is allowed for. It is near 1
     * for thin open sections, and small for solid or closed ones.
     */
    double
    warping_share(const SectionProperties &section)
    {
      const double polar = section.second_moments[0] + section.second_moments[1] +
                           section.area * section.shear_center.distance_square(section.centroid);
      return std::max(0., 1 - section.torsion_constant / polar);
    }

    /// Return the length over which restrained warping stiffens a member in torsion. It is Vlasov's
    /// sqrt(E I_w / (G J)) times the share above.
    double
    warping_length(const SectionProperties &section)
    {
      return warping_share(section) * std::sqrt(section.axial_modulus * section.warping_constant /
                                                (section.shear_modulus * section.torsion_constant));
    }

    /// Estimate the fraction of a member's flexibility that is lost because its elements spread the
    /// restraint of full clamps, on contraction or on warping, over too long a stretch.
    double
    stiffening_by_clamps(const Member &member, const double length)
    {
      const auto n_clamps = std::ranges::count_if(member.links(), [](const Link *link)
                                                  { return link->link_type().holds_warping(); });
      if (n_clamps == 0 || member.refinement != Refinement::none)
        return 0;

      // Splines spread a restraint over about this length, however short it is in the solid.
      const double spread = 1.5 * length / member.n_elements / (member.degree * member.degree);
      const SectionProperties &section = member.section->properties();
      const SectionLaws &laws = *laws_of(*member.section);
      const BeamStrains &strains = laws.strains.beam_strains;
      const Index axial = strains.between(strains.derivative(0), strains.derivative(0));
      const double by_contraction =
        member.formulation == Formulation::classical ?
          0 :
          (1 - section.stiffness[2][2] / laws.at({}).tangent_at_rest(axial, axial)) *
            (spread - laws.gyration_radius / 2);
      const double by_warping = member.body_type().restrains_warping() ?
                                  warping_share(section) * spread - warping_length(section) :
                                  0;
      return static_cast<double>(n_clamps) * std::max(by_contraction, by_warping) / length;
    }

    bool
    has_weight(const Body &body, MPI_Comm communicator)
    {
      bool found = false;
      for (unsigned int cell = 0; cell < body.n_cells() && !found; ++cell)
        found = !as_vector(body.weight(cell, Vector3({1, 0, 0}))).isZero(0);
      return dealii::Utilities::MPI::logical_or(found, communicator);
    }

    /// Whether the default direction of a member's section puts its height across the plane, so
    /// that it bends about its weak axis.
    bool
    lies_flat_by_default(const Member &member, const MemberGeometry &geometry)
    {
      const auto &stiffness = member.section->properties().stiffness;
      return geometry.plane && !member.up && stiffness[3][3] > 1.01 * stiffness[4][4] &&
             std::abs(geometry.axis.frame(0)[1][normal_of(*geometry.plane)]) > 0.9;
    }

    /// Return the largest ratio, among a section's materials, of the axial modulus without
    /// contraction to that with it. It grows without bound as Poisson's ratio nears 0.5 or -1.
    double
    confinement_ratio(const Section &section)
    {
      double largest = 0;
      for (const auto &region : section.mesh->regions)
        largest = std::max(largest, std::abs(region->material->respond({}).tangent[2][2][2][2] /
                                             region->axial_modulus));
      return largest;
    }

    /// Return the names of the sections that may be too stiff by over 1 % because their material
    /// is all but incompressible.
    std::vector<std::string>
    locking_sections(const Model &model)
    {
      // Plain beams contract freely, and only lose digits. Warping keeps a little of the
      // contraction from happening, most of all in closed sections.
      constexpr double limit_of_plain_beams = 5e5;
      constexpr double limit_of_bricks = 2e4;
      constexpr double limit_of_warping_beams = 300;

      std::map<const Section *, double> limits;
      for (const Member &member : model.members)
      {
        double limit = limit_of_plain_beams;
        if (const BodyType &type = member.body_type(); type.restrains_warping())
          limit = is_beam(type) ? limit_of_warping_beams : limit_of_bricks;
        double &least = limits.try_emplace(member.section.get(), limit).first->second;
        least = std::min(least, limit);
      }

      std::vector<std::string> names;
      for (const auto &[section, limit] : limits)
        if (confinement_ratio(*section) > limit)
          names.push_back('"' + section->name + '"');
      std::ranges::sort(names);
      return names;
    }

    /// Return whether the member's splines stray from its axis by more than 0.3 % of an element.
    bool
    strays_from_axis(const MemberGeometry &geometry)
    {
      const SplineBasis basis = basis_on(spans_between_stations(geometry), geometry.degree);
      return interpolation_errors(geometry.axis, basis).first >
             3e-3 * geometry.axis.length() / geometry.n_elements;
    }

    /// Return the names of the sections that would flatten on their most curved beam, and so bend
    /// over 5 % more, if they were enhanced by displacements instead of strains.
    std::vector<std::string>
    flattening_sections(const Structure &structure)
    {
      std::map<const Section *, Vector3> curvatures;
      for (std::size_t m = 0; m < structure.model.members.size(); ++m)
        if (const Member &member = structure.model.members[m];
            (member.through || member.nurbs) && !member.body_type().is_distributed() &&
            member.section->has_outline() &&
            member.section->settings.enhancement == Enhancement::strains)
          for (unsigned int i = 0, n = std::max(8U, structure.geometries[m].n_elements); i < n; ++i)
          {
            const Axis &axis = structure.geometries[m].axis;
            Vector3 bend = axis.curvature((i + 0.5) / n * axis.length());
            bend[2] = 0;
            if (Vector3 &largest = curvatures[member.section.get()]; bend.norm() > largest.norm())
              largest = bend;
          }

      std::vector<std::string> names;
      for (const auto &[section, curvature] : curvatures)
        if (curvature.norm() * laws_of(*section)->gyration_radius > 1e-3)
        {
          const auto compliance = [&curvature = curvature](const SectionLaws &laws)
          {
            return to_eigen(curvature).dot(
              inverse_of_definite(classical_stiffness(laws.at(curvature)))
                .bottomRightCorner<3, 3>() *
              to_eigen(curvature));
          };
          if (compliance(SectionLaws({section->mesh, Enhancement::displacements})) >
              1.05 * compliance(*laws_of(*section)))
            names.push_back('"' + section->name + '"');
        }
      std::ranges::sort(names);
      return names;
    }
  } // namespace

  void
  advise_on(const Structure &structure, Log &log)
  {
    const Model &model = structure.model;
    const std::vector<MemberGeometry> &geometries = structure.geometries;
    std::vector<std::string> joints;
    for (const unsigned int joint : structure.unspliced_joints)
      joints.push_back('"' + model.joints[joint].name + '"');
    if (!joints.empty())
      log.warn(fmt::format("warping beams meet in line at {}, but their sections do not coincide, "
                           "so warping is not continuous there.",
                           join(joints, 6)));

    for (const auto &section : model.sections)
      if (!section->is_verified)
        log.warn(fmt::format("the mesh of the section \"{}\" is too large to be checked against a "
                             "finer one. Set its Elements to accept it as it is.",
                             section->name));

    if (const std::vector<std::string> names = flattening_sections(structure); !names.empty())
      log.warn(fmt::format("on a curved member, the section {} would flatten and so bend over 5 % "
                           "more, unless its ends are held. To let it, set \"Enhancement = "
                           "displacements\" there.",
                           join(names, 6)));

    if (const std::vector<std::string> names = locking_sections(model); !names.empty())
      log.warn(fmt::format("Poisson's ratio is so close to its limit that the stiffness of the "
                           "section {} can be far off. Keep it between -0.99 and 0.499.",
                           join(names, 6)));

    constexpr double tolerated_imbalance = 0.02;
    for (const std::shared_ptr<const Section> &section : model.sections)
      if (section->residual_imbalance() > tolerated_imbalance)
        log.warn(fmt::format(
          "the Residual stress of the section \"{}\" is not in balance: it has an axial force or a "
          "moment. A linear stress of up to {:.0f} % of its peak was taken from it.",
          section->name, 100 * section->residual_imbalance()));

    // The warnings below quote these two fractions.
    constexpr double tolerated_warping = 0.05;
    constexpr double tolerated_stiffening = 0.02;

    // Where masses are lumped at joints, members without any are usual.
    const bool has_joint_masses = std::ranges::any_of(model.joints, &Joint::has_inertia);
    std::vector<std::string> freely_warping;
    std::vector<std::string> stiffened;
    std::vector<std::string> straying;
    std::vector<std::string> weightless;
    std::vector<std::string> flat;
    for (std::size_t m = 0; m < model.members.size(); ++m)
    {
      const Member &member = model.members[m];
      const bool bends = !is_bar(member.body_type());
      if (bends && !model.plane && !member.body_type().restrains_warping() &&
          (needs_warping(*member.section) || !member.from.link_type().holds_shear()) &&
          warping_length(member.section->properties()) >
            tolerated_warping * geometries[m].axis.length())
        freely_warping.push_back('"' + member.name + '"');
      if (!model.gravity.is_zero() && member.added_mass == 0 && !has_joint_masses &&
          std::ranges::all_of(member.section->mesh->regions, [](const auto &region)
                              { return region->filling.material->density == 0; }))
        weightless.push_back('"' + member.name + '"');
      if (bends && stiffening_by_clamps(member, geometries[m].axis.length()) > tolerated_stiffening)
        stiffened.push_back('"' + member.name + '"');
      if (bends && lies_flat_by_default(member, geometries[m]))
        flat.push_back('"' + member.name + '"');
      if (member.nurbs && strays_from_axis(geometries[m]))
        straying.push_back('"' + member.name + '"');
    }
    for (std::size_t part = model.members.size(); part < model.n_parts(); ++part)
      if (!model.gravity.is_zero() &&
          !has_weight(*structure.body_of(part).body, structure.communicator))
        weightless.push_back('"' + model.part_name(part) + '"');
    if (!freely_warping.empty())
      log.warn(fmt::format("a plain beam warps freely, but for the section and length of {} "
                           "non-uniform warping can change the stiffness in torsion by more than 5 "
                           "%. If they twist, set \"Type = warping beam\".",
                           join(freely_warping, 6)));
    if (!stiffened.empty())
      log.warn(
        fmt::format("elements spread the restraint of a full clamp too far, which can stiffen "
                    "a member by more than 2 %. Raise Elements in: {}.",
                    join(stiffened, 6)));
    if (!weightless.empty())
      log.warn(fmt::format("there is Gravity, but no Density gives a weight to: {}.",
                           join(weightless, 6)));
    if (!flat.empty())
      log.warn(fmt::format("without Up, the height of the section lies across the Plane, so these "
                           "members bend about their weak axis: {}. Set Up to say what is meant.",
                           join(flat, 6)));
    if (!straying.empty())
      log.warn(fmt::format("the elements are too long to follow the axis. Raise Elements in: {}.",
                           join(straying)));
  }
} // namespace Tenon::internal
