#pragma once

#include "body/beam/beam.h"

namespace Tenon::internal
{
  /// A force and then a moment, or a displacement and then a rotation, in a section's directions.
  using SectionVector = Eigen::Vector<double, 6>;
  using SectionMatrix = Eigen::Matrix<double, 6, 6>;

  /// The forces on the axis point and the two directors that do the work of each unit load, on a
  /// section whose @p directions are the columns.
  Eigen::Matrix<double, 9, 6> unit_loads(const Eigen::Matrix3d &directions);

  /**
   * What one element of a beam misses of a load that acts inside it. Its polynomials cannot follow
   * the kink or the jump that the load causes, while two elements that meet under the load can.
   *
   * Both meshes give the same forces at the element's ends, so their difference is confined to the
   * element, and follows from clamping its ends. It is a small correction, and so is taken to first
   * order, and from a straight element with one section.
   */
  class SplitElement
  {
  public:
    /// The element of a @p member between two arc lengths.
    SplitElement(const MemberGeometry &member, const BeamLaws &sections, double start, double end);

    /// The missed motion of the loaded section per load, at a @p fraction of the element.
    SectionMatrix compliance(double fraction) const;

    /// The missed beam strains, with a column for each of some @p places, which are fractions too.
    MatrixXd
    strains(double fraction, const SectionVector &load, const std::vector<double> &places) const;

  private:
    /// One of the two meshes under the six unit loads, with a column for each.
    struct Response
    {
      Beam beam;
      MatrixXd forces;
      MatrixXd displacements;
    };

    Response respond(double fraction, bool is_split) const;

    /// A straight member that starts with the element.
    MemberGeometry straight;
    std::shared_ptr<const SectionLaws> laws;
    double length;
  };
} // namespace Tenon::internal
