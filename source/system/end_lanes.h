#pragma once

#include "base/lanes.h"
#include "system/rigid_end.h"

namespace Tenon::internal
{
  /**
   * A RigidEnd at the present state, for several beams at once. The end node's vector of mode m is
   *
   *   y_m = x (for m = 0 only) + exp(theta) (p_m + sum_s sigma_s w_sm),
   *
   * where x and theta are the joint's unknowns, p_m is the present lever, and w_s are the free
   * shapes. The end's reduced unknowns come in triples: the sigma_s, x, theta, and those of a
   * splice.
   */
  template <typename V>
  class EndLanes
  {
  public:
    using Vector = Triple<V>;

    EndLanes(const RigidEnd &end, const std::size_t n_modes, LaneScratch &scratch)
      : end(end)
      , n_modes(n_modes)
      , n_shapes(end.free_shapes.rows())
      , n_shared(end.splice.cols())
      , levers(scratch.take<Vector>(n_modes))
      , shapes(scratch.take<Vector>(n_shapes * n_modes))
      , shared(scratch.take<Vector>(n_shared))
      , local(scratch.take<Vector>(n_modes))
      , gaps(scratch.take<Vector>(n_modes))
    {
    }

    std::size_t
    n_free() const
    {
      return end.n_free_triples();
    }

    std::size_t
    n_reduced() const
    {
      return n_free() + 2 + n_shared;
    }

    void
    load(const std::size_t lane,
         const Vector3 &arm_at_rest,
         const double *joint_values,
         const Rotation &rotation,
         const double *shared_values)
    {
      arm.load_lane(lane, arm_at_rest.begin_raw());
      joint_displacement.load_lane(lane, joint_values);
      turn_scalar[lane] = rotation.scalar_part;
      turn_vector.load_lane(lane, rotation.vector_part.begin_raw());
      for (std::size_t k = 0; k < n_shared; ++k)
        shared[k].load_lane(lane, shared_values + 3 * k);
    }

    void
    load_start(const std::size_t lane, const double *joint_values, const Rotation &rotation)
    {
      joint_displacement.load_lane(lane, joint_values);
      turn_scalar[lane] = rotation.scalar_part;
      turn_vector.load_lane(lane, rotation.vector_part.begin_raw());
    }

    /**
     * After settle() and load_start(), take the null space of the link over a step in time. The
     * levers and the directions become their means, as in a MeanRotation. The free shapes go with
     * the dual basis of those directions, which are no longer orthonormal.
     */
    void
    take_means(const Vector *at_rest, const Vector *start, const std::size_t stride)
    {
      const Vector third = cross(at_rest[stride], at_rest[2 * stride]);
      auto &[a, b, c] = directions.columns;
      a = 0.5 * (a + at_rest[stride] + change_of(at_rest[stride]));
      b = 0.5 * (b + at_rest[2 * stride] + change_of(at_rest[2 * stride]));
      c = 0.5 * (c + third + change_of(third));
      const V inverse_volume = 1 / dot(a, cross(b, c));
      duals = {
        {inverse_volume * cross(b, c), inverse_volume * cross(c, a), inverse_volume * cross(a, b)}};

      for (std::size_t m = 0; m < end.n_turning_modes; ++m)
      {
        levers[m] = 0.5 * (levers[m] + start[m * stride] +
                           (m == 0 ? arm - joint_displacement : at_rest[m * stride]));
        for (std::size_t s = 0; s < n_shapes; ++s)
        {
          const double *w = end.free_shapes.data() + 3 * (s * end.n_turning_modes + m);
          shapes[s * n_modes + m] = duals * Vector{V{} + w[0], V{} + w[1], V{} + w[2]};
        }
      }
    }

    /// Find the nearest place of the end node that the link allows. Its modes lie @p stride apart.
    void
    settle(const Vector *at_rest, const Vector *displacement, const std::size_t stride)
    {
      const Vector &first = at_rest[stride];
      const Vector &second = at_rest[2 * stride];
      const Vector third = cross(first, second);
      directions = {
        {first + change_of(first), second + change_of(second), third + change_of(third)}};
      duals = directions;

      // Written in changes since rest, small motions keep their digits.
      for (std::size_t m = 0; m < end.n_turning_modes; ++m)
      {
        const Vector &lever = m == 0 ? arm : at_rest[m * stride];
        const Vector turned = change_of(lever);
        levers[m] = lever + turned;
        gaps[m] = (m == 0 ? joint_displacement + turned : turned) - displacement[m * stride];
        local[m] = directions.transposed_times(gaps[m]);
      }
      for (std::size_t s = 0; s < n_shapes; ++s)
      {
        const V amplitude = -row_times_local(end.amplitudes, s);
        for (std::size_t m = 0; m < end.n_turning_modes; ++m)
        {
          const double *w = end.free_shapes.data() + 3 * (s * end.n_turning_modes + m);
          const Vector &shape = shapes[s * n_modes + m] =
            directions * Vector{V{} + w[0], V{} + w[1], V{} + w[2]};
          levers[m].add(amplitude, shape);
          gaps[m].add(amplitude, shape);
        }
      }
      for (std::size_t m = end.n_turning_modes; m < n_modes; ++m)
        gaps[m] = from_splice(m, shared) - displacement[m * stride];
    }

    /// The move that takes the end node to that place.
    const Vector &
    gap(const std::size_t mode) const
    {
      return gaps[mode];
    }

    /// The present directions of the joint's side of the link.
    const Vector &
    direction(const std::size_t i) const
    {
      return directions.columns[i];
    }

