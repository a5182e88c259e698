#include "algebra/lane_elimination.h"
#include "body/beam/beam_lanes.h"
#include "structure/time_step.h"
#include "system/batch_kernel.h"
#include "system/end_lanes.h"

namespace Tenon::internal
{
  namespace
  {
    /**
     * A batch at one state. The unknowns of its matrix come in triples: the modes of the inner
     * nodes, the free shapes of both ends, the interface, and last the right-hand side.
     */
    template <typename V>
    class BatchLanes
    {
    public:
      using Vector = Triple<V>;

      BatchLanes(const MemberBatch &batch, const State &state)
        : batch(batch)
        , state(state)
        , scratch(LaneScratch::fresh())
        , n_modes(batch.kind->beam.n_modes)
        , n_nodes(batch.kind->beam.n_nodes)
        , n_inner((n_nodes - 2) * n_modes)
        , n_eliminated(batch.kind->n_eliminated())
        , n_interface(batch.kind->n_interface())
        , beam(batch.kind->beam, scratch)
        , ends{{{batch.kind->ends[0], n_modes, scratch}, {batch.kind->ends[1], n_modes, scratch}}}
      {
        for (std::size_t lane = 0; lane < n_lanes<V>; ++lane)
          beam.load(lane, member(lane).length, member(lane).at_rest,
                    &state.values[member(lane).first_place]);
        if (!state.step)
          return;
        beam.begin_step(state.step->weights);
        for (std::size_t lane = 0; lane < n_lanes<V>; ++lane)
          beam.load_start(lane, &state.step->start.values[member(lane).first_place],
                          &state.step->strain_lags[member(lane).first_variable]);
      }

      void
      eliminate(MemberBatch &target,
                const double *loads,
                const double *other_forces,
                CondensedBlock *results)
      {
        settle_ends();
        Vector *forces = find_resultants(loads);
        Vector *on_links = beam.nodal_array();
        std::copy_n(forces, n_modes * n_nodes, on_links);
        beam.subtract_forces(beam.predicted_resultants, on_links);
        for (std::size_t k = 0; k < n_modes * n_nodes && state.step; ++k)
          on_links[k] = 0.5 * on_links[k];
        if (other_forces != nullptr)
          load_owned(other_forces, forces);
        else
          beam.subtract_forces(beam.resultants, forces);
        target.has_right_hand_side = true;
        target.closes_gaps = other_forces == nullptr;

        LaneElimination<V> matrix(n_eliminated, n_eliminated + n_interface + 1, scratch);
        beam.prepare_tangent(state.instant.acceleration_factor);
        fill_inner_rows(matrix);
        fill_end_rows(matrix, forces);
        fill_right_hand_side(matrix, forces);
        for (std::size_t e = 0; e < 2; ++e)
        {
          const std::size_t theta = block_of(e, ends[e].n_free() + 1);
          ends[e].keep_held_part(on_links + node_at(e), n_nodes);
          ends[e].add_turning_stiffness(on_links + node_at(e), n_nodes, matrix.row(theta),
                                        3 * first_free(e), 3 * theta);
          for (auto dummy = static_cast<std::size_t>(ends[e].end.free_shapes.rows());
               dummy % 3 != 0; ++dummy)
            matrix.row(block_of(e, dummy / 3))[3 * first_free(e) + dummy][dummy % 3] = V{} + 1;
        }
        matrix.eliminate();
        if (!target.factors.empty())
          matrix.keep_factors(reinterpret_cast<V *>(target.factors.data()));

        V *response = reinterpret_cast<V *>(target.response.data());
        for (std::size_t i = 0; i < n_interface; ++i, response += 9 * n_eliminated)
          std::copy_n(matrix.row(n_eliminated + i), 3 * n_eliminated,
                      reinterpret_cast<Vector *>(response));
        for (std::size_t k = 0; k < 3 * n_eliminated; ++k)
          response[k] = matrix.row(n_eliminated + n_interface)[k][0];
        for (std::size_t lane = 0; lane < batch.members.size(); ++lane)
          store_result(matrix, lane, results[lane]);
      }

