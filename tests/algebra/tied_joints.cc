#include <tenon/base/parameter_set.h>

#include "algebra/dense_elimination.h"
#include "algebra/distribution.h"
#include "algebra/sparse_elimination.h"
#include "support/helpers.h"

namespace Tenon::Testing
{
  namespace
  {
    enum class Layout
    {
      star,
      chain,
      tree,
      ring,
      grid,
      truss
    };

    /// The default solver, which notes what it is given.
    class WatchedSolver : public LinearSolver
    {
    public:
      Inertia
      factorize(const MatrixSum &matrix, const bool symmetric) override
      {
        size = matrix.map.NumGlobalElements();
        n_terms = matrix.terms.size();
        n_added_entries = 0;
        for (std::size_t t = 1; t < n_terms; ++t)
          n_added_entries += matrix.terms[t]->NumGlobalNonzeros();
        return direct->factorize(matrix, symmetric);
      }

      void
      solve(Epetra_Vector &vector, const bool transposed) override
      {
        direct->solve(vector, transposed);
      }

      Index size = 0;
      std::size_t n_terms = 0;
      Index n_added_entries = 0;

    private:
      std::shared_ptr<LinearSolver> direct = make_plugin<LinearSolver>("direct");
    };

    /// The linearized ties between joints on springs. Each hinge adds an unknown after the joints'.
    struct TiedJoints
    {
      /// The joints form a lattice with disorder, which is turned by the @p angle. The pattern
      /// depends only on the other arguments.
      TiedJoints(const Layout layout,
                 const int n,
                 const bool has_hinges,
                 const unsigned int seed,
                 const double angle = 0)
        : n_unknowns(6 * n)
        , turn(Eigen::AngleAxisd(angle, Eigen::Vector3d(1, 2, 2) / 3))
      {
        Random random(seed);
        const int side = static_cast<int>(std::sqrt(n));
        for (int k = 0; k < n; ++k)
        {
          const int row = k / side;
          const Eigen::Vector3d place =
            layout == Layout::chain ? Eigen::Vector3d(k, 0, 0) : Eigen::Vector3d(row, k % side, 0);
          points.emplace_back(turn * (place + 0.3 * internal::to_eigen(random.vector())));
        }
        for (int k = 1; k < n; ++k)
          if (layout == Layout::truss)
            for (int other = std::max(0, k - 4); other < k; ++other)
              add_rod(other, k);
          else if (layout == Layout::grid)
          {
            if (k % side > 0)
              add_tie(k - 1, k, has_hinges && k % 7 == 0);
            if (k >= side)
              add_tie(k - side, k, false);
          }
          else
            add_tie(layout == Layout::star ? 0 :
                    layout == Layout::tree ? static_cast<int>((random() + 1) / 2 * k) :
                                             k - 1,
                    k, has_hinges);
        if (layout == Layout::ring)
          add_tie(n - 1, 0, false);

        G.resize(n_rows, n_unknowns);
        G.setFromTriplets(entries.begin(), entries.end());
        entries.clear();
        for (int i = 0; i < n_unknowns; ++i)
        {
          entries.emplace_back(i, i, 2 + random());
          if (i % 6 > 0)
          {
            const double coupling = 0.4 * random();
            entries.emplace_back(i, i - 1, coupling);
            entries.emplace_back(i - 1, i, coupling);
          }
        }
        K.resize(n_unknowns, n_unknowns);
        K.setFromTriplets(entries.begin(), entries.end());
        r = internal::as_vector(random.numbers(n_unknowns));
        c = G * internal::as_vector(random.numbers(n_unknowns));
      }

      void
      add_tie(const int from, const int to, const bool has_hinge)
      {
        for (int d = 0; d < 3; ++d, n_rows += 2)
        {
          const Eigen::Vector3d lever = Eigen::Vector3d::Unit(d).cross(points[to] - points[from]);
          entries.emplace_back(n_rows, 6 * to + d, 1);
          entries.emplace_back(n_rows, 6 * from + d, -1);
          for (int e = 0; e < 3; ++e)
          {
            entries.emplace_back(n_rows, 6 * from + 3 + e, lever[e]);
            entries.emplace_back(n_rows + 1, 6 * to + 3 + e, turn(e, d));
            entries.emplace_back(n_rows + 1, 6 * from + 3 + e, -turn(e, d));
          }
          if (has_hinge)
            entries.emplace_back(n_rows + 1, n_unknowns, d == 2 ? -1 : 0);
        }
        n_unknowns += has_hinge ? 1 : 0;
      }

