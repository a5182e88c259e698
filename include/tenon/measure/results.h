#pragma once

#include <tenon/algebra/null_space_solver.h>
#include <tenon/joint/joint.h>
#include <tenon/material/material.h>
#include <tenon/model/finding.h>
#include <tenon/model/member_mesh.h>
#include <tenon/structure/motions.h>
#include <tenon/structure/open_gap.h>
#include <tenon/structure/unknown_counts.h>

#include <deal.II/base/point.h>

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

    /// They are zero without time.
    Vector3 velocity = {};
    Vector3 angular_velocity = {};
  };

  struct LinkResult
  {
    /// Indices into the model's parts and joints.
    unsigned int part;
    unsigned int joint;
    /// Of the point where the member's axis pierces the linked section.
    Vector3 displacement;
    Vector3 offset_coordinates;
    /// What the joint exerts on the member, about that point.
    Vector3 force;
    Vector3 moment;
    RelativeMotion relative = {};

    /// For a link that slides, its present place as a fraction of the member's length.
    std::optional<double> at = {};
  };

  struct TieResult
  {
    /// What the tie exerts on its second joint, about that.
    Vector3 force;
    Vector3 moment;
    RelativeMotion relative;
  };

  struct FoundationResult
  {
    /// An index into the model's members.
    unsigned int member;
    /// What the ground exerts on the member, about the place at rest of the member's first joint.
    Vector3 force;
    Vector3 moment;
    /// The length along which one-way springs bear. It is the whole length if there are none.
    double contact_length;
  };

  struct CriticalPoint
  {
    enum class Kind
    {
      limit,
      bifurcation
    };

    Kind kind;
    double load_factor;
    /// The reported step that lies there.
    unsigned int step;
    /// Indices into Results::modes.
    std::vector<unsigned int> modes;
  };

  /**
   * The resultants on the face of a cut that looks towards the member's end, about the axis point.
   */
  struct SectionForces
  {
    /// A fraction of the member's length.
    double at;
    /// Of the axis point, as it is now.
    Vector3 position;
    Vector3 displacement;
    /// The rows are the section's present directions, in which force and moment are given.
    Matrix3 frame;
    Vector3 force;
    Vector3 moment;
    /// The integral of the axial stress times the warping function. Zero for a plain beam.
    double bimoment;
  };

  struct MemberForces
  {
    unsigned int member;
    std::vector<SectionForces> sections;
  };

  struct LargestStress
  {
    /// It is NaN in a member whose section has no outline.
    double von_mises = 0;
    /// A fraction of the member's length, a point of its section as drawn, and the same at rest in
    /// space.
    double at = 0;
    dealii::Point<2> section_point = {};
    Vector3 position = {};
  };

  /// A check of the answer that does not rest on Newton's method. All should be near zero.
  struct Balance
  {
    /// The sums of all loads and reactions in the deformed shape. Moments are about the first
    /// joint's place at rest.
    Vector3 force;
    Vector3 moment;
    /// Their sizes against the forces and moments that act.
    double relative_force = 0;
    double relative_moment = 0;
    /// The largest residual of any constraint, against the size of the parts or one radian.
    double constraint_residual = 0;
  };

  /// The energies of a motion. They balance if kinetic + strain + dissipated = initial + work.
  struct Energy
  {
    double kinetic = 0;

    /// That of all bodies and springs.
    double strain = 0;

    /// What loads, temperature and prescribed motions have put in since the start.
    double work = 0;

    /// What damping, friction and impacts have taken, and the method of integration with them.
    double dissipated = 0;

    /// The method's share of that.
    double numerical = 0;

    /// The kinetic and the strain energy at the start.
    double initial = 0;

    /// The largest misfit of the balance so far, against the largest of its terms.
    double relative_error = 0;
  };

  /// How far a dynamic analysis has come.
  struct Dynamics
  {
    double time = 0;

    /// Where it will end, and after how many reported steps.
    double duration = 0;
    unsigned int n_steps = 0;

    Energy energy = {};

    /// The angular momentum is about the origin.
    Vector3 momentum = {};
    Vector3 angular_momentum = {};
  };

  /// What belongs to one of Results::modes if it is a free vibration.
  struct Vibration
  {
    /// In cycles per unit of time.
    double frequency;

    /// The mass that takes part when the ground moves along x, y or z.
    Vector3 effective_mass;
  };

  /// The sums of the reactions in a response spectrum. Each component is combined over the modes.
  struct BaseReactions
  {
    Vector3 force;

    /// It is about the origin.
    Vector3 moment;
  };

  /// What materials with history have gone through.
  struct Plasticity
  {
    /// The load factor, or in a motion the time, at which the first point reaches its yield stress.
    std::optional<double> first_yield = {};

    /// The part in which it does.
    unsigned int first_part = 0;

    /// The largest load factor, if the analysis has found that the structure can carry no more.
    std::optional<double> collapse_factor = {};

    /// For each part, and for all of them together.
    std::vector<Yielding> parts = {};
    Yielding total = {};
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

    /// Those of an iterative linear solver.
    std::size_t linear_iterations = 0;

    UnknownCounts unknowns;
    Balance balance;
    Inertia inertia;

    std::optional<ConditionNumbers> condition_numbers;
    std::vector<std::string> redundant_constraints;

    /// The time spent on building and solving, without that of the observer.
    double solve_seconds = 0;
    /// Parts of that.
    double assembly_seconds = 0;
    double factorization_seconds = 0;
    /// For finding the rank and the first basis of the null space.
    double null_space_seconds = 0;

    /// In the order of the model; links by part, in the order of Member::links().
    std::vector<JointResult> joints;
    std::vector<LinkResult> links;
    std::vector<TieResult> ties;

    std::vector<CriticalPoint> critical_points;
    std::vector<double> buckling_factors;
    /// Those of the critical points, or one for each buckling factor.
    std::vector<Mode> modes;

    /// For each part, once the analysis has ended.
    std::vector<LargestStress> largest_stresses;

    /// For each member. Automatic meshes may get finer from step to step.
    std::vector<MemberMesh> meshes;

    /// Known as soon as the Simulation is made.
    std::vector<Finding> findings = {};
    /// The motion for which the model was refused as a mechanism.
    std::optional<FreeMotion> mechanism = {};

    /// For each member that has a foundation.
    std::vector<FoundationResult> foundations = {};
    /// Sorted by kind and index.
    std::vector<OpenGap> open_gaps = {};

    /// It is set from the first step of a dynamic analysis on.
    std::optional<Dynamics> dynamics = {};

    /// One for each mode of an analysis of frequencies, and the mass of the whole model.
    std::vector<Vibration> vibrations = {};
    std::optional<double> mass = {};

    /// If there are any, all motions and forces of joints, links, ties and members are the sizes of
    /// their peaks under a response spectrum. They have no signs, and do not balance.
    std::optional<BaseReactions> base_reactions = {};

    /// It is set if any part can yield.
    std::optional<Plasticity> plasticity = {};

    /// That of all accepted states.
    double largest_load_factor = 0;
  };
} // namespace Tenon
