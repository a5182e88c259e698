#include <tenon/algebra/null_space_solver.h>
#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "algebra/condition_number.h"
#include "algebra/null_space.h"
#include "algebra/reduced_matrix.h"
#include "algebra/saddle_point.h"
#include "base/text.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <fmt/format.h>

#include <set>

namespace Tenon
{
  using internal::apply;

  namespace
  {
    /// Return an Epetra vector that shares its entries with @p vector.
    Epetra_Vector
    view_of(const NullSpaceSolver::Vector &vector)
    {
      return {View, vector.trilinos_vector(), 0};
    }
  } // namespace

  /// The state of the solver, which is kept here so that the public header needs no Epetra.
  struct NullSpaceSolver::Implementation
  {
    bool
    is_shared(const int unknown) const
    {
      return data.shared_unknowns.size() > 0 && data.shared_unknowns.is_element(unknown);
    }

    /// Return the typical size of each unknown, with a negative sign if it is shared.
    Epetra_Vector
    signed_scales() const
    {
      Epetra_Vector scales(G->DomainMap());
      AssertThrow(data.scales.empty() || std::ssize(data.scales) == scales.MyLength(),
                  dealii::ExcDimensionMismatch(data.scales.size(), scales.MyLength()));
      for (int i = 0; i < scales.MyLength(); ++i)
      {
        Assert(data.scales.empty() || data.scales[i] > 0,
               dealii::ExcMessage("The scales of the unknowns must be positive."));
        scales[i] =
          (is_shared(scales.Map().GID(i)) ? -1 : 1) * (data.scales.empty() ? 1 : data.scales[i]);
      }
      return scales;
    }

    /// Return the norms of the rows of G after its columns are scaled, with 1 for a row of zeros.
    Epetra_Vector
    row_norms() const
    {
      const Epetra_Vector scales = internal::at_columns(*G, signed_scales());
      Epetra_Vector norms(G->RowMap());
      for (int i = 0; i < norms.MyLength(); ++i)
      {
        const internal::RowView row(*G, i);
        for (std::size_t k = 0; k < row.columns.size(); ++k)
          norms[i] = std::hypot(norms[i], row.values[k] * scales[row.columns[k]]);
        norms[i] = norms[i] > 0 ? norms[i] : 1;
      }
      return norms;
    }

    internal::ReducedMatrix
    reduced_matrix() const
    {
      return {*K, *null_space};
    }

    Inertia
    factorize_reduced_matrix()
    {
      bordered_map.reset();
      auto *solver = dynamic_cast<internal::BorderedSolver *>(data.linear_solver.get());
      if (solver == nullptr)
        return data.linear_solver->factorize(reduced_matrix().sum(), data.symmetric);
      const internal::ReducedMatrix matrix(
        *K, *null_space, [this](const int unknown) { return is_shared(unknown); });
      if (matrix.border.n_constraints > 0)
        bordered_map = std::make_unique<Epetra_Map>(matrix.map);
      return solver->factorize_bordered(matrix.sum(), data.symmetric, matrix.border);
    }

    /// Replace a right-hand side on the kept unknowns by the solution.
    void
    solve_reduced_system(Epetra_Vector &vector) const
    {
      if (!bordered_map)
        return data.linear_solver->solve(vector, false);
      Epetra_Vector bordered = internal::on_map(*bordered_map, vector);
      data.linear_solver->solve(bordered, false);
      vector.Scale(1, internal::on_map(vector.Map(), bordered));
    }

    /// Return whether the linear solver is one that cannot work with multipliers.
    bool
    needs_basis() const
    {
      return data.linear_solver->needs_rigid_motions();
    }

