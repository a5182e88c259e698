#pragma once

#include <tenon/base/plugin.h>

#include <deal.II/base/symmetric_tensor.h>

namespace Tenon
{
  /// A hyperelastic material. Tensors are given in its own axes at rest, the first along its
  /// fibres.
  class Material : public Plugin
  {
  public:
    struct Response
    {
      /// The second Piola-Kirchhoff stress.
      dealii::SymmetricTensor<2, 3> stress;
      /// Its derivative by the Green strain.
      dealii::SymmetricTensor<4, 3> tangent;
    };

    /// Throws a StepFailure for a strain that the material cannot take.
    virtual Response respond(const dealii::SymmetricTensor<2, 3> &green_strain) const = 0;

    /// Whether the tangent is constant, so that a section is condensed once and for all.
    virtual bool
    is_linear() const
    {
      return false;
    }

    /// Whether the directions of its axes do not matter.
    virtual bool
    is_isotropic() const
    {
      return false;
    }

    /// Young's modulus along axis 3, at rest.
    double axial_modulus() const;

    /// The mean of the two shear moduli that resist torsion, at rest.
    double transverse_shear_modulus() const;

    /// The mass per volume at rest. make_plugin() takes no key for it.
    double density = 0;
  };
} // namespace Tenon
