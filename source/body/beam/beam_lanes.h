#pragma once

#include <tenon/base/instant.h>

#include "body/beam/beam_tables.h"

#include <utility>

namespace Tenon::internal
{
  /**
   * The mechanics of Beam::assemble_cell() for several beams at once, one in each lane. They share
   * their BeamTables. Arrays of nodal vectors go by mode and node.
   */
  template <typename V>
  class BeamLanes
  {
  public:
    using Vector = Triple<V>;

    BeamLanes(const BeamTables &tables, LaneScratch &scratch)
      : tables(tables)
      , scratch(scratch)
      , n_nodes(tables.n_nodes)
      , n_points(tables.n_points)
      , at_rest(nodal_array())
      , displacement(nodal_array())
      , present(scratch.take<Vector>(tables.n_vectors * n_points))
      , change(scratch.take<Vector>(tables.n_vectors * n_points))
      , point_strains(strain_array())
      , variables(strain_array())
    {
    }

    Vector *
    nodal_array() const
    {
      return scratch.take<Vector>(tables.n_modes * n_nodes);
    }

    /// Copy between a nodal array and one beam's unknowns, which go by node and mode.
    void
    load_nodal(const std::size_t lane, const double *unknowns, Vector *array) const
    {
      for (std::size_t node = 0; node < n_nodes; ++node)
        for (std::size_t mode = 0; mode < tables.n_modes; ++mode, unknowns += 3)
          array[mode * n_nodes + node].load_lane(lane, unknowns);
    }

    void
    store_nodal(const std::size_t lane, const Vector *array, double *unknowns) const
    {
      for (std::size_t node = 0; node < n_nodes; ++node)
        for (std::size_t mode = 0; mode < tables.n_modes; ++mode, unknowns += 3)
          array[mode * n_nodes + node].store_lane(lane, unknowns);
    }

    void
    load(const std::size_t lane,
         const double beam_length,
         const double *values_at_rest,
         const double *unknowns)
    {
      length[lane] = beam_length;
      root_of_length[lane] = std::sqrt(beam_length);
      load_nodal(lane, values_at_rest, at_rest);
      load_nodal(lane, unknowns, displacement);
    }

    /// Copy the cell's variables, which are the splines of the predicted strains.
    void
    load_variables(const std::size_t lane, const double *given)
    {
      for (std::size_t node = 0; node < n_nodes; ++node)
        for (const BeamTables::Strain &strain : tables.strains)
          at(variables, strain.slot, node)[lane] = *given++;
    }

    void
    store_variables(const std::size_t lane, double *result) const
    {
      for (std::size_t node = 0; node < n_nodes; ++node)
        for (const BeamTables::Strain &strain : tables.strains)
          *result++ = at(variables, strain.slot, node)[lane];
    }

    /// From now on, the displacement is the end of a step in time. Each lane then needs
    /// load_start().
    void
    begin_step(const StepWeights &weights)
    {
      share_of_end = weights.end();
      start = nodal_array();
      lags = strain_array();
    }

    void
    load_start(const std::size_t lane, const double *unknowns, const double *strain_lags)
    {
      load_nodal(lane, unknowns, start);
      for (std::size_t node = 0; node < n_nodes; ++node)
        for (const BeamTables::Strain &strain : tables.strains)
          at(lags, strain.slot, node)[lane] = *strain_lags++;
    }

    /// Find the vectors and the strains at the points, as BeamKernel::set_state() and set_start()
    /// do.
    void
    find_strains()
    {
      inverse_length = 1 / length;
      if (start == nullptr)
        return add_strains_of(displacement);

      add_strains_of(start);
      start_strains = std::exchange(point_strains, strain_array());
      const Vector *at_start =
        std::exchange(present, scratch.take<Vector>(tables.n_vectors * n_points));
      add_strains_of(displacement);
      for (std::size_t k = 0; k < tables.n_vectors * n_points; ++k)
        present[k] = 0.5 * (present[k] + at_start[k]);
    }

    /// Set the variables to the projection of the strains after an increment, to first order.
    void
    predict(const Vector *increment)
    {
      interpolate(increment, change);
      add_form();
      transform(tables.to_variables, point_strains, variables);
    }

