#pragma once

#include "system/condensation.h"
#include "system/loads.h"

namespace Tenon::internal
{
  /**
   * The linearized equations K dx + G^T df = r, G dx = -c of a Structure under a set of loads, less
   * what is condensed. Calls are collective.
   */
  class Assembler
  {
  public:
    enum class Update
    {
      everything,
      /// K stays as it is.
      all_but_tangent
    };

    /// The model's own loads act, unless others are given.
    explicit Assembler(const Structure &structure,
                       bool condense = false,
                       std::shared_ptr<const LoadSet> set = {});

    /**
     * Exchange the loads. The numbering and the patterns stay.
     * Throws an InputError if the new loads need an unsymmetric tangent where the model's did not.
     */
    void apply(std::shared_ptr<const LoadSet> set);
    const std::shared_ptr<const LoadSet> &load_set() const;

    /// The @p state gets the loads, and cells may update their variables in it. Throws a
    /// StepFailure if they cannot respond.
    void assemble(State &state, Update update = Update::everything);

    /// Update G and c alone.
    void assemble_constraints(const State &state);

    /// Replace r and c by their derivatives as the load factor and the constant factor grow at
    /// these rates.
    void
    assemble_load_derivatives(const State &state, double load_rate = 1, double constant_rate = 0);

    /// Replace r by forces on the structure's owned unknowns, and c by zero.
    void assemble_forces(const State &state, std::span<const double> owned_forces);

    /// The same with the derivative of c by the time, which is taken over this @p interval.
    void assemble_forces_in_time(const State &state,
                                 std::span<const double> owned_forces,
                                 double interval);

    /// From the next assembly on, condensed members keep their factors, which makes further
    /// right-hand sides cheap.
    void keep_factors(bool keeps);

    /// Add the condensed members' part to a solution for the present r and c.
    Direction complete(const State &state,
                       const dealii::TrilinosWrappers::MPI::Vector &dx,
                       const dealii::TrilinosWrappers::MPI::Vector &df);

    /// Let the cells' variables follow an increment, as State::predict_variables() does, but
    /// faster.
    void predict(State &state, std::span<const double> increment) const;

    /**
     * Complete the multipliers of a converged state. Throws a StepFailure if it solves the
     * equations but cannot be real. Otherwise returns the members whose meshes are too coarse for
     * it.
     */
    std::vector<unsigned int> finish(State &state);

    /// The widest kernel of this processor is used, unless another is chosen, or none.
    void batch_with(const BatchKernel *kernel);
    std::size_t n_batched() const;

    /// The external forces on the relevant unknowns, and zero on those that other ranks own.
    std::vector<double> loads_at(const State &state) const;

    /// The same for the forces of inertia, -M a, with those of a spin.
    std::vector<double> inertia_at(const State &state) const;

    /// The sums over all cells and constraints, and over all ranks. The work includes that of a
    /// change in temperature.
    EnergyTerms energy_at(const State &state) const;

    /// The present values of the six rigid motions at the owned unknowns, for multigrid.
    std::vector<std::array<double, 6>> rigid_motions(const State &state) const;

    /// Whether K is symmetric in every state.
    bool is_symmetric() const;
    bool has_conservative_loads() const;

    SystemLayout layout;

    /// The negative pivots within the condensed members, at the last assembly.
    unsigned int n_negative_pivots = 0;

    dealii::TrilinosWrappers::SparseMatrix K;
    dealii::TrilinosWrappers::SparseMatrix G;
    dealii::TrilinosWrappers::MPI::Vector r;
    dealii::TrilinosWrappers::MPI::Vector c;

  private:
    void make_patterns();

    /// The dead loads on the owned unknowns, or null if there are none. They are kept until the
    /// instant changes, so Newton's iterations share them.
    const double *dead_loads_at(const Instant &instant) const;

    /// Set forces to all loads, and add their stiffness if the sink wants it.
    void set_loads(const State &state, const Instant &instant, DistributedSink &sink) const;

    /// Condense the forces and values, and finish r and c.
    void condense_right_hand_side(const State &state);
    void restrict_to_system();

    /// Compress the forces on the owned unknowns, and list them among the relevant ones.
    std::vector<double> as_relevant(dealii::TrilinosWrappers::MPI::Vector &owned) const;

    const Structure &structure;
    std::unique_ptr<const Loads> loads;
    std::unique_ptr<Condensation> condensation;
    mutable dealii::TrilinosWrappers::MPI::Vector dead_loads;
    mutable std::optional<Instant> of_dead_loads;
    bool symmetric;
    bool are_loads_conservative = true;

    /// r and c over all that the structure owns, before anything is condensed.
    dealii::TrilinosWrappers::MPI::Vector forces;
    std::vector<double> values;

    dealii::TrilinosWrappers::MPI::Vector ghosted;
  };
} // namespace Tenon::internal
