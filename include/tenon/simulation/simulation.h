#pragma once

#include <tenon/analysis/analysis.h>
#include <tenon/base/log.h>
#include <tenon/measure/results.h>
#include <tenon/model/model.h>
#include <tenon/system/solver_settings.h>

namespace Tenon
{
  class Simulation;

  namespace internal
  {
    PathContext &context_of(const Simulation &simulation);
  } // namespace internal

  /**
   * A model, discretized and distributed, with its last converged state. All calls are collective,
   * and an Error is thrown on all ranks alike.
   */
  class Simulation
  {
  public:
    /// The model and the log must outlive the simulation.
    Simulation(const Model &model, const SolverSettings &settings, Log &log, MPI_Comm communicator);

    /// The same under one combination of the model's load cases. model() is then a copy that has
    /// those loads alone, times their factors. A model with combinations can only be run this way.
    Simulation(const Model &model,
               const Combination &combination,
               const SolverSettings &settings,
               Log &log,
               MPI_Comm communicator);
    ~Simulation();

    /// Throws an AnalysisError that names the parts of a mechanism or of a contradiction.
    void check_supports() const;

    /// Do the checks that run() starts with: whether the model suits an analysis, and its supports.
    void check(const Analysis &analysis) const;

    /**
     * Check the supports and run the analysis, calling @p after_step for each reported step. If it
     * fails, the last converged state is reported before the AnalysisError is thrown. Call it once.
     */
    void run(const Analysis &analysis, const std::function<void()> &after_step = {});

    const Model &model() const;
    const Results &results() const;

    /// The loads that act. They may be fewer than the model's, and have other factors.
    const LoadSet &loads() const;

    /// What an analysis would be told of the equations.
    Path::Traits traits() const;

    MPI_Comm communicator() const;

    /// Sample this rank's share of each member and solid, and pass it on with the part's index.
    void build_patches(const std::function<void(unsigned int, const BodyPatch &)> &receive) const;

    /// The same for one of Results::modes, which is the displacement, from where the patches then
    /// were.
    void
    build_mode_patches(unsigned int mode,
                       const std::function<void(unsigned int, const BodyPatch &)> &receive) const;

    /// For the members that this rank answers for, at the ends and the middle of every element,
    /// and more in long ones.
    std::vector<MemberForces> member_forces() const;

    /**
     * The same in little memory: pass them on in order, and call @p after_batch on all ranks after
     * every thousand members of the model and after the last.
     */
    void member_forces(const std::function<void(const MemberForces &)> &receive,
                       const std::function<void()> &after_batch = {}) const;

    /// The state at places of a member's section, at a fraction of its length.
    std::vector<MaterialPoint> sample_section(unsigned int member,
                                              double at,
                                              const std::vector<SectionMesh::Place> &places) const;

  private:
    friend internal::PathContext &internal::context_of(const Simulation &simulation);

    void build(const Model &model, const SolverSettings &settings, Log &log, MPI_Comm communicator);

    std::unique_ptr<Model> combined_model;
    std::unique_ptr<Model> imperfect_model;
    std::unique_ptr<internal::PathContext> context;
    mutable bool has_checked_supports = false;
  };
} // namespace Tenon
