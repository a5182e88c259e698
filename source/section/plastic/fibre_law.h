#pragma once

#include "material/fibre_material.h"
#include "section/plastic/fibre_rule.h"

namespace Tenon::internal
{
  /// Points of a section with their materials, and their strains as functions of a section's state.
  struct FibreSet
  {
    struct Fibre
    {
      /// It is null if the material has no history.
      const FibreMaterial *material;
      const Eigen::Matrix3d *moduli;

      /// The elastic strain of the residual stress.
      Eigen::Vector3d initial_strain;
      double area;
      Index first_history;
    };

    std::vector<Fibre> fibres;

    /// Three rows for each fibre.
    RowMajorMatrix strains;

    /// The place after that of the last fibre's history.
    Index end_of_history = 0;
  };

  /**
   * How a section yields. Its state x is its YieldCoordinates, followed by the amplitudes of its
   * PlasticWarping. These are scaled so that the elastic resultants are x itself, and the fibres
   * take from that what they have relaxed. So the section is exactly the elastic one until a fibre
   * yields, and has no stiffness left once all do.
   *
   * The history of a section holds those of its fibres and its probes, its last state with the
   * resultants, and the corners of the path that its state has taken. The probes carry nothing, and
   * tell the largest plastic strain. From the path, the stress can be found at any other point.
   */
  class FibreLaw
  {
  public:
    /// What yielding adds to the elastic state at a point.
    struct PointState
    {
      Eigen::Vector3d strain = Eigen::Vector3d::Zero();
      Eigen::Vector3d stress = Eigen::Vector3d::Zero();
      double lateral_strain = 0;
      double plastic_strain = 0;

      /// That of the whole stress.
      double von_mises = 0;
    };

    FibreLaw(const YieldCoordinates &coordinates,
             const FibreRule &rule,
             const std::vector<SectionMesh::Place> &probe_places,
             const ResidualStress *residual_stress);

    Index
    size() const
    {
      return carrying.strains.cols();
    }

    Index n_history() const;

    /// Find the resultants at a state. Return whether any fibre flows, and only then write the
    /// tangent, which is otherwise the identity.
    bool respond(const Eigen::Ref<const VectorXd> &state,
                 const double *history,
                 Eigen::Ref<VectorXd> resultants,
                 MatrixXd &tangent) const;

    /// Update a history, of which @p after is a copy, for an accepted state.
    void remember(const VectorXd &state,
                  const VectorXd &resultants,
                  const double *before,
                  double *after) const;

    /// The last accepted state, and its resultants.
    Eigen::Map<const VectorXd> state_in(const double *history) const;
    Eigen::Map<const VectorXd> resultants_in(const double *history) const;

    /// Whether any point has ever flowed.
    bool has_yielded(const double *history) const;

    /// The energy is per length.
    Yielding yielding(const double *history) const;

    /// Copy the corners of the path from one history to another.
    void copy_path(const double *from, double *to) const;

    /// Make the points at some places ready for states_at().
    FibreSet points_at(const std::vector<SectionMesh::Place> &places) const;

    /// What the history adds at those points to the elastic state under the same resultants.
    std::vector<PointState> states_at(const FibreSet &points, const double *history) const;

    const YieldCoordinates &coordinates;

  private:
    /// Scale and combine the columns of the fibres' strains so that their elastic stiffness is the
    /// identity.
    void make_orthonormal();

    /// Add a state to the path. If that is full, it loses the corner at which it turns least.
    void extend_path(const VectorXd &state, double *history) const;

    const FibreRule &rule;
    const ResidualStress *residual_stress;
    std::map<const SectionMesh::Region *, std::shared_ptr<const FibreMaterial>> materials;
    std::map<const SectionMesh::Region *, Eigen::Matrix3d> moduli;

    /// The matrix from the last part of a state to the amplitudes of the PlasticWarping.
    MatrixXd warping_amplitudes;
    FibreSet carrying;
    FibreSet probes;

    /// Where the last state, the number of the path's corners and those corners lie in a history.
    Index first_of_state = 0;
    Index place_of_count = 0;
  };
} // namespace Tenon::internal