    /// Return an x for which G x = c holds on the independent rows.
    Epetra_Vector
    meet_independent_rows(const Epetra_Vector &c) const
    {
      if (null_space->has_basis())
        return null_space->apply_right_inverse(c);

      // Without Y, this takes the x of the least scaled norm, and refines it against round-off.
      const Epetra_Vector scales = signed_scales();
      std::vector<internal::Triplet> weights;
      weights.reserve(scales.MyLength());
      for (int i = 0; i < scales.MyLength(); ++i)
        weights.push_back({scales.Map().GID(i), scales.Map().GID(i), std::pow(scales[i], -2)});
      const auto metric = internal::assemble_matrix(std::move(weights), G->DomainMap());
      const internal::SaddlePointSystem system(*metric, *G, null_space->redundant_rows);
      const auto solver = make_plugin<LinearSolver>("MUMPS");
      solver->factorize(system.sum(), true);

      Epetra_Vector x(G->DomainMap());
      for (int i = 0; i < 3; ++i)
      {
        Epetra_Vector excess = apply(*G, x);
        excess.Update(-1, c, 1);
        Epetra_Vector change(x.Map());
        Epetra_Vector both = system.right_hand_side(change, excess);
        solver->solve(both, false);
        system.split(both, change, excess);
        x.Update(1, change, 1);
      }
      return x;
    }

    /// The names of a redundant row and of those that it depends on, each name once.
    std::vector<std::string>
    names_in(const RedundantRow &redundant) const
    {
      std::vector<std::string> names = {data.row_name(redundant.row)};
      std::set<std::string> known = {names[0]};
      for (const auto row : null_space->sources_of({redundant.row}))
        if (std::string name = data.row_name(row); known.insert(name).second)
          names.push_back(std::move(name));
      return names;
    }

    AdditionalData data;
    const Epetra_CrsMatrix *K = nullptr;
    const Epetra_CrsMatrix *G = nullptr;
    std::unique_ptr<internal::NullSpace> null_space;
    std::unique_ptr<internal::SaddlePointSystem> saddle_point;

    /// The unknowns of the reduced matrix that was last factorized, if that has a border.
    std::unique_ptr<Epetra_Map> bordered_map;
  };

  NullSpaceSolver::NullSpaceSolver()
    : NullSpaceSolver(AdditionalData())
  {
  }

  NullSpaceSolver::NullSpaceSolver(AdditionalData data)
    : implementation(std::make_unique<Implementation>())
  {
    if (!data.linear_solver)
      data.linear_solver = make_plugin<LinearSolver>("direct");
    if (!data.row_name)
      data.row_name = [](const dealii::types::global_dof_index row)
      { return fmt::format("row {}", row); };
    implementation->data = std::move(data);
  }

  NullSpaceSolver::~NullSpaceSolver() = default;

  void
  NullSpaceSolver::detect_rank(const Matrix &G)
  {
    Implementation &self = *implementation;
    self.G = &G.trilinos_matrix();
    self.null_space =
      std::make_unique<internal::NullSpace>(*self.G, self.signed_scales(), self.needs_basis());
    if (self.data.list_dependences)
      self.null_space->list_dependences();
  }

  Inertia
  NullSpaceSolver::factorize(const Matrix &K, const Matrix &G)
  {
    Implementation &self = *implementation;
    self.K = &K.trilinos_matrix();
    self.G = &G.trilinos_matrix();
    AssertThrow(self.G->DomainMap().SameAs(self.K->RowMap()),
                dealii::ExcMessage("The columns of G must be distributed like the rows of K."));
    if (!self.null_space || !self.null_space->update(*self.G, self.needs_basis()))
      detect_rank(G);

    self.saddle_point.reset();
    if (self.data.method == ConstraintMethod::null_space && self.null_space->has_basis())
      return self.factorize_reduced_matrix();

    self.saddle_point =
      std::make_unique<internal::SaddlePointSystem>(*self.K, *self.G, redundant_rows());
    return internal::Border{{}, rank()}.without_constraints(
      self.data.linear_solver->factorize(self.saddle_point->sum(), self.data.symmetric));
  }

