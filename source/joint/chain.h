#pragma once

#include <tenon/joint/link.h>

#include "joint/friction.h"
#include "joint/releases.h"
#include "joint/turns.h"

namespace Tenon::internal
{
  const std::vector<std::string> &release_names();

  /**
   * What links and ties have in common: a joint, a rigid arm, slides, then turns, with their
   * springs, actuators and friction. A derived class ties something to the chain's far end.
   *
   * Own unknowns are the slides, the turns, then forces. With friction all three slides are
   * unknowns, and forces hold the unreleased ones, since the friction must see those. A ball's
   * unknowns are increments, and its rotation vector is among the variables.
   */
  class Chain : public LinkConstraint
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

  protected:
    /// The chain in one state.
    struct Pose
    {
      Rotation of_joint;
      Rotation of_end;
      /// What the slides add to the arm, before it turns.
      Vector3 slide;
      Turns joint_turns;
      Turns end_turns;
    };

    /// @p frame has the default release axes as rows.
    Chain(const Vector3 &arm, const Matrix3 &frame, Releases given, double length_scale);

    /// The equations, joints and body vectors of the derived class. Its constructor sets them.
    Layout end_layout;

    virtual void
    linearize_end(const State &state, const Pose &pose, Linearization &result) const = 0;
    virtual bool
    is_end_flipped(const State & /*state*/, const Pose & /*pose*/) const
    {
      return false;
    }
    virtual std::string end_equation_name(unsigned int equation) const;

    /**
     * Add three equations by which the vector at @p column moves rigidly with the far end. At rest
     * it is @p share times the end's position, plus @p lever.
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
    struct FrictionGroup
    {
      Friction law;
      std::vector<unsigned int> components;
    };

    unsigned int first_own_column() const;
    bool is_ball() const;
    Pose pose_at(const State &state) const;
    Coordinate coordinate(const State &state, unsigned int component) const;
    Coordinate force_on(const State &state, unsigned int component) const;
    Friction::Arguments friction_arguments(const State &state, const FrictionGroup &group) const;
    void group_friction(double length_scale);

    Vector3 arm;
    Matrix3 axes;
    Releases releases;

    /// The components that have a motion, and a force, among the own unknowns.
    std::vector<unsigned int> moving;
    std::vector<unsigned int> forced;
    std::vector<unsigned int> driven;
    std::vector<FrictionGroup> friction_groups;
  };

  /// The keys of a link that is a Chain.
  class ChainType : public LinkType
  {
  public:
    void declare_parameters(ParameterSet &parameters) override;
    void initialize() override;
    bool has_releases() const override;

  protected:
    Releases releases;
  };
} // namespace Tenon::internal
