#include <tenon/algebra/null_space_solver.h>

#include "algebra/distribution.h"
#include "support/helpers.h"

namespace Tenon::Testing
{
  namespace
  {
    constexpr Index n_unknowns = 40;
    constexpr Index n_shared = 6;

    /// An indefinite K, and a G of rank 14: links, a long chain, and rows on shared unknowns alone.
    struct Problem
    {
      Problem(const unsigned int seed, const bool symmetric)
        : K(MatrixXd::Zero(n_unknowns, n_unknowns))
        , G(MatrixXd::Zero(14, n_unknowns))
      {
        Random random(seed);
        for (Index i = 0; i < n_unknowns; ++i)
          for (Index j = std::max<Index>(i - 3, 0); j <= i; ++j)
          {
            K(i, j) = random() + (i == j ? 1.5 : 0);
            K(j, i) = symmetric || i == j ? K(i, j) : random();
          }
        const auto fill = [&](const Index row, const Index first, const Index n)
        { G.row(row).segment(first, n) = internal::as_vector(random.numbers(n)); };
        for (Index row = 0; row < 6; ++row)
        {
          fill(row, n_shared + 4 * (row / 2), 4);
          fill(row, row % 3, 3);
          fill(6 + row, 20 + 2 * row, 3);
        }
        fill(12, 0, 2);
        fill(13, 1, 4);
        r = internal::as_vector(random.numbers(n_unknowns));
        c = internal::as_vector(random.numbers(14));
      }

      void
      append_combination(const Index a, const Index b, const double mismatch = 0)
      {
        G.conservativeResize(G.rows() + 1, Eigen::NoChange);
        c.conservativeResize(G.rows());
        G.bottomRows<1>() = 2 * G.row(a) - G.row(b);
        c[c.size() - 1] = 2 * c[a] - c[b] + mismatch;
      }

      /// Solve, and expect the equations to hold.
      Inertia
      solve_with(NullSpaceSolver &solver)
      {
        distribute(K.sparseView(), sparse_K);
        distribute(G.sparseView(), sparse_G);
        const Inertia inertia = solver.factorize(sparse_K, sparse_G);
        NullSpaceSolver::Vector dx;
        NullSpaceSolver::Vector df;
        solver.solve(distribute(r), distribute(c), dx, df);
        const VectorXd x = collect(dx);
        f = collect(df);
        EXPECT_LT((K * x + G.transpose().lazyProduct(f) - r).norm(), 1e-10 * (x.norm() + f.norm()));
        EXPECT_LT((G.lazyProduct(x) + c).norm(), 1e-11 * x.norm());
        return inertia;
      }

      MatrixXd
      saddle_point_matrix() const
      {
        MatrixXd matrix(n_unknowns + G.rows(), n_unknowns + G.rows());
        matrix << K, G.transpose(), G, MatrixXd::Zero(G.rows(), G.rows());
        return matrix;
      }

      MatrixXd K;
      MatrixXd G;
      VectorXd r;
      VectorXd c;
      VectorXd f;
      NullSpaceSolver::Matrix sparse_K;
      NullSpaceSolver::Matrix sparse_G;
    };

    class ParallelNullSpaceSolver
      : public testing::TestWithParam<std::tuple<ConstraintMethod, bool, bool>>
    {
    protected:
      ParallelNullSpaceSolver()
      {
        data.method = std::get<0>(GetParam());
        data.symmetric = std::get<1>(GetParam());
        data.shared_unknowns.set_size(n_unknowns);
        if (std::get<2>(GetParam()))
          data.shared_unknowns.add_range(0, n_shared);
      }

      NullSpaceSolver::AdditionalData data;
    };
  } // namespace

  TEST_P(ParallelNullSpaceSolver, SolvesAndGivesTheInertiaAsTheValuesChange)
  {
    NullSpaceSolver solver(data);
    for (unsigned int seed = 0; seed < 6; ++seed)
    {
      Problem problem(seed, data.symmetric);
      const Inertia inertia = problem.solve_with(solver);
      EXPECT_EQ(solver.rank(), 14);
      const MatrixXd whole = problem.saddle_point_matrix();
      EXPECT_EQ(inertia.determinant_sign, whole.determinant() > 0 ? 1 : -1);
      if (data.symmetric)
        EXPECT_EQ(
          inertia.negative_pivots,
          (Eigen::SelfAdjointEigenSolver<MatrixXd>(whole).eigenvalues().array() < 0).count() - 14);
      else
        EXPECT_FALSE(inertia.negative_pivots);

      const auto norm = [](const MatrixXd &m) { return m.cwiseAbs().colwise().sum().maxCoeff(); };
      const double exact = norm(whole) * norm(internal::inverse_of(whole));
      EXPECT_THAT(solver.estimate_condition_numbers().saddle_point,
                  AllOf(testing::Gt(exact / 3), testing::Lt(exact * 1.0001)));
    }
  }

  TEST_P(ParallelNullSpaceSolver, DropsRedundantRows)
  {
    Problem problem(20, data.symmetric);
    problem.append_combination(0, 12);
    problem.append_combination(7, 7);
    NullSpaceSolver solver(data);
    problem.solve_with(solver);
    EXPECT_EQ(solver.rank(), 14);
    ASSERT_EQ(solver.redundant_rows().size(), 2);

    std::set<std::set<unsigned int>> dependent_sets;
    for (const RedundantRow &redundant : solver.redundant_rows())
    {
      EXPECT_EQ(problem.f[redundant.row], 0);
      std::set<unsigned int> rows(redundant.depends_on.begin(), redundant.depends_on.end());
      rows.insert(redundant.row);
      dependent_sets.insert(rows);
    }
    EXPECT_EQ(dependent_sets, (std::set<std::set<unsigned int>>{{0, 12, 14}, {7, 15}}));
  }

  TEST_P(ParallelNullSpaceSolver, RefusesContradictoryRowsByName)
  {
    Problem problem(21, data.symmetric);
    problem.append_combination(2, 13, 1e-4);
    NullSpaceSolver solver(data);
    EXPECT_THAT(message_of<AnalysisError>([&] { problem.solve_with(solver); }),
                AllOf(HasSubstr("row 2"), HasSubstr("row 13"), HasSubstr("row 14")));
  }

  TEST_P(ParallelNullSpaceSolver, TakesNoRowsOrAsManyAsUnknowns)
  {
    for (const Index n_rows : {Index(0), n_unknowns})
    {
      Problem problem(22, data.symmetric);
      problem.G = MatrixXd::Identity(n_rows, n_unknowns);
      problem.c = VectorXd::Ones(n_rows);
      NullSpaceSolver solver(data);
      problem.solve_with(solver);
      EXPECT_EQ(solver.rank(), n_rows);
    }
  }

  INSTANTIATE_TEST_SUITE_P(Parallel,
                           ParallelNullSpaceSolver,
                           testing::Combine(testing::Values(ConstraintMethod::null_space,
                                                            ConstraintMethod::saddle_point),
                                            testing::Bool(),
                                            testing::Bool()));
} // namespace Tenon::Testing
