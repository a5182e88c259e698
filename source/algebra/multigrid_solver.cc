#include <tenon/algebra/linear_solver.h>
#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "algebra/epetra_tools.h"

#include <AztecOO.h>
#include <fmt/format.h>
#include <ml_MultiLevelPreconditioner.h>

#include <numeric>

namespace Tenon::internal
{
  /**
   * ML aggregates nodes of three consecutive rows. The eliminated unknowns therefore keep their
   * rows, with a diagonal entry alone, and each rank pads its rows to a multiple of three.
   */
  class MultigridSolver : public LinearSolver
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters
        .add("Solver tolerance", tolerance, "The reduction of the residual in each Newton step.")
        .above(0)
        .below(1);
      parameters.add("Solver iterations", most_iterations, "A solve fails after this many.")
        .at_least(1);
      parameters.add_choice(
        "Smoother", smoother, {"Gauss-Seidel", "ILU"},
        "ILU takes fewer iterations for elements of degree 1 with a linked face. "
        "It can break down for higher degrees or a Poisson's ratio near 0.5.");
    }

    bool
    needs_rigid_motions() const override
    {
      return true;
    }

    void
    set_rigid_motions(const std::vector<std::array<double, 6>> &given) override
    {
      rigid_motions = given;
    }

    Inertia
    factorize(const MatrixSum &sum, const bool symmetric) override
    {
      is_symmetric = symmetric;
      preconditioner.reset();
      matrix.reset();
      add_up(sum);

      const int n = matrix->NumMyRows();
      null_space.assign(6UL * n + 1, 0);
      for (const int row : places)
        for (int k = 0; k < 6; ++k)
          null_space[k * n + row] =
            rigid_motions.empty() ? (row % 3 == k ? 1 : 0) : rigid_motions.at(row)[k];

      Teuchos::ParameterList options;
      ML_Epetra::SetDefaults("SA", options);
      options.set("ML output", 0);
      options.set("PDE equations", 3);
      options.set("aggregation: type", "Uncoupled");
      options.set("smoother: type", smoother == Smoother::ilu ? "ILU" : "symmetric Gauss-Seidel");
      options.set("smoother: sweeps", 1);
      options.set("smoother: use l1 Gauss-Seidel", sum.map.Comm().NumProc() > 1);

      options.set("coarse: max size", 2000);
      options.set("null space: type", "pre-computed");
      options.set("null space: dimension", 6);
      options.set("null space: vectors", null_space.data());
      preconditioner = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(*matrix, options);
      return {};
    }

    void
    solve(Epetra_Vector &vector, const bool transposed) override
    {
      if (transposed && !is_symmetric)
        throw Error("The multigrid solver cannot solve with the transpose.");
      Epetra_Vector b(matrix->RowMap());
      Epetra_Vector x(matrix->RowMap());
      for (int i = 0; i < vector.MyLength(); ++i)
        b[places[i]] = vector[i];
      double size = 0;
      b.NormInf(&size);
      if (size == 0)
        return;

      // Aztec's tests for a breakdown are absolute.
      b.Scale(1 / size);
      AztecOO krylov(matrix.get(), &x, &b);
      krylov.SetAztecOption(AZ_solver, is_symmetric ? AZ_cg : AZ_gmres);
      krylov.SetAztecOption(AZ_kspace, 100);
      krylov.SetAztecOption(AZ_output, AZ_none);
      krylov.SetAztecOption(AZ_diagnostics, AZ_none);
      krylov.SetPrecOperator(preconditioner.get());
      krylov.Iterate(static_cast<int>(most_iterations), tolerance);
      iterations += krylov.NumIters();
      if (!(krylov.TrueResidual() < std::sqrt(tolerance) *
                                      [&]
                                      {
                                        double norm = 0;
                                        b.Norm2(&norm);
                                        return norm;
                                      }()))
        throw StepFailure(fmt::format("the multigrid solver did not converge in {} iterations, as "
                                      "happens if the structure is slender or unstable",
                                      krylov.NumIters()));
      for (int i = 0; i < vector.MyLength(); ++i)
        vector[i] = size * x[places[i]];
    }

    std::size_t
    n_iterations() const override
    {
      return iterations;
    }

  private:
    enum class Smoother
    {
      gauss_seidel,
      ilu
    };

    void
    add_up(const MatrixSum &sum)
    {
      const Epetra_Map &all = sum.terms[0]->RowMap();
      const Epetra_Map padded(-1, (all.NumMyElements() + 2) / 3 * 3, 0, all.Comm());
      Epetra_Vector numbers(sum.map);
      places.resize(numbers.MyLength());
      for (int i = 0; i < numbers.MyLength(); ++i)
        numbers[i] = 1 + padded.GID(places[i] = all.LID(sum.map.GID(i)));

      std::vector<int> lengths(padded.NumMyElements() + 1, 1);
      std::vector<Epetra_Vector> column_numbers;
      for (const Epetra_CrsMatrix *term : sum.terms)
      {
        column_numbers.push_back(at_columns(*term, on_map(term->DomainMap(), numbers)));
        for (int i = 0; i < term->NumMyRows(); ++i)
          lengths[all.LID(term->GRID(i))] += term->NumMyEntries(i);
      }
      matrix = std::make_unique<Epetra_CrsMatrix>(Copy, padded, lengths.data(), true);

      std::vector<int> columns;
      std::vector<double> values;
      for (int row = 0; row < padded.NumMyElements(); ++row)
      {
        const int unknown = row < all.NumMyElements() ? all.GID(row) : -1;
        columns = {padded.GID(row)};
        values = {sum.map.MyGID(unknown) ? 0. : 1.};
        for (std::size_t t = 0; t < sum.terms.size() && values[0] == 0; ++t)
          if (const int i = sum.terms[t]->LRID(unknown); i >= 0)
          {
            const RowView view(*sum.terms[t], i);
            for (std::size_t k = 0; k < view.columns.size(); ++k)
              if (const double number = column_numbers[t][view.columns[k]]; number > 0)
              {
                columns.push_back(static_cast<int>(number) - 1);
                values.push_back(view.values[k]);
              }
          }
        check_epetra(matrix->InsertGlobalValues(padded.GID(row), static_cast<int>(columns.size()),
                                                values.data(), columns.data()));
      }
      check_epetra(matrix->FillComplete());
    }

    double tolerance = 1e-6;
    unsigned int most_iterations = 1000;
    Smoother smoother = Smoother::gauss_seidel;

    std::vector<std::array<double, 6>> rigid_motions;
    std::vector<double> null_space;
    /// For each reduced unknown, its row.
    std::vector<int> places;
    bool is_symmetric = true;
    std::unique_ptr<Epetra_CrsMatrix> matrix;
    std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> preconditioner;
    std::size_t iterations = 0;
  };

  TENON_REGISTER_PLUGIN(
    LinearSolver,
    MultigridSolver,
    "multigrid",
    "Conjugate gradients or GMRES with Trilinos's algebraic multigrid, for stocky solids too large "
    "to factorize. It cannot tell whether the equilibrium is stable.");
} // namespace Tenon::internal
