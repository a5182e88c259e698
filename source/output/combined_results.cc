#include "output/combined_results.h"
#include "output/markup.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Of scores that are equal but for round-off, the first one counts as the highest.
    const Loading *
    highest_scoring(const std::span<const Loading> loadings,
                    const std::function<double(const Outcome &)> &score)
    {
      const Loading *best = nullptr;
      double highest = 0;
      for (const Loading &loading : loadings)
        if (loading.is_solved() && score(loading.outcome) > (1 + 1e-9) * highest)
        {
          best = &loading;
          highest = score(loading.outcome);
        }
      return best;
    }
  } // namespace

  void
  Outcome::add_effort(const Results &results)
  {
    iterations += results.iterations;
    factorizations += results.factorizations;
    solve_seconds += results.solve_seconds;
  }

  void
  Outcome::keep(const std::string &prefix, Archive &archive)
  {
    has_ended = archive.is_reading() ? archive.has(prefix + "status") : has_ended;
    if (!has_ended)
      return;
    auto code = static_cast<int>(status);
    archive.keep(prefix + "status", code);
    status = static_cast<Status>(code);
    archive.keep(prefix + "error", error);
    archive.keep(prefix + "warnings", warnings);
    archive.keep(prefix + "is written", is_written);
    archive.keep(prefix + "is superposed", is_superposed);
    archive.keep(prefix + "load factor", load_factor);
    archive.keep(prefix + "steps", steps);
    archive.keep(prefix + "buckling factors", buckling_factors);
    archive.keep(prefix + "iterations", iterations);
    archive.keep(prefix + "factorizations", factorizations);
    archive.keep(prefix + "seconds", solve_seconds);

    if (archive.is_reading() && archive.has(prefix + "distance"))
      displacement.emplace();
    if (displacement)
      displacement->keep(prefix, archive);
    inertial.keep(prefix, archive);
    archive.keep(prefix + "largest load factor", largest_load_factor);
    if (archive.is_reading() && archive.has(prefix + "plastic strain"))
      plasticity.emplace();
    if (plasticity)
    {
      archive.keep(prefix + "first yield", plasticity->first_yield);
      archive.keep(prefix + "collapse factor", plasticity->collapse_factor);
      archive.keep(prefix + "plastic strain", plasticity->total.plastic_strain);
      archive.keep(prefix + "plastic work", plasticity->total.dissipated);
    }
    if (archive.is_reading() && archive.has(prefix + "mass"))
      totals.emplace();
    if (totals)
    {
      totals->has_forces = !inertial.dynamics && !inertial.base_reactions;
      archive.keep(prefix + "mass", totals->mass);
      archive.keep(prefix + "load", std::span(totals->load.begin_raw(), 3));
      archive.keep(prefix + "reaction", std::span(totals->reaction.begin_raw(), 3));
    }
  }

  bool
  Loading::is_solved() const
  {
    return outcome.has_ended && outcome.status == Status::solved;
  }

  bool
  Loading::is_in_envelope() const
  {
    return !is_case && is_solved() && outcome.load_factor != 0 &&
           outcome.inertial.frequencies.empty();
  }

  std::filesystem::path
  Loading::folder() const
  {
    return std::filesystem::path(is_case ? "cases" : "combinations") /
           file_name_for(combination.name);
  }

  std::string
  Loading::title() const
  {
    return fmt::format("{} \"{}\"", is_case ? "load case" : "combination", combination.name);
  }

  CombinedResults::CombinedResults(const Model &model)
    : envelope(model)
  {
    for (const Combination &combination : model.combinations)
      loadings.push_back({combination});
  }

  std::span<const Loading>
  CombinedResults::combinations() const
  {
    return {loadings.begin(), std::ranges::find(loadings, true, &Loading::is_case)};
  }

  bool
  CombinedResults::has_envelope() const
  {
    return std::ranges::any_of(loadings, &Loading::is_in_envelope);
  }

  const Loading *
  CombinedResults::most_displaced() const
  {
    return highest_scoring(combinations(), [](const Outcome &outcome)
                           { return outcome.displacement ? outcome.displacement->distance : 0; });
  }

  const Loading *
  CombinedResults::least_stable() const
  {
    return highest_scoring(
      combinations(), [](const Outcome &outcome)
      { return outcome.buckling_factors.empty() ? 0 : 1 / outcome.buckling_factors[0]; });
  }

  void
  CombinedResults::merge(const CombinedResults &other)
  {
    for (std::size_t i = 0; i < loadings.size(); ++i)
      if (other.loadings[i].outcome.has_ended && !loadings[i].is_solved())
        loadings[i].outcome = other.loadings[i].outcome;
    if (other.basis.has_ended)
      basis = other.basis;
    envelope.merge(other.envelope);
  }

  void
  CombinedResults::keep(Archive &archive)
  {
    for (std::size_t i = 0; i < loadings.size(); ++i)
      loadings[i].outcome.keep(fmt::format("loading {}/", i), archive);
    basis.keep("basis/", archive);
    envelope.keep(archive);
  }
} // namespace Tenon::internal
