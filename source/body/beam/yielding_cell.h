#pragma once

#include "body/beam/beam_cell.h"
#include "body/beam/engineering_strains.h"
#include "section/plastic/fibre_law.h"

namespace Tenon::internal
{
  /**
   * The sections of one element of a yielding beam, in equilibrium with each other.
   *
   * The element has p + 1 sections, at Lobatto's points, but its projected strains are polynomials
   * of degree p - 1. Each primary coordinate gets the missing Legendre polynomial as an enhanced
   * strain, whose amplitude makes the resultant a polynomial of degree p - 1 instead. So the
   * moments obey statics, as in a force-based element, and all plastic strain may gather in one
   * section. A hinge at an end then forms at the exact load, on any mesh.
   *
   * Those amplitudes, and the plastic warping of each section, minimize a convex energy. Newton's
   * method with a line search finds them, and they are condensed.
   *
   * The fibres see EngineeringStrains. What that changes counts as one more plastic strain.
   */
  class YieldingCell
  {
  public:
    /// The history has a block for each section: that of its law, then its plastic strains, as the
    /// forces and as the stresses have them.
    static Index
    block_size(const FibreLaw &law)
    {
      return law.n_history() + 2 * law.coordinates.size();
    }

    /// The stored values are the plastic strains, the sections' states and the amplitudes, as the
    /// last solve has left them.
    static Index n_stored_values(const FibreLaw &law, Index n_points);

    /// The plastic strains among the stored values, and the same with the enhanced strains, which
    /// are those of the sections themselves.
    static std::array<MatrixXd, 2>
    plastic_strains_in(const UnitCell &unit, const FibreLaw &law, std::span<const double> stored);

    /// There is a law for each point.
    YieldingCell(const BeamCell &cell,
                 std::vector<const FibreLaw *> laws,
                 std::span<const double> history);

    /// Solve for a table of beam strains. May throw a StepFailure.
    void solve(const MatrixXd &strains, std::span<double> stored);

    /// Write what the history becomes, into a copy of it.
    void remember(std::span<double> after) const;

    /// A table of beam strains in the sections' coordinates, and the beam's resultants for a table
    /// of theirs.
    MatrixXd coordinates_of(const MatrixXd &strains) const;
    MatrixXd resultants_of(const MatrixXd &table) const;

    /// The coordinates less the resultants, in the accepted history.
    MatrixXd accepted_plastic_strains() const;

    /**
     * Multiply by the derivative of the weighted plastic strains by the coordinates, which is
     * symmetric. Each row of @p rows has the coordinates of one point after the other.
     */
    MatrixXd times_softening(const MatrixXd &rows) const;

    /// The coordinates less the resultants, a column per point.
    MatrixXd plastic_strains;

    /// The length that each point stands for.
    VectorXd weights;

  private:
    struct Point
    {
      /// The change of its coordinates for a unit of each amplitude.
      MatrixXd enhancement;
      bool flows = false;
      MatrixXd tangent = {};

      /// While it flows: the tangent of the coordinates with the warping condensed, and the inverse
      /// of that of the warping.
      MatrixXd condensed = {};
      MatrixXd warping_compliance = {};

      /// The condensed tangent times the enhancement.
      MatrixXd coupling = {};
    };

    /// A step of Newton's method.
    struct Step
    {
      MatrixXd states;
      VectorXd amplitudes;
    };

    const double *history_at(Index point) const;

    /// Ask the laws for their resultants and tangents at the present states.
    void evaluate();

    /// The step to equilibrium that also moves the coordinates by @p gaps.
    Step find_step(const MatrixXd &gaps);

    /// The derivative of the energy along a step.
    double slope_along(const Step &step) const;

    /// Take as much of a step as lowers the energy, which falls at first with this slope.
    void search_along(const Step &step, double first_slope);

    std::vector<const FibreLaw *> laws;
    std::span<const double> history;
    Index n_coordinates;
    const UnitCell &unit;

    /// The beam strains in the coordinates, and what the fibres make of those.
    MatrixXd coordinates;
    std::optional<EngineeringStrains> engineering;

    std::vector<Point> points;

    /// A column per point.
    MatrixXd states;
    MatrixXd resultants;
    VectorXd amplitudes;

    /// The tangent of the amplitudes. Without a matrix, Eigen would leave part of it undefined.
    Eigen::LDLT<MatrixXd> factors = MatrixXd().ldlt();
  };
} // namespace Tenon::internal
