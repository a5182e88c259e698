#include "joint/sliding_link.h"

namespace Tenon::internal
{
  namespace
  {
    /// The chain's coordinates are the joint's, the three vectors of the section, and its own.
    constexpr unsigned int first_vector_column = 6;
    constexpr unsigned int first_chain_unknown = 15;

    /// Over less than this share of an element, a difference would lose more than Taylor's series.
    constexpr double short_way = 1e-4;

    bool
    is_of_section(const unsigned int chain_column)
    {
      return chain_column >= first_vector_column && chain_column < first_chain_unknown;
    }
  } // namespace

  SectionWeights
  SlidingLink::plain_section()
  {
    SectionWeights section{{}, dealii::unit_symmetric_tensor<3>()};
    for (unsigned int a = 0; a < 3; ++a)
      section.nodes.push_back({{3 * a, 3 * a + 1, 3 * a + 2}, section.moments[a]});
    return section;
  }

  std::unique_ptr<LinkConstraint>
  SlidingLink::create(std::unique_ptr<const Chain> chain,
                      const Releases &releases,
                      std::shared_ptr<const Track> track,
                      const double start)
  {
    std::vector<Gapped::Gap> stops = chain->stops();
    std::ranges::copy(releases.gaps_of(Releases::along), std::back_inserter(stops));
    return Gapped::around(std::unique_ptr<LinkConstraint>(
                            new SlidingLink(std::move(chain), releases, std::move(track), start)),
                          std::move(stops));
  }

  const SlidingLink *
  SlidingLink::in(const Constraint &constraint)
  {
    const auto *gapped = dynamic_cast<const Gapped *>(&constraint);
    return dynamic_cast<const SlidingLink *>(gapped != nullptr ? &gapped->without_gaps() :
                                                                 &constraint);
  }

  SlidingLink::SlidingLink(std::unique_ptr<const Chain> chain,
                           Releases releases,
                           std::shared_ptr<const Track> track,
                           const double start)
    : chain(std::move(chain))
    , releases(std::move(releases))
    , track(std::move(track))
    , start(start)
    , first_equation(this->releases.motion[Releases::along] ? 1 : 0)
  {
    const Layout own = this->chain->layout();
    n_chain_equations = own.n_equations;
    n_chain_unknowns = own.own_unknowns.size();
    n_chain_variables = own.n_variables;
    first_own_column = first_vector_column + 9 * this->track->beam->splines().n_functions();
    travel_column = first_own_column + n_chain_unknowns;

    const Track::Place place = this->track->at(start, this->track->element_at(start, start));
    at_start = this->track->at_rest(place) * place.weights.row(0).transpose();
    const double coefficient = this->releases.friction[Releases::along].value_or(0);
    const double slip_force = this->releases.slip_force[Releases::along].value_or(0);
    if (coefficient > 0 || slip_force > 0)
      friction.emplace(coefficient, slip_force, negligible_slip * this->track->length,
                       first_equation > 0);
  }

  Constraint::Layout
  SlidingLink::layout() const
  {
    Layout all = chain->layout();
    all.n_equations += first_equation + releases.gaps_of(Releases::along).size();
    all.body_vectors.clear();
    const DofIndex n_dofs = track->beam->n_dofs();
    for (DofIndex node = 0; node < n_dofs; node += n_dofs / track->beam->splines().n_functions())
      for (DofIndex dof = node; dof < node + 9; dof += 3)
        all.body_vectors.push_back({{{dof, dof + 1, dof + 2}, 1}});

    all.own_unknowns.insert(all.own_unknowns.end(), 4, Quantity::length);
    all.own_unknowns.insert(all.own_unknowns.end(), 3, Quantity::angle);
    for (unsigned int &column : all.resisted_coordinates)
      column = column_of(column);
    const bool is_resisted = first_equation > 0 || friction || releases.stiffness[Releases::along];
    for (unsigned int k = is_resisted ? 0 : 1; k < 7; ++k)
      all.resisted_coordinates.push_back(travel_column + k);

    // After the chain's variables comes the travel at which the present element was entered.
    ++all.n_variables;
    if (friction)
    {
      all.own_unknowns.push_back(Quantity::force);
      all.n_variables += Friction::n_variables;
      all.is_path_dependent = true;
    }
    if (const std::optional<Schedule> &travel = releases.motion[Releases::along])
      all.schedules.push_back(*travel);
    return all;
  }