      void
      substitute(MemberBatch &target, const double *given, CondensedBlock *results)
      {
        settle_ends();
        Vector *forces = beam.nodal_array();
        load_owned(given, forces);
        Vector *reduced = reduced_forces(forces);
        target.closes_gaps = false;

        auto *response = reinterpret_cast<Vector *>(target.response.data());
        for (std::size_t i = 0, n = 3 * n_interface; i < n_interface; ++i)
        {
          Vector force = reduced[n_eliminated + i];
          for (std::size_t k = 0; k < 3 * n_eliminated; ++k)
            force.add(-reduced[k / 3][k % 3], *response++);
          for (std::size_t lane = 0; lane < batch.members.size(); ++lane)
            force.store_lane(lane, results[lane].entries + n * n + 3 * i);
        }
        LaneElimination<V>::solve(reinterpret_cast<const V *>(batch.factors.data()), n_eliminated,
                                  reduced);
        std::copy_n(reduced, n_eliminated, response);
      }

      EnergyTerms
      energy()
      {
        beam.find_strains();
        const auto [stored, of_change, of_lag] = beam.energy();
        EnergyTerms sum;
        for (std::size_t lane = 0; lane < batch.members.size(); ++lane)
          sum += {stored[lane], of_change[lane], of_lag[lane]};
        return sum;
      }

      void
      recover(double *solution)
      {
        settle_ends();
        auto *unknowns = scratch.take<Vector>(n_eliminated + n_interface);
        for (std::size_t lane = 0; lane < n_lanes<V>; ++lane)
          for (std::size_t e = 0; e < 2; ++e)
            for (std::size_t k = ends[e].n_free(), i = 0; k < ends[e].n_reduced(); ++k, ++i)
            {
              const BatchedMember::End &end = member(lane).ends[e];
              unknowns[block_of(e, k)].load_lane(
                lane,
                solution + (i < 2 ? end.joint_place + 3 * i : end.splice_place + 3 * (i - 2)));
            }

        const auto *response = reinterpret_cast<const Vector *>(batch.response.data());
        const auto *to_forces =
          reinterpret_cast<const V *>(response + 3 * n_eliminated * n_interface);
        for (std::size_t k = 0; k < 3 * n_eliminated; ++k)
        {
          V sum = batch.has_right_hand_side ? to_forces[k] : V{};
          for (std::size_t i = 0; i < n_interface; ++i)
            sum -= dot(response[3 * n_eliminated * i + k], unknowns[n_eliminated + i]);
          unknowns[k / 3][k % 3] = sum;
        }

        Vector *change = beam.nodal_array();
        for (std::size_t m = 0; m < n_modes; ++m)
        {
          for (std::size_t node = 1; node + 1 < n_nodes; ++node)
            change[m * n_nodes + node] = unknowns[(node - 1) * n_modes + m];
          for (std::size_t e = 0; e < 2; ++e)
          {
            const std::size_t n_free = ends[e].n_free();
            Vector &of_end = change[m * n_nodes + node_at(e)] =
              ends[e].expand(m, unknowns + first_free(e), unknowns + block_of(e, n_free),
                             unknowns + block_of(e, n_free + 2));
            if (batch.has_right_hand_side && batch.closes_gaps)
              of_end = of_end + ends[e].gap(m);
          }
        }
        for (std::size_t lane = 0; lane < batch.members.size(); ++lane)
          beam.store_nodal(lane, change, solution + member(lane).first_place);
      }

      void
      predict(const double *increment, double *variables)
      {
        Vector *change = beam.nodal_array();
        for (std::size_t lane = 0; lane < n_lanes<V>; ++lane)
          beam.load_nodal(lane, increment + member(lane).first_place, change);
        beam.find_strains();
        beam.predict(change);
        for (std::size_t lane = 0; lane < batch.members.size(); ++lane)
          beam.store_variables(lane, variables + member(lane).first_variable);
      }

