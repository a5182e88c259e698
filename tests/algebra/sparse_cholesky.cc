#include "algebra/solvers/panel_kernel.h"
#include "algebra/solvers/sparse_cholesky.h"
#include "support/helpers.h"

#include <deal.II/base/multithread_info.h>

namespace Tenon::Testing
{
  namespace
  {
    /// A positive definite matrix on a random graph, whose vertices have up to six unknowns.
    Eigen::MatrixXd
    random_stiffness(const int n_vertices, const int n_edges, std::mt19937 &engine)
    {
      std::uniform_real_distribution<double> number(-1, 1);
      std::vector<int> starts = {0};
      for (int v = 0; v < n_vertices; ++v)
        starts.push_back(starts.back() + 1 + static_cast<int>(engine() % 6));
      Eigen::MatrixXd matrix = Eigen::MatrixXd::Identity(starts.back(), starts.back());
      for (int e = 0; e < n_edges; ++e)
      {
        std::vector<int> unknowns;
        for (const std::size_t v :
             std::set<std::size_t>{engine() % n_vertices, engine() % n_vertices})
          for (int i = starts[v]; i < starts[v + 1]; ++i)
            unknowns.push_back(i);
        const Eigen::VectorXd strain =
          Eigen::VectorXd::NullaryExpr(std::ssize(unknowns), [&] { return number(engine); });
        for (int i = 0; i < strain.size(); ++i)
          for (int j = 0; j < strain.size(); ++j)
            matrix(unknowns[i], unknowns[j]) += strain[i] * strain[j];
      }
      return matrix;
    }

    /// Each entry is given in two halves, since repeated entries must add up.
    bool
    factorize_keeping(const Eigen::MatrixXd &matrix,
                      const int n_kept,
                      internal::SparseCholesky &cholesky)
    {
      const auto pattern = [&](const std::function<void(int, int)> &use)
      {
        for (int half = 0; half < 2; ++half)
          for (int i = 0; i < matrix.rows(); ++i)
            for (int j = 0; j <= i; ++j)
              if (matrix(j, i) != 0)
                use(i, j);
      };
      EXPECT_TRUE(cholesky.analyze(static_cast<int>(matrix.rows()), n_kept, pattern));
      cholesky.clear();
      std::size_t entry = 0;
      pattern([&](const int i, const int j) { cholesky.add(entry++, matrix(i, j) / 2); });
      return cholesky.factorize();
    }
  } // namespace

  TEST(SparseFactors, SolveRandomSystemsAroundTheirKeptUnknowns)
  {
    std::mt19937 engine(7);
    for (const auto &[n_vertices, n_edges, kept_share] :
         {std::tuple(1, 1, 0.), std::tuple(5, 9, 1.), std::tuple(40, 15, 0.3),
          std::tuple(60, 90, 0.), std::tuple(300, 400, 0.05), std::tuple(250, 1200, 0.),
          std::tuple(250, 700, 0.3)})
    {
      const Eigen::MatrixXd matrix = random_stiffness(n_vertices, n_edges, engine);
      const auto n_kept = static_cast<int>(kept_share * static_cast<double>(matrix.rows()));
      internal::SparseCholesky cholesky;
      ASSERT_TRUE(factorize_keeping(matrix, n_kept, cholesky));

      Eigen::MatrixXd complement = Eigen::MatrixXd::Zero(n_kept, n_kept);
      const std::vector<double> entries = cholesky.complement();
      for (int j = 0, k = 0; j < n_kept; ++j)
        for (int i = j; i < n_kept; ++i, ++k)
          complement(i, j) = complement(j, i) = entries.at(k);

      for (const int n_columns : {1, 3})
      {
        const Eigen::MatrixXd solution = Eigen::MatrixXd::Random(matrix.rows(), n_columns);
        Eigen::MatrixXd columns = matrix * solution;
        cholesky.condense(columns);
        EXPECT_LT(
          (complement.lazyProduct(solution.bottomRows(n_kept)) - columns.bottomRows(n_kept)).norm(),
          1e-10);
        columns.bottomRows(n_kept) = solution.bottomRows(n_kept);
        cholesky.expand(columns);
        EXPECT_LT((columns - solution).norm(), 1e-10) << n_vertices << " vertices";
      }
    }
  }

