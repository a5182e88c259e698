#pragma once

#include <tenon/base/exceptions.h>

#include "output/envelope.h"
#include "output/inertial_figures.h"
#include "output/overview.h"

#include <filesystem>

namespace Tenon::internal
{
  /// The key figures of the analysis of one combination.
  struct Outcome
  {
    /// Count the work that has led to some results.
    void add_effort(const Results &results);

    void keep(const std::string &prefix, Archive &archive);

    /// It is false until the analysis has reached its end or has failed.
    bool has_ended = false;
    Status status = Status::solved;
    std::string error = {};

    /// Those that the model as a whole has not given already.
    std::vector<std::string> warnings = {};

    /// Whether its folder has all its results, also if it has failed on the way.
    bool is_written = false;

    /// Whether the figures are a sum of those of the load cases.
    bool is_superposed = false;

    double load_factor = 0;
    unsigned int steps = 0;
    std::vector<double> buckling_factors = {};
    std::optional<LargestDisplacement> displacement = {};
    std::optional<Totals> totals = {};
    InertialFigures inertial = {};

    /// It has no figures of single parts.
    std::optional<Plasticity> plasticity = {};
    double largest_load_factor = 0;

    unsigned int iterations = 0;
    unsigned int factorizations = 0;
    double solve_seconds = 0;
  };

  /// A combination, or a load case that is shown by itself beside the combinations.
  struct Loading
  {
    bool is_solved() const;

    /// Whether the envelope covers it. Modes, and the peaks that come of them, have no signed
    /// forces to add.
    bool is_in_envelope() const;

    /// Return its folder, relative to the output directory.
    std::filesystem::path folder() const;

    /// Return a name for messages, such as: combination "ULS 1".
    std::string title() const;

    Combination combination;
    bool is_case = false;

    /// Whether its results are written in full.
    bool is_detailed = false;
    Outcome outcome = {};
  };

  /// What a run has found out about all combinations of a model.
  struct CombinedResults
  {
    explicit CombinedResults(const Model &model);

    /// These are the first of the loadings.
    std::span<const Loading> combinations() const;

    bool has_envelope() const;

    /// Return the combination with the largest displacement, or with the lowest buckling factor.
    const Loading *most_displaced() const;
    const Loading *least_stable() const;

    /// Take over the loadings that have been solved elsewhere, and those that have failed there.
    void merge(const CombinedResults &other);

    void keep(Archive &archive);

    std::vector<Loading> loadings;
    Envelope envelope;

    /// The effort for the load cases from which combinations were superposed.
    Outcome basis;
  };
} // namespace Tenon::internal
