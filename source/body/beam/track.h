#pragma once

#include "body/beam/split_element.h"

namespace Tenon::internal
{
  /**
   * A beam as the joints that slide along it see it: at any arc length, the weights of its nodes,
   * and the compliance C that its mesh misses there.
   *
   * Without C, a joint would find the beam stiffer inside an element than between two, and would be
   * drawn to the ends of the elements. A sleeve would be so by a force as large as its
   * configurational one, however fine the mesh.
   */
  class Track
  {
  public:
    /// An element's polynomials still serve for this share of its length beyond its ends.
    static constexpr double overlap = 1e-4;

    /// The values at one arc length, each followed by its first two derivatives.
    struct Place
    {
      /// Return the same with weights of zero for further nodes on either side.
      Place widened(Index first, Index end) const;

      Index first_node;

      /// It has a column for each node from the first on.
      Eigen::Matrix3Xd weights;
      std::array<SectionMatrix, 3> compliance;
    };

    /// Each element of the @p beam must be a cell.
    Track(const MemberGeometry &geometry, std::shared_ptr<const Beam> beam);

    /// Beyond its ends, the member goes on straight.
    Place at(double s, unsigned int element) const;

    /// Return the element at @p s. That is the one at @p earlier for as long as that still serves.
    unsigned int element_at(double s, double earlier) const;

    double element_length(unsigned int element) const;

    /// The axis point and the two directors at rest, with a column for each node of a place.
    Eigen::Matrix<double, 9, Eigen::Dynamic> at_rest(const Place &place) const;

    const std::shared_ptr<const Beam> beam;
    const double length;

    /// A compliance for each load that is some times larger than C, and the same on any mesh.
    const SectionVector typical_compliance;

  private:
    /// The coefficients of C on one element, in Bernstein's polynomials.
    using Coefficients = std::vector<SectionMatrix>;

    static Coefficients fit(const SplitElement &element, unsigned int degree);

    /// Raise least_compliance until its sum with C is definite all over the element.
    void make_definite(const Coefficients &coefficients);

    std::vector<std::shared_ptr<const Coefficients>> compliances;

    /// C vanishes between two elements, where the spring that stands for it would be singular. So
    /// this is added to its diagonal everywhere. It adds about 1e-5 to the member's deflection.
    SectionVector least_compliance;
  };

  /**
   * Return how far the elements under some sliding joints are from what a Track assumes, as a
   * multiple of what an automatic mesh may have. It assumes that such an element responds to first
   * order, and to one joint at a time. The @p fields are those of the beam's @p displacement.
   */
  double track_excess(const Beam &beam,
                      std::span<const SlidingLoad> loads,
                      std::span<const double> displacement,
                      std::span<const Beam::CellFields> fields);
} // namespace Tenon::internal
