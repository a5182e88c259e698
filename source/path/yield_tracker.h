#pragma once

#include <tenon/measure/results.h>

#include "base/archive.h"
#include "structure/state.h"

namespace Tenon::internal
{
  class EquilibriumPath;

  /// The largest Body::utilization() of a structure, and the part that has it.
  struct Utilization
  {
    /// In a state of first order, the loads are multiplied by @p factor. Collective.
    static Utilization of(const State &state, double least, double factor = 1);

    double value;
    unsigned int part;
  };

  /// Follows how the accepted states of a path yield, and whether they have become a mechanism.
  /// Calls that take a state are collective.
  class YieldTracker
  {
  public:
    explicit YieldTracker(const Structure &structure);

    /// If the first point yields between the path's present state and the @p next, find out where.
    /// That takes further solves.
    void find_first_yield(EquilibriumPath &path, const State &next);

    /// Take in a step to a state whose history is committed. At a @p corner, the loads change their
    /// course.
    void add(const State &before, const State &after, bool is_corner);

    bool
    has_yielded() const
    {
      return plasticity && plasticity->first_yield;
    }

    /// See Path::is_on_plateau() and Path::declare_collapse().
    bool is_on_plateau() const;
    std::string declare_collapse(const Model &model);

    /// The relative growth of the load factor in the last step, over that of the path's length. It
    /// is 1 in a linear response.
    double elasticity() const;

    void keep(Archive &archive, const State &state);

    /// See the Results.
    std::optional<Plasticity> plasticity;
    double largest_load_factor = 0;

    /// The sum of the scaled distances between all states, if the structure can yield.
    double length = 0;

  private:
    /// Whether the slope of the path has risen over the last three steps.
    bool is_stiffening() const;

    void measure(const State &state);

    /// The length and the load factor of each state since the last corner.
    std::vector<double> lengths = {0};
    std::vector<double> load_factors = {0};
  };
} // namespace Tenon::internal
