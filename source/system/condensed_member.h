#pragma once

#include "system/member_parts.h"
#include "system/member_sink.h"

namespace Tenon::internal
{
  /**
   * A member that is eliminated on the spot with its links, so that only its joints reach the
   * distributed system. Its unknowns are the body's, the links' own, and the links' multipliers.
   *
   * Adding rho G^T (G dx + c) to the equations of equilibrium changes no solution, since the
   * bracket is zero there. It makes K + rho G^T G definite while the member is stable between fixed
   * joints, so that the saddle-point matrix can be factorized without pivoting.
   */
  class CondensedMember
  {
  public:
    /// The limits of what is worth condensing. The work grows with the cube of the size.
    static constexpr DofIndex most_dofs = 200;
    static constexpr int most_links = 4;

    /// Forces on the structure's owned unknowns, and the values of its owned constraint equations.
    struct RightHandSide
    {
      const double *forces;
      const double *values;
    };

    CondensedMember(const Structure &structure, const MemberParts &parts);

    /// Eliminate the member from Newton's equations. @p loads are forces on the owned unknowns, or
    /// null.
    void assemble(State &state, const double *loads, CondensedBlock &result);

    /// The same for another right-hand side. False if that is zero, and so adds nothing.
    bool condense(const State &state, const RightHandSide &given, CondensedBlock &result);

    /// Complete a solution for the last right-hand side, in which the interface is known.
    void recover(Direction &solution) const;

    /// See Assembler::keep_factors().
    void keep_factors(bool keeps);

    MemberParts parts;

  private:
    MemberSink &contributions(const State &state, std::span<double> variables) const;

    /// Call @p visit with each constraint, and the place of its equations among the member's.
    void for_constraints(const auto &visit) const;

    void add_forces(const double *forces, MatrixXd &matrix) const;
    void augment(MatrixXd &matrix) const;
    void eliminate(MatrixXd &matrix, CondensedBlock &result);
    void substitute(const double *forces, CondensedBlock &result);

    MemberUnknowns unknowns;

    /// The response of each unknown to the interface, negated, and to the right-hand side.
    RowMajorMatrix response;
    bool has_right_hand_side = false;

    /// Those of the eliminated block, if they are kept.
    std::unique_ptr<Eigen::PartialPivLU<MatrixXd>> factors;
  };
} // namespace Tenon::internal
