#pragma once

#include <string>

namespace Tenon::internal
{
  /// A postprocessor that shows the name of the model. A Model has none, so a run gives it that of
  /// the parameter file.
  struct Titled
  {
    std::string title;
  };
} // namespace Tenon::internal
