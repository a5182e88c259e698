#include <tenon/algebra/linear_solver.h>
#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "algebra/epetra_tools.h"

#include <deal.II/base/exceptions.h>

#include <AztecOO.h>
#include <fmt/format.h>
#include <ml_MultiLevelPreconditioner.h>

#include <numeric>

namespace Tenon::internal
{
  /**
   * A Krylov solver that is preconditioned by the smoothed aggregation of Trilinos's ML.
   *
   * ML takes each three consecutive rows for one node. To keep that structure, the eliminated
   * unknowns keep their rows, which hold only a 1 on the diagonal, and each rank pads its rows to a
   * multiple of three.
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

      // The coarse levels must represent the rigid motions. If those were not given, the three
      // translations stand in for them.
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
      options.set("smoother: sweeps", 1);
      options.set("smoother: use l1 Gauss-Seidel", sum.map.Comm().NumProc() > 1);

      // Each rank's ILU must reach a row into its neighbours', or the iterations triple. That makes
      // the preconditioner unsymmetric.
      overlaps = smoother == Smoother::ilu && sum.map.Comm().NumProc() > 1;
      options.set("smoother: ifpack overlap", overlaps ? 1 : 0);

      options.set("coarse: max size", 2000);
      options.set("null space: type", "pre-computed");
      options.set("null space: dimension", 6);
      options.set("null space: vectors", null_space.data());
      options.set("smoother: type", smoother == Smoother::ilu ? "ILU" : "symmetric Gauss-Seidel");
      set_up(sum, options);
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

      // The right-hand side is normalized because Aztec's tests for a breakdown are absolute.
      b.Scale(1 / size);
      AztecOO krylov(matrix.get(), &x, &b);
      krylov.SetAztecOption(AZ_solver, is_symmetric && !overlaps ? AZ_cg : AZ_gmres);
      krylov.SetAztecOption(AZ_kspace, 100);
      krylov.SetAztecOption(AZ_output, AZ_none);
      krylov.SetAztecOption(AZ_diagnostics, AZ_none);
      krylov.SetPrecOperator(preconditioner.get());
      krylov.Iterate(static_cast<int>(most_iterations), tolerance);
      iterations += krylov.NumIters();

      // A solve that misses the tolerance is still accepted if it has gained half the digits. The
      // test is negated so that a NaN fails it.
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

    /// Add the terms up into the padded matrix. The rows are those of the first term, which must
    /// include all of the map.
    void
    add_up(const MatrixSum &sum)
    {
      const Epetra_Map &all = sum.terms[0]->RowMap();
      const Epetra_Map padded(-1, (all.NumMyElements() + 2) / 3 * 3, 0, all.Comm());
      Epetra_Vector numbers(sum.map);
      places.resize(numbers.MyLength());
      for (int i = 0; i < numbers.MyLength(); ++i)
        numbers[i] = 1 + padded.GID(places[i] = all.LID(sum.map.GID(i)));

      if (dealii::Utilities::MPI::logical_or(std::ranges::count(places, -1) > 0,
                                             communicator_of(sum.map)))
        throw InputError("The multigrid solver works on the null space only.");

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

    /// Build the preconditioner. Its prolongators come from the matrix without its full blocks,
    /// and all else from the whole matrix.
    void
    set_up(const MatrixSum &sum, const Teuchos::ParameterList &options)
    {
      const std::vector<std::pair<double *, double>> hidden = hide_full_blocks(sum);
      if (!dealii::Utilities::MPI::logical_or(!hidden.empty(), communicator_of(sum.map)))
      {
        preconditioner = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(*matrix, options);
        return;
      }

      Teuchos::ParameterList first_options = options;
      first_options.set("smoother: type", "Jacobi");
      first_options.set("coarse: type", "Jacobi");
      preconditioner =
        std::make_unique<ML_Epetra::MultiLevelPreconditioner>(*matrix, first_options);
      for (const auto &[place, value] : hidden)
        *place = value;

      // ML has copied the choice of smoothers into a list for each level.
      Teuchos::ParameterList &used = preconditioner->GetList();
      used.set("smoother: type", options.get<std::string>("smoother: type"));
      for (int level = 0; level < options.get<int>("max levels"); ++level)
        used.remove(fmt::format("smoother: list (level {})", level), false);
      used.sublist("coarse: list").set("smoother: type", options.get<std::string>("coarse: type"));

      // Without damping, ML keeps its prolongators, and computes only the coarse matrices and the
      // smoothers again.
      const_cast<ML_Aggregate *>(preconditioner->GetML_Aggregate())->smoothP_damping_factor = 0;
      check_epetra(preconditioner->ReComputePreconditioner());
    }

    /**
     * Take the full blocks out of the matrix, and return the places and values that restore it.
     *
     * A link that holds only the mean motion of a face couples all of its nodes, by a term of low
     * rank. Coarsening with that term would lump the face into one aggregate, and its large
     * eigenvalues would stop the smoothing of the prolongators everywhere. So among the rows
     * to which the later terms add many entries, the nodes keep only their entries of the first
     * term, and lose those with joints.
     */
    std::vector<std::pair<double *, double>>
    hide_full_blocks(const MatrixSum &sum)
    {
      constexpr double node = 1;
      constexpr double joint = 2;
      const Epetra_CrsMatrix &K = *sum.terms[0];
      const double usual_length =
        static_cast<double>(K.NumGlobalNonzeros64()) / std::max(K.NumGlobalRows(), 1);
      Epetra_Vector own_diagonal(K.RowMap());
      Epetra_Vector diagonal(matrix->RowMap());
      K.ExtractDiagonalCopy(own_diagonal);
      matrix->ExtractDiagonalCopy(diagonal);
      Epetra_Vector kinds(matrix->RowMap());
      for (const int row : places)
      {
        int n_added = 0;
        for (const Epetra_CrsMatrix *term : std::span(sum.terms).subspan(1))
          n_added = std::max(n_added, term->NumGlobalEntries(K.GRID(row)));
        if (n_added > std::max(36., usual_length / 2))
          kinds[row] =
            K.NumMyEntries(row) > 2 * usual_length || own_diagonal[row] < 1e-6 * diagonal[row] ?
              joint :
              node;
      }
      const Epetra_Vector column_kinds = at_columns(*matrix, kinds);
      Epetra_Vector numbers(K.DomainMap());
      for (const int row : places)
        numbers[row] = kinds[row] == node ? 1 + matrix->GRID(row) : 0;
      const Epetra_Vector node_numbers = at_columns(K, numbers);

      std::vector<std::pair<double *, double>> hidden;
      for (const int row : places)
        if (kinds[row] > 0)
        {
          const RowView view(*matrix, row);
          double *values = (*matrix)[row];
          for (std::size_t k = 0; k < view.columns.size(); ++k)
            if (const double kind = column_kinds[view.columns[k]];
                kind > 0 && (kind == node || kinds[row] == node))
              hidden.emplace_back(values + k, std::exchange(values[k], 0));
          const RowView own(K, row);
          for (std::size_t k = 0; k < own.columns.size() && kinds[row] == node; ++k)
            if (const int column = static_cast<int>(node_numbers[own.columns[k]]) - 1; column >= 0)
              check_epetra(
                matrix->SumIntoGlobalValues(matrix->GRID(row), 1, &own.values[k], &column));
        }
      return hidden;
    }

    double tolerance = 1e-6;
    unsigned int most_iterations = 1000;
    Smoother smoother = Smoother::gauss_seidel;

    std::vector<std::array<double, 6>> rigid_motions;
    std::vector<double> null_space;

    /// For each locally owned unknown of the system, its local row in the padded matrix.
    std::vector<int> places;
    bool is_symmetric = true;
    bool overlaps = false;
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
