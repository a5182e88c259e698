#pragma once

#include <tenon/body/body.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /**
   * Finds the largest von Mises stress |D_p e| over the probes p of a section and the strains e of
   * several slices, without evaluating most of them.
   *
   * The probes are halved again and again. For a group with the mean table C,
   * |D_p e| <= |C e| + sum_k d_k |e_k|, where d_k is the largest norm of column k of any D_p - C. A
   * group is passed over if that bound lies below a stress that is known already.
   *
   * The largest stress of a slice is a seminorm of e. Between two slices it is therefore at most
   * the chord of theirs, plus a bound for what e departs from its own chord.
   */
  class ProbeTree
  {
  public:
    struct Probe
    {
      dealii::Point<2> position;
      /// The table of this probe holds only for stresses below this one.
      double limit;
    };

    /// @p deviators has five rows for each probe, and a column for each strain.
    ProbeTree(const MatrixXd &deviators, const std::vector<Probe> &given);

    /**
     * Return what a PeakFinder would find among all probes, or nothing if the stress exceeds its
     * probe's limit. @p strains has a column for each of the ascending @p arc_lengths.
     */
    std::optional<StressPeak> peak(const MatrixXd &strains,
                                   const std::vector<double> &arc_lengths) const;

  private:
    /// The probes from first up to last. The first child follows its parent, and second_child is 0
    /// for a leaf.
    struct Node
    {
      Index first;
      Index last;
      /// The lowest coordinates of its probes, in the order in which a PeakFinder breaks ties.
      std::array<double, 2> first_place;
      Index second_child = 0;
    };

    struct Largest
    {
      double stress = 0;
      Index probe = 0;
    };

    /// The search along one beam.
    struct Search;

    /// Append the node for a range of @p order, and then its descendants.
    void build(Index first, Index last, std::vector<Index> &order);

    double stress_at(Index probe, const double *e) const;
    double bound_of(Index node, const double *e) const;

    /// Raise @p largest to the node's largest stress, and return a bound on that stress which is at
    /// most the one given.
    double climb(Index node, double bound, const double *e, Largest &largest) const;

    /// Move @p first to any earlier probe of the node whose stress exceeds @p least.
    void find_first(Index node, const double *e, double least, const Probe *&first) const;

    /// The strains that cause any stress. The tables have columns for these only.
    std::vector<Index> active;
    std::vector<Probe> probes;
    std::vector<Node> nodes;

    /// The matrices D_p side by side with a sixth row of zeros, and likewise each node's C with d.
    Eigen::Matrix<double, 6, Eigen::Dynamic> tables;
    std::vector<double> bounds;
  };
} // namespace Tenon::internal
