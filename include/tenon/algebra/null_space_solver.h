#pragma once

#include <tenon/algebra/linear_solver.h>

#include <deal.II/base/index_set.h>

#include <vector>

namespace dealii::TrilinosWrappers
{
  class SparseMatrix;
  namespace MPI
  {
    class Vector;
  } // namespace MPI
} // namespace dealii::TrilinosWrappers

namespace Tenon
{
  enum class ConstraintMethod
  {
    null_space,
    saddle_point
  };

  /// A row of the constraint Jacobian that is a linear combination of others.
  struct RedundantRow
  {
    dealii::types::global_dof_index row;
    std::vector<dealii::types::global_dof_index> depends_on;

    template <class Archive>
    void
    serialize(Archive &archive, const unsigned int /*version*/)
    {
      archive &row &depends_on;
    }
  };

  /// Estimates in the 1-norm.
  struct ConditionNumbers
  {
    double reduced;
    double saddle_point;
  };

  /**
   * Solves K dx + G^T df = r, G dx = -c by the discrete null-space method of Choi, Sauer, Klarmann
   * and Klinkel: dx = Z y - Y c with G Z = 0 and G Y = I, so that only Z^T K Z is factorized.
   *
   * G falls apart into groups of rows that share unknowns, and each group is factorized on its
   * own. Redundant rows are dropped and get df = 0. The matrices may be distributed in any way,
   * provided the columns of G are distributed like the rows of K. All calls are collective.
   */
  class NullSpaceSolver
  {
  public:
    using Matrix = dealii::TrilinosWrappers::SparseMatrix;
    using Vector = dealii::TrilinosWrappers::MPI::Vector;

    struct AdditionalData
    {
      ConstraintMethod method = ConstraintMethod::null_space;

      /// Whether K is symmetric, which is cheaper and gives the count of negative pivots.
      bool symmetric = false;

      /**
       * Unknowns that many rows share, such as a joint's. They are eliminated only where nothing
       * else can be, which keeps the groups small. Each rank lists at least those that it owns.
       */
      dealii::IndexSet shared_unknowns;

      /// The typical size of each locally owned unknown, to make the rank free of units. Or empty.
      std::vector<double> scales;

      /**
       * Whether solve() calls check_consistency(). Turn it off for nonlinear constraints, whose
       * redundant rows agree only at the solution, and check there.
       */
      bool check_every_solve = true;

      /// The name of a row in messages.
      std::function<std::string(dealii::types::global_dof_index)> row_name;

      /// A direct one if empty.
      std::shared_ptr<LinearSolver> linear_solver;
    };

    NullSpaceSolver();
    explicit NullSpaceSolver(AdditionalData data);
    ~NullSpaceSolver();

    /**
     * Decide which rows are redundant. The first factorize() does so by itself; call this again
     * when the pattern or the rank of G may have changed.
     */
    void detect_rank(const Matrix &G);

    /**
     * Factorize, keeping the redundant rows and, while they stay well conditioned, the pivots.
     * Returns the inertia of Z^T K Z with either method. Both matrices must outlive solve().
     * Throws a StepFailure if the system is singular.
     */
    Inertia factorize(const Matrix &K, const Matrix &G);

    void solve(const Vector &r, const Vector &c, Vector &dx, Vector &df) const;

    /**
     * Throw an AnalysisError that names the rows if no dx meets the redundant rows of G dx = -c.
     * Mismatches count as round-off if they are tiny against c or against @p magnitude, the size
     * of the solution in units of AdditionalData::scales.
     */
    void check_consistency(const Vector &c, double magnitude = 0) const;

    dealii::types::global_dof_index rank() const;

    /// The same list on all ranks.
    const std::vector<RedundantRow> &redundant_rows() const;

    /// For the matrices last given to factorize(). Costs two factorizations.
    ConditionNumbers estimate_condition_numbers() const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace Tenon