  TEST(SparseFactors, HaveKernelsThatAgreeWithPlainSums)
  {
    std::mt19937 engine(10);
    const auto ascending = [&](const int n, const unsigned int mean_run)
    {
      std::vector<int> list;
      for (int next = 0; std::ssize(list) < n; next += engine() % mean_run == 0 ? 3 : 1)
        list.push_back(next);
      return list;
    };
    for (const internal::PanelKernel &kernel : internal::PanelKernel::available())
      for (int n_rows = 1; n_rows < 75; ++n_rows)
      {
        const int n_columns = 1 + static_cast<int>(engine() % 17);
        const int depth = n_rows % 9 == 0 ? internal::PanelKernel::widest_panel :
                                            1 + static_cast<int>(engine() % 20);
        const Eigen::MatrixXd factor = Eigen::MatrixXd::Random(n_rows + n_columns, depth);
        const std::vector<int> rows = ascending(n_rows, 1 + n_rows % 15);
        const std::vector<int> columns = ascending(n_columns, 4);
        Eigen::MatrixXd expected = Eigen::MatrixXd::Random(rows.back() + 2, columns.back() + 1);
        Eigen::MatrixXd target = expected;
        kernel.subtract_product(factor.topRows(n_rows), factor.bottomRows(n_columns), rows, columns,
                                target);
        expected(rows, columns) -=
          factor.topRows(n_rows).lazyProduct(factor.bottomRows(n_columns).transpose());
        EXPECT_LT(Eigen::MatrixXd((target - expected).triangularView<Eigen::Lower>()).norm(), 1e-11)
          << n_rows;

        Eigen::MatrixXd triangle = Eigen::MatrixXd::Random(depth, depth);
        triangle.diagonal().array() += depth + 1;
        const Eigen::MatrixXd lower = triangle.triangularView<Eigen::Lower>();
        target = factor;
        target.topRows(n_rows) = factor.topRows(n_rows).lazyProduct(lower.transpose());
        kernel.divide(triangle, target.topRows(n_rows));
        EXPECT_LT((target - factor).norm(), 1e-11) << n_rows;
      }
  }

  TEST(SparseFactors, RefuseAMatrixThatIsNotDefinite)
  {
    std::mt19937 engine(8);
    Eigen::MatrixXd matrix = random_stiffness(80, 200, engine);
    internal::SparseCholesky cholesky;
    for (const double diagonal : {-1., std::nan("")})
    {
      matrix(matrix.rows() - 1, matrix.rows() - 1) = diagonal;
      EXPECT_FALSE(factorize_keeping(matrix, 0, cholesky));
      EXPECT_TRUE(factorize_keeping(matrix, 1, cholesky));
    }
  }

  TEST(SparseFactors, DoNotDependOnTheNumberOfThreads)
  {
    std::mt19937 engine(9);
    const Eigen::MatrixXd matrix = random_stiffness(350, 1200, engine);
    const unsigned int usual = dealii::MultithreadInfo::n_threads();
    std::vector<Eigen::MatrixXd> solutions;
    for (const unsigned int n_threads : {1, 4})
    {
      dealii::MultithreadInfo::set_thread_limit(n_threads);
      internal::SparseCholesky cholesky;
      EXPECT_TRUE(factorize_keeping(matrix, 0, cholesky));
      solutions.push_back(cholesky.solve(Eigen::VectorXd::Ones(matrix.rows())));
    }
    dealii::MultithreadInfo::set_thread_limit(usual);
    EXPECT_TRUE(solutions[0] == solutions[1]);
  }
} // namespace Tenon::Testing
