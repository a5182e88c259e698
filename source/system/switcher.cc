#include <tenon/base/exceptions.h>

#include "section/law/section_law.h"
#include "structure/heating.h"
#include "system/mechanism.h"
#include "system/switcher.h"

#include <numeric>
#include <set>

namespace Tenon::internal
{
  namespace
  {
    /// An overlap or a pull counts above this share of the largest motion or force. If round-off
    /// makes gaps switch back and forth, the share grows up to the second value.
    constexpr double first_gap_tolerance = 1e-8;
    constexpr double last_gap_tolerance = 1e-4;

    /// The scaled motion by which a mechanism is moved between two of Newton's solves, and that
    /// beyond which it counts as never being stopped.
    constexpr double longest_move = 0.1;
    constexpr double endless_move = 3;

    /// A gap that closes this slowly against the motion of a mechanism does not stop it.
    constexpr double slowest_closing = 1e-6;

    /// Centring a mechanism takes one solve, so only this many are.
    constexpr std::size_t most_centred = 100;

    constexpr double never = std::numeric_limits<double>::infinity();

    std::vector<bool>
    pattern_of(const std::vector<GapSetting> &settings)
    {
      std::vector<bool> pattern;
      pattern.reserve(settings.size());
      for (const GapSetting &setting : settings)
        pattern.push_back(setting.is_open);
      return pattern;
    }
  } // namespace

  class Switcher::Search
  {
  public:
    Search(Switcher &switcher, const Aim aim, const Solve &solve, const State &start)
      : switcher(switcher)
      , structure(switcher.structure)
      , aim(aim)
      , solve(solve)
      , present(attempt(propped_up(start), start))
      , feasible(present.settings.size())
    {
    }

    /// A state in equilibrium, with what its gaps show.
    struct Solution
    {
      State state;
      Newton::Outcome outcome;
      Settings settings;
      std::vector<GapReading> readings;

      /// The sizes against which openings and forces are judged.
      double motion = 0;
      double force = 0;
    };

    double
    distance_from(const State &state) const
    {
      return present.state.distance_to(state);
    }

    Solution
    run()
    {
      const std::size_t most_solves = 100 + 10 * present.settings.size();
      bool switches_all = true;
      for (std::size_t n = 0; !is_right(present); ++n)
      {
        if (n == most_solves)
          throw StepFailure("the one-way parts do not settle");
        if (!seen.insert({pattern_of(present.settings), propped_sum()}).second)
        {
          seen.clear();
          tolerance *= std::exchange(switches_all, false) ? 1 : 10;
          if (tolerance > last_gap_tolerance)
            throw StepFailure("the one-way parts switch back and forth");
          continue;
        }
        if (!switches_all || !switch_many())
          switch_one();
      }
      if (aim != Aim::path && present.motion > 0)
        release_idle_gaps();

      return std::move(present);
    }

  private:
    /// The settings of a state, in which open gaps are held where they are if a mechanism needs it.
    Settings
    propped_up(const State &state) const
    {
      Settings settings = switcher.gaps.settings(state);
      const std::vector<GapReading> readings = switcher.gaps.readings(state);
      std::vector<std::size_t> open =
        all_where(settings.size(), [&](const std::size_t i) { return settings[i].is_open; });
      std::ranges::stable_sort(open, {}, [&](const std::size_t i) { return readings[i].opening; });
      for (const std::size_t i : switcher.needed(settings, open))
        settings[i] = {false, std::max(readings[i].opening, 0.)};
      return settings;
    }

    static std::vector<std::size_t>
    all_where(const std::size_t n, const std::function<bool(std::size_t)> &holds)
    {
      std::vector<std::size_t> found;
      for (std::size_t i = 0; i < n; ++i)
        if (holds(i))
          found.push_back(i);
      return found;
    }

    Solution
    attempt(Settings settings, const State &from) const
    {
      State state = aim == Aim::path ? from : State(structure);
      switcher.gaps.set(state, settings);
      switcher.prepare_for(state, settings);
      Newton::Outcome outcome = solve(state);
      std::vector<GapReading> readings = switcher.gaps.readings(state);
      Solution solution{std::move(state), std::move(outcome), std::move(settings),
                        std::move(readings)};
      measure_sizes(solution);
      return solution;
    }

