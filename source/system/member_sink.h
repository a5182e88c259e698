#pragma once

#include "base/dense.h"
#include "system/contributions.h"

namespace Tenon::internal
{
  /// Where the unknowns of a condensed member lie: those of its body, and its links' own.
  struct MemberUnknowns
  {
    /// Unknowns that follow each other, by their first place among the owned and the relevant ones.
    struct Range
    {
      unsigned int first_owned = 0;
      unsigned int first_relevant = 0;
      unsigned int size = 0;
    };

    Index
    n_primal() const
    {
      return body.size + own.size;
    }

    Range body;
    Range own;
    Index n_multipliers = 0;
    Index n_interface = 0;
  };

  /**
   * Takes the contributions of one member and its links into the lower triangle of a dense
   * matrix. Its rows are the body's unknowns, the links' own, the multipliers, and those of
   * MemberParts::interface(). A last row holds the right-hand side.
   */
  class MemberSink
  {
  public:
    /// Clear the matrix for another member.
    void
    start(const MemberUnknowns &of_member)
    {
      unknowns = of_member;
      splice = nullptr;
      first_equation = unknowns.n_primal();
      first_shared = first_equation + unknowns.n_multipliers;
      last = first_shared + unknowns.n_interface;
      matrix.setZero(last + 1, last + 1);
    }

    /// The member is eliminated anew in every iteration, which takes its tangent.
    static bool
    wants_tangent()
    {
      return true;
    }

    void
    add_cell(const PlacedCell &cell, const Body::CopyData &system)
    {
      const unsigned int first = unknowns.body.first_relevant;
      for (std::size_t j = 0; j < cell.dofs.size(); ++j)
      {
        // The tangent is symmetric, so its rows serve as columns.
        double *column = &matrix(0, cell.local_dofs[j] - first);
        const double *row = &system.tangent(j, 0);
        for (std::size_t i = 0; i < cell.dofs.size(); ++i)
          column[cell.local_dofs[i] - first] += row[i];
        column[last] -= system.internal_force[j];
      }
    }

    void
    add_force(const Terms terms, const double force)
    {
      for (const auto &[unknown, weight] : terms)
        matrix(last, index_of(unknown)) += weight * force;
    }

    void
    add_gradient(const unsigned int equation, const Terms terms, const double derivative)
    {
      const Index row = first_equation + equation;
      for (const auto &[unknown, weight] : terms)
      {
        const Index i = index_of(unknown);
        matrix(std::max(row, i), std::min(row, i)) += weight * derivative;
      }
    }

    void
    add_stiffness(const Unknown &row, const Terms terms, const double stiffness)
    {
      const Index i = index_of(row);
      for (const auto &[unknown, weight] : terms)
        matrix(i, index_of(unknown)) += weight * stiffness;
    }

    void
    finish_constraint(const PlacedConstraint &placed, const std::vector<double> &values)
    {
      matrix.row(last).segment(first_equation, length_of(values)) = -as_vector(values);
      first_equation += length_of(values);
      first_shared +=
        placed.role == PlacedConstraint::Role::link ? 6 : length_of(placed.layout.own_unknowns);
    }

    MatrixXd matrix;
    ContributionStorage storage;

    /// The constraint that is being added, if it is no link.
    const PlacedConstraint *splice = nullptr;

  private:
    /// What is neither the body's nor a link's own is shared through the present constraint.
    Index
    index_of(const Unknown &unknown) const
    {
      if (const unsigned int i = unknown.local - unknowns.body.first_relevant;
          i < unknowns.body.size)
        return i;
      if (const unsigned int i = unknown.local - unknowns.own.first_relevant; i < unknowns.own.size)
        return unknowns.body.size + i;
      return first_shared + (splice != nullptr ? unknown.global - splice->own_unknown(0).global :
                                                 unknown.global % 6);
    }

    MemberUnknowns unknowns;
    Index last = 0;

    /// The first rows of the present constraint's equations, and of the unknowns that it shares.
    Index first_equation = 0;
    Index first_shared = 0;
  };
} // namespace Tenon::internal