    /// Find the resultants of the actual strains, and those of the predicted ones.
    void
    find_resultants()
    {
      Vector *strains = strain_array();
      Vector *predicted_strains = strain_array();
      transform(tables.analysis, point_strains, strains);
      transform(tables.from_variables, variables, predicted_strains);
      if (start != nullptr)
      {
        const auto [of_start, lag] = coefficients_of_step();
        for (std::size_t k = 0; k < tables.n_triples * n_points; ++k)
        {
          const Vector rest = (1 - share_of_end) * of_start[k] - lag[k];
          strains[k] = share_of_end * strains[k] + rest;
          predicted_strains[k] = share_of_end * predicted_strains[k] + rest;
        }
      }
      resultants = resultants_of(strains, strains);
      predicted_resultants = resultants_of(predicted_strains, strains);
    }

    /// The first three of the EnergyTerms, after find_strains().
    std::array<V, 3>
    energy() const
    {
      Vector *strains = strain_array();
      transform(tables.analysis, point_strains, strains);
      const auto product = [&](const Vector *a, const Vector *b)
      {
        V sum{};
        for (std::size_t k = 0; k < tables.n_triples * n_points; ++k)
          sum += dot(a[k], b[k]);
        return length * sum;
      };
      const V stored = product(strains, law_times(strains, strains)) / 2;
      if (start == nullptr)
        return {stored};

      const auto [of_start, lag] = coefficients_of_step();
      for (std::size_t k = 0; k < tables.n_triples * n_points; ++k)
        strains[k] = strains[k] - of_start[k];
      const Vector *response = law_times(strains, strains);
      return {stored, product(strains, response), product(lag, response)};
    }

    /// Subtract the nodal forces of either kind of resultants.
    void
    subtract_forces(const Vector *of_points, Vector *forces)
    {
      // The force that is conjugate to V_i is sum_j r_ij V_j.
      std::fill_n(change, tables.n_vectors * n_points, Vector{});
      for (const auto &[i, j, slot] : tables.strains)
        for (std::size_t q = 0; q < n_points; ++q)
        {
          change[i * n_points + q].add(at(of_points, slot, q), present[j * n_points + q]);
          if (i != j)
            change[j * n_points + q].add(at(of_points, slot, q), present[i * n_points + q]);
        }
      auto *part = scratch.take<Vector>(n_nodes);
      for (std::size_t i = 0; i < tables.n_vectors; ++i)
      {
        multiply(tables.integration[is_slope(i) ? 1 : 0].view(), change + i * n_points, part);
        const V factor = is_slope(i) ? V{} - 1 : -length;
        for (std::size_t node = 0; node < n_nodes; ++node)
          forces[mode_of(i) * n_nodes + node].add(factor, part[node]);
      }
    }

    /// Subtract the mass times nodal accelerations.
    void
    subtract_inertia(const Vector *accelerations, Vector *forces) const
    {
      const std::size_t n = tables.n_modes * n_nodes;
      for (std::size_t i = 0; i < n && tables.mass.size() > 0; ++i)
        for (std::size_t j = 0; j < n; ++j)
          forces[i].add(-mass_between(i / n_nodes, i % n_nodes, j / n_nodes, j % n_nodes) * length,
                        accelerations[j]);
    }

    /// Prepare stiffness(), to which the mass will be added with this factor.
    void
    prepare_tangent(const double factor_on_mass)
    {
      mass_factor = tables.mass.size() > 0 ? factor_on_mass : 0;
      find_factors();
      find_geometric_stiffness();
    }

    /// The derivative of the force on the mode m of node a by the mode n of node b.
    Block<V>
    stiffness(const std::size_t m,
              const std::size_t a,
              const std::size_t n,
              const std::size_t b) const
    {
      const Vector *left = factors + a * tables.factors.size();
      const Vector *right = factors + b * tables.factors.size();
      Block<V> sum{};
      for (const auto &[of_m, of_n] : tables.pairings[m * tables.n_modes + n])
        sum.add_outer(left[of_m], right[of_n]);
      sum.add_to_diagonal(
        geometric[((m * n_triples_of_modes() + n / 3) * n_nodes + b) * n_nodes + a][n % 3]);
      if (mass_factor != 0)
        sum.add_to_diagonal(mass_factor * mass_between(m, a, n, b) * length);
      return sum;
    }

    /// The vector V_i at a point.
    const Vector &
    vector_at(const std::size_t i, const std::size_t q) const
    {
      return present[i * n_points + q];
    }

    const BeamTables &tables;

  private:
    LaneScratch &scratch;
    std::size_t n_nodes;
    std::size_t n_points;

  public:
    Vector *at_rest;
    Vector *displacement;

