#pragma once

#include "body/beam/beam_error.h"
#include "structure/state.h"

namespace Tenon::internal
{
  /**
   * Estimates from solutions how accurate the meshes of a structure's beams are. Each of the
   * functions that add a solution raises the error noted for each beam, and verdict() then says
   * which meshes to refine. All calls are collective.
   */
  class MeshReview
  {
  public:
    /// The outcome of a review.
    struct Verdict
    {
      /// The new meshes of all members, or nothing if no automatic mesh has to change.
      std::optional<std::vector<MemberMesh>> finer_meshes;

      /// The members whose stiffness or buckling loads are off by more than about 2 %. They are
      /// listed only if no mesh is refined.
      std::vector<unsigned int> coarse_members;

      /// Whether beams start to follow their yielding, without which the solution is wrong.
      bool starts_yielding = false;
    };

    explicit MeshReview(const Structure &structure);

    /// Judge the meshes by a state of equilibrium. @p magnitude is the largest scaled displacement
    /// on the path so far, and @p tolerance is that of Newton's method.
    void add_state(const State &state, double magnitude, double tolerance);

    /// Find the beams that must start to follow their yielding, and judge the meshes of those that
    /// do. Call this before add_state().
    void add_yielding(const State &state);

    /// Judge the meshes by a state of first order.
    void add_first_order(const State &state);

    /// Mark members that are known to be too coarse, so that they are refined if they can be.
    void add_coarse_members(const std::vector<unsigned int> &members);

    /// Judge the meshes by a @p linear solution, and by the waves in which its stresses would
    /// buckle each member at the load @p factor.
    void add_stresses(const State &linear, double factor);

    /// Judge the meshes by a @p mode in which the structure buckles at @p factor times the stresses
    /// of the @p linear solution.
    void add_mode(const std::vector<double> &mode, const State &linear, double factor);

    /**
     * Judge the meshes by the waves in which each member vibrates about a @p state, at the square
     * of a circular frequency. With @p most_elements, that frequency is only a guess: meshes get no
     * finer than that, and none counts as coarse.
     */
    void
    add_waves(const State &state, double square, std::optional<unsigned int> most_elements = {});

    /// Judge the meshes by a @p mode of vibration about a @p state.
    void add_vibration(const std::vector<double> &mode, const State &state);

    Verdict verdict() const;

    /// The members that count as coarse if no mesh is refined.
    std::vector<unsigned int> coarse_members() const;

  private:
    /// A beam under review, with the largest error found in it so far.
    struct Candidate
    {
      /// Return the beam's fields for @p scale times the locally relevant unknowns in @p values,
      /// with the section law of small strains.
      std::vector<Beam::CellFields> fields_of(const std::vector<double> &values,
                                              double scale) const;

      /// The same for a linear solution, whose temperature and pretension are scaled too.
      std::vector<Beam::CellFields> fields_of(const State &linear, double scale) const;

      /// Its fields in a state, with the given @p values in place of the unknowns.
      std::vector<Beam::CellFields> fields_in(const State &state,
                                              const std::vector<double> &values) const;

      /// Leave out the cells in which joints slide. They have kinks that a Track makes up for, and
      /// that the estimates would take for errors.
      std::vector<Beam::CellFields> without_kinks(std::vector<Beam::CellFields> fields) const;

      const PlacedBody *placed;
      const Beam *beam;
      const ErrorEstimator *estimator;
      const PlacedCell *first_cell;
      bool is_automatic;

      /// The error, as a multiple of what an automatic mesh may have.
      double excess = 0;

      /// Whether the error is large enough for a warning.
      bool is_coarse = false;

      /// See Body::utilization(). It is known only while the beam does not follow its yielding.
      double utilization = 0;

      /// If so, the estimates of an elastic beam do not apply.
      bool has_yielded = false;

      /// The joints that slide along the beam, in the state under review.
      std::vector<SlidingLoad> sliding_loads = {};
    };

    /// Note where the joints that slide are in a state, and judge the elements that hold them.
    void add_sliding(const State &state);

    /// Return the factor that makes a solution so small that the beams respond linearly to it, or
    /// zero if the solution is mere round-off.
    double scale_to_linear(const State &linear) const;

    /// Share out the error that is allowed to a mode among the beams, which have these errors in
    /// it.
    void judge_mode(const std::vector<BeamError> &errors, double size);

    const Structure &structure;
    std::map<const SectionLaw *, ErrorEstimator> estimators;
    std::vector<Candidate> beams;
  };
} // namespace Tenon::internal