    /// Turn forces on the end node's modes into those on the reduced unknowns: Z^T times them.
    void
    reduce(const Vector *forces, const std::size_t stride, Vector *reduced) const
    {
      if (n_shapes > 0)
        reduced[n_free() - 1] = {};
      for (std::size_t s = 0; s < n_shapes; ++s)
        reduced[s / 3][s % 3] = work_on_shape(s, forces, stride);
      reduced += n_free();
      reduced[0] = forces[0];
      Vector moment = cross(levers[0], forces[0]);
      for (std::size_t m = 1; m < end.n_turning_modes; ++m)
        moment = moment + cross(levers[m], forces[m * stride]);
      reduced[1] = moment;
      for (std::size_t k = 0; k < n_shared; ++k)
      {
        reduced[2 + k] = {};
        for (std::size_t m = 3; m < n_modes; ++m)
          reduced[2 + k].add(end.splice.data()[(m - 3) * n_shared + k], forces[m * stride]);
      }
    }

    /// The change of one of the end node's modes under a change of the reduced unknowns: Z times
    /// that.
    Vector
    expand(const std::size_t m,
           const Vector *free,
           const Vector *of_joint,
           const Vector *of_splice) const
    {
      if (m >= end.n_turning_modes)
        return from_splice(m, of_splice);
      Vector change = cross(of_joint[1], levers[m]);
      for (std::size_t s = 0; s < n_shapes; ++s)
        change.add(free[s / 3][s % 3], shapes[s * n_modes + m]);
      return m == 0 ? change + of_joint[0] : change;
    }

    /**
     * Add the stiffness that the forces f_m on the end node give as the joint turns. It comes from
     * the second-order terms of y_m, and takes the place of the multipliers' Hessian. @p row holds
     * the rows of theta, in which the sigma_s and theta start at the two given columns.
     */
    void
    add_turning_stiffness(const Vector *forces,
                          const std::size_t stride,
                          Vector *row,
                          const std::size_t of_shapes,
                          const std::size_t of_theta) const
    {
      Block<V> block = Block<V>::load(row + of_theta);
      for (std::size_t m = 0; m < end.n_turning_modes; ++m)
      {
        const Vector &force = forces[m * stride];
        block.add_outer(-0.5 * force, levers[m]);
        block.add_outer(levers[m], -0.5 * force);
        block.add_to_diagonal(dot(force, levers[m]));
        for (std::size_t s = 0; s < n_shapes; ++s)
          row[of_shapes + s] = row[of_shapes + s] + cross(force, shapes[s * n_modes + m]);
      }
      block.store(row + of_theta);
    }

    /// Take out what works on the free shapes, and so leave the forces that the link can hold.
    void
    keep_held_part(Vector *forces, const std::size_t stride) const
    {
      for (std::size_t s = 0; s < n_shapes; ++s)
      {
        const V work = work_on_shape(s, forces, stride);
        const double *a = end.amplitudes.data() + 3 * s * end.n_turning_modes;
        for (std::size_t m = 0; m < end.n_turning_modes; ++m, a += 3)
          forces[m * stride].add(-work, directions * Vector{V{} + a[0], V{} + a[1], V{} + a[2]});
      }
    }

    /// Solve G^T f = forces for the multipliers f of the link. They come in triples.
    void
    find_multipliers(const Vector *forces, const std::size_t stride, Vector *multipliers)
    {
      for (std::size_t m = 0; m < end.n_turning_modes; ++m)
        local[m] = duals.transposed_times(forces[m * stride]);
      for (std::size_t i = 0; i < static_cast<std::size_t>(end.multipliers.rows()); ++i)
        multipliers[i / 3][i % 3] = row_times_local(end.multipliers, i);
      for (std::size_t k = 0; 3 * k < end.n_vector_equations; ++k)
        multipliers[k] = directions * multipliers[k];
    }

    const RigidEnd &end;

  private:
    /// R v - v, as in Rotation::change_of().
    Vector
    change_of(const Vector &v) const
    {
      const Vector across = 2. * cross(turn_vector, v);
      return turn_scalar * across + cross(turn_vector, across);
    }

    V
    work_on_shape(const std::size_t s, const Vector *forces, const std::size_t stride) const
    {
      V work = dot(shapes[s * n_modes], forces[0]);
      for (std::size_t m = 1; m < end.n_turning_modes; ++m)
        work += dot(shapes[s * n_modes + m], forces[m * stride]);
      return work;
    }

    V
    row_times_local(const RowMajorMatrix &matrix, const std::size_t row) const
    {
      const double *entries = matrix.data() + 3 * row * end.n_turning_modes;
      V sum{};
      for (std::size_t m = 0; m < end.n_turning_modes; ++m, entries += 3)
        sum += entries[0] * local[m][0] + entries[1] * local[m][1] + entries[2] * local[m][2];
      return sum;
    }

    Vector
    from_splice(const std::size_t m, const Vector *values) const
    {
      Vector sum{};
      for (std::size_t k = 0; k < n_shared; ++k)
        sum.add(end.splice.data()[(m - 3) * n_shared + k], values[k]);
      return sum;
    }

    std::size_t n_modes;
    std::size_t n_shapes;
    std::size_t n_shared;

    Vector arm{};
    Vector joint_displacement{};
    V turn_scalar{};
    Vector turn_vector{};
    Block<V> directions{};
    Block<V> duals{};

    Vector *levers;
    Vector *shapes;
    Vector *shared;

    /// Room for one vector of each mode, in the section's directions.
    Vector *local;
    Vector *gaps;
  };
} // namespace Tenon::internal
