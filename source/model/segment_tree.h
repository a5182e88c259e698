#pragma once

#include <tenon/base/rotation.h>

#include <array>
#include <functional>
#include <vector>

namespace Tenon::internal
{
  /// The set of points within a radius of a straight segment. The segment may have zero length.
  struct Capsule
  {
    Vector3 start;
    Vector3 end;
    double radius = 0;

    Vector3 at(double fraction) const;

    /// Return the fractions along this segment and along the other at which the two are nearest.
    std::array<double, 2> nearest_to(const Capsule &other) const;

    bool touches(const Capsule &other) const;
  };

  /**
   * A hierarchy of bounding volumes that finds the capsules which touch a given one. Its nodes are
   * bounded by cones as well as boxes. With boxes alone, as in an R-tree, the work would be
   * quadratic, since the boxes of long diagonals all overlap.
   */
  class SegmentTree
  {
  public:
    static constexpr unsigned int no_label = -1;
    using Labels = std::array<unsigned int, 2>;

    /// A capsule with the number that a search reports, and up to two labels by which a search can
    /// exclude it.
    struct Segment
    {
      Capsule shape;
      unsigned int number;
      Labels labels = {no_label, no_label};
    };

    explicit SegmentTree(std::vector<Segment> given);

    /**
     * Call @p visit with the number of each segment that touches @p shape and has none of the
     * @p excluded labels, until it returns true.
     *
     * Each search adds its @p allowance to a common budget of steps, and is abandoned when that is
     * spent. So however tangled the segments are, the work grows only with the number of searches.
     */
    void search(const Capsule &shape,
                const Labels &excluded,
                std::size_t allowance,
                const std::function<bool(unsigned int)> &visit);

    /// Whether any search has been abandoned since the caller last cleared this.
    bool has_given_up = false;

  private:
    /// The bounds of the segments from first up to last. The first child follows its parent in the
    /// list of nodes, and second_child is 0 for a leaf.
    struct Node
    {
      /// Return false only if none of the node's segments touches the shape.
      bool may_touch(const Capsule &shape) const;

      /// The corners of a box, and a capsule, that both contain all of the segments.
      Vector3 lowest;
      Vector3 highest;
      Capsule hull;

      /// The radii that are needed at the two ends of the hull. They give a cone, which fits the
      /// spokes of a hub far more tightly than the hull does.
      std::array<double, 2> radii;

      /// The labels that all of the node's segments have.
      Labels labels;
      unsigned int first;
      unsigned int last;
      unsigned int second_child = 0;
    };

    /// Append the node for a range of segments, and then its descendants. The range is halved along
    /// that of the six coordinates of the two ends which varies most.
    void build(unsigned int first, unsigned int last);

    std::vector<Segment> segments;
    std::vector<Node> nodes;
    std::vector<unsigned int> pending;
    std::size_t largest_budget;
    std::size_t budget;
  };
} // namespace Tenon::internal
