#include "algebra/partial_factorization.h"
#include "body/bar/bar.h"
#include "system/condensed_member.h"

namespace Tenon::internal
{
  namespace
  {
    auto
    owned_part(const double *values, const MemberUnknowns::Range &range)
    {
      return Eigen::RowVectorXd::Map(values + range.first_owned, range.size);
    }
  } // namespace

  void
  CondensedMember::for_constraints(const auto &visit) const
  {
    Index first = 0;
    for (const PlacedConstraint &link : parts.own.constraints)
      visit(link, std::exchange(first, first + link.layout.n_equations));
    for (const PlacedConstraint *splice : parts.splices)
      if (splice != nullptr)
        visit(*splice, std::exchange(first, first + splice->layout.n_equations));
  }

  CondensedMember::CondensedMember(const Structure &structure, const MemberParts &parts)
    : parts(parts)
  {
    const auto extend =
      [&](MemberUnknowns::Range &range, const DofIndex first, const unsigned int n)
    {
      if (range.size == 0)
      {
        range.first_owned = structure.owned_dofs.index_within_set(first);
        range.first_relevant = structure.owned_places[range.first_owned];
      }
      Assert(structure.relevant_dofs.index_within_set(first) == range.first_relevant + range.size,
             dealii::ExcMessage("A member's unknowns must follow each other."));
      range.size += n;
    };

    const PlacedBody &placed = parts.placed();
    extend(unknowns.body, placed.first_dof, placed.body->n_dofs());
    for (const PlacedConstraint &link : parts.own.constraints)
    {
      AssertDimension(link.layout.n_joints, 1);
      if (!link.layout.own_unknowns.empty())
        extend(unknowns.own, link.own_unknown(0).global, link.layout.own_unknowns.size());
    }
    for_constraints([&](const PlacedConstraint &constraint, Index)
                    { unknowns.n_multipliers += constraint.layout.n_equations; });
    unknowns.n_interface = length_of(parts.interface());
  }

  MemberSink &
  CondensedMember::contributions(const State &state, const std::span<double> variables) const
  {
    thread_local MemberSink sink;
    sink.start(unknowns);
    add_contributions(parts.own, state, variables, sink);
    for (const PlacedConstraint *splice : parts.splices)
      if ((sink.splice = splice) != nullptr)
        add_contributions({{}, {splice, 1}}, state, {}, sink);
    return sink;
  }

  void
  CondensedMember::add_forces(const double *forces, MatrixXd &matrix) const
  {
    auto last = matrix.bottomRows<1>();
    last.head(unknowns.body.size) += owned_part(forces, unknowns.body);
    last.segment(unknowns.body.size, unknowns.own.size) += owned_part(forces, unknowns.own);
  }

  void
  CondensedMember::augment(MatrixXd &matrix) const
  {
    thread_local std::vector<std::pair<Index, double>> entries;
    MatrixXd &A = matrix;
    const Index n_primal = unknowns.n_primal();
    const Index n = n_primal + unknowns.n_multipliers;
    // A bar is stiff along itself at most, but its pins hold it in all directions.
    double least_diagonal = 0;
    if (dynamic_cast<const Bar *>(parts.placed().body.get()) != nullptr)
    {
      least_diagonal = A.diagonal().head(unknowns.body.size).lpNorm<Eigen::Infinity>();
      least_diagonal = least_diagonal > 0 ? least_diagonal : 1;
    }
    for (Index row = n_primal; row < n; ++row)
    {
      // Each equation g has its own rho = 1 / softness, for which rho g_j^2 is three times |K_jj|
      // at the softest of the body's unknowns j. That outweighs K_jj even where it is negative, in
      // a member far beyond buckling. A link's own unknown stands in if the body has no part in g.
      double softness = 0;
      entries.clear();
      for (Index j = 0; j < A.rows(); j = j + 1 == n_primal ? n : j + 1)
        if (const double value = j < n ? A(row, j) : A(j, row); value != 0)
        {
          entries.emplace_back(j, value);
          if (j < (softness > 0 ? unknowns.body.size : n_primal))
            if (const double diagonal = std::max(std::abs(A(j, j)), least_diagonal); diagonal > 0)
              softness = std::max(softness, value * value / (3 * diagonal));
        }
      for (std::size_t b = 0; b < entries.size() && softness > 0; ++b)
      {
        const double factor = entries[b].second / softness;
        for (std::size_t a = b; a < entries.size(); ++a)
          A(entries[a].first, entries[b].first) += factor * entries[a].second;
      }
    }
  }