  void
  NullSpaceSolver::solve(const Vector &r, const Vector &c, Vector &dx, Vector &df) const
  {
    const Implementation &self = *implementation;
    AssertThrow(self.K != nullptr, dealii::ExcMessage("Call factorize() before solve()."));
    AssertDimension(r.trilinos_vector().MyLength(), self.K->NumMyRows());
    AssertDimension(c.trilinos_vector().MyLength(), self.G->NumMyRows());
    if (self.data.check_every_solve)
      check_consistency(c);
    dx.reinit(r, true);
    df.reinit(c, true);
    Epetra_Vector x = view_of(dx);
    Epetra_Vector f = view_of(df);

    if (self.saddle_point)
    {
      Epetra_Vector both = self.saddle_point->right_hand_side(view_of(r), view_of(c));
      self.data.linear_solver->solve(both, false);
      self.saddle_point->split(both, x, f);
      return;
    }

    // This is r - K x for the present x.
    const auto unbalanced = [&]
    {
      Epetra_Vector force = apply(*self.K, x);
      force.Update(1, view_of(r), -1);
      return force;
    };

    // Eq. (47) of the paper gives the particular solution x = -Y c.
    x.Scale(-1, self.null_space->apply_right_inverse(view_of(c)));

    // Eq. (48) is (Z^T K Z) y = Z^T (r - K x), and Eq. (42) adds Z y to x.
    Epetra_Vector reduced = self.null_space->apply_transposed_basis(unbalanced());
    self.solve_reduced_system(reduced);
    x.Update(1, self.null_space->apply_basis(reduced), 1);

    // Eq. (50) gives the multipliers f = Y^T (r - K x).
    f.Scale(1, self.null_space->apply_transposed_right_inverse(unbalanced()));
  }

  void
  NullSpaceSolver::check_consistency(const Vector &c, const double magnitude) const
  {
    const Implementation &self = *implementation;
    if (redundant_rows().empty())
      return;

    const Epetra_Vector values = view_of(c);
    const Epetra_Vector norms = self.row_norms();
    MPI_Comm communicator = c.get_mpi_communicator();
    double largest = 0;
    for (int i = 0; i < values.MyLength(); ++i)
      largest = std::max(largest, std::abs(values[i]) / norms[i]);
    largest = dealii::Utilities::MPI::max(largest, communicator);
    const double size = std::max(largest, dealii::Utilities::MPI::max(magnitude, communicator));

    // A mismatch below this fraction of the size of the solution counts as round-off. Rows that all
    // hold far better than that already need no solve.
    constexpr double tolerance = 1e-8;
    if (largest <= 1e-4 * tolerance * size)
      return;

    // c - G Y c vanishes on the independent rows, and on the others if they agree with those.
    const Epetra_Vector met = apply(*self.G, self.meet_independent_rows(values));
    std::vector<double> mismatch;
    for (const RedundantRow &redundant : redundant_rows())
    {
      const int i = values.Map().LID(static_cast<int>(redundant.row));
      mismatch.push_back(i < 0 ? 0 : std::abs(values[i] - met[i]) / norms[i]);
    }
    dealii::Utilities::MPI::max(mismatch, communicator, mismatch);
    const auto worst = std::ranges::max_element(mismatch);
    if (*worst > tolerance * size)
      throw AnalysisError(
        fmt::format("These constraints contradict each other: {}. Remove one of them, or make "
                    "their prescribed values agree.",
                    internal::join(self.names_in(redundant_rows()[worst - mismatch.begin()]))));
  }

  dealii::types::global_dof_index
  NullSpaceSolver::rank() const
  {
    AssertThrow(implementation->null_space, dealii::ExcMessage("Call detect_rank() first."));
    return implementation->null_space->rank;
  }

  const std::vector<RedundantRow> &
  NullSpaceSolver::redundant_rows() const
  {
    AssertThrow(implementation->null_space, dealii::ExcMessage("Call detect_rank() first."));
    return implementation->null_space->redundant_rows;
  }

  std::vector<dealii::types::global_dof_index>
  NullSpaceSolver::rows_in_dependences() const
  {
    std::vector<dealii::types::global_dof_index> rows;
    for (const RedundantRow &redundant : redundant_rows())
      rows.push_back(redundant.row);
    std::ranges::copy(implementation->null_space->sources_of(rows), std::back_inserter(rows));
    std::ranges::sort(rows);
    return rows;
  }

  ConditionNumbers
  NullSpaceSolver::estimate_condition_numbers() const
  {
    const Implementation &self = *implementation;
    AssertThrow(self.K != nullptr, dealii::ExcMessage("Call factorize() first."));
    if (!self.null_space->has_basis())
      self.null_space->update(*self.G, true);
    const internal::SaddlePointSystem saddle_point(*self.K, *self.G, redundant_rows());
    return {internal::estimate_condition_number(self.reduced_matrix().sum(), self.data.symmetric),
            internal::estimate_condition_number(saddle_point.sum(), self.data.symmetric)};
  }
} // namespace Tenon
