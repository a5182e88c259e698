#pragma once

// The place of this header in version 0.1.

#include <tenon/run/job.h>
