#pragma once

#include <tenon/section/section.h>

namespace Tenon
{
  struct Section::Drawing
  {
    std::vector<Shape::Patch> patches;
    Fillings fillings;
  };
} // namespace Tenon