      void
      finish(const double *loads, double *multipliers, MemberCheck *results)
      {
        // The predicted resultants are those that Newton's equations have balanced.
        settle_ends();
        Vector *forces = find_resultants(loads);
        beam.subtract_forces(beam.predicted_resultants, forces);
        auto *of_link = scratch.take<Vector>(n_modes);
        for (std::size_t e = 0; e < 2; ++e)
        {
          const RigidEnd &end = ends[e].end;
          ends[e].find_multipliers(forces + node_at(e), n_nodes, of_link);
          for (std::size_t lane = 0; lane < batch.members.size(); ++lane)
          {
            const BatchedMember::End &places = member(lane).ends[e];
            for (std::size_t i = 0; i < static_cast<std::size_t>(end.multipliers.rows()); ++i)
              multipliers[places.first_row + i] = of_link[i / 3][i % 3][lane];
            for (std::size_t m = end.n_turning_modes; m < n_modes; ++m)
              forces[m * n_nodes + node_at(e)].store_lane(
                lane, multipliers + places.first_splice_row + 3 * (m - 3));
          }
        }
        check(results);
      }

    private:
      /// Lanes without a member of their own repeat the last.
      const BatchedMember &
      member(const std::size_t lane) const
      {
        return batch.members[std::min(lane, batch.members.size() - 1)];
      }

      std::size_t
      node_at(const std::size_t end) const
      {
        return end * (n_nodes - 1);
      }

      std::size_t
      first_free(const std::size_t e) const
      {
        return n_inner + e * ends[0].n_free();
      }

      /// The place in the matrix of triple @p k among an end's reduced unknowns.
      std::size_t
      block_of(const std::size_t e, const std::size_t k) const
      {
        const std::size_t n_free = ends[e].n_free();
        if (k < n_free)
          return first_free(e) + k;
        return k < n_free + 2 ?
                 n_eliminated + 2 * e + k - n_free :
                 n_eliminated + 2 + e * (ends[0].n_reduced() - ends[0].n_free() - 2) + k - n_free;
      }

      void
      load_owned(const double *values, Vector *array) const
      {
        for (std::size_t lane = 0; lane < n_lanes<V>; ++lane)
          beam.load_nodal(lane, values + member(lane).first_owned, array);
      }

      void
      settle_ends()
      {
        for (std::size_t e = 0; e < 2; ++e)
        {
          for (std::size_t lane = 0; lane < n_lanes<V>; ++lane)
          {
            const BatchedMember::End &end = member(lane).ends[e];
            ends[e].load(lane, end.arm, &state.values[end.joint_place],
                         state.rotations[end.joint_place / 6], &state.values[end.splice_place]);
          }
          ends[e].settle(beam.at_rest + node_at(e), beam.displacement + node_at(e), n_nodes);
          if (!state.step)
            continue;
          for (std::size_t lane = 0; lane < n_lanes<V>; ++lane)
          {
            const unsigned int place = member(lane).ends[e].joint_place;
            ends[e].load_start(lane, &state.step->start.values[place],
                               state.step->start.rotations[place / 6]);
          }
          ends[e].take_means(beam.at_rest + node_at(e), beam.start + node_at(e), n_nodes);
        }
      }

      /// Let the beam find its resultants, and return the loads on its nodes less the inertia.
      Vector *
      find_resultants(const double *loads)
      {
        for (std::size_t lane = 0; lane < n_lanes<V>; ++lane)
          beam.load_variables(lane, &state.cell_variables[member(lane).first_variable]);
        beam.find_strains();
        beam.find_resultants();
        Vector *forces = beam.nodal_array();
        if (loads != nullptr)
          load_owned(loads, forces);
        else
          std::fill_n(forces, n_modes * n_nodes, Vector{});
        if (!state.accelerations.empty())
        {
          Vector *accelerations = beam.nodal_array();
          for (std::size_t lane = 0; lane < n_lanes<V>; ++lane)
            beam.load_nodal(lane, &state.accelerations[member(lane).first_place], accelerations);
          beam.subtract_inertia(accelerations, forces);
        }
        return forces;
      }

