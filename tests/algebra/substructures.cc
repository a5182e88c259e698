#include "algebra/solvers/substructures.h"
#include "support/helpers.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_MpiComm.h>

namespace Tenon::Testing
{
  using Eigen::MatrixXd;
  using Eigen::VectorXd;

  namespace
  {
    constexpr int n_rows = 300;

    /// A random band with a few far entries, whose lowest eigenvalue is as given, in mixed units.
    MatrixXd
    band_matrix(const unsigned int seed, const double lowest_eigenvalue)
    {
      Random random(seed);
      MatrixXd matrix = MatrixXd::Zero(n_rows, n_rows);
      for (int i = 0; i < n_rows; ++i)
        for (const int j : {i, i - 1, i - 4, i % 40 == 0 ? i / 3 : -1})
          if (j >= 0)
            matrix(i, j) = matrix(j, i) = random();
      matrix.diagonal().array() +=
        lowest_eigenvalue - Eigen::SelfAdjointEigenSolver<MatrixXd>(matrix).eigenvalues()[0];
      const VectorXd units = (5 * internal::as_vector(random.numbers(n_rows))).array().exp();
      return units.asDiagonal() * matrix * units.asDiagonal();
    }

    std::optional<Inertia>
    factorize(internal::Substructures &solver, const MatrixXd &dense, const Epetra_Map &map)
    {
      Epetra_CrsMatrix matrix(Copy, map, 0);
      for (int i = map.MinMyGID(); i <= map.MaxMyGID(); ++i)
        for (int j = 0; j < n_rows; ++j)
          if (dense(i, j) != 0)
            matrix.InsertGlobalValues(i, 1, &dense(i, j), &j);
      matrix.FillComplete();
      return solver.factorize({map, {&matrix}});
    }
  } // namespace

  TEST(ParallelSubstructures, SolveDefiniteMatricesAndNeverMiscountOthers)
  {
    const Epetra_Map map(n_rows, 0, Epetra_MpiComm(MPI_COMM_WORLD));
    internal::Substructures solver;
    for (unsigned int seed = 0; seed < 4; ++seed)
    {
      const MatrixXd matrix = band_matrix(seed, 1e-4);
      EXPECT_EQ(factorize(solver, matrix, map).value_or(Inertia()).negative_pivots, 0);

      const VectorXd exact = matrix.diagonal().cwiseSqrt().cwiseInverse();
      const auto own = Eigen::seqN(map.MinMyGID(), map.NumMyElements());
      VectorXd x = (matrix * exact)(own);
      solver.solve({x.data(), static_cast<std::size_t>(x.size())});
      EXPECT_LT((x.array() / exact(own).array() - 1).matrix().norm(), 1e-6);

      internal::Substructures other;
      const std::optional<Inertia> inertia = factorize(other, band_matrix(seed, -1e-6), map);
      EXPECT_TRUE(!inertia || inertia->negative_pivots == 1);
    }
  }

  TEST(ParallelSubstructures, NoticeAnotherPatternOfTheSameSize)
  {
    const Epetra_Map map(n_rows, 0, Epetra_MpiComm(MPI_COMM_WORLD));
    internal::Substructures solver;
    for (const int partner : {7, 9, 7})
    {
      MatrixXd matrix = 2 * MatrixXd::Identity(n_rows, n_rows);
      matrix(20, partner) = matrix(partner, 20) = 1;
      ASSERT_TRUE(factorize(solver, matrix, map));
      VectorXd x = matrix.rowwise().sum().segment(map.MinMyGID(), map.NumMyElements());
      solver.solve({x.data(), static_cast<std::size_t>(x.size())});
      EXPECT_LT((x.array() - 1).matrix().norm(), 1e-14);
    }
  }
} // namespace Tenon::Testing
