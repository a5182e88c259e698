// An analysis as a plugin. One joint is moved in equal steps, and the load factor is whatever holds
// it there. That passes limit points of the load, at which a static analysis has to jump.
//
// Each step is a prediction along the tangent of the path, and a correction by Newton's method in
// the plane in which the controlled component stays as predicted.

#include <tenon/tenon.h>

#include <algorithm>

namespace
{
  using namespace Tenon;

  class DisplacementControl : public Analysis
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Joint", joint_name, "The joint that is moved.").required();
      parameters.add_choice("Component", component, {"ux", "uy", "uz"},
                            "The direction in which it is moved.");
      parameters.add("Displacement", displacement, "How far it has moved at the end.").required();
      parameters.add("Steps", n_steps, "How many equal steps are reported.").at_least(1);
    }

    // This runs before any file is written.
    void
    check(const Path &path) const override
    {
      if (path.model().joints[joint_in(path.model())].fixed[component])
        throw InputError("The controlled component of \"" + joint_name + "\" is fixed.");
    }

    void
    run(Path &path) const override
    {
      // A step that fails is taken in parts. The path saves its state and its results by itself, so
      // these two numbers are all that a checkpoint needs from us. If the run resumes, they are
      // read right here.
      unsigned int n_parts = 1;
      unsigned int parts_done = 0;
      path.keep_in_checkpoints(
        [&](Checkpoint &checkpoint)
        {
          checkpoint.keep("control/parts", n_parts);
          checkpoint.keep("control/parts done", parts_done);
        });

      while (path.results().steps < n_steps)
      {
        path.pause();
        const double steps = path.results().steps + (parts_done + 1.) / n_parts;
        try
        {
          move_to(path, displacement * steps / n_steps);
          ++parts_done;
        }
        catch (const StepFailure &failure)
        {
          if (n_parts >= 1000)
            throw AnalysisError(
              std::string("The joint cannot be moved further, even in tiny steps: ") +
              failure.what() + ". The path may snap back.");
          path.count_cut();
          n_parts *= 2;
          parts_done *= 2;
        }
        if (parts_done == n_parts)
        {
          n_parts = 1;
          parts_done = 0;
          path.report_step();
        }
      }
    }

  private:
    enum Component
    {
      ux,
      uy,
      uz
    };

    unsigned int
    joint_in(const Model &model) const
    {
      const auto found = std::ranges::find(model.joints, joint_name, &Joint::name);
      if (found == model.joints.end())
        throw InputError("The controlled joint \"" + joint_name + "\" does not exist.");
      return found - model.joints.begin();
    }

    void
    move_to(Path &path, const double target) const
    {
      // Automatic meshes may have changed in the last step, so nothing is kept from that.
      const Direction control = path.joint_pattern(joint_in(path.model()), component);
      const PathPoint start = path.present();
      const Direction tangent = path.rate(start);

      const double speed = path.dot(control, tangent);
      if (speed == 0)
        throw AnalysisError("The loads do not move \"" + joint_name +
                            "\" in the controlled direction.");
      const double load_step = (target - path.dot(control, start.motion())) / speed;

      // Beyond a limit point the structure is unstable under its load, which is what we came for.
      path.accept(path.solve(start + load_step * tangent, control), {.warn_of_instability = false});
    }

    std::string joint_name;
    Component component = uz;
    double displacement = 0;
    unsigned int n_steps = 10;
  };

  TENON_REGISTER_PLUGIN(Analysis,
                        DisplacementControl,
                        "displacement control",
                        "Moves one joint in equal steps, and finds the load factor for each.");
} // namespace
