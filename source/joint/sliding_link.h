#pragma once

#include "joint/chain.h"
#include "joint/passing_section.h"

namespace Tenon::internal
{
  /**
   * A link through which a beam runs. It gives a Chain the PassingSection in place of a section of
   * its own, so the chain's offset and releases work as in any link. The travel is an unknown, and
   * its equation is the balance of the configurational forces.
   *
   * The body vectors are the axis point and the two directors of every node. Only the state at rest
   * lists all the places that the link may ever touch, and other states those of one element.
   *
   * The own unknowns are the chain's, the travel, the six components of the load g, and the force
   * of any friction. Each component of g is multiplied by a typical compliance, to be a length or
   * an angle. The equations are that of a prescribed travel, the chain's, and the travel's stops.
   */
  class SlidingLink : public LinkConstraint, public WrittenInChanges, public MayMissSlip
  {
  public:
    /// The section that the chain must be made for.
    static SectionWeights plain_section();

    /// Return the link that starts at the arc length @p start, with its stops.
    static std::unique_ptr<LinkConstraint> create(std::unique_ptr<const Chain> chain,
                                                  const Releases &releases,
                                                  std::shared_ptr<const Track> track,
                                                  double start);

    /// Return the sliding link that a constraint is or surrounds, or null.
    static const SlidingLink *in(const Constraint &constraint);

    Layout layout() const override;
    Linearization linearize(const State &state) const override;
    bool advance(State &state, std::span<const double> own_increment) const override;
    void accept(State &state) const override;
    bool is_spurious(const State &state) const override;
    double largest_load_step() const override;
    std::string equation_name(unsigned int equation) const override;
    Motion motion(const State &state) const override;
    double share_before_missed_slip(const State &first,
                                    const State &last,
                                    double negligible_force) const override;

    /// Return where and how the joint acts on the member.
    SlidingLoad load(std::span<const double> own_unknowns) const;

    /// Return the travel that an actuator prescribes, or zero.
    double prescribed_travel(const Instant &instant) const;

    /// Make any friction on the travel slip, by changing the variables of a @p state.
    void let_slip(State &state) const;

  private:
    SlidingLink(std::unique_ptr<const Chain> chain,
                Releases releases,
                std::shared_ptr<const Track> track,
                double start);

    /// What a state says of the section at the joint.
    struct Passage
    {
      double travel;
      unsigned int element;
      Track::Place place;
      SectionVector load;
    };

    Passage passage_in(const State &state) const;

    /// The changes since rest of the nodes of a place.
    static PassingSection::Nodes changes_at(const Track::Place &place, const State &state);

    /// The state of the chain, without a step in time.
    State chain_state(const State &state) const;

    /// The same with the step that @p state ends, if any. That is kept in @p own_step.
    State chain_state(const State &state, Step &own_step) const;

    /// The place whose derivatives, times the changes over a step, give the exact changes.
    Track::Place mean_place(const Passage &first, const Passage &last) const;

    /// The load g as it acts over the step that @p state ends, if any.
    SectionVector acting_load(const State &state) const;

    /// Add the chain's equations and forces, by the chain rule.
    void add_chain(const State &state, Linearization &result) const;

    /// Add the spring that stands for what the mesh misses.
    void add_missed_spring(const State &state, Linearization &result) const;

    /// Add what acts on the travel: its actuator, spring, dashpot, stops and friction.
    void add_travel(const State &state, Linearization &result) const;

    /// List with zeros all that the link touches anywhere along the member.
    void add_all_places(Linearization &result) const;

    Friction::Arguments friction_arguments(const State &state) const;

    template <typename AnyState>
    auto
    friction_variables(AnyState &state) const
    {
      return std::span(state.variables).subspan(n_chain_variables + 1, Friction::n_variables);
    }

    /// The column of one of the chain's coordinates other than its body vectors.
    unsigned int column_of(unsigned int chain_column) const;

    std::unique_ptr<const Chain> chain;
    Releases releases;
    std::shared_ptr<const Track> track;
    std::optional<Friction> friction;
    double start;

    /// The axis point and the directors at the start.
    PassingSection::Vectors at_start;

    /// The chain's equations start here.
    unsigned int first_equation;
    unsigned int n_chain_equations;
    unsigned int n_chain_unknowns;
    unsigned int n_chain_variables;
    unsigned int first_own_column;
    unsigned int travel_column;
  };
} // namespace Tenon::internal
