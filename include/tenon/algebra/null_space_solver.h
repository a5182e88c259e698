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
  /// The ways in which a NullSpaceSolver can impose the constraints. Both give the same solution.
  enum class ConstraintMethod
  {
    /// Eliminate one unknown for each independent constraint, and factorize Z^T K Z.
    null_space,

    /// Keep the multipliers as unknowns, and factorize [K G^T; G 0] without the redundant rows.
    saddle_point
  };

  /// A row of the constraint Jacobian that is a linear combination of others.
  struct RedundantRow
  {
    /// The global index of the row.
    dealii::types::global_dof_index row;

    /// The global indices of the independent rows that take part in the combination.
    std::vector<dealii::types::global_dof_index> depends_on;

    /// Write or read the object with Boost's serialization.
    template <class Archive>
    void
    serialize(Archive &archive, const unsigned int /*version*/)
    {
      archive &row &depends_on;
    }
  };

  /// Estimates of the condition numbers, in the 1-norm, of the matrices of the two methods.
  struct ConditionNumbers
  {
    /// The condition number of Z^T K Z.
    double reduced;

    /// The condition number of [K G^T; G 0] without the redundant rows.
    double saddle_point;
  };

  /**
   * A solver for the constrained system K dx + G^T df = r, G dx = -c, in which G may have redundant
   * rows. It knows only matrices, so any deal.II program can use it.
   *
   * The method is that of section 3 of Choi, Sauer, Klarmann and Klinkel, "A variable-offset joint
   * formulation for beams with arbitrary cross-sections using a null space method", which is called
   * the paper throughout Tenon. The system is its Eq. (36). With a basis Z of the null space of G
   * and a right inverse Y of the independent rows of G, the solution is
   *   @code
   *   (Z^T K Z) y = Z^T (r + K Y c)      Eq. (48)
   *   dx = Z y - Y c                     Eqs. (42) and (47)
   *   df = Y^T (r - K dx)                Eq. (50)
   *   @endcode
   * so that only Z^T K Z is factorized. Redundant rows are dropped, and get df = 0.
   *
   * The paper finds Z by a dense factorization of all of G. To stay sparse, this class splits G
   * into groups of rows that share unknowns, and factorizes each group on its own, a large one as a
   * sparse matrix. Where Z would be dense, as for a long linkage, it solves the saddle-point system
   * instead. Unlike the paper, it does not take Z^T K Z to be positive definite, since that fails
   * on unstable paths.
   *
   * The matrices may be distributed in any way, provided the columns of G are distributed like the
   * rows of K. All calls are collective.
   */
  class NullSpaceSolver
  {
  public:
    /// The type of K and G.
    using Matrix = dealii::TrilinosWrappers::SparseMatrix;

    /// The type of the right-hand sides and the solutions.
    using Vector = dealii::TrilinosWrappers::MPI::Vector;

    /// The settings of the solver.
    struct AdditionalData
    {
      /// The way in which the constraints are imposed.
      ConstraintMethod method = ConstraintMethod::null_space;

      /// Whether K is symmetric. If it is, the factorization is cheaper and counts the negative
      /// eigenvalues.
      bool symmetric = false;

      /**
       * Unknowns that many rows share, such as a joint's. They are eliminated only where nothing
       * else can be, which keeps the groups small. Each rank lists at least those that it owns.
       */
      dealii::IndexSet shared_unknowns = {};

      /**
       * The typical size of each locally owned unknown, which must be positive. The columns of G
       * are multiplied by these, so that its rank does not depend on units. If the list is empty,
       * all sizes are 1.
       */
      std::vector<double> scales = {};

      /**
       * Whether solve() calls check_consistency(). Turn it off for nonlinear constraints, whose
       * redundant rows agree only at the solution, and check there.
       */
      bool check_every_solve = true;

      /// A function that gives the name of a row of G for messages. By default, rows go by their
      /// numbers.
      std::function<std::string(dealii::types::global_dof_index)> row_name = {};

      /// The solver for the reduced or the saddle-point matrix. If this is empty, the plugin
      /// "direct" is used.
      std::shared_ptr<LinearSolver> linear_solver = {};

      /**
       * Whether RedundantRow::depends_on is filled in. In a large net of constraints, those lists
       * together grow faster than the net. Messages and rows_in_dependences() do not need them.
       */
      bool list_dependences = true;
    };

    /// Create a solver with the default settings.
    NullSpaceSolver();

    /// Create a solver with the given settings.
    explicit NullSpaceSolver(AdditionalData data);
    ~NullSpaceSolver();

    /**
     * Decide which rows are redundant. The first factorize() does so by itself; call this again
     * when the pattern or the rank of G may have changed.
     */
    void detect_rank(const Matrix &G);

    /**
     * Factorize the system for new values of @p K and @p G, which must both outlive the calls of
     * solve(). The same rows as before are taken as redundant, and the same unknowns are eliminated
     * as long as that is well conditioned.
     *
     * Returns the inertia of Z^T K Z with either method. Throws a StepFailure if the system is
     * singular.
     */
    Inertia factorize(const Matrix &K, const Matrix &G);

    /// Solve with the matrices that were last given to factorize(). The increment @p dx gets the
    /// layout of @p r, and the increment @p df of the multipliers that of @p c.
    void solve(const Vector &r, const Vector &c, Vector &dx, Vector &df) const;

    /**
     * Throw an AnalysisError that names the rows if no dx meets the redundant rows of G dx = -c.
     * Mismatches count as round-off if they are tiny against c or against @p magnitude, the size
     * of the solution in units of AdditionalData::scales.
     */
    void check_consistency(const Vector &c, double magnitude = 0) const;

    /// Return the number of independent rows of G.
    dealii::types::global_dof_index rank() const;

    /// Return the rows of G that were dropped, in ascending order. All ranks get the whole list.
    const std::vector<RedundantRow> &redundant_rows() const;

    /// Return the redundant rows together with all that they depend on, in ascending order. These
    /// are the rows whose multipliers are not unique.
    std::vector<dealii::types::global_dof_index> rows_in_dependences() const;

    /// Estimate the condition numbers for the matrices that were last given to factorize(). This
    /// costs two more factorizations.
    ConditionNumbers estimate_condition_numbers() const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace Tenon
