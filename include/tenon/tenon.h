#pragma once

// All that a program or a plugin needs, but for the null-space solver's Trilinos types.

#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/base/version.h>
#include <tenon/input/editing.h>
#include <tenon/input/parameter_file.h>
#include <tenon/joint/constraint_assembler.h>
#include <tenon/material/isotropic_material.h>
#include <tenon/output/postprocessor.h>
#include <tenon/run/job.h>
#include <tenon/run/run.h>
#include <tenon/run/runner.h>
#include <tenon/simulation/extremes.h>
#include <tenon/simulation/order.h>
#include <tenon/simulation/reduced_matrices.h>
#include <tenon/simulation/simulation.h>
#include <tenon/simulation/state_view.h>
#include <tenon/simulation/stations.h>
