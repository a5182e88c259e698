#pragma once

#include "body/beam/track.h"

namespace Tenon::internal
{
  /**
   * The section that is passing through a sliding joint, as a function of the beam's nodes, of the
   * joint's place s, and of the load g with which the joint acts on that section.
   *
   * Let U hold the axis point and the two directors as the mesh has them at s. The section's three
   * vectors V are those of U, moved rigidly by what the mesh misses: w = C(s) g, in the section's
   * own directions. That spring stores the energy g . C g / 2, which makes g equal to the load.
   *
   * Derivatives are by these coordinates: nine for each node of the place, then s, then g.
   */
  class PassingSection
  {
  public:
    using Vectors = Eigen::Vector<double, 9>;
    using Nodes = Eigen::Matrix<double, 9, Eigen::Dynamic>;

    /// @p nodes holds the present vectors of the nodes of the @p place.
    PassingSection(Track::Place place, const Nodes &nodes, const SectionVector &load);

    /// Return V - U.
    Vectors missed_motion() const;

    const Eigen::Matrix<double, 9, Eigen::Dynamic> &
    derivatives() const
    {
      return jacobian;
    }

    /**
     * Return the second derivatives of @p forces . V + g . C g / 2, without those that C alone has
     * between g and g. The term C' (g - load) between s and g is left out too. It vanishes in
     * equilibrium, and elsewhere would be divided by C, which may be tiny.
     */
    MatrixXd second_derivatives(const Vectors &forces) const;

  private:
    Track::Place place;
    SectionVector load;

    /// The columns are U and its first two derivatives by s.
    Eigen::Matrix<double, 9, 3> mesh;
    SectionVector missed;

    /// The derivatives of V by U and w, of those by the coordinates, and the product of the two.
    Eigen::Matrix<double, 9, 15> outer;
    Eigen::Matrix<double, 15, Eigen::Dynamic> inner;
    Eigen::Matrix<double, 9, Eigen::Dynamic> jacobian;
  };
} // namespace Tenon::internal