      void
      fill_inner_rows(LaneElimination<V> &matrix) const
      {
        for (std::size_t a = 1, i = 0; a + 1 < n_nodes; ++a)
          for (std::size_t m = 0; m < n_modes; ++m, ++i)
            for (std::size_t b = 1, j = 0; b <= a; ++b)
              for (std::size_t n = 0; n < n_modes && j <= i; ++n, ++j)
                beam.stiffness(m, a, n, b).store(matrix.row(i) + 3 * j);
      }

      /// Fill the rows Z^T K Z of both ends. Closing the gaps g takes K g from the forces.
      void
      fill_end_rows(LaneElimination<V> &matrix, Vector *forces) const
      {
        // The rows of the end nodes' modes have columns for the inner nodes, and then for both
        // ends.
        const std::size_t width = 3 * n_nodes * n_modes;
        auto *rows = scratch.take<Vector>(2 * n_modes * width);
        const auto node_of = [&](const std::size_t place)
        { return place + 2 < n_nodes ? place + 1 : node_at(place + 2 - n_nodes); };
        for (std::size_t e = 0, i = 0; e < 2; ++e)
          for (std::size_t m = 0; m < n_modes; ++m, ++i)
            for (std::size_t place = 0, j = 0; j <= n_inner + i; ++place)
              for (std::size_t n = 0; n < n_modes && j <= n_inner + i; ++n, ++j)
              {
                const Block<V> block = beam.stiffness(m, node_at(e), n, node_of(place));
                block.store(rows + i * width + 3 * j);
                if (j >= n_inner)
                  block.transposed().store(rows + (j - n_inner) * width + 3 * (n_inner + i));
              }

        for (std::size_t place = 0, j = 0; place < n_nodes && batch.closes_gaps; ++place)
          for (std::size_t n = 0; n < n_modes; ++n, ++j)
          {
            Vector &force = forces[n * n_nodes + node_of(place)];
            for (std::size_t e = 0; e < 2; ++e)
              for (std::size_t m = 0; m < n_modes; ++m)
                force = force - Block<V>::load(rows + (e * n_modes + m) * width + 3 * j)
                                  .transposed_times(ends[e].gap(m));
          }
        for (std::size_t e = 0; e < 2; ++e)
          reduce_end_rows(matrix, e, rows + e * n_modes * width, width);
      }

      void
      reduce_end_rows(LaneElimination<V> &matrix,
                      const std::size_t e,
                      const Vector *rows,
                      const std::size_t width) const
      {
        const std::size_t n = ends[e].n_reduced();
        auto *reduced = scratch.take<Vector>(3 * (n + ends[1 - e].n_reduced()));
        auto *starts = scratch.take<std::ptrdiff_t>(n);
        for (std::size_t k = 0; k < n; ++k)
          starts[k] = matrix.row(block_of(e, k)) - matrix.row(0);
        for (std::size_t column = 0; column < 3 * n_inner; ++column)
        {
          ends[e].reduce(rows + column, width, reduced);
          for (std::size_t k = 0; k < n; ++k)
            matrix.row(0)[starts[k] + column] = reduced[k];
        }

        // Transposed, the columns of an end are forces on its modes, and are reduced in turn.
        auto *transposed = scratch.take<Vector>(3 * n * n_modes);
        for (std::size_t other = 0; other <= e; ++other)
        {
          for (std::size_t column = 0; column < 3 * n_modes; ++column)
          {
            ends[e].reduce(rows + 3 * (n_inner + other * n_modes) + column, width, reduced);
            for (std::size_t k = 0; k < n; ++k)
              for (std::size_t r = 0; r < 3; ++r)
                transposed[(3 * k + r) * n_modes + column / 3][column % 3] = reduced[k][r];
          }
          const std::size_t n_other = ends[other].n_reduced();
          for (std::size_t k = 0; k < n; ++k)
          {
            for (std::size_t r = 0; r < 3; ++r)
              ends[other].reduce(transposed + (3 * k + r) * n_modes, 1, reduced + r * n_other);
            for (std::size_t l = 0; l < n_other; ++l)
            {
              const Block<V> block = {{reduced[l], reduced[n_other + l], reduced[2 * n_other + l]}};
              if (const std::size_t i = block_of(other, l), j = block_of(e, k); i >= j)
                block.store(matrix.row(i) + 3 * j);
              else
                block.transposed().store(matrix.row(j) + 3 * i);
            }
          }
        }
      }