    /// The displacement at the start of a step in time, or null.
    Vector *start = nullptr;

    /// What works on the strains at the points before their projection, with the points' weights.
    Vector *resultants = nullptr;
    Vector *predicted_resultants = nullptr;

  private:
    /// A row for each triple of strains, with room for a value at each point. It comes cleared.
    Vector *
    strain_array() const
    {
      auto *array = scratch.take<Vector>(tables.n_triples * n_points);
      std::fill_n(array, tables.n_triples * n_points, Vector{});
      return array;
    }

    auto &
    at(auto *array, const std::size_t slot, const std::size_t place) const
    {
      return array[slot / 3 * n_points + place][slot % 3];
    }

    bool
    is_slope(const std::size_t vector) const
    {
      return vector + 1 >= tables.n_modes;
    }

    std::size_t
    mode_of(const std::size_t vector) const
    {
      return is_slope(vector) ? vector + 1 - tables.n_modes : vector + 1;
    }

    std::size_t
    n_triples_of_modes() const
    {
      return (tables.n_modes + 2) / 3;
    }

    double
    mass_between(const std::size_t m,
                 const std::size_t a,
                 const std::size_t n,
                 const std::size_t b) const
    {
      return tables.mass.data()[((a * tables.n_modes + m) * n_nodes + b) * tables.n_modes + n];
    }

    void
    interpolate(const Vector *nodal, Vector *vectors) const
    {
      for (std::size_t i = 0; i < tables.n_vectors; ++i, vectors += n_points)
      {
        multiply(tables.interpolation[is_slope(i) ? 1 : 0].view(), nodal + mode_of(i) * n_nodes,
                 vectors);
        for (std::size_t q = 0; q < n_points && is_slope(i); ++q)
          vectors[q] = inverse_length * vectors[q];
      }
    }

    void
    add_half_of_change()
    {
      for (std::size_t k = 0; k < tables.n_vectors * n_points; ++k)
        present[k].add(0.5, change[k]);
    }

    void
    add_strains_of(const Vector *unknowns)
    {
      interpolate(at_rest, present);
      interpolate(unknowns, change);
      add_half_of_change();
      add_form();
      add_half_of_change();
    }

    /// The coefficients of the strains at the start of the step, and of their lag.
    std::array<Vector *, 2>
    coefficients_of_step() const
    {
      const std::array<Vector *, 2> both = {strain_array(), strain_array()};
      transform(tables.analysis, start_strains, both[0]);
      transform(tables.from_variables, lags, both[1]);
      return both;
    }

    /// Add V_i . dV_j + V_j . dV_i to the strains, halved if i = j.
    void
    add_form()
    {
      for (const auto &[i, j, slot] : tables.strains)
        for (std::size_t q = 0; q < n_points; ++q)
        {
          V &strain = at(point_strains, slot, q);
          strain += dot(present[i * n_points + q], change[j * n_points + q]);
          if (i != j)
            strain += dot(present[j * n_points + q], change[i * n_points + q]);
        }
    }

    void
    transform(const std::array<BeamTables::Table, 2> &by_kind,
              const Vector *given,
              Vector *result) const
    {
      for (std::size_t t = 0; t < tables.n_triples; ++t)
        multiply(by_kind[tables.kind_of_triple(t)].view(), given + t * n_points,
                 result + t * n_points);
    }

    /// The stabilization always sees the actual strains, since no variable predicts its defects.
    Vector *
    law_times(const Vector *strains, const Vector *actual_strains) const
    {
      Vector *coefficients = strain_array();
      const auto apply = [&](const std::vector<BeamTables::Modulus> &law, const Vector *given,
                             const std::size_t first, const std::size_t end)
      {
        for (const auto &[row, column, value] : law)
          for (std::size_t function = first; function < end; ++function)
            at(coefficients, row, function) += value * at(given, column, function);
      };
      apply(tables.law, strains, 0, tables.n_low);
      apply(tables.director_law, strains, tables.n_low, n_points);
      apply(tables.stabilization, actual_strains, tables.n_low, n_points);
      return coefficients;
    }

    Vector *
    resultants_of(const Vector *strains, const Vector *actual_strains) const
    {
      auto *of_points = scratch.take<Vector>(tables.n_triples * n_points);
      transform(tables.synthesis, law_times(strains, actual_strains), of_points);
      return of_points;
    }