      void
      add_rod(const int from, const int to)
      {
        for (int d = 0; d < 3; ++d)
        {
          entries.emplace_back(n_rows, 6 * to + d, points[to][d] - points[from][d]);
          entries.emplace_back(n_rows, 6 * from + d, points[from][d] - points[to][d]);
        }
        ++n_rows;
      }

      /// Solve, and expect the equations to hold. Along a hinged chain, the levers in the basis
      /// magnify round-off to about 1e-10.
      void
      solve_with(NullSpaceSolver &solver, const double tolerance = 1e-9)
      {
        distribute(K, sparse_K);
        distribute(G, sparse_G);
        EXPECT_EQ(solver.factorize(sparse_K, sparse_G).negative_pivots, 0);
        NullSpaceSolver::Vector dx;
        NullSpaceSolver::Vector df;
        solver.solve(distribute(r), distribute(c), dx, df);
        x = collect(dx);
        f = collect(df);
        EXPECT_LT((K * x + G.transpose() * f - r).norm(), tolerance * (x.norm() + f.norm()));
        EXPECT_LT((G * x + c).norm(), tolerance * x.norm());
      }

      int n_unknowns;
      int n_rows = 0;
      Eigen::Matrix3d turn;
      std::vector<Eigen::Vector3d> points;
      std::vector<Eigen::Triplet<double>> entries;
      WholeMatrix K;
      WholeMatrix G;
      VectorXd r;
      VectorXd c;
      VectorXd x;
      VectorXd f;
      NullSpaceSolver::Matrix sparse_K;
      NullSpaceSolver::Matrix sparse_G;
    };

    Index
    dense_rank(const MatrixXd &rows)
    {
      return internal::length_of(internal::independent_columns(rows.transpose(), 1e-9));
    }

    /// Expect the solution of the dense saddle-point system without the redundant rows.
    void
    expect_dense_solution(const TiedJoints &joints, const NullSpaceSolver &solver)
    {
      std::vector<unsigned int> kept(joints.n_rows);
      std::iota(kept.begin(), kept.end(), 0);
      for (const RedundantRow &redundant : solver.redundant_rows())
        std::erase(kept, redundant.row);
      const MatrixXd all = joints.G;
      ASSERT_EQ(solver.rank(), dense_rank(all));

      const MatrixXd G = all(kept, Eigen::all);
      MatrixXd matrix(G.cols() + G.rows(), G.cols() + G.rows());
      matrix << MatrixXd(joints.K), G.transpose(), G, MatrixXd::Zero(G.rows(), G.rows());
      VectorXd given(matrix.rows());
      given << joints.r, -joints.c(kept);
      const VectorXd exact = internal::solve_dense(matrix, given);
      EXPECT_LT((joints.x - exact.head(G.cols())).norm(), 1e-9 * joints.x.norm());
      EXPECT_LT((joints.f(kept) - exact.tail(G.rows())).norm(), 1e-8 * joints.f.norm());
    }

    class ParallelTiedJoints : public testing::TestWithParam<std::tuple<Layout, bool>>
    {
    protected:
      ParallelTiedJoints()
        : layout(std::get<0>(GetParam()))
        , has_hinges(std::get<1>(GetParam()))
      {
      }

      Layout layout;
      bool has_hinges;
      std::shared_ptr<WatchedSolver> watched = std::make_shared<WatchedSolver>();
      NullSpaceSolver::AdditionalData data = {.symmetric = true, .linear_solver = watched};
    };
  } // namespace

  TEST_P(ParallelTiedJoints, GiveTheDenseSolutionThroughLargeRotations)
  {
    for (unsigned int seed = 0; seed < 3; ++seed)
    {
      NullSpaceSolver solver(data);
      for (const double angle : {0., 0.3, 1.6, 2.4, pi})
      {
        TiedJoints joints(layout, 25, has_hinges, seed, angle);
        joints.solve_with(solver);
        expect_dense_solution(joints, solver);
        EXPECT_EQ(watched->size, joints.n_unknowns - solver.rank());
      }
    }
  }