      /// Turn nodal forces into those on the unknowns of the matrix.
      Vector *
      reduced_forces(const Vector *forces) const
      {
        auto *all = scratch.take<Vector>(n_eliminated + n_interface);
        for (std::size_t node = 1; node + 1 < n_nodes; ++node)
          for (std::size_t m = 0; m < n_modes; ++m)
            all[(node - 1) * n_modes + m] = forces[m * n_nodes + node];
        for (std::size_t e = 0; e < 2; ++e)
        {
          auto *reduced = scratch.take<Vector>(ends[e].n_reduced());
          ends[e].reduce(forces + node_at(e), n_nodes, reduced);
          for (std::size_t k = 0; k < ends[e].n_reduced(); ++k)
            all[block_of(e, k)] = reduced[k];
        }
        return all;
      }

      void
      fill_right_hand_side(LaneElimination<V> &matrix, const Vector *forces) const
      {
        const std::size_t n = n_eliminated + n_interface;
        const Vector *reduced = reduced_forces(forces);
        Vector *last = matrix.row(n);
        for (std::size_t k = 0; k < 3 * n + 3; ++k)
          last[k] = {k < 3 * n ? reduced[k / 3][k % 3] : V{}, V{}, V{}};
      }

      void
      store_result(const LaneElimination<V> &matrix,
                   const std::size_t lane,
                   CondensedBlock &result) const
      {
        const std::size_t n = 3 * n_interface;
        for (std::size_t block = 0; block <= n_interface; ++block)
        {
          const Vector *row = matrix.row(n_eliminated + block) + 3 * n_eliminated;
          for (std::size_t r = 0, i = 3 * block; r < 3 && i < n; ++r, ++i)
            for (std::size_t j = 0; j <= i; ++j)
              result.entries[i * n + j] = result.entries[j * n + i] = row[j][r][lane];
          for (std::size_t j = 0; j < n && block == n_interface; ++j)
            result.entries[n * n + j] = row[j][0][lane];
        }
        result.n_negative_pivots = 0;
        double size = 0;
        for (std::size_t k = 0; k < 3 * n_eliminated; ++k)
        {
          result.n_negative_pivots += matrix.pivots()[k][lane] < 0 ? 1 : 0;
          size += std::abs(matrix.pivots()[k][lane]);
        }
        result.is_singular = !std::isfinite(size);
      }