  unsigned int
  SlidingLink::column_of(const unsigned int chain_column) const
  {
    Assert(!is_of_section(chain_column), dealii::ExcInternalError());
    return chain_column < first_vector_column ?
             chain_column :
             chain_column - first_chain_unknown + first_own_column;
  }

  SlidingLoad
  SlidingLink::load(const std::span<const double> own_unknowns) const
  {
    const SectionVector g = SectionVector::Map(&own_unknowns[n_chain_unknowns + 1])
                              .cwiseQuotient(track->typical_compliance);
    return {start + own_unknowns[n_chain_unknowns], to_tensor(g.head<3>()), to_tensor(g.tail<3>())};
  }

  double
  SlidingLink::prescribed_travel(const Instant &instant) const
  {
    const std::optional<Schedule> &travel = releases.motion[Releases::along];
    return travel ? (*travel)(instant) : 0;
  }

  void
  SlidingLink::let_slip(State &state) const
  {
    if (!friction)
      return;
    constexpr double beyond_any_limit = 1e100;
    Friction::Arguments arguments = friction_arguments(state);
    arguments.forces[0].value = beyond_any_limit;
    friction->switch_state(arguments, friction_variables(state));
  }

  SlidingLink::Passage
  SlidingLink::passage_in(const State &state) const
  {
    const auto [s, force, moment] = load(state.own_unknowns);
    const unsigned int element = track->element_at(s, start + state.variables[n_chain_variables]);
    return {state.own_unknowns[n_chain_unknowns], element, track->at(s, element),
            (SectionVector() << to_eigen(force), to_eigen(moment)).finished()};
  }

  PassingSection::Nodes
  SlidingLink::changes_at(const Track::Place &place, const State &state)
  {
    PassingSection::Nodes changes(9, place.weights.cols());
    for (Index v = 0; v < changes.size() / 3; ++v)
      changes.col(v / 3).segment<3>(3 * (v % 3)) =
        to_eigen(state.body_vectors[3 * place.first_node + v]);
    return changes;
  }

  Constraint::State
  SlidingLink::chain_state(const State &state) const
  {
    const auto [travel, element, place, g] = passage_in(state);
    const PassingSection::Nodes at_rest = track->at_rest(place);
    const PassingSection::Nodes changes = changes_at(place, state);
    const Eigen::Matrix<double, 9, 3> passed = at_rest.lazyProduct(place.weights.transpose());
    PassingSection::Vectors change = changes * place.weights.row(0).transpose() +
                                     PassingSection(place, at_rest + changes, g).missed_motion();
    if (std::abs(travel) < short_way * track->element_length(element))
      change += travel * (passed.col(1) - travel / 2 * passed.col(2));
    else
      change += passed.col(0) - at_start;

    State own{
      state.load_factor,
      state.joints,
      {to_tensor(change.head<3>()), to_tensor(change.segment<3>(3)), to_tensor(change.tail<3>())},
      {state.own_unknowns.begin(), state.own_unknowns.begin() + n_chain_unknowns},
      {state.multipliers.begin() + first_equation, state.multipliers.end()},
      {state.variables.begin(), state.variables.begin() + n_chain_variables},
      state.time,
      state.needs_hessian,
      state.constant_factor};
    return own;
  }

  Constraint::State
  SlidingLink::chain_state(const State &state, Step &own_step) const
  {
    // The chain has no spring or dashpot on the section, so it needs no rates or lags for that.
    const auto for_chain = [&](const std::vector<double> &numbers)
    {
      std::vector<double> own(numbers.empty() ? 0 : first_chain_unknown + n_chain_unknowns);
      for (unsigned int column = 0; column < own.size(); ++column)
        own[column] = is_of_section(column) ? 0 : numbers[column_of(column)];
      return own;
    };
    State own = chain_state(state);
    own.rates = for_chain(state.rates);
    if (const Step *step = state.step)
    {
      own_step = {step->weights, chain_state(step->start), for_chain(step->lags), step->may_switch};
      own_step.start.rates = for_chain(step->start.rates);
      own.step = &own_step;
    }
    return own;
  }

