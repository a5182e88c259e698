#pragma once

// The place of this header in version 0.1.

#include <tenon/measure/results.h>
