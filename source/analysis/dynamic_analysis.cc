#include <tenon/base/parameter_set.h>

#include "analysis/inertial_analysis.h"

namespace Tenon::internal
{
  /// Integrates the motion in time, and reports it in equal steps.
  class DynamicAnalysis : public InertialAnalysis
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters
        .add("Duration", stepping.duration,
             "The time at the end. In all loads, t is then the time, and a plain number acts in "
             "full from the start.")
        .required()
        .above(0);
      parameters
        .add("Steps", stepping.n_steps,
             "How many equal steps in time are reported. A step is cut where it fails, and where a "
             "load has a corner.")
        .at_least(1)
        .at_most(1e8);
      parameters.add_choice("Start", start, {"rest", "equilibrium"},
                            "The shape at rest, or the equilibrium under the loads at the time 0.");
      parameters
        .add("Spectral radius", stepping.spectral_radius,
             "The factor by which each step shrinks a vibration that is far too fast for it. With "
             "1, energy and momenta are kept.")
        .at_least(0)
        .at_most(1);
      parameters.add("Rayleigh damping", rayleigh, "The factors on the mass and on the stiffness.")
        .at_least(0);
      parameters.add_custom(
        "Ground acceleration",
        "A vector of functions of the time t, as in 9.81*record(t, \"quake.AT2\"), 0, 0. Motions "
        "are then relative to the ground.",
        [this](const std::string &text) { ground_text = text; }, [this] { return ground_text; });
    }

    void
    initialize() override
    {
      if (rayleigh.size() != 2)
        throw ValueError(
          "Rayleigh damping",
          "expected two numbers: the factor on the mass, and that on the stiffness.");
      stepping.mass_damping = rayleigh[0];
      stepping.stiffness_damping = rayleigh[1];
      stepping.starts_in_equilibrium = start == Start::equilibrium;
      try
      {
        if (!ground_text.empty())
          ground = vector_of_time(ground_text, stepping.duration);
      }
      catch (const InputError &error)
      {
        throw ValueError("Ground acceleration", error.what());
      }
    }

    void
    check(const Path &path) const override
    {
      InertialAnalysis::check(path);
      path.check_time_stepping(stepping);
      if (const std::optional<Plane> &plane = path.model().plane;
          plane && !ground.components[normal_of(*plane)].is_zero())
        throw InputError("The Ground acceleration acts out of the model's Plane.");
    }

    void
    run(Path &path) const override
    {
      for (const Schedule &component : ground.components)
        if (const std::string text = component.text();
            text.starts_with("record(") && text.find('*') == std::string::npos &&
            (text.ends_with(".AT2\")") || text.ends_with(".at2\")")))
          path.log().warn("an AT2 record is in units of g, but the Ground acceleration has no "
                          "factor. In metres and seconds, write 9.81*record(...).");

      LoadSet loads = path.loads();
      loads.ground_acceleration = ground;
      path.apply(std::move(loads));
      path.start_in_time(stepping);

      // The count of the reported steps is all that it takes to go on.
      path.keep_in_checkpoints([](Checkpoint &) {});
      for (unsigned int step = path.results().steps + 1; step <= stepping.n_steps; ++step)
      {
        path.advance_in_time(step < stepping.n_steps ? stepping.duration * step / stepping.n_steps :
                                                       stepping.duration);
        path.report_step();
      }
      path.pause();
    }

  private:
    enum class Start
    {
      rest,
      equilibrium
    };

    Path::TimeStepping stepping{.n_steps = 1000};
    Start start = Start::rest;
    std::vector<double> rayleigh = {0, 0};
    std::string ground_text;
    VectorSchedule ground;
  };

  TENON_REGISTER_PLUGIN(Analysis,
                        DynamicAnalysis,
                        "dynamic",
                        "The motion in time, at any size of rotation.");
} // namespace Tenon::internal