    void
    measure_sizes(Solution &solution) const
    {
      const State &state = solution.state;
      solution.motion =
        std::max(structure.largest_scaled(state.values), largest_free_strain(state));

      // The first multipliers of a link are forces. Where there are none, those of round-off
      // follow from the stiffness.
      constexpr double share_of_stiffness = 1e-4;
      double force = 0;
      for (const PlacedConstraint &placed : structure.constraints)
        for (unsigned int d = 0;
             placed.layout.n_joints > 0 && d < std::min(3U, placed.layout.n_equations); ++d)
          force = std::max(force, std::abs(state.multipliers[placed.first_local_row + d]));
      for (const PlacedBody &placed : structure.member_bodies())
        force = std::max(
          force, share_of_stiffness * solution.motion *
                   laws_of(*structure.geometries[placed.part].section)->mode_products(0, 0));
      solution.force = dealii::Utilities::MPI::max(force, structure.communicator) *
                       structure.typical_length / state.instant.constant_factor;
      solution.motion /= state.instant.constant_factor;
    }

    bool
    overlaps(const Solution &solution, const std::size_t i) const
    {
      return solution.settings[i].is_open &&
             solution.readings[i].opening < -tolerance * solution.motion;
    }

    /// How much force a held gap has that it may not have: a pull, or any force at a distance.
    double
    wrong_force(const Solution &solution, const std::size_t i) const
    {
      const auto [is_open, held_at] = solution.settings[i];
      const double force = solution.readings[i].force;
      const double wrong = is_open ? 0 : held_at > 0 ? std::abs(force) : -force;
      return wrong > tolerance * solution.force ? wrong : 0;
    }

    bool
    is_right(const Solution &solution) const
    {
      return all_where(solution.settings.size(), [&](const std::size_t i)
                       { return overlaps(solution, i) || wrong_force(solution, i) > 0; })
        .empty();
    }

    /// It tells settings apart that differ only in how far gaps are held open.
    double
    propped_sum() const
    {
      return std::transform_reduce(present.settings.begin(), present.settings.end(), 0.,
                                   std::plus(),
                                   [](const GapSetting &setting) { return setting.held_at; });
    }

    /// Open these gaps, but for those that a mechanism needs. Those that press most are preferred.
    std::vector<std::size_t>
    open_unless_needed(std::vector<std::size_t> chosen, Settings &settings) const
    {
      // Forces are compared in single precision, so that round-off does not choose among equals.
      std::ranges::stable_sort(chosen, {},
                               [&](const std::size_t i)
                               { return -static_cast<float>(present.readings[i].force); });
      for (const std::size_t i : chosen)
        settings[i] = {true};
      std::vector<std::size_t> kept = switcher.needed(settings, chosen);
      for (const std::size_t i : kept)
        settings[i] = present.settings[i];
      return kept;
    }

    /// Close all gaps that overlap, and open as many of those with a wrong force as leave the
    /// structure stable, the worst first. Return false if that changes nothing.
    bool
    switch_many()
    {
      Settings closed = present.settings;
      for (std::size_t i = 0; i < closed.size(); ++i)
        if (overlaps(present, i))
          closed[i] = {};
      std::vector<std::size_t> wrong =
        all_where(closed.size(), [&](const std::size_t i) { return wrong_force(present, i) > 0; });
      std::ranges::stable_sort(wrong, {},
                               [&](const std::size_t i)
                               { return -static_cast<float>(wrong_force(present, i)); });

      for (wrong.resize(std::min(wrong.size(), most_opened));;
           wrong.resize(most_opened = wrong.size() / 4))
      {
        Settings next = closed;
        open_unless_needed(wrong, next);
        const bool is_new = next != present.settings;
        const bool has_switched = is_new && try_all(next);
        if (has_switched || !is_new || wrong.empty())
        {
          most_opened = std::clamp<std::size_t>(4 * most_opened, 1, next.size());
          return has_switched;
        }
      }
    }

    /// Return false if the new settings have no stable solution.
    bool
    try_all(const Settings &next)
    try
    {
      Solution solution = attempt(next, present.state);
      if (present.outcome.inertia.is_stable() && !solution.outcome.inertia.is_stable())
        return false;
      present = std::move(solution);
      return true;
    }
    catch (const StepFailure &)
    {
      return false;
    }