  Track::Place
  SlidingLink::mean_place(const Passage &first, const Passage &last) const
  {
    const auto [low, high] = std::minmax(first.place.first_node, last.place.first_node);
    const Track::Place a = first.place.widened(low, high + first.place.weights.cols());
    const Track::Place b = last.place.widened(low, high + last.place.weights.cols());
    Track::Place mean{low, (a.weights + b.weights) / 2, {}};
    for (std::size_t k = 0; k < 3; ++k)
      mean.compliance[k] = (a.compliance[k] + b.compliance[k]) / 2;
    if (const double way = last.travel - first.travel;
        std::abs(way) > 10 * short_way * track->element_length(last.element))
    {
      // The mean slope changes with the end of the way like half of a second derivative.
      const auto set_slopes = [way](const auto &from, const auto &to, const auto &slope_at_end,
                                    auto &&slope, auto &&second)
      {
        slope = (to - from) / way;
        second = 2 * (slope_at_end - slope) / way;
      };
      set_slopes(a.weights.row(0), b.weights.row(0), b.weights.row(1), mean.weights.row(1),
                 mean.weights.row(2));
      set_slopes(a.compliance[0], b.compliance[0], b.compliance[1], mean.compliance[1],
                 mean.compliance[2]);
    }
    return mean;
  }

  SectionVector
  SlidingLink::acting_load(const State &state) const
  {
    SectionVector scaled = SectionVector::Map(&state.own_unknowns[n_chain_unknowns + 1]);
    if (const Step *step = state.step)
      scaled = step->weights.end() * scaled +
               (1 - step->weights.end()) *
                 SectionVector::Map(&step->start.own_unknowns[n_chain_unknowns + 1]) -
               SectionVector::Map(&step->lags[travel_column + 1]);
    return scaled.cwiseQuotient(track->typical_compliance);
  }

  void
  SlidingLink::add_chain(const State &state, Linearization &result) const
  {
    const State &earlier = state.step != nullptr ? state.step->start : state;
    const Passage first = passage_in(earlier);
    const Passage last = passage_in(state);
    const Track::Place place = mean_place(first, last);
    const PassingSection section(
      place, track->at_rest(place) + (changes_at(place, earlier) + changes_at(place, state)) / 2,
      (first.load + last.load) / 2);

    // These are the columns of the section's coordinates, and the factors from those to ours.
    const auto n = static_cast<unsigned int>(9 * place.weights.cols());
    std::vector<unsigned int> columns(n + 7);
    std::iota(columns.begin(), columns.end() - 7, first_vector_column + 9 * place.first_node);
    std::iota(columns.end() - 7, columns.end(), travel_column);
    VectorXd factors = VectorXd::Ones(n + 7);
    factors.tail<6>() = track->typical_compliance.cwiseInverse();
    const MatrixXd derivatives = section.derivatives() * factors.asDiagonal();

    Step step;
    const State own = chain_state(state, step);
    const Linearization of_chain = chain->linearize(own);
    std::ranges::copy(of_chain.values, &result.values[first_equation]);
    result.energy += of_chain.energy;
    for (const auto &[column, force] : of_chain.forces)
      result.forces.emplace_back(column_of(column), force);

    // The chain's equations are linear in the section's vectors, and six of them have those.
    Eigen::Matrix<double, 6, 9> by_section = Eigen::Matrix<double, 6, 9>::Zero();
    for (const auto &[row, column, value] : of_chain.jacobian)
      if (is_of_section(column))
        by_section(row, column - first_vector_column) += value;
      else
        result.jacobian.push_back({first_equation + row, column_of(column), value});
    const MatrixXd jacobian = by_section.lazyProduct(derivatives);
    for (unsigned int row = 0; row < 6; ++row)
      for (unsigned int k = 0; k < n + 7; ++k)
        result.jacobian.push_back({first_equation + row, columns[k], jacobian(row, k)});
    if (!state.needs_hessian)
      return;

    for (const auto &[row, column, value] : of_chain.hessian)
      if (!is_of_section(row) && !is_of_section(column))
        result.hessian.push_back({column_of(row), column_of(column), value});
    std::map<unsigned int, VectorXd> with_section;
    for (const auto &[row, column, value] : of_chain.hessian)
      if (is_of_section(column))
        with_section.try_emplace(column_of(row), VectorXd::Zero(n + 7)).first->second +=
          value * derivatives.row(column - first_vector_column);
    for (const auto &[row, values] : with_section)
      for (unsigned int k = 0; k < n + 7; ++k)
        result.hessian.insert(result.hessian.end(),
                              {{row, columns[k], values[k]}, {columns[k], row, values[k]}});

    // Nodes of different elements have no place in the tangent. Only a step in time couples them,
    // and its tangent is approximate anyway.
    const MatrixXd second = (state.step != nullptr ? 0.5 : 1.) * factors.asDiagonal() *
                            section.second_derivatives(by_section.transpose() *
                                                       SectionVector::Map(own.multipliers.data())) *
                            factors.asDiagonal();
    for (unsigned int i = 0; i < n + 7; ++i)
      for (unsigned int j = 0; j < n + 7; ++j)
        if (i >= n || j >= n || (first.element == last.element && i % 9 >= 3 && j % 9 >= 3))
          result.hessian.push_back({columns[i], columns[j], second(i, j)});
  }