  TEST_P(ParallelTiedJoints, NameTheRowsThatARedundantOneNeeds)
  {
    TiedJoints joints(layout, 16, has_hinges, 7);
    NullSpaceSolver solver(data);
    joints.solve_with(solver);
    const MatrixXd G = joints.G;
    std::set<unsigned int> involved;
    for (const RedundantRow &redundant : solver.redundant_rows())
    {
      // The row is a combination of the listed ones, in which each of them takes part.
      const MatrixXd sources = G(redundant.depends_on, Eigen::all).transpose();
      const VectorXd row = G.row(redundant.row);
      const VectorXd weights =
        internal::solve_dense(sources.transpose() * sources, sources.transpose() * row);
      EXPECT_LT((sources * weights - row).norm(), 1e-3);
      EXPECT_GT(weights.cwiseAbs().minCoeff(), 1e-6);
      involved.insert(redundant.row);
      involved.insert(redundant.depends_on.begin(), redundant.depends_on.end());
    }
    EXPECT_THAT(solver.rows_in_dependences(), testing::ElementsAreArray(involved));

    if (!involved.empty())
    {
      const unsigned int row = solver.redundant_rows().back().row;
      joints.c[row] += 1e-4;
      EXPECT_THAT(message_of<AnalysisError>([&] { joints.solve_with(solver); }),
                  HasSubstr(fmt::format("each other: row {},", row)));
    }
  }

  TEST_P(ParallelTiedJoints, StaySparseByTheThousand)
  {
    constexpr int n = 1024;
    TiedJoints joints(layout, n, has_hinges, 11);
    data.list_dependences = false;
    NullSpaceSolver solver(data);
    joints.solve_with(solver, 1e-8);
    EXPECT_LT(watched->n_added_entries, 200 * n);

    // Only a long linkage has no sparse basis, and keeps its multipliers.
    const bool is_linkage = has_hinges && (layout == Layout::chain || layout == Layout::ring);
    EXPECT_EQ(watched->size, joints.n_unknowns + (is_linkage ? 1 : -1) * Index(solver.rank()));
    if (!has_hinges)
    {
      EXPECT_EQ(solver.rank(), (layout == Layout::truss ? 3 : 6) * n - 6);
    }
  }

  INSTANTIATE_TEST_SUITE_P(Parallel,
                           ParallelTiedJoints,
                           testing::Combine(testing::Values(Layout::star,
                                                            Layout::chain,
                                                            Layout::tree,
                                                            Layout::ring,
                                                            Layout::grid,
                                                            Layout::truss),
                                            testing::Bool()));

  TEST(ParallelLinkage, FindsAContradictionWithoutABasis)
  {
    TiedJoints joints(Layout::chain, 1024, true, 3);
    const WholeMatrix single = joints.G;
    joints.G.conservativeResize(joints.n_rows + 1, joints.n_unknowns);
    joints.G.row(joints.n_rows) = single.row(100) + single.row(4000);
    joints.c.conservativeResize(joints.n_rows + 1);
    joints.c[joints.n_rows] = joints.c[100] + joints.c[4000];

    const auto watched = std::make_shared<WatchedSolver>();
    NullSpaceSolver solver({.symmetric = true, .linear_solver = watched});
    joints.solve_with(solver, 1e-8);
    EXPECT_EQ(watched->size, joints.n_unknowns + joints.n_rows);
    joints.c[100] += 1e-5;
    EXPECT_THAT(message_of<AnalysisError>([&] { joints.solve_with(solver); }),
                AllOf(HasSubstr("contradict"), HasSubstr("row 100"), HasSubstr("row 4000")));
  }

  TEST(ParallelSupportsAlone, AddNothingToTheTangent)
  {
    TiedJoints joints(Layout::star, 20, false, 5);
    joints.G = MatrixXd(MatrixXd::Identity(50, joints.n_unknowns)).sparseView();
    joints.c = VectorXd::Ones(50);
    const auto watched = std::make_shared<WatchedSolver>();
    NullSpaceSolver solver({.symmetric = true, .linear_solver = watched});
    joints.solve_with(solver);
    EXPECT_EQ(watched->n_terms, 1);

    // New values and a new pattern must both be noticed.
    joints.G *= 2;
    joints.solve_with(solver);
    joints.G.coeffRef(0, 60) = 1;
    joints.solve_with(solver);
    EXPECT_EQ(watched->n_terms, 2);
  }

  TEST(Eliminations, BothNoticeThatTheRankHasDropped)
  {
    internal::RowGroup group{
      {0, 1}, 0, {0, 1}, {1, 1}, {2, {{0, 0, 1}, {0, 1, 1}, {1, 0, 1}, {1, 1, 2}}}};
    internal::DenseElimination dense(group);
    internal::SparseElimination sparse(group);
    EXPECT_TRUE(dense.eliminate(false));
    EXPECT_TRUE(sparse.eliminate(false));
    group.matrix[1][1].value = 1;
    EXPECT_THROW(dense.eliminate(false), StepFailure);
    EXPECT_THROW(sparse.eliminate(false), StepFailure);
  }
} // namespace Tenon::Testing
