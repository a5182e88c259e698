#pragma once

#include <tenon/joint/link.h>

namespace Tenon::internal
{
  /// An unknown by its global index, and by its place among the locally relevant ones.
  struct Unknown
  {
    DofIndex global;
    unsigned int local = 0;
  };

  /// A constraint of this rank, with the map from its coordinates to the unknowns.
  struct PlacedConstraint
  {
    struct Term
    {
      Unknown unknown;
      double weight;
    };

    /// Each of the constraint's coordinates as a combination of unknowns.
    struct Coordinates
    {
      std::size_t
      size() const
      {
        return ends.empty() ? terms.size() : ends.size();
      }

      std::span<const Term>
      operator[](const std::size_t i) const
      {
        if (ends.empty())
          return {terms.data() + i, 1};
        return {terms.data() + (i == 0 ? 0 : ends[i - 1]), terms.data() + ends[i]};
      }

      std::vector<Term> terms;

      /// Where the terms of each coordinate end. It is empty if each has one term.
      std::vector<unsigned int> ends;
    };

    /// What every iteration needs of the Constraint::Layout, which is too large to keep.
    struct Sizes
    {
      unsigned int n_equations = 0;
      unsigned int n_joints = 0;
      unsigned int n_body_vectors = 0;
      unsigned int n_variables = 0;
      bool has_schedules = false;
      bool is_path_dependent = false;
      bool has_gaps = false;
      bool follows_time_steps = false;
      std::vector<Constraint::Quantity> own_unknowns = {};
    };

    enum class Role
    {
      support,
      link,
      tie,
      splice,
      foundation
    };

    /// Take the sizes and the coordinates from the constraint's layout. The unknowns of the body,
    /// and its own, count from zero until they are shifted.
    void read_layout();
    void shift_unknowns(DofIndex first_of_body, DofIndex first_own);

    Constraint::State state_at_rest() const;

    /// Constraint::linearize(), also over a step in time for a constraint that knows nothing of
    /// those.
    Constraint::Linearization linearize(const Constraint::State &state) const;

    const LinkConstraint &
    as_link() const
    {
      return dynamic_cast<const LinkConstraint &>(*constraint);
    }

    /// Where its own unknowns start among its coordinates.
    std::size_t
    first_own_column() const
    {
      return coordinates.size() - layout.own_unknowns.size();
    }

    const Unknown &
    own_unknown(const std::size_t k) const
    {
      return coordinates[first_own_column() + k][0].unknown;
    }

    Role role;
    /// Its number among the constraints of the whole model.
    unsigned int number;
    /// The constraint whose own unknowns it uses: itself, but for the second half of a splice.
    unsigned int unknowns_of;
    unsigned int joint;
    std::optional<unsigned int> part;
    std::unique_ptr<Constraint> constraint;
    Sizes layout = {};
    DofIndex first_row = 0;
    unsigned int first_local_row = 0;
    std::size_t first_variable = 0;
    Coordinates coordinates = {};
  };

} // namespace Tenon::internal
