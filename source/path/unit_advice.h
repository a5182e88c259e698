#pragma once

#include <tenon/base/log.h>

#include "path/equilibrium_path.h"

/// The linear answer to all loads shows a modulus or a load in the wrong unit. Calls are
/// collective, and replace the factorization of Newton's method.
namespace Tenon::internal
{
  /// Warn if no real structure could have that answer.
  void advise_on_units(EquilibriumPath &path, Log &log);

  /// A sentence to end the message of a failure with, if that answer dwarfs the structure.
  std::string blame_units(EquilibriumPath &path);
} // namespace Tenon::internal
