#pragma once

#include "structure/masses.h"
#include "system/newton.h"

namespace Tenon::internal
{
  /// A square of a circular frequency that lies well below those of the structure's elastic modes.
  /// This multiple of the mass makes the tangent of a mechanism regular. Collective.
  double least_vibration_scale(const Structure &structure);

  /**
   * The eigenproblem (K - value M) mode = 0 on the null space of the constraints, at a state of
   * equilibrium. The value is the square of a circular frequency.
   *
   * Arnoldi's method runs on (K + shift M)^-1 M. Members are condensed only in applying that
   * inverse, so their inner modes stay. Each further run leaves out the modes that are known, and
   * so finds the copies of repeated ones. The negative pivots of K - value M count the modes below
   * a value, which proves that none was missed. Calls are collective.
   */
  class VibrationProblem
  {
  public:
    struct Solution
    {
      double value;

      /// The relevant unknowns, with the modal mass 1.
      std::vector<double> mode;

      /// The mass times the mode, on the owned unknowns.
      std::vector<double> momentum;

      /// Whether it mostly stretches the sections of beams, which their theory does not describe.
      bool is_of_sections;
    };

    /// The structure has @p n_free motions without strain. Throws an AnalysisError if it is
    /// unstable.
    VibrationProblem(Newton &newton, State state, unsigned int n_free);
    VibrationProblem(const VibrationProblem &) = delete;
    VibrationProblem &operator=(const VibrationProblem &) = delete;
    ~VibrationProblem();

    /// The @p n lowest modes that are not of the sections, or all of them. Copies of the last one
    /// follow it.
    std::vector<Solution> lowest(unsigned int n);

    /// A mode with the multipliers that belong to it.
    Direction with_multipliers(const std::vector<double> &mode, double value);

    /// Whether pivots have confirmed the result of lowest(). That needs a symmetric tangent and a
    /// direct solver.
    bool is_proven = false;

  private:
    Inertia factorize(double value);

    /// Look for about @p n further modes, and return the lowest value among those that are found.
    std::optional<double> find_more(unsigned int n);

    /// Add a mode unless it is known. Its unknowns are the owned ones.
    bool add(double value, std::vector<double> owned);
    bool is_of_sections(const std::vector<double> &mode) const;

    /// How many modes have not been found up to just above (1) or just below (-1) a value.
    std::ptrdiff_t count_missing(double value, double side);

    const Structure &structure;
    const Masses &masses;
    Newton &newton;
    State state;
    unsigned int n_free;
    double shift = 0;
    double factorized_value = 0;
    unsigned int n_runs = 0;

    /// In ascending order.
    std::vector<Solution> found;
  };
} // namespace Tenon::internal
