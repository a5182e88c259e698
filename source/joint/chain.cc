#include "base/vector_at.h"
#include "joint/chain.h"

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// Variables: the released rotations now and at the last accepted state, then each friction's.
    constexpr std::size_t first_accepted = 3;
    constexpr std::size_t first_friction = 6;

    unsigned int
    position_in(const std::vector<unsigned int> &list, const unsigned int component)
    {
      return std::ranges::find(list, component) - list.begin();
    }

    template <typename Variables>
    auto
    friction_variables(Variables &variables, const std::size_t group)
    {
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

  Chain::Chain(const Vector3 &arm, const Matrix3 &frame, Releases given, const double length_scale)
    : arm(arm)
    , axes(frame)
    , releases(std::move(given))
  {
    if (!releases.axes.empty())
    {
      axes[0] = releases.axes[0] / releases.axes[0].norm();
      axes[2] = cross_product_3d(axes[0], releases.axes[1]);
      axes[2] /= axes[2].norm();
      axes[1] = cross_product_3d(axes[2], axes[0]);
    }
    group_friction(length_scale);
    const bool needs_pressure =
      std::ranges::any_of(releases.friction, &std::optional<double>::has_value);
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
  Chain::group_friction(const double length_scale)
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
          {{coefficient, slip_force, 1e-14 * (is_slide ? length_scale : 1), is_driven}, {i}});
    }
  }

  unsigned int
  Chain::first_own_column() const
  {
    return 6 * end_layout.joints.size() + 3 * end_layout.body_vectors.size();
  }

  bool
  Chain::is_ball() const
  {
    return releases.released[3] && releases.released[4] && releases.released[5];
  }

  Constraint::Layout
  Chain::layout() const
  {
    Layout all = end_layout;
    all.n_equations += driven.size();
    for (const unsigned int i : moving)
    {
      if (releases.stiffness[i] || releases.motion[i] || std::ranges::count(forced, i) > 0)
        all.resisted_coordinates.push_back(first_own_column() + all.own_unknowns.size());
      all.own_unknowns.push_back(i < 3 ? Quantity::length : Quantity::angle);
    }
    all.own_unknowns.insert(all.own_unknowns.end(), forced.size(), Quantity::force);
    all.n_variables =
      moving.empty() ? 0 : first_friction + Friction::n_variables * friction_groups.size();
    for (const unsigned int i : driven)
      all.schedules.push_back(releases.motion[i].value());
    all.is_path_dependent = !friction_groups.empty();
    return all;
  }

  Coordinate
  Chain::coordinate(const State &state, const unsigned int component) const
  {
    if (component >= 3 && is_ball())
      return Coordinate::of_rotation_vector(first_own_column() + position_in(moving, 3),
                                            vector_at(state.variables, 0), component - 3);
    const unsigned int k = position_in(moving, component);
    return Coordinate::plain(first_own_column() + k, state.own_unknowns[k]);
  }

  Coordinate
  Chain::force_on(const State &state, const unsigned int component) const
  {
    const unsigned int k = moving.size() + position_in(forced, component);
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
    for (const unsigned int i : forced)
      if (!releases.released[i])
        arguments.normal_forces.push_back(force_on(state, i));
    return arguments;
  }

  Chain::Pose
  Chain::pose_at(const State &state) const
  {
    const Rotation &R = state.joints[0].rotation;
    Pose pose{R, R, {}, {}, {}};
    pose.joint_turns.add_ball(3, dealii::unit_symmetric_tensor<3>());
    pose.end_turns = pose.joint_turns;
    for (unsigned int k = 0; k < moving.size(); ++k)
    {
      const Vector3 &axis = axes[moving[k] % 3];
      if (moving[k] < 3)
        pose.slide += state.own_unknowns[k] * axis;
      else if (!is_ball())
      {
        pose.end_turns.add_hinge(first_own_column() + k, pose.of_end(axis));
        pose.of_end = pose.of_end * Rotation(state.own_unknowns[k] * axis);
      }
    }
    if (is_ball())
    {
      Matrix3 directions;
      for (unsigned int d = 0; d < 3; ++d)
        directions[d] = R(axes[d]);
      pose.end_turns.add_ball(first_own_column() + position_in(moving, 3), directions);
      pose.of_end = R * Rotation(vector_at(state.variables, 0) * axes);
    }
    return pose;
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
    const auto add_turning = [&](const Turns &turns, const Vector3 &vector)
    {
      for (unsigned int d = 0; d < 3; ++d)
        turns.add_gradient(first_equation + d, -dealii::Point<3>::unit_vector(d), vector, result);
      turns.add_hessian(-force, vector, result);
    };
    if (pose.end_turns.all.size() == pose.joint_turns.all.size())
      add_turning(pose.joint_turns, pose.of_joint(reach + lever));
    else
    {
      add_turning(pose.joint_turns, pose.of_joint(reach));
      add_turning(pose.end_turns, pose.of_end(lever));
    }

    for (unsigned int k = 0; k < moving.size() && moving[k] < 3; ++k)
    {
      const Vector3 t = -share * pose.of_joint(axes[moving[k]]);
      for (unsigned int d = 0; d < 3; ++d)
        result.jacobian.push_back({first_equation + d, first_own_column() + k, t[d]});
      result.add_symmetric_pair(first_own_column() + k, 3, cross_product_3d(t, force));
    }
  }

  Constraint::Linearization
  Chain::linearize(const State &state) const
  {
    Linearization result;
    result.jacobian.reserve(72);
    result.hessian.reserve(128);
    result.values.resize(end_layout.n_equations + driven.size());
    linearize_end(state, pose_at(state), result);

    unsigned int equation = end_layout.n_equations;
    for (const unsigned int i : moving)
    {
      if (const auto &motion = releases.motion[i])
      {
        coordinate(state, i).add_equation(equation, (*motion)(state.load_factor),
                                          state.multipliers[equation], result);
        ++equation;
      }
      if (const auto &stiffness = releases.stiffness[i])
        coordinate(state, i).add_spring(*stiffness, result);
      if (!releases.released[i])
      {
        const Coordinate slide = coordinate(state, i);
        const Coordinate force = force_on(state, i);
        slide.add_force(force.value, result);
        slide.add_stiffness(force, 1, result);
        force.add_force(-slide.value, result);
        force.add_stiffness(slide, -1, result);
      }
    }
    for (std::size_t g = 0; g < friction_groups.size(); ++g)
      friction_groups[g].law.linearize(friction_arguments(state, friction_groups[g]),
                                       friction_variables(state.variables, g), result);
    return result;
  }

  bool
  Chain::advance(State &state, const std::span<const double> own_increment) const
  {
    if (is_ball())
    {
      const Rotation turned =
        Rotation::of_increment(vector_at(own_increment, position_in(moving, 3))) *
        Rotation(vector_at(state.variables, 0));
      const Vector3 phi = turned.rotation_vector(vector_at(state.variables, first_accepted));
      std::copy_n(phi.begin_raw(), 3, state.variables.begin());
    }
    else
      for (unsigned int k = 0; k < moving.size(); ++k)
        if (moving[k] >= 3)
          state.variables[moving[k] - 3] = state.own_unknowns[k];

    bool has_switched = false;
    for (std::size_t g = 0; g < friction_groups.size(); ++g)
      has_switched =
        friction_groups[g].law.switch_state(friction_arguments(state, friction_groups[g]),
                                            friction_variables(state.variables, g)) ||
        has_switched;
    return has_switched;
  }

  void
  Chain::accept(State &state) const
  {
    std::copy_n(state.variables.begin(), 3, &state.variables[first_accepted]);
    for (std::size_t g = 0; g < friction_groups.size(); ++g)
      friction_groups[g].law.accept(friction_arguments(state, friction_groups[g]),
                                    friction_variables(state.variables, g));
  }

  bool
  Chain::is_spurious(const State &state) const
  {
    // Beyond half a turn in one step, a hinge could miscount whole turns.
    const bool has_spun =
      !moving.empty() && !is_ball() &&
      (vector_at(state.variables, 0) - vector_at(state.variables, first_accepted)).norm() >
        0.75 * std::numbers::pi;
    return has_spun || is_end_flipped(state, pose_at(state));
  }

  double
  Chain::largest_load_step() const
  {
    double rate = 0;
    for (const unsigned int i : driven)
      rate = std::hypot(rate, i < 3 ? 0 : releases.motion[i].value().largest_rate());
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
    return equation < end_layout.n_equations ?
             end_equation_name(equation) :
             "motion " + release_names()[driven[equation - end_layout.n_equations]];
  }

  LinkConstraint::Motion
  Chain::motion(const State &state) const
  {
    const Vector3 slide = pose_at(state).slide;
    Motion result{state.joints[0].rotation.change_of(arm + slide) + slide,
                  -(axes * (arm + slide)),
                  {axes * slide, moving.empty() ? Vector3() : vector_at(state.variables, 0)}};
    for (std::size_t g = 0; g < friction_groups.size(); ++g)
      result.relative.is_slipping = result.relative.is_slipping ||
                                    Friction::is_slipping(friction_variables(state.variables, g));
    return result;
  }

  void
  ChainType::declare_parameters(ParameterSet &parameters)
  {
    releases.declare_parameters(parameters);
  }

  void
  ChainType::initialize()
  {
    releases.check();
  }

  bool
  ChainType::has_releases() const
  {
    return std::ranges::count(releases.released, true) > 0;
  }
} // namespace Tenon::internal
