#include "algebra/partial_factorization.h"
#include "analysis/condensed_member.h"
#include "analysis/section_load.h"

namespace Tenon::internal
{
  struct CondensedMember::Workspace
  {
    static Workspace &
    of_this_thread()
    {
      thread_local Workspace work;
      return work;
    }

    /// In the order body, own, multipliers, joints, right-hand side.
    MatrixXd matrix;
    Body::CopyData cell;
    std::any scratch;
    Constraint::State link_state;
    std::vector<double> variables;
    std::vector<std::pair<Index, double>> entries;
  };

  std::vector<CondensedMember>
  CondensedMember::find_all(const Structure &structure)
  {
    // The work grows with the cube of the size.
    constexpr DofIndex most_dofs = 200;
    constexpr std::size_t most_links = 4;
    std::vector<bool> is_spliced(structure.model.n_parts());
    for (const PlacedConstraint &placed : structure.constraints)
      if (placed.role == PlacedConstraint::Role::splice)
        is_spliced[placed.part.value()] = true;

    std::vector<CondensedMember> found;
    auto cell = structure.cells.begin();
    for (const PlacedBody &placed : structure.member_bodies())
    {
      const std::span<const PlacedCell> cells(cell, placed.body->n_cells());
      cell += placed.body->n_cells();
      const Member &member = structure.model.members[placed.part];
      const std::size_t n_links = 2 + member.inner_links.size();
      if (member.body_type().is_distributed() || placed.body->n_dofs() > most_dofs ||
          n_links > most_links || is_spliced[placed.part] ||
          !std::ranges::all_of(member.loads, SectionLoad::is_dead))
        continue;

      // Two links on one section may be redundant, which only the general solver finds out.
      const std::span<const PlacedConstraint> links(
        std::ranges::lower_bound(structure.constraints, structure.first_links[placed.part], {},
                                 &PlacedConstraint::number),
        n_links);
      const std::vector<double> &stations = structure.geometries[placed.part].stations;
      bool is_plain = std::ranges::none_of(
        links, [](const PlacedConstraint &link)
        { return link.layout.is_path_dependent || link.layout.joints.size() != 1; });
      for (std::size_t i = 0; i < n_links * n_links; ++i)
        is_plain = is_plain &&
                   (i / n_links == i % n_links ||
                    std::abs(stations[i / n_links] - stations[i % n_links]) > 1e-6 * stations[1]);
      if (is_plain)
        found.push_back({structure, cells, links});
    }
    return found;
  }

  CondensedMember::CondensedMember(const Structure &structure,
                                   const std::span<const PlacedCell> cells,
                                   const std::span<const PlacedConstraint> links)
    : cells(cells)
    , links(links)
    , n_body(cells[0].placed_body->body->n_dofs())
  {
    std::array<DofIndex, 2> first = {cells[0].placed_body->first_dof,
                                     cells[0].placed_body->first_dof};
    for (const PlacedConstraint &link : links)
    {
      if (n_own == 0 && !link.layout.own_unknowns.empty())
        first[1] = link.own_unknown(0).global;
      n_own += length_of(link.layout.own_unknowns);
      n_rows += link.layout.n_equations;
      for (unsigned int i = 0; i < 6; ++i)
        joint_dofs.push_back(6 * link.joint + i);
    }
    for (unsigned int i = 0; i < 2; ++i)
      first_relevant[i] =
        structure.owned_places[first_owned[i] = structure.owned_dofs.index_within_set(first[i])];
  }

  void
  CondensedMember::add_cells(const State &state,
                             const std::span<double> variables,
                             Workspace &work) const
  {
    const Index last = n_body + n_own + n_rows + length_of(joint_dofs);
    work.matrix.setZero(last + 1, last + 1);
    for (const PlacedCell &cell : cells)
    {
      const Index n = length_of(cell.dofs);
      work.cell.tangent.reinit(n, n, true);
      work.cell.internal_force.reinit(n, true);
      cell.placed_body->body->assemble_cell(
        cell.index, state.values_on(cell),
        variables.subspan(cell.first_variable - cells[0].first_variable, cell.n_variables),
        work.scratch, work.cell);
      for (Index j = 0; j < n; ++j)
      {
        double *column = &work.matrix(0, cell.local_dofs[j] - first_relevant[0]);
        const double *row = &work.cell.tangent(j, 0);
        for (Index i = 0; i < n; ++i)
          column[cell.local_dofs[i] - first_relevant[0]] += row[i];
        column[last] -= work.cell.internal_force[j];
      }
    }
  }

  void
  CondensedMember::add_links(const State &state, Workspace &work) const
  {
    Index first_own = n_body;
    Index first_row = n_body + n_own;
    Index first_joint = first_row + n_rows;
    for (const PlacedConstraint &link : links)
    {
      add_link(link, state, first_own, first_row, first_joint, work);
      first_own += length_of(link.layout.own_unknowns);
      first_row += link.layout.n_equations;
      first_joint += 6;
    }
  }

