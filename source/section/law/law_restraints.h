#pragma once

#include "section/law/beam_strains.h"

#include <compare>

namespace Tenon::internal
{
  class SectionLaw;

  /**
   * The deformations that a beam is denied. They are made so stiff that about 1e-7 of them remains.
   * So the beam keeps its unknowns and its kernels, where constraints would add equations at every
   * point. Stiffer still, round-off would cost more than that.
   */
  struct LawRestraints
  {
    /// Nothing is restrained.
    LawRestraints() = default;

    /// For a beam of this @p length. The restraints are then switched on one by one.
    explicit LawRestraints(double length);

    // Clang-tidy takes the comparisons that the compiler writes for the programmer's.
    // NOLINTNEXTLINE(modernize-use-nullptr,readability-implicit-bool-conversion)
    auto operator<=>(const LawRestraints &) const = default;

    bool
    is_any() const
    {
      return holds_shear || holds_warping_shear || holds_plane || warping_growth != 0 ||
             has_soft_directors;
    }

    /// Keep the beam in the plane with this normal, given along the section's directions.
    void hold_in_plane(const Eigen::Vector2d &normal);

    void apply_to(SectionLaw &law) const;

    /// Whether sections stay normal to the line of shear centres, as Euler and Bernoulli have it.
    bool holds_shear = false;

    /// Whether warping follows the rate of twist, as Vlasov has it.
    bool holds_warping_shear = false;

    /// In a taper, the amplitude f of warping strains the fibres by f' + c f, and this is c. It is
    /// no restraint, but like those it changes the law of one place in one beam.
    double warping_growth = 0;

    /**
     * Whether the stiffnesses against uneven stretching of the directors have only this share of
     * their usual size. In a plastic hinge the full ones would act like hardening, and the yield
     * stress bounds the forces that they must hold.
     */
    bool has_soft_directors = false;
    static constexpr double share_of_soft_directors = 0.01;

  private:
    /// Both numbers are rounded, so that many beams share one law.
    double rough_length = 0;
    double angle_of_normal = 0;
    bool holds_plane = false;
  };
} // namespace Tenon::internal
