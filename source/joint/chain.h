#pragma once

#include <tenon/joint/link.h>

#include "joint/friction.h"
#include "joint/mean_rotation.h"
#include "joint/releases.h"
#include "joint/turns.h"
#include "joint/written_in_changes.h"

namespace Tenon::internal
{
  /// A slip below this fraction of the length scale, or below this angle, is round-off.
  constexpr double negligible_slip = 1e-14;

  /// Return the names of the six components: the slides u1 to u3, and the turns r1 to r3.
  const std::vector<std::string> &release_names();

  /**
   * The part that links and ties have in common: a kinematic chain of a joint, a rigid arm, up to
   * three slides and then up to three turns, with their springs, actuators and friction. A derived
   * class adds the equations that tie something to the far end of the chain.
   *
   * If the joint is at x and has turned by R, the far end is at x + R (arm + u_i a_i) and has
   * turned by R Q. Here a_i are the release axes at rest, u_i the slides, and Q the released
   * rotation. The position is Eq. (10) of the paper, with the offset coordinates s^i = -(arm . a_i
   * + u_i). The paper has no released turns. Its Eq. (11) also multiplies the joint's frame by a
   * constant rotation from the left, which is not objective, whereas R acts on the frame at rest
   * here.
   *
   * The own unknowns are the slides, then the turns, then forces. Friction needs the force that
   * presses on the joint as an unknown, so with friction all three slides are unknowns, and each
   * that is not released is held by such a force. One or two turns are hinges in series, whose
   * unknowns are their angles. Three make a ball, whose unknowns are increments of Q, while the
   * rotation vector of Q is among the variables.
   */
  class Chain : public LinkConstraint, public WrittenInChanges, public MayMissSlip
  {
  public:
    Layout layout() const final;
    Linearization linearize(const State &state) const final;
    bool advance(State &state, std::span<const double> own_increment) const final;
    void accept(State &state) const final;
    bool is_spurious(const State &state) const final;
    double largest_load_step() const final;
    std::string equation_name(unsigned int equation) const final;
    Motion motion(const State &state) const final;
    double share_before_missed_slip(const State &start,
                                    const State &end,
                                    double negligible_force) const final;

    /// Whether nothing is released. The equations of a link are then linear in the section's
    /// vectors, seen from the turned joint.
    bool
    is_rigid() const
    {
      return mobility->moving.empty();
    }

    /// How many of the first equations come from add_rigid_motion(), and so are global vectors. The
    /// others are scalars.
    virtual unsigned int
    n_vector_equations() const
    {
      return 3;
    }

    /// The gaps for the Gapped that must surround this chain.
    const std::vector<Gapped::Gap> &
    stops() const
    {
      return mobility->stops;
    }

    /// The vector from the joint to the far end, at rest.
    const Vector3 &
    arm_at_rest() const
    {
      return arm;
    }

  protected:
    /// The configuration of the chain in one state, or its mean over a step in time.
    struct Pose
    {
      /// The rotations R of the joint and R Q of the far end.
      MeanRotation of_joint;
      MeanRotation of_end;

      /// The vector u_i a_i that the slides add to the arm, before R turns it.
      Vector3 slide;

      /// The rotational coordinates that R depends on, and those that R Q depends on.
      Turns joint_turns;
      Turns end_turns;

      /// The rotation of a tie's second joint.
      MeanRotation of_other = {};

      /// By how much the mean of R (arm + slide) exceeds the product of the means.
      Vector3 excess_reach = {};
    };

    /// The rows of @p frame are the release axes, unless the releases have their own.
    Chain(const Vector3 &arm, const Matrix3 &frame, const Releases &releases, double length_scale);

    /// Set the equations, joints and body vectors of the derived class. Its constructor calls this.
    void set_end(const Layout &end);

    /// The rows are the directions that were given to the constructor.
    Matrix3 frame;
    unsigned int n_end_equations = 0;

    /// Add the equations of the derived class, which are the first ones of the constraint.
    virtual void
    linearize_end(const State &state, const Pose &pose, Linearization &result) const = 0;

    /// Return whether those equations are met by a wrong orientation, such as half a turn off.
    virtual bool
    is_end_flipped(const State & /*state*/, const Pose & /*pose*/) const
    {
      return false;
    }
    virtual std::string end_equation_name(unsigned int equation) const;

    /**
     * Add three equations by which a vector v moves rigidly with the far end:
     *
     *   v = share * (position of the far end) + R Q lever.
     *
     * A point has a @p share of 1, and a director one of 0. @p displacement is the change of v
     * since rest, and its coordinates start at @p column.
     */
    void add_rigid_motion(const State &state,
                          const Pose &pose,
                          unsigned int first_equation,
                          unsigned int column,
                          const Vector3 &displacement,
                          double share,
                          const Vector3 &lever,
                          Linearization &result) const;

  private:
    /// Components that slip together, because they are all slides or all turns and have the same
    /// friction.
    struct FrictionGroup
    {
      Friction law;
      std::vector<unsigned int> components;
    };

    /// What is released, and how. All chains without releases share one.
    struct Mobility
    {
      Mobility(Releases given, double length_scale);

      Releases releases;

      /// The rows are the release axes a_i at rest, if the releases have their own.
      std::optional<Matrix3> axes;

      /// The components whose motion is an own unknown, in ascending order like the next two lists.
      std::vector<unsigned int> moving;

      /// The components whose force is an own unknown: those with friction, and the held slides.
      std::vector<unsigned int> forced;

      /// The components whose motion is prescribed. Each adds one equation.
      std::vector<unsigned int> driven;
      std::vector<FrictionGroup> friction_groups;

      /// Each stop adds one more equation, which holds only inside a Gapped.
      std::vector<Gapped::Gap> stops;

    private:
      void group_friction(double length_scale);
    };

    /// A term of a BodyVector. A frame has two links to a member, so they are kept in one list.
    struct BodyTerm
    {
      std::array<DofIndex, 3> dofs;
      unsigned int vector;
      double weight;
    };

    /// The rows are the release axes a_i at rest.
    const Matrix3 &axes() const;
    unsigned int first_own_column() const;
    bool is_ball() const;
    Pose pose_at(const State &state) const;

    /// The mean over the step that @p state ends.
    Pose mean_pose(const State &state) const;

    /// The equations of the derived class, over the step if @p state ends one.
    void linearize_chain(const State &state, Linearization &result) const;

    /// Return the motion of one of the six components, which must be among the moving ones.
    Coordinate coordinate(const State &state, unsigned int component) const;

    /// Return the force on one of the six components, which must be among the forced ones.
    Coordinate force_on(const State &state, unsigned int component) const;
    Friction::Arguments friction_arguments(const State &state, const FrictionGroup &group) const;

    unsigned int n_joints = 0;
    unsigned int n_body_vectors = 0;
    std::array<unsigned int, 2> joints = {};
    std::vector<BodyTerm> body_terms;
    Vector3 arm;
    std::shared_ptr<const Mobility> mobility;
  };

  /// Return a link whose stops, if it has any, act one way.
  std::unique_ptr<LinkConstraint> with_stops(std::unique_ptr<Chain> chain);
} // namespace Tenon::internal
