#pragma once

#include "base/archive.h"
#include "output/member_extremes.h"

namespace Tenon::internal
{
  /// The least and the greatest results of members and joints over some combinations.
  class Envelope
  {
  public:
    /// A member's quantities are its resultants, followed by these two, which have no least value.
    static constexpr std::size_t deflection = n_resultants;
    static constexpr std::size_t stress = n_resultants + 1;
    static constexpr std::size_t n_member_quantities = n_resultants + 2;

    /// A joint's are the components of its displacement, rotation, reaction force and moment.
    static constexpr std::size_t n_joint_quantities = 12;

    enum Side : std::uint8_t
    {
      least,
      greatest
    };

    static constexpr std::array sides = {least, greatest};

    struct Bound
    {
      double value;
      /// In a member, the fraction of its length.
      double at;
      /// An index into Model::combinations. Of those that agree but for round-off, it is the first.
      unsigned int combination;
    };

    /// Begin with no combination.
    explicit Envelope(const Model &model);

    static std::string member_quantity_name(std::size_t quantity);
    static std::string joint_quantity_name(std::size_t quantity);
    static std::array<double, n_joint_quantities> quantities_of(const JointResult &joint);

    /// These return nothing if no combination has given a value.
    std::optional<Bound> of_member(std::size_t member, std::size_t quantity, Side side) const;
    std::optional<Bound> of_joint(std::size_t joint, std::size_t quantity, Side side) const;

    /// The fractions of a member's length at which the bounds of its resultants are kept, for
    /// diagrams. A place at which a resultant may jump comes twice.
    std::span<const double> places_along(std::size_t member) const;
    std::vector<double> line_along(std::size_t member, std::size_t resultant, Side side) const;

    /// These replace what was there. Threads may call them for different members and joints.
    void set_member(std::size_t member, std::size_t quantity, Side side, const Bound &bound);
    void set_joint(std::size_t joint, std::size_t quantity, Side side, const Bound &bound);

    /// The same for the lines of a member, from samples at any places. The function gives the bound
    /// of a resultant at the place with an index.
    void set_lines(std::size_t member,
                   std::span<const double> sampled_places,
                   const std::function<double(std::size_t, Side, std::size_t)> &sample);

    /// Forget the stresses, because some combinations have none to add.
    void drop_stresses();

    /// Put together what the ranks have set, of which no two may have set the same. Collective.
    void collect(MPI_Comm communicator);

    /// Widen the bounds by those of another envelope of the same model.
    void merge(const Envelope &other);

    void keep(Archive &archive);

  private:
    static std::size_t index_of_member(std::size_t member, std::size_t quantity, Side side);
    std::size_t index_of_joint(std::size_t joint, std::size_t quantity, Side side) const;
    std::size_t start_of_line(std::size_t member, std::size_t resultant, Side side) const;
    std::optional<Bound> bound_at(std::size_t index, Side side) const;
    void set_bound(std::size_t index, Side side, const Bound &bound);

    /// Quantities of one unit make up a family, and are round-off against its largest.
    std::size_t family_of(std::size_t index) const;

    std::size_t n_members;

    /// Least values are stored negated, here and in the lines, so that all bounds are maxima. One
    /// without a value has minus infinity. All lists hold doubles, as an Archive does.
    std::vector<double> heights;
    std::vector<double> peak_places;
    std::vector<double> combinations;

    std::vector<std::size_t> first_places;
    std::vector<double> line_places;
    std::vector<double> line_heights;
  };

  /// Makes the envelope of one combination from a pass over its members.
  class EnvelopeOfState
  {
  public:
    EnvelopeOfState(const Model &model, unsigned int combination);

    /// The observer to pass to measure_overview().
    ExtremesObserver observer();

    /// Add the joints and the stresses after that pass. The call is collective.
    Envelope finish(const Simulation &simulation) &&;

  private:
    void add_member(const MemberForces &along, const MemberExtremes &extremes);

    Envelope envelope;
    unsigned int combination;
  };
} // namespace Tenon::internal
