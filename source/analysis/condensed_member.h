#pragma once

#include "analysis/state.h"
#include "base/dense.h"

namespace Tenon::internal
{
  /**
   * A member that is eliminated on the spot with its links, so that only its joints reach the
   * distributed system. Its unknowns are the body's, the links' own, and the links' multipliers.
   *
   * Adding G^T rho G to K changes no solution, and makes K definite while the member is stable
   * between fixed joints. The saddle-point matrix can then be factorized without pivoting.
   */
  class CondensedMember
  {
  public:
    /// Those of this rank's members that are small, and whose tangents are symmetric.
    static std::vector<CondensedMember> find_all(const Structure &structure);

    /// The forces on the owned unknowns, and the values of the owned constraints.
    struct RightHandSide
    {
      const double *forces;
      const double *values;
    };

    /// What the member adds to its joints' equations.
    struct Contribution
    {
      dealii::FullMatrix<double> tangent;
      std::vector<double> forces;
      unsigned int n_negative_pivots = 0;
    };

    /// For Newton's equations, with the loads in @p loads.
    void assemble(State &state, const double *loads, Contribution &result);

    /// For another right-hand side. False if that is zero, and so adds nothing.
    bool condense(const State &state, const RightHandSide &given, Contribution &result);

    /// Complete a solution of the last of those, in which the joints' values are known.
    void recover(Direction &solution) const;

    std::span<const PlacedCell> cells;
    std::span<const PlacedConstraint> links;
    std::vector<DofIndex> joint_dofs;

  private:
    struct Workspace;

    CondensedMember(const Structure &structure,
                    std::span<const PlacedCell> cells,
                    std::span<const PlacedConstraint> links);

    /// Fill the lower triangle, with the negative of the internal forces in a last row.
    void add_cells(const State &state, std::span<double> variables, Workspace &work) const;
    void add_links(const State &state, Workspace &work) const;
    void add_link(const PlacedConstraint &link,
                  const State &state,
                  Index first_own,
                  Index first_row,
                  Index first_joint,
                  Workspace &work) const;

    /// Add forces to the last row.
    void add_forces(const double *forces, Workspace &work) const;
    void eliminate(Workspace &work, Contribution &result);

    /// The first of the body's and of the links' own unknowns, among the owned and the relevant
    /// ones.
    std::array<unsigned int, 2> first_owned = {};
    std::array<unsigned int, 2> first_relevant = {};
    Index n_body = 0;
    Index n_own = 0;
    Index n_rows = 0;

    /// The response of each unknown to the joints' motions, negated, and to the right-hand side.
    RowMajorMatrix response;
    bool has_right_hand_side = false;
  };
} // namespace Tenon::internal
