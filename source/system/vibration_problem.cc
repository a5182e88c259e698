#include <tenon/base/exceptions.h>

#include "algebra/arnoldi.h"
#include "body/beam/beam.h"
#include "system/vibration_problem.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    /// Values that differ by less than this share are not told apart by counting pivots.
    constexpr double resolution_of_count = 1e-4;

    /// One run trusts the inverse values down to this share of its largest.
    constexpr double range_of_one_run = 1e-6;

    /// A value this many times the lowest elastic one is the round-off of a motion without mass.
    constexpr double range_of_all_runs = 1e13;

    /// Under loads, a motion without strain has a value within this share of the shift.
    constexpr double negligible_share_of_shift = 1e-3;

    Eigen::Map<VectorXd>
    as_writable(const std::span<double> numbers)
    {
      return {numbers.data(), length_of(numbers)};
    }
  } // namespace

  double
  least_vibration_scale(const Structure &structure)
  {
    const Model &model = structure.model;
    double extent = structure.typical_length;
    for (const Joint &joint : model.joints)
      extent = std::max(extent, (joint.position - model.joints[0].position).norm());

    double mass = structure.masses().total;
    double stiffness = std::numeric_limits<double>::infinity();
    for (const Joint &joint : model.joints)
    {
      mass += trace(joint.inertia) / (extent * extent);
      for (unsigned int i = 0; i < 6; ++i)
        if (const std::optional<double> &spring = joint.stiffness[i])
          stiffness = std::min(stiffness, *spring / (i < 3 ? 1 : extent * extent));
    }
    for (const Member &member : model.members)
    {
      const SectionProperties &section = member.section->properties();
      stiffness = std::min(stiffness, section.axial_modulus * section.principal_moments[1] /
                                        std::pow(extent, 3));
    }

    double scale = stiffness / mass;
    if (const double gravity = model.gravity(Instant{1, 0}).norm(); gravity > 0)
      scale = std::min(scale, gravity / extent);
    return std::isfinite(scale) && scale > 0 ? scale / 100 : 1e-2;
  }

  VibrationProblem::VibrationProblem(Newton &newton, State state, const unsigned int n_free)
    : structure(state.discretization())
    , masses(structure.masses())
    , newton(newton)
    , state(std::move(state))
    , n_free(n_free)
    , shift(n_free > 0 ? least_vibration_scale(structure) : 0)
  {
    // Round-off can outweigh too small a shift. Only loads can make the structure unstable.
    const bool is_loaded = this->state.load_factor() != 0 || structure.has_pretension;
    newton.system.keep_factors(true);
    for (unsigned int attempt = 0;; ++attempt, shift *= 100)
    {
      std::optional<Inertia> inertia;
      try
      {
        inertia = factorize(-shift);
      }
      catch (const StepFailure &)
      {
        inertia.reset();
      }
      if (inertia && inertia->is_stable())
        return;
      if (n_free > 0 && attempt < (is_loaded ? 1 : 8))
        continue;

      newton.system.keep_factors(false);
      const unsigned int n = inertia ? inertia->negative_pivots.value_or(0) : 0;
      throw AnalysisError(
        fmt::format("The structure is unstable under its loads{}, so it has no natural "
                    "frequencies. A \"buckling\" analysis gives the loads that it can carry.",
                    n > 0 ? fmt::format(", in {} mode{}", n, n == 1 ? "" : "s") : ""));
    }
  }

  VibrationProblem::~VibrationProblem()
  {
    newton.system.keep_factors(false);
  }

  Inertia
  VibrationProblem::factorize(const double value)
  {
    state.instant.acceleration_factor = -value;
    factorized_value = value;
    return newton.factorize_at(state);
  }

  bool
  VibrationProblem::is_of_sections(const std::vector<double> &mode) const
  {
    std::vector<double> stretching(mode.size());
    for (const PlacedBody &placed : structure.member_bodies())
      if (const auto *beam = dynamic_cast<const Beam *>(placed.body.get()))
      {
        const std::size_t first = structure.relevant_dofs.index_within_set(placed.first_dof);
        beam->take_stretching(&state.values[first], &mode[first], &stretching[first]);
      }
    return masses.dot(stretching, stretching) > 0.5;
  }

  bool
  VibrationProblem::add(const double value, std::vector<double> owned)
  {
    const auto product = [&](const std::vector<double> &momentum)
    { return MPI::sum(as_vector(owned).dot(as_vector(momentum)), structure.communicator); };

    // Modes of different values are orthogonal already, and those of an unsymmetric tangent are
    // not.
    std::vector<double> momentum =
      structure.sum_on_owners(masses.times(structure.spread_from_owners(owned), &state));
    const double given_mass = product(momentum);
    const double closeness = newton.system.is_symmetric() ? 1e-2 : resolution_of_count;
    for (const Solution &known : found)
      if (std::abs(known.value - value) < closeness * (value + shift))
      {
        const double share = product(known.momentum);
        for (std::size_t i = 0; i < owned.size(); ++i)
          owned[i] -= share * known.mode[structure.owned_places[i]];
        as_writable(momentum) -= share * as_vector(known.momentum);
      }
    const double mass = product(momentum);
    if (!(mass > 1e-4 * given_mass))
      return false;

    as_writable(owned) /= std::sqrt(mass);
    as_writable(momentum) /= std::sqrt(mass);
    std::vector<double> mode = structure.spread_from_owners(owned);
    const bool of_sections = is_of_sections(mode);
    found.insert(std::ranges::upper_bound(found, value, {}, &Solution::value),
                 {value, std::move(mode), std::move(momentum), of_sections});
    return true;
  }

  std::optional<double>
  VibrationProblem::find_more(const unsigned int n)
  {
    if (factorized_value != -shift)
      factorize(-shift);

    const auto scales = as_vector(structure.scales).array();
    const auto leave_out_known = [&](std::vector<double> &owned)
    {
      std::vector<double> shares;
      for (const Solution &known : found)
        shares.push_back(as_vector(owned).dot(as_vector(known.momentum)));
      MPI::sum(shares, structure.communicator, shares);
      for (std::size_t k = 0; k < found.size(); ++k)
        for (std::size_t i = 0; i < owned.size(); ++i)
          owned[i] -= shares[k] * found[k].mode[structure.owned_places[i]];
    };
    std::vector<double> owned(structure.scales.size());
    const auto apply = [&](const std::span<double> x)
    {
      as_writable(owned) = as_writable(x).array() * scales;
      leave_out_known(owned);
      const Direction response = newton.respond_to(
        state, structure.sum_on_owners(masses.times(structure.spread_from_owners(owned), &state)));
      for (std::size_t i = 0; i < owned.size(); ++i)
        owned[i] = response.values[structure.owned_places[i]];
      leave_out_known(owned);
      as_writable(x) = as_vector(owned).array() / scales;
    };

    std::vector<double> start = structure.noise(++n_runs);
    apply(start);
    if (!MPI::logical_or(!as_vector(start).isZero(0), structure.communicator))
      return {};
    const Spectrum spectrum =
      largest_eigenpairs(apply, start, n, Largest::real_part, structure.communicator);

    std::optional<double> lowest_new;
    for (const auto &[inverse, scaled] : spectrum.pairs)
    {
      const double reference =
        found.empty() ? 0 : found[std::min<std::size_t>(n_free, found.size() - 1)].value + shift;
      if (!(inverse.real() > range_of_one_run * spectrum.radius) ||
          (reference > 0 && inverse.real() * reference * range_of_all_runs < 1))
        break;
      if (!newton.system.is_symmetric() &&
          std::abs(inverse.imag()) > resolution_of_count * inverse.real())
        throw AnalysisError("Two natural frequencies are complex: under its moments or follower "
                            "loads, the structure flutters. A \"dynamic\" analysis shows how.");
      as_writable(owned) = as_vector(scaled).array() * scales;
      if (const double value = 1 / inverse.real() - shift; add(value, owned) && !lowest_new)
        lowest_new = value;
    }
    return lowest_new;
  }

  std::ptrdiff_t
  VibrationProblem::count_missing(double value, const double side)
  {
    // The count is uncertain next to a mode.
    const auto is_near = [&](const Solution &known)
    { return std::abs(known.value - value) < resolution_of_count / 2 * (value + shift); };
    do
      value += side * resolution_of_count * (value + shift);
    while (std::ranges::any_of(found, is_near));

    const std::optional<unsigned int> count = factorize(value).negative_pivots;
    is_proven = count.has_value();
    const auto n_known =
      std::ranges::lower_bound(found, value, {}, &Solution::value) - found.begin();
    return count ? *count - n_known : 0;
  }

  std::vector<VibrationProblem::Solution>
  VibrationProblem::lowest(const unsigned int n)
  {
    constexpr unsigned int most_runs = 60;
    const auto structural = [&]
    {
      std::vector<double> values;
      for (const Solution &known : found)
        if (!known.is_of_sections)
          values.push_back(known.value);
      return values;
    };

    double limit = 0;
    for (std::size_t n_wanted = std::max(n, n_free) + 1;;)
    {
      if (n_runs == most_runs)
        throw AnalysisError(
          "The eigensolver did not find all natural frequencies. Ask for another number of Modes.");
      const std::optional<double> lowest_new = find_more(n_wanted);
      const std::vector<double> values = structural();
      if (lowest_new && (values.size() < n || found.size() < n_free))
      {
        n_wanted = std::max<std::size_t>(n - std::min<std::size_t>(n, values.size()), n_free) + 4;
        continue;
      }
      if (values.empty())
        return {};

      limit = values[std::min<std::size_t>(n, values.size()) - 1];
      is_proven = n <= n_free;
      if (is_proven)
      {
        limit = found[std::min<std::size_t>(n_free, found.size()) - 1].value;
        break;
      }

      // A last mode that is repeated very often need not be found in all its copies.
      constexpr std::ptrdiff_t most_copies = 20;
      std::ptrdiff_t n_missing = newton.system.is_symmetric() ? count_missing(limit, 1) : 0;
      if (n_missing > most_copies)
        n_missing = count_missing(limit, -1);
      if (is_proven && n_missing < 0 && !lowest_new)
        found.pop_back();
      else if (is_proven ? n_missing <= 0 :
                           !lowest_new || *lowest_new > (1 + resolution_of_count) * limit)
        break;
      n_wanted = std::clamp<std::ptrdiff_t>(n_missing, 1, n + most_copies) + 1;
    }

    std::vector<Solution> chosen;
    const bool is_loaded = state.load_factor() != 0 || structure.has_pretension;
    for (std::size_t i = 0;
         i < found.size() && found[i].value <= limit + resolution_of_count * std::abs(limit); ++i)
      if (Solution &own = found[i]; !own.is_of_sections)
      {
        if (i < n_free && (!is_loaded || own.value < negligible_share_of_shift * shift))
          own.value = 0;
        chosen.push_back(std::move(own));
      }
    found.clear();
    return chosen;
  }

  Direction
  VibrationProblem::with_multipliers(const std::vector<double> &mode, const double value)
  {
    if (factorized_value != -shift)
      factorize(-shift);
    return (value + shift) *
           newton.respond_to(state, structure.sum_on_owners(masses.times(mode, &state)));
  }
} // namespace Tenon::internal
