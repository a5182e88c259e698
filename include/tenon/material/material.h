#pragma once

#include <tenon/base/plugin.h>

#include <deal.II/base/symmetric_tensor.h>

#include <optional>
#include <span>

namespace Tenon
{
  /// How far a point, or a whole part, has yielded. Later versions add to the end.
  struct Yielding
  {
    /// Take in another region. Energies add up, and all else is that of the larger strain.
    void add(const Yielding &other);

    /// The accumulated equivalent plastic strain.
    double plastic_strain = 0;

    /// The energy that plastic flow has taken. At a point, it is per volume.
    double dissipated = 0;

    /// Whether further flow would raise the yield stress.
    bool can_harden = false;

    /// The largest mean of the plastic strain over a cell, or in a beam over a length as long as
    /// its section is deep. Unlike the peak in a hinge, it hardly depends on the mesh.
    double spread_strain = 0;

    /// In a member, the arc length at which the plastic strain is largest.
    double s = 0;
  };

  /// The law between strain and stress. Tensors are given in its own axes at rest, the first along
  /// its fibres.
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

    /// What the response may depend on. Later versions add to the end of both records.
    struct Input
    {
      dealii::SymmetricTensor<2, 3> green_strain;

      /// As the last accepted state has left it.
      std::span<const double> history = {};
    };

    struct Output
    {
      Response response = {};

      /// What the history becomes if this state is accepted. It comes as a copy of the input's.
      std::span<double> history = {};
    };

    /// Throws a StepFailure for a strain that the material cannot take.
    virtual Response respond(const dealii::SymmetricTensor<2, 3> &green_strain) const = 0;

    /// How many numbers a point remembers of the path. They are zero at rest, and are averaged
    /// between neighbouring points where a mesh is refined.
    virtual unsigned int
    n_history_variables() const
    {
      return 0;
    }

    /// A material with history overrides this, and gives in respond() its answer without any.
    virtual void
    evaluate(const Input &input, Output &output) const
    {
      output.response = respond(input.green_strain);
    }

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

    /**
     * A material with history may give the von Mises stress up to which it is linear and leaves its
     * history alone. That promises an isotropic elasticity, and a flow that keeps the volume. Beams
     * then cost no more than elastic ones until they yield, and bricks and solids do not lock.
     */
    virtual std::optional<double>
    yield_stress() const
    {
      return {};
    }

    /// What a history means for the results. The last two fields are not the material's to set.
    virtual Yielding
    yielding(std::span<const double> /*history*/) const
    {
      return {};
    }

    /// Young's modulus along axis 3, at rest.
    double axial_modulus() const;

    /// The mean of the two shear moduli that resist torsion, at rest.
    double transverse_shear_modulus() const;

    /// The mass per volume at rest. make_plugin() takes no key for it.
    double density = 0;

    /// The strain per degree by which it grows in all directions. That is no key of make_plugin()
    /// either.
    double thermal_expansion = 0;
  };
} // namespace Tenon
