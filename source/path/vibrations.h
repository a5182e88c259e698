#pragma once

#include <tenon/path/path.h>

#include "measure/modal_peaks.h"
#include "path/path_warnings.h"

namespace Tenon::internal
{
  /// Go from rest to the equilibrium under the pretension and, if it @p is_loaded, under the loads.
  /// See Path::find_equilibrium().
  void reach_equilibrium(EquilibriumPath &path, Log &log, bool is_loaded);

  /// Whether any load, prescribed motion or spin acts.
  bool has_any_load(const EquilibriumPath &path);

  /// See the functions of Path with these names.
  VibrationModes
  find_vibration_modes(EquilibriumPath &path, PathWarnings &warnings, Log &log, unsigned int n);
  ModalPeaks combine_modes(EquilibriumPath &path,
                           const VibrationModes &found,
                           const std::vector<double> &amplitudes,
                           const std::vector<double> &correlations);
} // namespace Tenon::internal
