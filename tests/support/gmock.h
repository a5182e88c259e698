#pragma once

// GoogleMock has a function with the name of deal.II's macro.
#pragma push_macro("Assert")
#undef Assert
#include <gmock/gmock.h>
#pragma pop_macro("Assert")
