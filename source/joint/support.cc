#include "base/vector_at.h"
#include "joint/axes.h"
#include "joint/coordinate.h"
#include "joint/support.h"

namespace Tenon::internal
{
  Support::Support(const Joint &joint, const unsigned int index)
    : axes(frame_of_axes(joint.support_axes))
    , index(index)
    , displacement(joint.displacement)
    , rotation(joint.rotation)
    , stiffness(joint.stiffness)
    , damping(joint.damping)
    , has_own_axes(!joint.support_axes.empty())
  {
    for (unsigned int i = 0; i < 6; ++i)
      if (joint.fixed[i] && joint.one_way[i] == 0)
        components.push_back(i);
    for (unsigned int i = 0; i < 6; ++i)
      if (joint.one_way[i] != 0)
        components.push_back(i);
  }

  std::unique_ptr<Constraint>
  Support::create(const Joint &joint, const unsigned int index)
  {
    std::vector<Gapped::Gap> gaps;
    for (unsigned int i = 0; i < 6; ++i)
      if (joint.one_way[i] != 0)
        gaps.push_back({i, joint.one_way[i]});
    return Gapped::around<Constraint>(std::make_unique<Support>(joint, index), std::move(gaps));
  }

  Constraint::Layout
  Support::layout() const
  {
    Layout result{static_cast<unsigned int>(components.size()), {index}};
    result.follows_time_steps = true;
    for (unsigned int i = 0; i < 6; ++i)
    {
      if (stiffness[i])
      {
        const bool is_one_way = std::ranges::count(components, i) > 0;
        result.resisted_coordinates.push_back(is_one_way ? 6 + result.own_unknowns.size() : i);
        if (is_one_way)
          result.own_unknowns.push_back(i < 3 ? Quantity::length : Quantity::angle);
        result.n_variables = 3;
      }
      if (damping[i])
        result.n_variables = 3;
      if (const Schedule &schedule = (i < 3 ? displacement : rotation).components[i % 3];
          !schedule.is_zero())
        result.schedules.push_back(schedule);
    }
    return result;
  }

  Vector3
  Support::rotation_vector(const State &state)
  {
    return state.joints[0].rotation.rotation_vector(vector_at(state.variables, 0));
  }

  void
  Support::accept(State &state) const
  {
    const Vector3 phi = rotation_vector(state);
    std::copy_n(phi.begin_raw(), 3, state.variables.begin());
  }

  Coordinate
  Support::coordinate(const State &state, const unsigned int component) const
  {
    const auto global = [&](const unsigned int d)
    {
      return component < 3 ? Coordinate::plain(d, state.joints[0].displacement[d]) :
                             Coordinate::of_rotation_vector(3, rotation_vector(state), d);
    };
    if (!has_own_axes)
      return global(component % 3);

    const Vector3 &axis = axes[component % 3];
    if (component < 3)
      return {axis * state.joints[0].displacement, 0, 3, axis};
    Coordinate sum{0, 3, 3};
    for (unsigned int d = 0; d < 3; ++d)
    {
      const Coordinate part = global(d);
      sum.value += axis[d] * part.value;
      sum.gradient += axis[d] * part.gradient;
      sum.hessian += axis[d] * part.hessian;
    }
    return sum;
  }

  Coordinate
  Support::tracked(const State &state, const unsigned int component) const
  {
    if (state.step == nullptr)
      return coordinate(state, component);
    const State &start = state.step->start;
    return coordinate(state, component)
      .over(*state.step, coordinate(start, component),
            (state.joints[0].rotation * start.joints[0].rotation.inverse()).cayley_vector());
  }

  void
  Support::add_fixed_rotation(const State &state,
                              const unsigned int row,
                              Linearization &result) const
  {
    // The equation is c = 2 v . a for the quaternion (s, v) of P^-1 R, which is the angle about the
    // axis a while that is small. To second order, exp(theta) has the quaternion (1 - theta^2 / 8,
    // theta / 2). Hence c has the gradient P (s a + v x a) and the Hessian -c I / 4.
    Rotation prescribed(rotation(state.instant()) * axes);
    Rotation excess = prescribed.inverse() * state.joints[0].rotation;
    const Vector3 &axis = axes[components[row] % 3];
    const double value = result.values[row] = 2 * excess.vector_part * axis;

    // The equation is linear in the quaternion, so over a step the gradient halfway does no work.
    Vector3 turn;
    if (state.step != nullptr)
    {
      const Rotation &start = state.step->start.joints[0].rotation;
      turn = (state.joints[0].rotation * start.inverse()).cayley_vector();
      prescribed = prescribed.halfway_to(Rotation(rotation(state.step->start.instant()) * axes));
      excess = prescribed.inverse() * state.joints[0].rotation.halfway_to(start);
    }
    const Vector3 gradient =
      prescribed(excess.scalar_part * axis + cross_product_3d(excess.vector_part, axis));
    result.add_gradient(row, 3, gradient);
    for (unsigned int i = 3; i < 6; ++i)
      result.hessian.push_back({i, i, -state.multipliers[row] * value / 4});
    if (const double work = -state.multipliers[row] * gradient * turn; rotation.is_zero())
      result.energy.dissipated -= work;
    else
      result.energy.work += work;
  }

  Constraint::Linearization
  Support::linearize(const State &state) const
  {
    Linearization result;
    result.values.resize(components.size());
    unsigned int n_extensions = 0;
    for (unsigned int row = 0; row < components.size(); ++row)
      if (const unsigned int i = components[row];
          const std::optional<double> &spring = stiffness[i])
      {
        const Coordinate extension = Coordinate::own_unknown(state, 6 + n_extensions, n_extensions);
        tracked(state, i).add_equation(row, extension.value, state.multipliers[row], result);
        result.jacobian.push_back({row, extension.first_column, -1});
        extension.add_spring(*spring, result);
        result.energy.dissipated -= state.multipliers[row] * extension.change;
        if (const auto &dashpot = damping[i])
          extension.add_dashpot(*dashpot, state, result);
        ++n_extensions;
      }
      else if (i < 3)
        tracked(state, i).add_prescribed(row, displacement.components[i], state, result);
      else
        add_fixed_rotation(state, row, result);

    for (unsigned int i = 0; i < 6; ++i)
    {
      // A spring that acts one way has taken its dashpot along.
      if (stiffness[i] && std::ranges::count(components, i) > 0)
        continue;
      if (const auto &spring = stiffness[i])
        tracked(state, i).add_spring(*spring, result);
      if (const auto &dashpot = damping[i])
        tracked(state, i).add_dashpot(*dashpot, state, result);
    }
    return result;
  }

  double
  Support::largest_load_step() const
  {
    const auto &[x, y, z] = rotation.components;
    return load_step_for_turning(std::hypot(x.largest_rate(), y.largest_rate(), z.largest_rate()));
  }

  std::string
  Support::equation_name(const unsigned int equation) const
  {
    return {"ur"[components[equation] / 3], "xyz"[components[equation] % 3]};
  }
} // namespace Tenon::internal