  void
  CondensedMember::add_link(const PlacedConstraint &link,
                            const State &state,
                            const Index first_own,
                            const Index first_row,
                            const Index first_joint,
                            Workspace &work) const
  {
    MatrixXd &A = work.matrix;
    const Index last = A.rows() - 1;
    const auto own_column = static_cast<Index>(link.first_own_column());
    const auto for_terms = [&](const Index column, const auto &add)
    {
      if (column < 6 || column >= own_column)
        add(column < 6 ? first_joint + column : first_own + column - own_column, 1.);
      else
        for (const PlacedConstraint::Term &term : link.coordinates[column])
          add(term.unknown.local - first_relevant[0], term.weight);
    };

    state.of_constraint(link, work.link_state);
    const Constraint::Linearization linear = link.constraint->linearize(work.link_state);
    for (const auto &entry : linear.jacobian)
      for_terms(entry.column,
                [&](const Index i, const double weight)
                {
                  const Index row = first_row + entry.row;
                  A(std::max(row, i), std::min(row, i)) += weight * entry.value;
                  A(last, i) -= weight * entry.value * work.link_state.multipliers[entry.row];
                });
    for (const auto &entry : linear.forces)
      for_terms(entry.first,
                [&](const Index i, const double weight) { A(last, i) -= weight * entry.second; });
    for (const auto &entry : linear.hessian)
      for_terms(entry.row,
                [&](const Index i, const double left)
                {
                  for_terms(entry.column, [&](const Index j, const double right)
                            { A(i, j) += left * right * entry.value; });
                });
    A.row(last).segment(first_row, link.layout.n_equations) = -as_vector(linear.values);
  }

  void
  CondensedMember::add_forces(const double *forces, Workspace &work) const
  {
    auto last = work.matrix.bottomRows<1>();
    last.head(n_body) += Eigen::RowVectorXd::Map(forces + first_owned[0], n_body);
    last.segment(n_body, n_own) += Eigen::RowVectorXd::Map(forces + first_owned[1], n_own);
  }

  void
  CondensedMember::eliminate(Workspace &work, Contribution &result)
  {
    MatrixXd &A = work.matrix;
    const Index n_primal = n_body + n_own;
    const Index n = n_primal + n_rows;
    const Index last = A.rows() - 1;
    for (Index row = n_primal; row < n; ++row)
    {
      // rho makes the row three times as stiff as the softest of the member's unknowns in it, whose
      // stiffness is negative in a member far beyond buckling.
      double softness = 0;
      work.entries.clear();
      for (Index j = 0; j <= last; j = j + 1 == n_primal ? n : j + 1)
        if (const double value = j < n ? A(row, j) : A(j, row); value != 0)
        {
          work.entries.emplace_back(j, value);
          if (j < (softness > 0 ? n_body : n_primal) && A(j, j) != 0)
            softness = std::max(softness, value * value / (3 * std::abs(A(j, j))));
        }
      for (std::size_t b = 0; b < work.entries.size() && softness > 0; ++b)
      {
        const double factor = work.entries[b].second / softness;
        for (std::size_t a = b; a < work.entries.size(); ++a)
          A(work.entries[a].first, work.entries[b].first) += factor * work.entries[a].second;
      }
    }

    response.resize(n, last + 1 - n);
    result.n_negative_pivots = eliminate_leading(A, n, response.data()) - n_rows;
    has_right_hand_side = true;
    const Index m = last - n;
    result.tangent.reinit(m, m, true);
    result.forces.resize(m);
    for (Index j = 0; j < m; ++j)
    {
      result.forces[j] = A(last, n + j);
      for (Index i = j; i < m; ++i)
        result.tangent(i, j) = result.tangent(j, i) = A(n + i, n + j);
    }
  }

  void
  CondensedMember::assemble(State &state, const double *loads, Contribution &result)
  {
    Workspace &work = Workspace::of_this_thread();
    add_cells(state, std::span(state.cell_variables).subspan(cells[0].first_variable), work);
    add_links(state, work);
    add_forces(loads, work);
    eliminate(work, result);
  }

  bool
  CondensedMember::condense(const State &state, const RightHandSide &given, Contribution &result)
  {
    const auto values = Eigen::RowVectorXd::Map(given.values + links[0].first_local_row, n_rows);
    has_right_hand_side =
      !(values.isZero(0) && VectorXd::Map(given.forces + first_owned[0], n_body).isZero(0) &&
        VectorXd::Map(given.forces + first_owned[1], n_own).isZero(0));
    if (!has_right_hand_side)
      return false;

    // The factors would take five times the memory of the response, so they are made again.
    Workspace &work = Workspace::of_this_thread();
    work.variables.assign(state.cell_variables.data() + cells[0].first_variable,
                          state.cell_variables.data() + cells.back().first_variable +
                            cells.back().n_variables);
    add_cells(state, work.variables, work);
    add_links(state, work);
    work.matrix.bottomRows<1>().setZero();
    work.matrix.bottomRows<1>().segment(n_body + n_own, n_rows) = -values;
    add_forces(given.forces, work);
    eliminate(work, result);
    return true;
  }

  void
  CondensedMember::recover(Direction &solution) const
  {
    Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 25> factors(response.cols());
    for (Index l = 0; l < length_of(links); ++l)
      factors.segment<6>(6 * l) =
        -Eigen::Vector<double, 6>::Map(&solution.values[links[l].coordinates[0][0].unknown.local]);
    factors.tail<1>()[0] = has_right_hand_side ? 1 : 0;
    VectorXd::Map(solution.values.data() + first_relevant[0], n_body) =
      response.topRows(n_body).lazyProduct(factors);
    VectorXd::Map(solution.values.data() + first_relevant[1], n_own) =
      response.middleRows(n_body, n_own).lazyProduct(factors);
    VectorXd::Map(solution.multipliers.data() + links[0].first_local_row, n_rows) =
      response.bottomRows(n_rows).lazyProduct(factors);
  }
} // namespace Tenon::internal