  void
  CondensedMember::eliminate(MatrixXd &matrix, CondensedBlock &result)
  {
    augment(matrix);
    const Index n = unknowns.n_primal() + unknowns.n_multipliers;
    const Index m = unknowns.n_interface;
    response.resize(n, m + 1);
    if (factors)
      factors->compute(MatrixXd(matrix.topLeftCorner(n, n).selfadjointView<Eigen::Lower>()));

    // Each multiplier brings one negative pivot that says nothing about stability.
    result.n_negative_pivots =
      eliminate_leading(matrix, n, response.data()) - unknowns.n_multipliers;
    has_right_hand_side = true;

    for (Index j = 0; j < m; ++j)
    {
      result.entries[m * m + j] = matrix(n + m, n + j);
      for (Index i = j; i < m; ++i)
        result.entries[i * m + j] = result.entries[j * m + i] = matrix(n + i, n + j);
    }
  }

  void
  CondensedMember::substitute(const double *forces, CondensedBlock &result)
  {
    const Index m = unknowns.n_interface;
    VectorXd given = VectorXd::Zero(response.rows());
    given.head(unknowns.n_primal()) << owned_part(forces, unknowns.body).transpose(),
      owned_part(forces, unknowns.own).transpose();
    VectorXd::Map(result.entries + m * m, m) = -response.leftCols(m).transpose().lazyProduct(given);
    given = factors->solve(given).eval();
    response.col(m) = given;
  }

  void
  CondensedMember::keep_factors(const bool keeps)
  {
    factors = keeps ? std::make_unique<Eigen::PartialPivLU<MatrixXd>>() : nullptr;
  }

  void
  CondensedMember::assemble(State &state, const double *loads, CondensedBlock &result)
  {
    MatrixXd &matrix = contributions(state, parts.own.variables_in(state)).matrix;
    if (loads != nullptr)
      add_forces(loads, matrix);
    eliminate(matrix, result);
  }

  bool
  CondensedMember::condense(const State &state, const RightHandSide &given, CondensedBlock &result)
  {
    // The equations of a splice depend on no load factor.
    Index n_link_rows = 0;
    for (const PlacedConstraint &link : parts.own.constraints)
      n_link_rows += link.layout.n_equations;
    const auto values =
      Eigen::RowVectorXd::Map(given.values + parts.own.constraints[0].first_local_row, n_link_rows);
    has_right_hand_side = !(values.isZero(0) && owned_part(given.forces, unknowns.body).isZero(0) &&
                            owned_part(given.forces, unknowns.own).isZero(0));
    if (!has_right_hand_side)
      return false;

    if (factors && values.isZero(0))
    {
      substitute(given.forces, result);
      return true;
    }

    // The factors take five times the memory of the response, so they are usually made again.
    thread_local std::vector<double> variables;
    const double *all = state.cell_variables.data();
    const std::span<const PlacedCell> cells = parts.own.cells;
    variables.assign(all + cells.front().first_variable,
                     all + cells.back().first_variable + cells.back().n_variables);
    MatrixXd &matrix = contributions(state, variables).matrix;
    matrix.bottomRows<1>().setZero();
    matrix.bottomRows<1>().segment(unknowns.n_primal(), n_link_rows) = -values;
    add_forces(given.forces, matrix);
    eliminate(matrix, result);
    return true;
  }

  void
  CondensedMember::recover(Direction &solution) const
  {
    VectorXd weights(response.cols());
    for (Index i = 0; const Unknown &shared : parts.interface())
      weights[i++] = -solution.values[shared.local];
    weights.tail<1>()[0] = has_right_hand_side ? 1 : 0;

    const auto &[body, own, n_multipliers, n_interface] = unknowns;
    VectorXd::Map(solution.values.data() + body.first_relevant, body.size) =
      response.topRows(body.size).lazyProduct(weights);
    VectorXd::Map(solution.values.data() + own.first_relevant, own.size) =
      response.middleRows(body.size, own.size).lazyProduct(weights);
    for_constraints(
      [&](const PlacedConstraint &placed, const Index first)
      {
        VectorXd::Map(solution.multipliers.data() + placed.first_local_row,
                      placed.layout.n_equations) =
          response.middleRows(unknowns.n_primal() + first, placed.layout.n_equations)
            .lazyProduct(weights);
      });
  }
} // namespace Tenon::internal
