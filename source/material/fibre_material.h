#pragma once

#include <tenon/material/material.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /**
   * A material with history as a fibre of a beam has it: free to contract, so that only the
   * stresses 33, 13 and 23 remain. Vectors hold those three, with shear strains doubled.
   */
  class FibreMaterial
  {
  public:
    /// By how much the stress and the tangent fall short of the elastic ones.
    struct Relaxation
    {
      Eigen::Vector3d stress;

      /// It is set only if the fibre flows.
      Eigen::Matrix3d tangent;
      bool flows;
    };

    /// The places of a fibre's three components in a Voigt::Vector.
    static constexpr std::array<Index, 3> components = {2, 4, 5};

    static std::shared_ptr<const FibreMaterial> of(std::shared_ptr<const Material> material);

    /// The elastic stiffness of a fibre of any material.
    static Eigen::Matrix3d moduli_of(const Material &material);

    FibreMaterial(const Material &material, Index n_history);
    virtual ~FibreMaterial() = default;

    /// Return false if there is no relaxation at all. Unless it is null, @p after comes as a copy
    /// of the history @p before, and is updated.
    virtual bool relax(const Eigen::Vector3d &strain,
                       const double *before,
                       double *after,
                       Relaxation &relaxation) const = 0;

    virtual Yielding yielding(const double *history) const = 0;

    const Eigen::Matrix3d moduli;
    const Index n_history;
  };

  /// The von Mises value of a fibre's stress.
  inline double
  fibre_von_mises(const Eigen::Vector3d &stress)
  {
    return std::sqrt(stress[0] * stress[0] + 3 * stress.tail<2>().squaredNorm());
  }
} // namespace Tenon::internal
