#include <tenon/base/exceptions.h>

#include "body/bar/bar.h"
#include "body/beam/beam_types.h"
#include "joint/chain_type.h"
#include "model/member_check.h"
#include "section/law/section_law.h"
#include "section/taper.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    void
    check_bar(const Member &member)
    {
      if (member.through || member.nurbs || member.twist != 0)
        throw ValueError("Type", "a bar is straight and has no Twist. Use a beam.");
      if (!member.inner_links.empty())
        throw ValueError("Type", "a bar is linked at its ends only. Use two bars, or a beam.");
      if (member.from.link_type().has_releases() || member.to.link_type().has_releases())
        throw ValueError(
          "Type", "a bar is pinned at both ends already. Remove the Release from its links.");
      if (!member.section->mesh->is_linear())
        throw ValueError("Type", "a bar needs linear materials. Use a beam with releases.");
      if (member.section->mesh->can_yield() &&
          !member.section->mesh->is_homogeneous_and_isotropic())
        throw ValueError(
          "Type",
          "a bar that can yield must be of one isotropic material. Use a beam with releases.");
      if (member.bow[0] != 0 || member.bow[1] != 0)
        throw ValueError("Bow", "a bar is straight. Use a beam with releases.");
    }

    void
    check_taper(const Member &member)
    {
      if (!is_beam(member.body_type()))
        throw ValueError("End section", "only beams can taper.");
      if (n_extra_modes(member.body_type()) > 1)
        throw ValueError("End section", "a tapered beam can have one Section mode only.");
      if (n_extra_modes(member.body_type()) > 0 && !member.section->mesh->is_linear())
        throw ValueError("End section", "a tapered warping beam needs linear materials.");
      try
      {
        Taper::between(member.section, member.end_section);
      }
      catch (const InputError &error)
      {
        throw ValueError("End section", error.what());
      }
    }

    void
    check_pretension(const Member &member)
    {
      if (!is_beam(member.body_type()) && !is_bar(member.body_type()))
        throw ValueError("Pretension", "only beams and bars can have one. Cool a brick instead.");

      // The pretension becomes a strain by the modulus at rest, which for other than linear
      // materials holds only while that strain is small.
      const double largest_strain = member.section->mesh->is_linear() ? 0.1 : 0.002;
      const double strain = member.pretension / laws_of(*member.section)->mode_products(0, 0);
      if (!(std::abs(strain) <= largest_strain))
        throw ValueError(
          "Pretension",
          fmt::format(
            "it amounts to a strain of {:.2g}, and this material allows {}. Check the units.",
            strain, largest_strain));
    }

    void
    check_sliding(const Member &member)
    {
      if (member.from.link_type().slides() || member.to.link_type().slides())
        throw InputError("a link at an end cannot slide. Link another joint, with At.");
      for (const Link &link : member.inner_links)
      {
        if (!link.link_type().slides())
          continue;
        if (!is_beam(member.body_type()))
          throw ValueError("Type", "a joint can slide along a beam only.");
        if (dynamic_cast<const SlidingType *>(&link.link_type()) == nullptr)
          throw InputError("a link that Slides leaves the section free to deform, so its Clamping "
                           "must be partial or diaphragm.");
        if (member.section->mesh->can_yield())
          throw InputError(
            "a joint cannot slide along a member that can yield, since the strains next to the "
            "joint are taken to be elastic. Give this member an elastic material.");
        if (member.degree < 3)
          throw ValueError("Degree", "a joint can slide only along splines of degree 3 or more.");
      }
    }

    void
    check_foundation(const Member &member)
    {
      const Foundation &foundation = member.foundation;
      if (foundation.exists() && !is_beam(member.body_type()))
        throw InputError("only a beam can lie on a Foundation.");
      for (unsigned int i = 0; i < 6; ++i)
        if (foundation.one_way[i] != 0 && !foundation.stiffness[i])
          throw InputError(
            fmt::format("its Foundation acts one way in {}{}, but has no Stiffness there.",
                        "ur"[i / 3], "xyz"[i % 3]));
    }
  } // namespace

  void
  check_load(const Member &member, const MemberLoad &load)
  {
    if (load.has_temperature() && load.is_concentrated())
      throw InputError("a Temperature acts along a length, not At one section.");
    if (load.has_temperature() && largest_thermal_expansion(*member.section->mesh) == 0)
      throw InputError("it has a Temperature, but its material has no Thermal expansion.");
    if (load.temperature_profile && !member.section->has_outline())
      throw InputError("a Temperature that varies over the section needs the section's outline.");
    if (load.has_temperature() && is_beam(member.body_type()) &&
        member.section->mesh->can_yield() &&
        (load.temperature_profile || !member.section->mesh->is_homogeneous_and_isotropic()))
      throw InputError("a beam that can yield takes a Temperature only if its section is of one "
                       "material, and the temperature is linear over that. Use a brick.");
    if (!is_bar(member.body_type()))
      return;

    if (!load.temperature_gradient[0].is_zero() || !load.temperature_gradient[1].is_zero() ||
        load.temperature_profile)
      throw InputError("a bar does not bend, so its Temperature cannot vary over the section.");
    if (load.is_concentrated() || load.is_follower || load.point || !load.moment.is_zero() ||
        !load.director_couples[0].is_zero() || !load.director_couples[1].is_zero())
      throw InputError("a bar takes only a Temperature, and forces of fixed direction that are "
                       "spread along its axis. Load a joint, or use a beam with releases.");
  }

  void
  check_abilities(const Member &member)
  {
    if (is_bar(member.body_type()))
      check_bar(member);
    constexpr double largest_bow = 0.05;
    if (!(std::hypot(member.bow[0], member.bow[1]) <= largest_bow))
      throw ValueError("Bow", fmt::format("it is a fraction of the length, such as 1/1000, and at "
                                          "most {}. Curve a member by Through.",
                                          largest_bow));
    if (member.end_section)
      check_taper(member);
    if (member.pretension != 0)
      check_pretension(member);
    if (!(member.added_mass >= 0))
      throw ValueError("Added mass", "it cannot be negative.");
    if (member.added_mass > 0 && !is_beam(member.body_type()) && !is_bar(member.body_type()))
      throw ValueError("Added mass", "it lies on the axis, which only beams and bars have. Raise "
                                     "the Density of a brick instead.");
    check_foundation(member);
    check_sliding(member);
    for (const MemberLoad &load : member.loads)
      check_load(member, load);
  }
} // namespace Tenon::internal