    void
    switch_one()
    {
      Settings next = present.settings;
      const std::vector<std::size_t> overlapping =
        all_where(next.size(), [&](const std::size_t i) { return overlaps(present, i); });

      // Go from the last openings without overlap towards the present ones, until a gap closes.
      const auto share_of_way = [&](const std::size_t i)
      { return feasible[i] / (feasible[i] - present.readings[i].opening); };
      double share = 1;
      for (const std::size_t i : overlapping)
        share = std::min(share, share_of_way(i));
      for (const std::size_t i : overlapping)
        if (share_of_way(i) <= share + first_gap_tolerance)
          next[i] = {};
      for (std::size_t i = 0; i < next.size(); ++i)
        feasible[i] = std::max(0., std::lerp(feasible[i], present.readings[i].opening, share));

      if (overlapping.empty())
        let_go(std::ranges::max(all_where(next.size(), [](std::size_t) { return true; }), {},
                                [&](const std::size_t i)
                                { return static_cast<float>(wrong_force(present, i)); }),
               next);
      present = attempt(std::move(next), present.state);
    }

    /// What happens as one held gap is moved. Distances are changes of its opening.
    struct Probe
    {
      /// The change of each opening, and the largest scaled motion, per distance.
      std::vector<double> rates;
      double motion;

      /// Where its force vanishes, and where which gap closes first.
      double unloaded = never;
      double blocked = never;
      std::size_t blocker = 0;
    };

    /// The @p sense is 1 to open the gap further, and -1 to close it.
    Probe
    probe(const Solution &from, const std::size_t gap, const double sense) const
    {
      const double step =
        aim == Aim::path ? std::clamp(from.motion / 100, 1e-7, 1e-4) : from.motion;
      Settings settings = from.settings;
      settings[gap].held_at += sense * step;
      const Solution moved = attempt(settings, from.state);

      Probe found{{},
                  aim == Aim::path ? std::max(1., moved.state.distance_to(from.state) / step) : 1};
      for (std::size_t i = 0; i < settings.size(); ++i)
      {
        const double rate =
          found.rates.emplace_back((moved.readings[i].opening - from.readings[i].opening) / step);
        const double distance = std::max(from.readings[i].opening, 0.) / -rate;
        if ((settings[i].is_open || i == gap) && rate < -slowest_closing * found.motion &&
            distance < found.blocked)
          std::tie(found.blocked, found.blocker) = std::pair(distance, i);
      }
      const double force = from.readings[gap].force;
      if (const double distance = step * force / (force - moved.readings[gap].force); distance > 0)
        found.unloaded = distance;
      return found;
    }

    /// Move a gap the way that its wrong force drives it, until that is gone or another gap closes.
    void
    let_go(const std::size_t gap, Settings &next)
    {
      const double sense = present.readings[gap].force < 0 ? 1 : -1;
      Probe found = probe(present, gap, sense);
      const double held_at = next[gap].held_at;
      next[gap] = {true};
      const bool is_mechanism = !switcher.needed(next, {gap}).empty();
      if (is_mechanism && aim != Aim::path)
        found.unloaded = never;

      const double distance = std::min(found.unloaded, found.blocked);
      if (aim == Aim::path ? distance * found.motion > endless_move : distance == never)
      {
        if (is_mechanism)
          throw StepFailure(switcher.gaps.describe(gap) + ", and nothing else holds the structure");
        return;
      }

      const double move =
        aim == Aim::path ? std::min(distance, longest_move / found.motion) : distance;
      for (std::size_t i = 0; i < next.size(); ++i)
        feasible[i] = std::max(0., feasible[i] + move * found.rates[i]);

      if (move < distance)
        next[gap] = {false, held_at + sense * move};
      else if (found.blocked < found.unloaded)
        next[found.blocker] = {};
      else if (aim == Aim::path)
      {
        // The gap opens where it has no force, so that Newton's method starts close.
        next[gap] = {false, held_at + sense * move};
        present = attempt(next, present.state);
        next[gap] = {true};
      }
    }

    /// Gaps that are closed without force could as well be open.
    void
    release_idle_gaps()
    {
      Settings next = present.settings;
      const std::vector<std::size_t> idle = all_where(
        next.size(),
        [&](const std::size_t i) {
          return next[i] == GapSetting() && present.readings[i].force <= tolerance * present.force;
        });
      const std::vector<std::size_t> kept = open_unless_needed(idle, next);
      if (aim == Aim::buckling)
        return switcher.gaps.set(present.state, next);
      if (kept.empty() || kept.size() > most_centred)
        return;

      // Each probe starts from the same solution, and all respond linearly.
      const Solution start = attempt(next, present.state);
      std::vector<double> openings;
      for (const GapReading &reading : start.readings)
        openings.push_back(reading.opening);
      for (const std::size_t gap : kept)
      {
        const std::vector<double> rates = probe(start, gap, 1).rates;
        double play = never;
        for (std::size_t i = 0; i < next.size(); ++i)
          if (next[i].is_open && rates[i] < -slowest_closing)
            play = std::min(play, std::max(openings[i], 0.) / -rates[i]);
        if (play == never)
          continue;
        next[gap].held_at = play / 2;
        for (std::size_t i = 0; i < next.size(); ++i)
          openings[i] += play / 2 * rates[i];
      }
      if (Solution centred = attempt(next, present.state); is_right(centred))
        present = std::move(centred);
    }

