#include "section/law/law_restraints.h"
#include "section/law/section_law.h"

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// A restrained shear has this stiffness, in units of E I / L^2. That leaves 6e-8 of the
    /// deflection of a beam between two clamps.
    constexpr double rigid_shear = 2e8;

    /// Bending and twisting out of a plane get this many times the larger bending stiffness.
    constexpr double rigid_bending = 1e6;
  } // namespace

  LawRestraints::LawRestraints(const double length)
    : rough_length(std::exp2(std::round(std::log2(length))))
  {
  }

  void
  LawRestraints::hold_in_plane(const Eigen::Vector2d &normal)
  {
    constexpr double resolution = std::numbers::pi * 0x1p-32;
    holds_plane = true;
    angle_of_normal = resolution * std::round(std::atan(normal[1] / normal[0]) / resolution);
  }

  void
  LawRestraints::apply_to(SectionLaw &law) const
  {
    if (has_soft_directors)
      law.soften_directors(share_of_soft_directors);
    const BeamStrains &strains = law.strains.beam_strains;
    const MatrixXd U = strains.classical_with_warping();
    const MatrixXd K = U.transpose() * law.tangent_at_rest * U;
    const double bending = std::max(K(3, 3), K(4, 4));
    const double per_stiffness = rigid_shear / (rough_length * rough_length);

    // The compliance of these strains acts in series with all others. Without it, the material
    // still carries the same shear stress. In a channel, shear and warping are coupled. So all are
    // stiffened at once, or the second factor would multiply the first.
    std::vector<Index> columns;
    VectorXd roots_of_factors = VectorXd::Ones(K.rows());
    const auto stiffen = [&](const std::vector<Index> &group, const double stiffness)
    {
      const double least = K(group, group).diagonal().minCoeff();
      roots_of_factors(group).setConstant(std::sqrt(std::max(1., stiffness / least)));
      columns.insert(columns.end(), group.begin(), group.end());
    };
    if (holds_warping_shear && strains.n_modes > 3)
      stiffen({6}, per_stiffness * K(7, 7));
    if (holds_shear)
      stiffen({0, 1}, per_stiffness * bending);
    if (!columns.empty())
    {
      const MatrixXd stiff = roots_of_factors.asDiagonal() * K * roots_of_factors.asDiagonal();
      law.change_stiffness(U(Eigen::all, columns), stiff(columns, columns));
    }
    if (warping_growth != 0)
      law.substitute_strains(MatrixXd::Identity(U.rows(), U.rows()) +
                             warping_growth * U.col(7) * U.col(6).transpose());
    if (!holds_plane)
      return;

    // These springs act in parallel with the material, like supports all along the member.
    const double n_1 = std::cos(angle_of_normal);
    const double n_2 = std::sin(angle_of_normal);
    const VectorXd shear = n_1 * U.col(0) + n_2 * U.col(1);
    const VectorXd curvature = n_2 * U.col(3) - n_1 * U.col(4);
    const VectorXd twist = U.col(5) / 2;
    law.add_springs(per_stiffness * bending * shear * shear.transpose() +
                    rigid_bending * bending *
                      (curvature * curvature.transpose() + twist * twist.transpose()));
  }
} // namespace Tenon::internal
