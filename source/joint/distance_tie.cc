#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/joint/link.h>

#include "joint/written_in_changes.h"

namespace Tenon::internal
{
  /**
   * A rod between two balls, which keeps two joints at the distance L + e, for the length L at rest
   * and a prescribed elongation e. With d = x_to - x_from, its equation is
   *
   *   (d . d - (L + e)^2) / (2 L) = 0,
   *
   * which has the gradient d / L and the constant Hessian I / L by d.
   */
  class DistanceTie : public LinkConstraint, public WrittenInChanges
  {
  public:
    DistanceTie(const TieGeometry &geometry, Schedule elongation)
      : geometry(geometry)
      , elongation(std::move(elongation))
    {
    }

    Layout
    layout() const override
    {
      return {.n_equations = 1, .joints = {geometry.from, geometry.to}, .schedules = {elongation}};
    }

    Linearization
    linearize(const State &state) const override
    {
      const double length = geometry.arm.norm();
      const double growth = elongation(state.instant());
      const Vector3 change = motion(state).arm_change;
      Linearization result;

      // The squares at rest are cancelled by hand, so that small motions keep their digits.
      result.values = {((geometry.arm + change / 2) * change - (length + growth / 2) * growth) /
                       length};
      result.add_gradient(0, 0, -(geometry.arm + change) / length);
      result.add_gradient(0, 6, (geometry.arm + change) / length);
      const Matrix3 block = state.multipliers[0] / length * dealii::unit_symmetric_tensor<3>();
      result.add_symmetric_pair(0, 0, Matrix3(block / 2));
      result.add_symmetric_pair(6, 6, Matrix3(block / 2));
      result.add_symmetric_pair(0, 6, Matrix3(-block));
      return result;
    }

    Motion
    motion(const State &state) const override
    {
      const Vector3 change = state.joints[1].displacement - state.joints[0].displacement;
      return {change, {}, {change, {}}};
    }

    std::string
    equation_name(const unsigned int /*equation*/) const override
    {
      return "distance";
    }

  private:
    TieGeometry geometry;
    Schedule elongation;
  };

  /// The plugin that creates a DistanceTie.
  class DistanceTieType : public TieType
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Elongation", elongation, "The final change of the distance.");
    }

    std::unique_ptr<LinkConstraint>
    create(const TieGeometry &geometry) const override
    {
      if (geometry.arm.norm() == 0)
        throw InputError("its joints are at one point, so there is no distance to keep.");
      return std::make_unique<DistanceTie>(geometry, elongation);
    }

    bool
    depends_on_rotations() const override
    {
      return false;
    }

  private:
    Schedule elongation;
  };

  TENON_REGISTER_PLUGIN(TieType,
                        DistanceTieType,
                        "distance",
                        "A rigid rod between two balls, or a jack.");
} // namespace Tenon::internal