    Switcher &switcher;
    const Structure &structure;
    Aim aim;
    const Solve &solve;
    double tolerance = first_gap_tolerance;

    Solution present;

    /// The last openings without overlap, for the method of active sets.
    std::vector<double> feasible;

    /// How many gaps switch_many() tries to open at once.
    std::size_t most_opened = feasible.size();
    std::set<std::pair<std::vector<bool>, double>> seen;
  };

  Switcher::Switcher(const Structure &structure, Newton &newton, const bool is_held_by_pretension)
    : gaps(structure)
    , structure(structure)
    , newton(newton)
    , is_held_by_pretension(is_held_by_pretension)
  {
    if (!gaps.empty())
      prepared = pattern_of(gaps.settings(State(structure)));
  }

  Newton::Outcome
  Switcher::solve(State &state, const Aim aim, const Solve &solve)
  {
    if (gaps.empty())
      return solve(state);
    if (is_in_time != (state.step != nullptr))
      known_to_hold.clear();
    is_in_time = state.step != nullptr;
    const Settings before = gaps.settings(state);
    Search search(*this, aim, solve, state);
    const double without_switching = aim == Aim::path ? search.distance_from(state) : 0;
    Search::Solution solution = search.run();

    // A release is meant to run through its play, but nothing else to open far all at once.
    constexpr double far = 0.05;
    for (std::size_t i = 0; i < before.size() && aim == Aim::path && !is_in_time; ++i)
      if (!before[i].is_open && !gaps.is_stop(i) &&
          solution.readings[i].opening - before[i].held_at > std::max(far, 10 * without_switching))
        solution.outcome.runaway = gaps.describe(i);
    state = std::move(solution.state);
    solution.outcome.has_corner = solution.outcome.has_corner || solution.settings != before;
    if (pattern_of(solution.settings) != prepared)
      prepare_for(state);
    return std::move(solution.outcome);
  }

  void
  Switcher::prepare_for(const State &state)
  {
    if (!gaps.empty())
      prepare_for(state, gaps.settings(state));
  }

  void
  Switcher::prepare_for(const State &state, const Settings &settings)
  {
    if (std::vector<bool> pattern = pattern_of(settings); pattern != prepared)
    {
      newton.follow_gaps(state);
      prepared = std::move(pattern);
    }
  }

  Holding
  Switcher::holding_under(const std::vector<GapSetting> &settings) const
  {
    std::set<std::pair<const PlacedConstraint *, unsigned int>> open;
    for (const Gaps::Own &gap : gaps.own)
      if (settings[gap.number].is_open)
        open.emplace(gap.constraint, gap.place);
    return {.is_open =
              [open = std::move(open)](const PlacedConstraint &placed, const unsigned int place) {
                return open.contains({&placed, place});
              },
            .by_pretension = is_held_by_pretension,
            .by_inertia = is_in_time};
  }

  std::vector<std::size_t>
  Switcher::needed(const Settings &settings, const std::vector<std::size_t> &candidates)
  {
    if (candidates.empty() || pattern_of(settings) == known_to_hold)
      return {};

    std::map<std::size_t, const Gaps::Own *> by_number;
    for (const Gaps::Own &gap : gaps.own)
      if (settings[gap.number].is_open)
        by_number[gap.number] = &gap;
    const Holding holding = holding_under(settings);

    std::vector<Numbered<Restraint>> closed;
    for (unsigned int k = 0; k < candidates.size(); ++k)
      if (const auto found = by_number.find(candidates[k]); found != by_number.end())
      {
        const Gaps::Own &gap = *found->second;
        const auto is_open = [&](const PlacedConstraint &placed, const unsigned int place)
        { return place != gap.place && holding.is_open(placed, place); };
        closed.push_back(
          {k, restraint_of(*gap.constraint, structure, {is_open, is_held_by_pretension})});
      }

    std::vector<std::size_t> found;
    known_to_hold = pattern_of(settings);
    for (const unsigned int k : needed_restraints(structure, holding, closed))
      known_to_hold[found.emplace_back(candidates[k])] = false;
    return found;
  }
} // namespace Tenon::internal
