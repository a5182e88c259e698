// The functions of a Path that involve its masses. The others are in path.cc.

#include <tenon/base/exceptions.h>

#include "path/path_context.h"
#include "path/time_start.h"
#include "path/time_stepper.h"
#include "path/vibrations.h"
#include "structure/masses.h"

#include <numbers>

namespace Tenon
{
  double
  Path::mass() const
  {
    return context.path.structure().masses().total;
  }

  bool
  Path::has_inertia() const
  {
    return mass() > 0 || std::ranges::any_of(model().joints, &Joint::has_inertia);
  }

  void
  Path::find_equilibrium()
  {
    internal::reach_equilibrium(context.path, context.log, internal::has_any_load(context.path));
  }

  VibrationModes
  Path::find_vibration_modes(const unsigned int n)
  {
    if (n == 0 || context.path.state().is_first_order() || time_stepper)
      throw Error("Vibrations need at least one mode, and a state of static equilibrium.");
    return internal::find_vibration_modes(context.path, context.warnings, context.log, n);
  }

  void
  Path::add_vibrations(const VibrationModes &found)
  {
    std::vector<Vibration> vibrations = results().vibrations;
    for (std::size_t i = 0; i < found.modes.size(); ++i)
    {
      check(found.modes[i]);
      context.recorder.add_mode(context.path.state().packed(), found.modes[i].values);
      vibrations.push_back({found.circular_frequencies[i] / (2 * std::numbers::pi),
                            schur_product(found.participations[i], found.participations[i])});
    }
    context.recorder.set_vibrations(std::move(vibrations), mass());
  }

  void
  Path::combine_modes(const VibrationModes &found,
                      const std::vector<double> &amplitudes,
                      const std::vector<double> &correlations)
  {
    for (const Direction &mode : found.modes)
      check(mode);
    context.recorder.peaks.emplace(
      internal::combine_modes(context.path, found, amplitudes, correlations));
  }

  void
  Path::check_time_stepping(const TimeStepping &settings) const
  {
    internal::check_time_stepping(context.path, settings);
  }

  void
  Path::start_in_time(const TimeStepping &settings)
  {
    check_time_stepping(settings);
    time_stepper = std::make_unique<internal::TimeStepper>(context.path, context.recorder,
                                                           context.warnings, context.log, settings);
    if (context.checkpoints.is_resuming())
    {
      internal::State state = context.path.state();
      state.loads = context.path.newton().system.load_set();
      context.path.correct_state(state);
      context.reported_time = results().dynamics.value_or(Dynamics()).time;
    }
    else
      time_stepper->start();
    context.time_table.emplace(context.log, results());
  }

  void
  Path::advance_in_time(const double time)
  {
    if (!time_stepper)
      throw Error("Call start_in_time() before advance_in_time().");
    time_stepper->advance_to(time);
  }
} // namespace Tenon
