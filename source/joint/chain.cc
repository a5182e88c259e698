#include "base/vector_at.h"
#include "joint/chain.h"

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// The variables are the three released rotations in the present state, the same in the last
    /// accepted state, and then those of each group of friction.
    constexpr std::size_t first_accepted = 3;
    constexpr std::size_t first_friction = 6;

    /**
     * The equations cannot tell an angle from one that is a whole turn larger, so a hinge that
     * turns by half a turn in one step could miscount its turns. This limit stays short of that.
     */
    constexpr double largest_hinge_step = 0.75 * std::numbers::pi;

    unsigned int
    position_in(const std::vector<unsigned int> &list, const unsigned int component)
    {
      Assert(std::ranges::count(list, component) == 1, dealii::ExcInternalError());
      return std::ranges::find(list, component) - list.begin();
    }

    template <typename Variables>
    auto
    friction_variables(Variables &variables, const std::size_t group)
    {
      Assert(first_friction + (group + 1) * Friction::n_variables <= variables.size(),
             dealii::ExcMessage("The state lacks the variables of the friction."));
      return std::span(variables).subspan(first_friction + group * Friction::n_variables,
                                          Friction::n_variables);
    }
  } // namespace

  const std::vector<std::string> &
  release_names()
  {
    static const std::vector<std::string> names = {"u1", "u2", "u3", "r1", "r2", "r3"};
    return names;
  }

  Chain::Chain(const Vector3 &arm,
               const Matrix3 &frame,
               const Releases &releases,
               const double length_scale)
    : frame(frame)
    , arm(arm)
  {
    static const auto rigid = std::make_shared<const Mobility>(Releases(), 1);
    mobility = std::ranges::count(releases.released, true) == 0 ?
                 rigid :
                 std::make_shared<const Mobility>(releases, length_scale);
  }

  void
  Chain::set_end(const Layout &end)
  {
    n_end_equations = end.n_equations;
    AssertIndexRange(end.joints.size(), joints.size() + 1);
    n_joints = end.joints.size();
    std::ranges::copy(end.joints, joints.begin());
    n_body_vectors = end.body_vectors.size();
    body_terms.reserve(n_body_vectors);
    for (unsigned int v = 0; v < n_body_vectors; ++v)
      for (const auto &[dofs, weight] : end.body_vectors[v])
        body_terms.push_back({dofs, v, weight});
  }

  const Matrix3 &
  Chain::axes() const
  {
    const std::optional<Matrix3> &own = mobility->axes;
    return own ? *own : frame;
  }

  Chain::Mobility::Mobility(Releases given, const double length_scale)
    : releases(std::move(given))
    , stops(releases.gaps())
  {
    if (!releases.axes.empty())
      axes = releases.directions({});
    group_friction(length_scale);
    const bool needs_pressure =
      std::ranges::any_of(std::span(releases.friction).first(6), &std::optional<double>::has_value);
    for (unsigned int i = 0; i < 6; ++i)
    {
      const bool is_held = needs_pressure && i < 3 && !releases.released[i];
      if (releases.released[i] || is_held)
        moving.push_back(i);
      if (releases.friction[i] || releases.slip_force[i] || is_held)
        forced.push_back(i);
      if (releases.motion[i])
        driven.push_back(i);
    }
  }

  void
  Chain::Mobility::group_friction(const double length_scale)
  {
    const auto law_of = [&](const unsigned int i)
    {
      return std::tuple(releases.friction[i].value_or(0), releases.slip_force[i].value_or(0), i < 3,
                        releases.motion[i].has_value());
    };
    for (unsigned int i = 0; i < 6; ++i)
    {
      const auto [coefficient, slip_force, is_slide, is_driven] = law_of(i);
      if (coefficient == 0 && slip_force == 0)
        continue;
      const auto same =
        std::ranges::find(friction_groups, law_of(i),
                          [&](const FrictionGroup &group) { return law_of(group.components[0]); });
      if (same != friction_groups.end())
        same->components.push_back(i);
      else
        friction_groups.push_back(
          {{coefficient, slip_force, negligible_slip * (is_slide ? length_scale : 1), is_driven},
           {i}});
    }
  }

  unsigned int
  Chain::first_own_column() const
  {
    return 6 * n_joints + 3 * n_body_vectors;
  }

  bool
  Chain::is_ball() const
  {
    return mobility->releases.released[3] && mobility->releases.released[4] &&
           mobility->releases.released[5];
  }

  Constraint::Layout
  Chain::layout() const
  {
    Layout all{n_end_equations,
               {joints.begin(), joints.begin() + n_joints},
               std::vector<BodyVector>(n_body_vectors)};
    for (const BodyTerm &term : body_terms)
      all.body_vectors[term.vector].emplace_back(term.dofs, term.weight);
    all.n_equations += mobility->driven.size() + stops().size();
    for (const unsigned int i : mobility->moving)
    {
      if (mobility->releases.stiffness[i] || mobility->releases.motion[i] ||
          std::ranges::count(mobility->forced, i) > 0)
        all.resisted_coordinates.push_back(first_own_column() + all.own_unknowns.size());
      all.own_unknowns.push_back(i < 3 ? Quantity::length : Quantity::angle);
    }
    all.own_unknowns.insert(all.own_unknowns.end(), mobility->forced.size(), Quantity::force);
    all.n_variables = mobility->moving.empty() ?
                        0 :
                        first_friction + Friction::n_variables * mobility->friction_groups.size();
    for (const unsigned int i : mobility->driven)
      all.schedules.push_back(mobility->releases.motion[i].value());
    all.is_path_dependent = !mobility->friction_groups.empty();
    all.follows_time_steps = true;
    return all;
  }

  Coordinate
  Chain::coordinate(const State &state, const unsigned int component) const
  {
    if (component < 3 || !is_ball())
    {
      const unsigned int k = position_in(mobility->moving, component);
      return Coordinate::own_unknown(state, first_own_column() + k, k);
    }
    const auto at = [&](const State &own)
    {
      return Coordinate::of_rotation_vector(first_own_column() + position_in(mobility->moving, 3),
                                            vector_at(own.variables, 0), component - 3);
    };
    if (state.step == nullptr)
      return at(state);
    const Rotation turn = Rotation(vector_at(state.variables, 0)) *
                          Rotation(vector_at(state.step->start.variables, 0)).inverse();
    return at(state).over(*state.step, at(state.step->start),
                          std::copysign(2., turn.scalar_part) * turn.vector_part);
  }

  Coordinate
  Chain::force_on(const State &state, const unsigned int component) const
  {
    const unsigned int k = mobility->moving.size() + position_in(mobility->forced, component);
    return Coordinate::plain(first_own_column() + k, state.own_unknowns[k]);
  }

  Friction::Arguments
  Chain::friction_arguments(const State &state, const FrictionGroup &group) const
  {
    Friction::Arguments arguments;
    for (const unsigned int i : group.components)
    {
      arguments.forces.push_back(force_on(state, i));
      arguments.motions.push_back(coordinate(state, i));
    }
    for (const unsigned int i : mobility->forced)
      if (!mobility->releases.released[i])
        arguments.normal_forces.push_back(force_on(state, i));
    return arguments;
  }

  Chain::Pose
  Chain::pose_at(const State &state) const
  {
    const Rotation &R = state.joints[0].rotation;
    Pose pose{{R}, {R}, {}, {}, {}, {state.joints.back().rotation}};
    pose.joint_turns.add_ball(3, dealii::unit_symmetric_tensor<3>());
    pose.end_turns = pose.joint_turns;

    // The axis of each hinge is carried along by the joint and by the hinges before it.
    for (unsigned int k = 0; k < mobility->moving.size(); ++k)
    {
      const Vector3 &axis = axes()[mobility->moving[k] % 3];
      if (mobility->moving[k] < 3)
        pose.slide += state.own_unknowns[k] * axis;
      else if (!is_ball())
      {
        pose.end_turns.add_hinge(first_own_column() + k, pose.of_end(axis));
        pose.of_end.end = pose.of_end.end * Rotation(state.own_unknowns[k] * axis);
      }
    }
    if (is_ball())
    {
      // The rotation vector of a ball is stored by its components along the release axes.
      Matrix3 directions;
      for (unsigned int d = 0; d < 3; ++d)
        directions[d] = R(axes()[d]);
      pose.end_turns.add_ball(first_own_column() + position_in(mobility->moving, 3), directions);
      pose.of_end.end = R * Rotation(vector_at(state.variables, 0) * axes());
    }
    return pose;
  }

  Chain::Pose
  Chain::mean_pose(const State &state) const
  {
    const State &start = state.step->start;
    const Pose first = pose_at(start);
    Pose pose = pose_at(state);
    pose.of_joint.start = first.of_joint.end;
    pose.of_other.start = first.of_other.end;
    pose.excess_reach = pose.of_joint.swing_of(pose.slide - first.slide) / 4;
    pose.slide = (first.slide + pose.slide) / 2;

    // A relative turn with the quaternion (s, u) adds 2 mean(u) / (s_1 s_2) to the Cayley vector of
    // the frame that carries it. Here s_1 and s_2 are the scalar parts of the turns of the two
    // frames.
    const auto factor_between = [](const MeanRotation &inner, const MeanRotation &outer)
    { return 1 / std::abs(inner.turn().scalar_part * outer.turn().scalar_part); };
    MeanRotation carrier = pose.of_joint;
    pose.of_end.start = first.of_end.end;
    for (unsigned int k = 0, turn = 3; k < mobility->moving.size(); ++k)
      if (const Vector3 &axis = axes()[mobility->moving[k] % 3];
          mobility->moving[k] >= 3 && is_ball())
        pose.end_turns.all[turn++].direction = factor_between(carrier, pose.of_end) * carrier(axis);
      else if (mobility->moving[k] >= 3)
      {
        const MeanRotation carried{carrier.end * Rotation(state.own_unknowns[k] * axis),
                                   carrier.start.value() * Rotation(start.own_unknowns[k] * axis)};
        const double half = (state.own_unknowns[k] - start.own_unknowns[k]) / 2;
        pose.end_turns.all[turn++].direction = (half != 0 ? std::sin(half) / half : 1) *
                                               factor_between(carrier, carried) * carrier(axis);
        carrier = carried;
      }
    return pose;
  }

  void
  Chain::linearize_chain(const State &state, Linearization &result) const
  {
    if (state.step == nullptr)
      return linearize_end(state, pose_at(state), result);

    State other = state.step->middle(state);
    linearize_end(other, mean_pose(state), result);
    for (Linearization::Entry &entry : result.hessian)
      entry.value /= 2;

    other = state;
    other.needs_hessian = false;
    Linearization at_end{std::vector<double>(result.values.size()), {}, {}, {}};
    at_end.jacobian.reserve(result.jacobian.size());
    linearize_end(other, pose_at(state), at_end);
    result.values = std::move(at_end.values);
  }

  void
  Chain::add_rigid_motion(const State &state,
                          const Pose &pose,
                          const unsigned int first_equation,
                          const unsigned int column,
                          const Vector3 &displacement,
                          const double share,
                          const Vector3 &lever,
                          Linearization &result) const
  {
    // The equations are written in changes since rest, so that small motions keep their digits.
    const Vector3 reach = share * (arm + pose.slide);
    const Vector3 gap = displacement - share * (state.joints[0].displacement + pose.slide) -
                        pose.of_joint.change_of(reach) - pose.of_end.change_of(lever);
    const Vector3 force = vector_at(state.multipliers, first_equation);
    for (unsigned int d = 0; d < 3; ++d)
    {
      result.values[first_equation + d] = gap[d];
      result.jacobian.push_back({first_equation + d, column + d, 1});
      result.jacobian.push_back({first_equation + d, d, -share});
    }

    // The equations contain -R reach and -R Q lever. Without released turns, both turn as one
    // vector.
    const auto add_turning = [&](const Turns &turns, const Vector3 &vector)
    {
      for (unsigned int d = 0; d < 3; ++d)
        turns.add_gradient(first_equation + d, -dealii::Point<3>::unit_vector(d), vector, result);
      if (state.needs_hessian)
        turns.add_hessian(-force, vector, result);
    };
    if (pose.end_turns.all.size() == pose.joint_turns.all.size())
      add_turning(pose.joint_turns, pose.of_joint(reach + lever) + share * pose.excess_reach);
    else
    {
      add_turning(pose.joint_turns, pose.of_joint(reach) + share * pose.excess_reach);
      add_turning(pose.end_turns, pose.of_end(lever));
    }

    // The derivative by a slide is t = -share R a_k. As the joint turns, t changes by theta x t,
    // which gives the Hessian t x force between the slide and theta. Over a step, t gives up what
    // the excess reach has gained.
    for (unsigned int k = 0; k < mobility->moving.size() && mobility->moving[k] < 3; ++k)
    {
      const Vector3 &axis = axes()[mobility->moving[k]];
      const Vector3 t =
        -share *
        (pose.of_joint(axis) -
         cross_product_3d(pose.of_joint.turn().cayley_vector(), pose.of_joint.swing_of(axis)) / 4);
      for (unsigned int d = 0; d < 3; ++d)
        result.jacobian.push_back({first_equation + d, first_own_column() + k, t[d]});
      result.add_symmetric_pair(first_own_column() + k, 3, cross_product_3d(t, force));
    }
  }

  Constraint::Linearization
  Chain::linearize(const State &state) const
  {
    // A constraint that wraps a chain may append unknowns and equations of its own.
    Assert(state.own_unknowns.size() >= mobility->moving.size() + mobility->forced.size() &&
             state.multipliers.size() >= n_end_equations + mobility->driven.size(),
           dealii::ExcMessage("The state does not fit the layout of the constraint."));

    Linearization result;
    result.jacobian.reserve(72);
    result.hessian.reserve(state.needs_hessian ? 128 : 0);
    result.values.resize(n_end_equations + mobility->driven.size() + stops().size());
    linearize_chain(state, result);

    unsigned int equation = n_end_equations;
    for (const unsigned int i : mobility->moving)
    {
      if (const auto &motion = mobility->releases.motion[i])
      {
        coordinate(state, i).add_prescribed(equation, *motion, state, result);
        ++equation;
      }
      if (const auto &stiffness = mobility->releases.stiffness[i])
        coordinate(state, i).add_spring(*stiffness, result);
      if (const auto &damping = mobility->releases.damping[i])
        coordinate(state, i).add_dashpot(*damping, state, result);
      if (!mobility->releases.released[i])
      {
        // The force acts on the slide, and its own equation is -slide = 0. The sign is the one that
        // sticking friction has, and keeps the sign of the determinant.
        const Coordinate slide = coordinate(state, i);
        const Coordinate force = force_on(state, i);
        slide.add_force(force.value, result);
        slide.add_stiffness(force, 1, result);
        force.add_force(-slide.value, result);
        force.add_stiffness(slide, -1, result);
      }
    }
    for (const Gapped::Gap &stop : stops())
    {
      const double bound = mobility->releases.stop_at(stop.component, stop.sign).value();
      coordinate(state, stop.component)
        .add_equation(equation, state.constant_factor * bound, state.multipliers[equation], result);
      ++equation;
    }
    for (std::size_t g = 0; g < mobility->friction_groups.size(); ++g)
      mobility->friction_groups[g].law.linearize(
        friction_arguments(state, mobility->friction_groups[g]),
        friction_variables(state.variables, g), result);
    return result;
  }

  bool
  Chain::advance(State &state, const std::span<const double> own_increment) const
  {
    if (is_ball())
    {
      // The increment turns the ball further. Of all rotation vectors of the result, the one
      // nearest to the last accepted state continues the path.
      const Rotation turned =
        Rotation::of_increment(vector_at(own_increment, position_in(mobility->moving, 3))) *
        Rotation(vector_at(state.variables, 0));
      const Vector3 phi = turned.rotation_vector(vector_at(state.variables, first_accepted));
      std::copy_n(phi.begin_raw(), 3, state.variables.begin());
    }
    else
      for (unsigned int k = 0; k < mobility->moving.size(); ++k)
        if (mobility->moving[k] >= 3)
          state.variables[mobility->moving[k] - 3] = state.own_unknowns[k];

    if (state.step != nullptr && !state.step->may_switch)
      return false;

    bool has_switched = false;
    for (std::size_t g = 0; g < mobility->friction_groups.size(); ++g)
      has_switched = mobility->friction_groups[g].law.switch_state(
                       friction_arguments(state, mobility->friction_groups[g]),
                       friction_variables(state.variables, g)) ||
                     has_switched;
    return has_switched;
  }

  void
  Chain::accept(State &state) const
  {
    std::copy_n(state.variables.begin(), 3, &state.variables[first_accepted]);
    for (std::size_t g = 0; g < mobility->friction_groups.size(); ++g)
      mobility->friction_groups[g].law.accept(
        friction_arguments(state, mobility->friction_groups[g]),
        friction_variables(state.variables, g));
  }

  double
  Chain::share_before_missed_slip(const State &start,
                                  const State &end,
                                  const double negligible_force) const
  {
    double share = 1;
    for (std::size_t g = 0; const FrictionGroup &group : mobility->friction_groups)
      share = std::min(share, group.law.share_before_missed_slip(
                                friction_arguments(start, group), friction_arguments(end, group),
                                friction_variables(end.variables, g++), negligible_force));
    return share;
  }

  bool
  Chain::is_spurious(const State &state) const
  {
    const bool has_spun =
      !mobility->moving.empty() && !is_ball() &&
      (vector_at(state.variables, 0) - vector_at(state.variables, first_accepted)).norm() >
        largest_hinge_step;
    return has_spun || is_end_flipped(state, pose_at(state));
  }

  double
  Chain::largest_load_step() const
  {
    double rate = 0;
    for (const unsigned int i : mobility->driven)
      rate = std::hypot(rate, i < 3 ? 0 : mobility->releases.motion[i].value().largest_rate());
    return load_step_for_turning(rate);
  }

  std::string
  Chain::end_equation_name(const unsigned int equation) const
  {
    return equation < 3 ? "position" : "orientation";
  }

  std::string
  Chain::equation_name(const unsigned int equation) const
  {
    if (equation < n_end_equations)
      return end_equation_name(equation);
    const std::vector<unsigned int> &driven = mobility->driven;
    const unsigned int k = equation - n_end_equations;
    return k < driven.size() ? "motion " + release_names()[driven[k]] :
                               "stop " + release_names()[stops()[k - driven.size()].component];
  }

  LinkConstraint::Motion
  Chain::motion(const State &state) const
  {
    const Vector3 slide = pose_at(state).slide;
    Motion result{
      state.joints[0].rotation.change_of(arm + slide) + slide,
      -(axes() * (arm + slide)),
      {axes() * slide, mobility->moving.empty() ? Vector3() : vector_at(state.variables, 0)}};
    for (std::size_t g = 0; g < mobility->friction_groups.size(); ++g)
      result.relative.is_slipping = result.relative.is_slipping ||
                                    Friction::is_slipping(friction_variables(state.variables, g));
    return result;
  }

  std::unique_ptr<LinkConstraint>
  with_stops(std::unique_ptr<Chain> chain)
  {
    std::vector<Gapped::Gap> stops = chain->stops();
    return Gapped::around<LinkConstraint>(std::move(chain), std::move(stops));
  }
} // namespace Tenon::internal