      /// Rule out cheaply what Beam::inspect_cell() and Chain::is_spurious() look for.
      void
      check(MemberCheck *results) const
      {
        const std::size_t n = batch.members.size();
        const double n_elements = batch.kind->beam.n_elements;
        std::fill_n(results, n, MemberCheck{0, false});
        const auto require_positive = [&](const V &value)
        {
          for (std::size_t lane = 0; lane < n; ++lane)
            results[lane].is_suspect = results[lane].is_suspect || !(value[lane] > 0);
        };
        for (std::size_t q = 0; q < beam.tables.n_points; ++q)
        {
          const Vector normal = cross(beam.vector_at(0, q), beam.vector_at(1, q));
          const Vector &first_rate = beam.vector_at(n_modes, q);
          const Vector &second_rate = beam.vector_at(n_modes + 1, q);
          const Vector volume = {dot(normal, beam.vector_at(n_modes - 1, q)),
                                 batch.kind->reach * dot(normal, first_rate),
                                 batch.kind->reach * dot(normal, second_rate)};
          require_positive(volume[0]);
          require_positive(2 * volume[0] * volume[0] - dot(volume, volume));
          for (const V &square : {dot(first_rate, first_rate), dot(second_rate, second_rate)})
            for (std::size_t lane = 0; lane < n; ++lane)
              results[lane].turn = std::max(results[lane].turn, square[lane]);
        }
        for (std::size_t e = 0; e < 2; ++e)
          for (std::size_t m = 1; m < 3; ++m)
          {
            const std::size_t place = m * n_nodes + node_at(e);
            require_positive(
              dot(ends[e].direction(m - 1), beam.at_rest[place] + beam.displacement[place]));
          }
        for (std::size_t lane = 0; lane < n; ++lane)
          results[lane].turn = std::sqrt(results[lane].turn) * member(lane).length / n_elements;
      }

      const MemberBatch &batch;
      const State &state;
      LaneScratch &scratch;
      std::size_t n_modes;
      std::size_t n_nodes;
      std::size_t n_inner;
      std::size_t n_eliminated;
      std::size_t n_interface;
      BeamLanes<V> beam;
      std::array<EndLanes<V>, 2> ends;
    };
  } // namespace

// Everything is inlined into these functions, and so is compiled for their instruction set. What
// the rest of the library might share with them stays portable.
#define TENON_BATCH_KERNEL(name, V, ...)                                                           \
  BatchKernel                                                                                      \
  {                                                                                                \
    name, n_lanes<V>,                                                                              \
      [](MemberBatch & batch, const State &state, const double *loads, const double *forces,       \
         CondensedBlock *results) __attribute__((__VA_ARGS__))                                     \
    {                                                                                              \
      BatchLanes<V>(batch, state).eliminate(batch, loads, forces, results);                        \
    }                                                                                              \
    , [](const MemberBatch &batch, const State &state, double *solution)                           \
        __attribute__((__VA_ARGS__))                                                               \
    {                                                                                              \
      BatchLanes<V>(batch, state).recover(solution);                                               \
    }                                                                                              \
    , [](const MemberBatch &batch, State &state, const double *increment)                          \
        __attribute__((__VA_ARGS__))                                                               \
    {                                                                                              \
      BatchLanes<V>(batch, state).predict(increment, state.cell_variables.data());                 \
    }                                                                                              \
    , [](const MemberBatch &batch, State &state, const double *loads, MemberCheck *results)        \
        __attribute__((__VA_ARGS__))                                                               \
    {                                                                                              \
      BatchLanes<V>(batch, state).finish(loads, state.multipliers.data(), results);                \
    }                                                                                              \
    , [](MemberBatch & batch, const State &state, const double *forces, CondensedBlock *results)   \
        __attribute__((__VA_ARGS__))                                                               \
    {                                                                                              \
      BatchLanes<V>(batch, state).substitute(batch, forces, results);                              \
    }                                                                                              \
    , [](const MemberBatch &batch, const State &state) __attribute__((__VA_ARGS__))                \
    {                                                                                              \
      return BatchLanes<V>(batch, state).energy();                                                 \
    }                                                                                              \
  }

  const std::vector<BatchKernel> &
  BatchKernel::available()
  {
    static const std::vector<BatchKernel> kernels = []
    {
      std::vector<BatchKernel> found;
#if defined(__x86_64__) && !defined(__clang__)
      if (__builtin_cpu_supports("avx512f"))
        found.push_back(TENON_BATCH_KERNEL("AVX-512", Lanes8, flatten, target("avx512f,fma")));
      if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        found.push_back(TENON_BATCH_KERNEL("AVX2", Lanes4, flatten, target("avx2,fma")));
#endif
      found.push_back(TENON_BATCH_KERNEL("portable", Lanes2, flatten));
      return found;
    }();
    return kernels;
  }
} // namespace Tenon::internal
