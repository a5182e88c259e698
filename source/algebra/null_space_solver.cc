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

namespace Tenon
{
  using internal::apply;

  namespace
  {
    Epetra_Vector
    view_of(const NullSpaceSolver::Vector &vector)
    {
      return {View, vector.trilinos_vector(), 0};
    }
  } // namespace

  struct NullSpaceSolver::Implementation
  {
    Epetra_Vector
    signed_scales() const
    {
      Epetra_Vector scales(G->DomainMap());
      AssertThrow(data.scales.empty() || std::ssize(data.scales) == scales.MyLength(),
                  dealii::ExcDimensionMismatch(data.scales.size(), scales.MyLength()));
      for (int i = 0; i < scales.MyLength(); ++i)
      {
        const bool shared =
          data.shared_unknowns.size() > 0 && data.shared_unknowns.is_element(scales.Map().GID(i));
        scales[i] = (shared ? -1 : 1) * (data.scales.empty() ? 1 : data.scales[i]);
      }
      return scales;
    }

    /// The norms of the rows of G with scaled columns.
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
      return {*K, null_space->basis()};
    }

    /// The names of a redundant row and of those that it depends on, each name once.
    std::vector<std::string>
    names_in(const RedundantRow &redundant) const
    {
      std::vector<std::string> names = {data.row_name(redundant.row)};
      for (const auto row : redundant.depends_on)
        if (std::string name = data.row_name(row); std::ranges::count(names, name) == 0)
          names.push_back(std::move(name));
      return names;
    }

    AdditionalData data;
    const Epetra_CrsMatrix *K = nullptr;
    const Epetra_CrsMatrix *G = nullptr;
    std::unique_ptr<internal::NullSpace> null_space;
    std::unique_ptr<internal::SaddlePointSystem> saddle_point;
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
    self.null_space = std::make_unique<internal::NullSpace>(*self.G, self.signed_scales());
  }

  Inertia
  NullSpaceSolver::factorize(const Matrix &K, const Matrix &G)
  {
    Implementation &self = *implementation;
    self.K = &K.trilinos_matrix();
    self.G = &G.trilinos_matrix();
    AssertThrow(self.G->DomainMap().SameAs(self.K->RowMap()),
                dealii::ExcMessage("The columns of G must be distributed like the rows of K."));
    if (self.null_space)
      self.null_space->update(*self.G);
    else
      detect_rank(G);

    if (self.data.method == ConstraintMethod::null_space)
      return self.data.linear_solver->factorize(self.reduced_matrix().sum(), self.data.symmetric);

    self.saddle_point =
      std::make_unique<internal::SaddlePointSystem>(*self.K, *self.G, redundant_rows());
    Inertia inertia =
      self.data.linear_solver->factorize(self.saddle_point->sum(), self.data.symmetric);
    // Each independent row adds one negative and one positive eigenvalue.
    if (inertia.negative_pivots)
      *inertia.negative_pivots -= std::min(rank(), *inertia.negative_pivots);
    inertia.determinant_sign *= rank() % 2 == 0 ? 1 : -1;
    return inertia;
  }

  void
  NullSpaceSolver::solve(const Vector &r, const Vector &c, Vector &dx, Vector &df) const
  {
    const Implementation &self = *implementation;
    AssertThrow(self.K != nullptr, dealii::ExcMessage("Call factorize() before solve()."));
    if (self.data.check_every_solve)
      check_consistency(c);
    dx.reinit(r, true);
    df.reinit(c, true);
    Epetra_Vector x = view_of(dx);
    Epetra_Vector f = view_of(df);

    if (self.data.method == ConstraintMethod::saddle_point)
    {
      Epetra_Vector both = self.saddle_point->right_hand_side(view_of(r), view_of(c));
      self.data.linear_solver->solve(both, false);
      self.saddle_point->split(both, x, f);
      return;
    }

    const auto unbalanced = [&]
    {
      Epetra_Vector force = apply(*self.K, x);
      force.Update(1, view_of(r), -1);
      return force;
    };
    const Epetra_CrsMatrix &Z = self.null_space->basis();
    x.Scale(-1, self.null_space->apply_right_inverse(view_of(c)));
    Epetra_Vector reduced = apply(Z, unbalanced(), true);
    self.data.linear_solver->solve(reduced, false);
    x.Update(1, apply(Z, reduced), 1);
    f.Scale(1, self.null_space->apply_transposed_right_inverse(unbalanced()));
  }

  void
  NullSpaceSolver::check_consistency(const Vector &c, const double magnitude) const
  {
    const Implementation &self = *implementation;
    if (redundant_rows().empty())
      return;

    // c - G Y c vanishes on the independent rows, and on the others if they agree with those.
    const Epetra_Vector values = view_of(c);
    const Epetra_Vector met = apply(*self.G, self.null_space->apply_right_inverse(values));
    const Epetra_Vector norms = self.row_norms();
    double size = magnitude;
    for (int i = 0; i < values.MyLength(); ++i)
      size = std::max(size, std::abs(values[i]) / norms[i]);

    std::vector<double> mismatch;
    for (const RedundantRow &redundant : redundant_rows())
    {
      const int i = values.Map().LID(static_cast<int>(redundant.row));
      mismatch.push_back(i < 0 ? 0 : std::abs(values[i] - met[i]) / norms[i]);
    }
    MPI_Comm communicator = c.get_mpi_communicator();
    dealii::Utilities::MPI::max(mismatch, communicator, mismatch);

    constexpr double tolerance = 1e-8;
    const auto worst = std::ranges::max_element(mismatch);
    if (*worst > tolerance * dealii::Utilities::MPI::max(size, communicator))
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

  ConditionNumbers
  NullSpaceSolver::estimate_condition_numbers() const
  {
    const Implementation &self = *implementation;
    AssertThrow(self.K != nullptr, dealii::ExcMessage("Call factorize() first."));
    const internal::SaddlePointSystem saddle_point(*self.K, *self.G, redundant_rows());
    return {internal::estimate_condition_number(self.reduced_matrix().sum(), self.data.symmetric),
            internal::estimate_condition_number(saddle_point.sum(), self.data.symmetric)};
  }
} // namespace Tenon
