#pragma once

#include <tenon/base/log.h>
#include <tenon/measure/results.h>
#include <tenon/model/load_set.h>
#include <tenon/path/checkpoint.h>
#include <tenon/path/path_point.h>

namespace Tenon
{
  namespace internal
  {
    struct PathContext;
    class Stepping;
    class TimeStepper;
  } // namespace internal

  /// The solution of a linearized buckling problem.
  struct BucklingModes
  {
    /// The factors on the loads in ascending order, and a mode for each.
    std::vector<double> factors;
    std::vector<Direction> modes;

    /// The largest strain of the linear solution at the factor 1.
    double largest_strain = 0;

    /// Whether complex factors were left out.
    bool has_complex_factors = false;
  };

  /// The lowest free vibrations about a state of equilibrium.
  struct VibrationModes
  {
    /// In ascending order. Those of motions without strain are exactly zero.
    std::vector<double> circular_frequencies;

    /// Each has the modal mass 1, and is orthogonal to the others.
    std::vector<Direction> modes;

    /// The products of each mode with the mass and the unit translations along x, y and z.
    std::vector<Vector3> participations;
  };

  /**
   * A structure's path of equilibrium, which an Analysis moves along. Calls are collective.
   *
   * The path has a present state, which is at rest to begin with. An analysis either lets
   * advance_to() raise the load factor, or takes steps of its own: it makes a guess from present()
   * and rate(), lets solve() bring that into equilibrium, and passes the result to accept(). Either
   * way, report_step() makes the present state a step of the results.
   */
  class Path
  {
  public:
    /// What an analysis may need to know of the equations.
    struct Traits
    {
      /// Whether all loads and prescribed motions grow in proportion to the load factor.
      bool is_proportional;

      /// Whether constraints may switch their equations, as friction does.
      bool is_path_dependent;

      bool has_conservative_loads;
      bool has_symmetric_tangent;

      /// The largest change of the load factor that prescribed rotations allow in one step.
      double largest_load_step;

      /// Whether bars may go slack, supports lift off or stops be reached. Each solve finds out
      /// which do, and the path has a corner wherever that changes.
      bool has_one_way_parts = false;

      /// Whether there are materials with history. The path then has a corner wherever a point
      /// starts or stops to flow.
      bool can_yield = false;
    };

    /// How advance_to() takes its steps.
    struct Stepping
    {
      double largest_step = 1;

      /// Whether a model of mostly bricks is first solved in beams, to start the bricks from there.
      bool start_from_beams = false;
    };

    /// How advance_in_time() takes its steps.
    struct TimeStepping
    {
      double duration = 1;

      /// The number of equal steps, unless those fail or the loads have corners between them.
      unsigned int n_steps = 1;

      /// The factor by which each step shrinks a vibration that is far too fast for it.
      double spectral_radius = 0.5;

      /// Rayleigh's factors on the mass and on the stiffness.
      double mass_damping = 0;
      double stiffness_damping = 0;

      /// Whether the motion starts from the equilibrium under the loads at the time 0, or from the
      /// shape at rest.
      bool starts_in_equilibrium = false;
    };

    /// What accept() does besides accepting.
    struct Acceptance
    {
      /// Refine automatic meshes as the point needs, and solve it again on them. An analysis that
      /// holds further points or directions calls refine_for() instead.
      bool refine_meshes = true;
      bool warn_of_instability = true;
    };

    Path(const Path &) = delete;
    Path &operator=(const Path &) = delete;
    ~Path();

    const Model &model() const;
    Log &log() const;
    Traits traits() const;

    /// The next load factor at which a step must end: where a schedule has a corner, or 1.
    double next_stop(double load_factor) const;

    /**
     * Exchange the loads, which at first are the model's. Numbering and patterns stay, and so does
     * the factorization of a point at rest. Throws an InputError unless loads on members start and
     * end at the members' stations. Moments and follower loads need their like in the model.
     */
    void apply(LoadSet loads);

    /// The loads that act now.
    const LoadSet &loads() const;

    /// @name Steps of the load factor
    /// @{

    /// Call it before advance_to() and keep_in_checkpoints().
    void set_stepping(const Stepping &settings);

    /// Raise the load factor, in as many steps as that takes. Throws an AnalysisError if it fails.
    void advance_to(double load_factor);

    /// @}
    /// @name First order
    /// @{

    /**
     * Make the present state the equilibrium of the shape at rest under the full loads, which must
     * be proportional. It may be called again after apply(), and then needs no new factorization.
     * No other step can start from such a state. Throws an AnalysisError if it fails.
     */
    void solve_first_order();

    /// @}
    /// @name Inertia
    /// @{
    /// The mass of the whole model, and whether it has any mass or rotary inertia.
    double mass() const;
    bool has_inertia() const;

    /// Go from rest to the equilibrium under the full loads. The structure may be a mechanism that
    /// they leave in place. Throws an AnalysisError if it fails.
    void find_equilibrium();

    /**
     * The @p n lowest vibrations about the present state, or all if there are fewer. Automatic
     * meshes are refined as they need. Throws an AnalysisError if the state is unstable.
     */
    VibrationModes find_vibration_modes(unsigned int n);

    /// Add them to the results, as modes that start from the present state.
    void add_vibrations(const VibrationModes &found);