  void
  SlidingLink::add_missed_spring(const State &state, Linearization &result) const
  {
    const Passage first = passage_in(state.step != nullptr ? state.step->start : state);
    const Passage last = passage_in(state);
    const std::array<SectionMatrix, 3> C = mean_place(first, last).compliance;
    result.forces.emplace_back(
      travel_column, (first.load.dot(C[1] * first.load) + last.load.dot(C[1] * last.load)) / 4);

    const SectionVector &typical = track->typical_compliance;
    const SectionVector forces = (C[0] * acting_load(state)).cwiseQuotient(typical);
    const double weight = state.step != nullptr ? state.step->weights.end() : 1;
    for (unsigned int i = 0; i < 6; ++i)
    {
      result.forces.emplace_back(travel_column + 1 + i, forces[i]);
      for (unsigned int j = 0; j < 6; ++j)
        result.hessian.push_back({travel_column + 1 + i, travel_column + 1 + j,
                                  weight * C[0](i, j) / (typical[i] * typical[j])});
    }

    const SectionVector change = last.load - first.load;
    const SectionVector lag = last.load - (1 - weight) * change - acting_load(state);
    result.energy += {last.load.dot(last.place.compliance[0] * last.load) / 2,
                      change.dot(C[0] * change), lag.dot(C[0] * change)};
  }

  Friction::Arguments
  SlidingLink::friction_arguments(const State &state) const
  {
    Friction::Arguments arguments{
      {Coordinate::plain(travel_column + 7, state.own_unknowns[n_chain_unknowns + 7])},
      {Coordinate::own_unknown(state, travel_column, n_chain_unknowns)},
      {}};
    const double weight = state.step != nullptr ? state.step->weights.end() : 1;
    for (unsigned int d = 0; d < 2; ++d)
      arguments.normal_forces
        .emplace_back(Coordinate::plain(travel_column + 1 + d, acting_load(state)[d]))
        .gradient *= weight / track->typical_compliance[d];
    return arguments;
  }

  void
  SlidingLink::add_travel(const State &state, Linearization &result) const
  {
    const Coordinate travel = Coordinate::own_unknown(state, travel_column, n_chain_unknowns);
    if (const auto &prescribed = releases.motion[Releases::along])
      travel.add_prescribed(0, *prescribed, state, result);
    if (const auto &stiffness = releases.stiffness[Releases::along])
      travel.add_spring(*stiffness, result);
    if (const auto &damping = releases.damping[Releases::along])
      travel.add_dashpot(*damping, state, result);
    unsigned int equation = first_equation + n_chain_equations;
    for (const Gapped::Gap &stop : releases.gaps_of(Releases::along))
    {
      const double bound = releases.stop_at(Releases::along, stop.sign).value();
      travel.add_equation(equation, state.constant_factor * bound, state.multipliers[equation],
                          result);
      ++equation;
    }
    if (friction)
      friction->linearize(friction_arguments(state), friction_variables(state), result);
  }