    /// Find sqrt(length) B^T L, where B is the derivative of the strains' coefficients.
    void
    find_factors()
    {
      // A product is a spline or its derivative, times a vector V_j. See BeamStrains::spread().
      const std::size_t size = n_points * n_nodes;
      auto *products = scratch.take<Vector>(2 * tables.n_vectors * size);
      for (std::size_t p = 0; p < 2 * tables.n_vectors; ++p)
      {
        const bool has_slope = p >= tables.n_vectors;
        const std::size_t j = has_slope ? p - tables.n_vectors : p;
        const V weight =
          std::sqrt(share_of_end) * (has_slope ? root_of_length * inverse_length : root_of_length);
        for (std::size_t q = 0; q < n_points; ++q)
          change[q] = weight * present[j * n_points + q];
        multiply(tables.product_analysis[has_slope   ? 2 :
                                         is_slope(j) ? 1 :
                                                       0]
                   .view(),
                 change, products + p * size);
      }

      const std::size_t n_factors = tables.factors.size();
      factors = scratch.take<Vector>(n_nodes * n_factors);
      for (std::size_t f = 0; f < n_factors; ++f)
      {
        const auto &[function, first_term, end_of_terms] = tables.factors[f];
        for (std::size_t node = 0; node < n_nodes; ++node)
        {
          Vector sum{};
          for (std::size_t t = first_term; t < end_of_terms; ++t)
            sum.add(tables.terms[t].weight,
                    products[tables.terms[t].product * size + function * n_nodes + node]);
          factors[node * n_factors + f] = sum;
        }
      }
    }

    /// The second variation of the strains gives sum_ij r_ij dV_i . dV_j, which is one number for
    /// each pair of nodal vectors. Three modes n at a time share a triple.
    void
    find_geometric_stiffness()
    {
      // Entry (i, k) holds the resultants between V_i and the directors (k = 0) or slopes (k = 1).
      const std::size_t n_groups = n_triples_of_modes();
      const auto place = [&](const std::size_t i, const std::size_t k, const std::size_t group)
      { return ((2 * i + k) * n_groups + group) * n_points; };
      auto *between = scratch.take<Vector>(place(tables.n_vectors, 0, 0));
      std::fill_n(between, place(tables.n_vectors, 0, 0), Vector{});
      for (const auto &[i, j, slot] : tables.strains)
      {
        const V weight = (start != nullptr ? 0.5 : 1) * (is_slope(i) ? inverse_length :
                                                         is_slope(j) ? V{} + 1 :
                                                                       length);
        for (std::size_t q = 0; q < n_points; ++q)
          between[place(i, is_slope(j) ? 1 : 0, mode_of(j) / 3) + q][mode_of(j) % 3] =
            between[place(j, is_slope(i) ? 1 : 0, mode_of(i) / 3) + q][mode_of(i) % 3] =
              weight * at(predicted_resultants, slot, q);
      }

      const std::size_t size = tables.n_modes * n_groups * n_nodes * n_nodes;
      geometric = scratch.take<Vector>(size);
      std::fill_n(geometric, size, Vector{});
      auto *part = scratch.take<Vector>(n_nodes);
      for (std::size_t i = 0; i < tables.n_vectors; ++i)
        for (std::size_t group = 0; group < n_groups; ++group)
          for (std::size_t b = 0; b < n_nodes; ++b)
          {
            const double *values = tables.integration[0].data() + b * n_points;
            const double *slopes = tables.integration[1].data() + b * n_points;
            for (std::size_t q = 0; q < n_points; ++q)
              change[q] = values[q] * between[place(i, 0, group) + q] +
                          slopes[q] * between[place(i, 1, group) + q];
            multiply(tables.integration[is_slope(i) ? 1 : 0].view(), change, part);
            Vector *target = geometric + ((mode_of(i) * n_groups + group) * n_nodes + b) * n_nodes;
            for (std::size_t a = 0; a < n_nodes; ++a)
              target[a] = target[a] + part[a];
          }
    }

    V length{};
    V inverse_length{};
    V root_of_length{};

    /// The vectors V at the points, and room for as many others.
    Vector *present;
    Vector *change;
    Vector *point_strains;
    Vector *variables;

    /// For each node, one vector for each of BeamTables::factors.
    Vector *factors = nullptr;
    Vector *geometric = nullptr;
    double mass_factor = 0;

    /// See StepWeights.
    double share_of_end = 1;
    Vector *start_strains = nullptr;
    Vector *lags = nullptr;
  };
} // namespace Tenon::internal