    /**
     * From now on, report the peak sqrt(sum_ij c_ij r_i r_j) of each motion and force. Here r_i is
     * its value in mode i times that mode's amplitude, and c holds the @p correlations, row by row.
     */
    void combine_modes(const VibrationModes &found,
                       const std::vector<double> &amplitudes,
                       const std::vector<double> &correlations);

    /// Throw an InputError if the model cannot be integrated in time in this way.
    void check_time_stepping(const TimeStepping &settings) const;

    /// Call it once at rest, before keep_in_checkpoints(). It brings the structure to its start,
    /// unless the run resumes.
    void start_in_time(const TimeStepping &settings);

    /// Integrate the motion up to a time. Throws an AnalysisError if it fails.
    void advance_in_time(double time);
    /// @}

    /// @name Steps of your own
    /// @{

    /// A copy of the last accepted state, and its load factor.
    PathPoint present() const;
    double load_factor() const;

    /// Find the equilibrium near a guess, at its load factor. May throw a StepFailure.
    PathPoint solve(PathPoint guess);

    /**
     * The same with the load factor as an unknown. The solution lies in the plane through the guess
     * whose points x have dot(normal, x - guess) + normal.load_factor (x - guess).load_factor = 0.
     */
    PathPoint solve(PathPoint guess, const Direction &normal);

    /// Make a solved point the present state, which commits the history of bodies and friction.
    /// Solving again on finer meshes may throw a StepFailure.
    void accept(PathPoint point);
    void accept(PathPoint point, const Acceptance &how);

    /// Count an attempt at a step that was given up.
    void count_cut();

    /**
     * Refine the automatic meshes that are too coarse for a solved point. If any are, the step must
     * be taken again. The present state is carried over, and the result carries over all else.
     */
    std::optional<MeshChange> refine_for(PathPoint &point);

    /// After that, replace the present state by a nearby one that is solved on the new meshes.
    void correct(const PathPoint &point);

    /// @}
    /// @name The tangent
    /// The tangent is factorized anew unless the point is the last one that was solved or
    /// factorized. If it is singular, a StepFailure is thrown.
    /// @{

    /// Factorize in any case, and set the point's inertia.
    void factorize(PathPoint &point);

    /// The change of the state per load factor.
    Direction rate(const PathPoint &point);

    /// The same with the rates that the loads have at another load factor.
    Direction rate(const PathPoint &point, double load_factor);

    /// The response to the forces that do the work dot(pattern, d) on any direction d.
    Direction respond_to(const PathPoint &point, const Direction &pattern);

    /// The lowest positive factors on the loads' initial rates at which the structure at rest
    /// buckles. There may be fewer than @p n. Automatic meshes are refined as the modes need.
    BucklingModes find_buckling_modes(unsigned int n);

    /// @}
    /// @name Measures of directions
    /// Each unknown counts against the size that amounts to a large deformation, so the measures
    /// have no unit. Multipliers and the load factor do not count.
    /// @{

    double dot(const Direction &a, const Direction &b) const;
    double largest_entry(const Direction &direction) const;

    /**
     * The pattern whose dot() with any direction is that direction's ux, uy, uz, rx, ry or rz of a
     * joint, for a @p component from 0 to 5. To respond_to() it is a unit force or moment.
     */
    Direction joint_pattern(unsigned int joint, unsigned int component) const;

    /// A pattern to start an iteration from. It is the same on any number of ranks.
    Direction random_pattern(unsigned int seed) const;

    /// @}
    /// @name Results
    /// @{

    /// Make the present state a step: update results(), print a row, and call the postprocessors.
    void report_step();

    /// Those of the last reported step.
    const Results &results() const;

    /// Add to Results::modes, and return the mode as it is scaled there.
    Direction add_mode(const PathPoint &origin, Direction mode);
    void add_buckling_factor(double factor);
    void add_critical_point(const CriticalPoint &point);

    /**
     * Whether the structure has become a plastic mechanism: the load has stayed within 2 % while
     * the displacements doubled, and the material that flows most has no hardening left.
     */
    bool is_on_plateau() const;

    /// Record the largest load factor so far as that of collapse, and return a sentence that says
    /// so.
    std::string declare_collapse();

    /// Warn if no real structure could have the linear answer to the full loads, which points to a
    /// wrong unit. advance_to() does so by itself.
    void check_units();

    /// @}
    /// @name Checkpoints
    /// @{

    /**
     * Let the run be saved and resumed. @p keep names all that the analysis must remember, besides
     * the present state and the results. If the run resumes, it is called at once to read.
     *
     * From now on the run may be saved at a pause(), or within any solve, and goes on from there as
     * from the last pause(). An empty function forbids that again.
     */
    void keep_in_checkpoints(const std::function<void(Checkpoint &)> &keep);

    /// Mark a place between steps, where a checkpoint loses no work. advance_to() does so itself.
    void pause();

    /// @}

  private:
    friend class Simulation;

    explicit Path(internal::PathContext &context);

    PathPoint::Implementation &checked(const PathPoint &point) const;
    void check(const Direction &direction) const;
    void require_tangent_at(const PathPoint &point);
    PathPoint solve_in(PathPoint guess, std::optional<Direction> normal);
    internal::Stepping &stepper();

    internal::PathContext &context;
    std::unique_ptr<internal::Stepping> stepping;
    std::unique_ptr<internal::TimeStepper> time_stepper;
  };
} // namespace Tenon