  void
  SlidingLink::add_all_places(Linearization &result) const
  {
    std::set<unsigned int> partners;
    for (const auto &[row, column, value] : result.hessian)
      if (const auto is_nodal = [&](const unsigned int k)
          { return k >= first_vector_column && k < first_own_column; };
          is_nodal(column) && !is_nodal(row))
        partners.insert(row);
    for (unsigned int column = first_vector_column; column < first_own_column; ++column)
    {
      for (unsigned int row = 0; row < 6; ++row)
        result.jacobian.push_back({first_equation + row, column, 0});
      for (const unsigned int row : partners)
        result.hessian.insert(result.hessian.end(), {{row, column, 0}, {column, row, 0}});
    }
  }

  Constraint::Linearization
  SlidingLink::linearize(const State &state) const
  {
    Linearization result;
    result.values.resize(first_equation + n_chain_equations +
                         releases.gaps_of(Releases::along).size());
    add_chain(state, result);
    add_missed_spring(state, result);
    add_travel(state, result);
    if (state.step == nullptr && as_vector(state.own_unknowns).isZero(0))
      add_all_places(result);
    return result;
  }

  bool
  SlidingLink::advance(State &state, const std::span<const double> own_increment) const
  {
    bool has_switched = false;
    if (n_chain_variables > 0)
    {
      Step step;
      State own = chain_state(state, step);
      has_switched = chain->advance(own, own_increment);
      std::ranges::copy(own.variables, state.variables.begin());
    }

    // The slopes of two elements differ a little where they meet. If the element changed right
    // there, Newton's method could swing between the two for ever.
    const Passage now = passage_in(state);
    double &entered = state.variables[n_chain_variables];
    if (now.element != track->element_at(start + entered, start + entered))
      entered = now.travel;

    if (friction && (state.step == nullptr || state.step->may_switch))
      has_switched = friction->switch_state(friction_arguments(state), friction_variables(state)) ||
                     has_switched;
    return has_switched;
  }

  void
  SlidingLink::accept(State &state) const
  {
    if (n_chain_variables > 0)
    {
      State own = chain_state(state);
      chain->accept(own);
      std::ranges::copy(own.variables, state.variables.begin());
    }
    if (friction)
      friction->accept(friction_arguments(state), friction_variables(state));
  }

  double
  SlidingLink::share_before_missed_slip(const State &first,
                                        const State &last,
                                        const double negligible_force) const
  {
    const double of_chain =
      chain->share_before_missed_slip(chain_state(first), chain_state(last), negligible_force);
    if (!friction)
      return of_chain;
    return std::min(
      of_chain, friction->share_before_missed_slip(
                  friction_arguments(first), friction_arguments(last),
                  std::span(last.variables).subspan(n_chain_variables + 1, Friction::n_variables),
                  negligible_force));
  }

  bool
  SlidingLink::is_spurious(const State &state) const
  {
    return chain->is_spurious(chain_state(state));
  }

  double
  SlidingLink::largest_load_step() const
  {
    return chain->largest_load_step();
  }

  std::string
  SlidingLink::equation_name(const unsigned int equation) const
  {
    if (equation < first_equation)
      return "motion s";
    return equation < first_equation + n_chain_equations ?
             chain->equation_name(equation - first_equation) :
             "stop s";
  }

  LinkConstraint::Motion
  SlidingLink::motion(const State &state) const
  {
    Motion result = chain->motion(chain_state(state));
    result.relative.travel = state.own_unknowns[n_chain_unknowns];
    result.relative.is_slipping =
      result.relative.is_slipping || (friction && Friction::is_slipping(friction_variables(state)));
    return result;
  }
} // namespace Tenon::internal
