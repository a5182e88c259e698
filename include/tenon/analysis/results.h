#pragma once

#include <tenon/algebra/null_space_solver.h>
#include <tenon/base/rotation.h>

namespace Tenon
{
  /// Vectors are global.
  struct JointResult
  {
    Vector3 displacement;
    /// Of the rotation vectors that give the joint's rotation, the one nearest the step before.
    Vector3 rotation;
    Rotation quaternion;
    /// What the support exerts on the structure, about the joint's present position.
    Vector3 reaction_force;
    Vector3 reaction_moment;
  };

  struct LinkResult
  {
    /// Indices into the model.
    unsigned int member;
    unsigned int joint;
    /// Of the point where the member's axis pierces the linked section.
    Vector3 displacement;
    Vector3 offset_coordinates;
    /// What the joint exerts on the member, about that point.
    Vector3 force;
    Vector3 moment;
  };

  /// Counted as the paper counts them: supports remove unknowns and are no constraints.
  struct UnknownCounts
  {
    std::size_t free = 0;
    std::size_t constraints = 0;
    std::size_t rank = 0;
    std::size_t reduced = 0;
    std::size_t internal = 0;
  };

  /// The last converged state of an analysis, the same on all ranks.
  struct Results
  {
    /// Whether the analysis has reached its end.
    bool converged = false;
    double load_factor = 0;

    /// Totals so far: reported steps, Newton iterations, and attempts that were given up.
    unsigned int steps = 0;
    unsigned int iterations = 0;
    unsigned int cuts = 0;
    /// Solids reuse a factorization for the last iterations of a step.
    unsigned int factorizations = 0;

    UnknownCounts unknowns;
    Inertia inertia;
    std::optional<ConditionNumbers> condition_numbers;
    std::vector<std::string> redundant_constraints;

    /// The time spent on building and solving, without that of the observer.
    double solve_seconds = 0;
    /// Parts of that.
    double assembly_seconds = 0;
    double factorization_seconds = 0;

    /// In the order of the model; links by member, in the order of Member::links().
    std::vector<JointResult> joints;
    std::vector<LinkResult> links;
  };
} // namespace Tenon
