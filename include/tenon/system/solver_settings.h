#pragma once

#include <tenon/algebra/null_space_solver.h>

namespace Tenon
{
  /// How the equations of a model are solved.
  struct SolverSettings
  {
    ConstraintMethod constraint_method = ConstraintMethod::null_space;
    /// A direct one if empty.
    std::shared_ptr<LinearSolver> linear_solver = {};
    bool report_condition_numbers = false;
    /// Newton's method stops at an increment of this size against the displacements.
    double tolerance = 1e-9;
    /// Eliminate small members on the spot, unless the whole matrices are asked for by the two
    /// above.
    bool condense_members = true;
    /// The largest displacements with which the first buckling modes are added to the shape at
    /// rest.
    std::vector<double> imperfection = {};
  };
} // namespace Tenon
