#pragma once

#include <tenon/model/model.h>

#include "body/beam/beam.h"
#include "joint/written_in_changes.h"

namespace Tenon::internal
{
  /**
   * The springs of a Foundation under one beam, as a constraint without equations. Its body vectors
   * are the beam's nodal axis points, each followed by the two directors.
   *
   * A spring has the energy k q^2 / 2 per length. Here q is a component of the axis's displacement,
   * or of the part of the directors' change that is a rotation: the sine of the angle. Both are
   * linear in the unknowns. Where a spring acts one way, the integral ends at the zeros of q. So
   * the energy has a continuous gradient, and Newton's method finds the contact by itself.
   */
  class Bedding : public Constraint, public WrittenInChanges
  {
  public:
    /// The @p beam must outlive the constraint.
    Bedding(const Foundation &foundation, const Beam &beam, Axis axis);

    Layout layout() const override;
    Linearization linearize(const State &state) const override;
    std::string equation_name(unsigned int equation) const override;

    /// The length along which all springs bear.
    double contact_length(const State &state) const;

    /// The forces per length that work on the axis point and the two directors of a section, as
    /// columns. It has this @p frame at rest, and those three vectors have made this @p change.
    static Eigen::Matrix3d
    forces_on(const Foundation &foundation, const Matrix3 &frame, const Eigen::Matrix3d &change);

  private:
    /// The factors in q of the unknowns of an element's nodes, and q itself.
    VectorXd factors(unsigned int component, unsigned int element, double s) const;
    double motion(const State &state, unsigned int component, unsigned int element, double s) const;

    /// That of the springs on one element that bear in a state.
    MatrixXd stiffness_of(const State &state, unsigned int element) const;

    /// The stretches of an element on which the springs of a component bear.
    std::vector<std::array<double, 2>>
    contacts(const State &state, unsigned int component, unsigned int element) const;

    Foundation foundation;
    const SplineBasis &basis;
    Axis axis;
    DofIndex dofs_per_node;
  };
} // namespace Tenon::internal
