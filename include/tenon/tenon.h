#pragma once

// All that a program or a plugin needs, but for the null-space solver's Trilinos types.

#include <tenon/analysis/simulation.h>
#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/base/version.h>
#include <tenon/input/job.h>
#include <tenon/input/parameter_file.h>
#include <tenon/input/run.h>
#include <tenon/material/isotropic_material.h>
#include <tenon/output/postprocessor.h>
