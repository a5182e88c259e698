#pragma once

#include "section/law/law_restraints.h"
#include "section/law/probe_table.h"
#include "section/law/section_problem.h"
#include "section/law/thermal_response.h"

#include <map>
#include <mutex>
#include <optional>
#include <span>

namespace Tenon::internal
{
  struct ClassicalLaw;
  struct GivenLaw;
  class IsotropicLaw;
  class PlasticSection;
  class ProblemPool;
  class ResidualStress;

  /**
   * The constitutive law of a beam at one curvature at rest: it maps the beam strains e to the
   * resultants, which are the derivatives of the energy per length, and to their tangent. The
   * enhanced strains of the paper's appendix A are condensed at each point of the axis, where the
   * paper condenses them per element.
   *
   * For linear materials the law is one constant matrix. For others, each call solves the
   * SectionProblem by Newton's method. Any number of threads may use a law at once.
   */
  class SectionLaw
  {
  public:
    struct Response
    {
      VectorXd resultants;
      MatrixXd tangent;
    };

    /// @p added_compliance is empty, or a 6 x 6 matrix from flexure_compliance() that acts in
    /// series with a linear law. The @p problem is needed only here. A nonlinear law keeps the @p
    /// pool.
    SectionLaw(const SectionStrains &strains,
               const SectionProblem &problem,
               const Vector3 &curvature,
               const MatrixXd &added_compliance,
               ProblemPool *pool);

    /// The law of a straight member, where IsotropicLaw::applies_to() it.
    explicit SectionLaw(const SectionStrains &strains);

    /// Turn this linear law into the ClassicalLaw.
    void make_classical(const MatrixXd &mode_products);

    /// Keep only a share of ClassicalLaw::rate_stiffness.
    void soften_directors(double share);

    /// Give a linear law another @p stiffness against the beam strains in the columns of @p U. What
    /// it does with the strains that put no force on those stays as it is.
    void change_stiffness(const MatrixXd &U, const MatrixXd &stiffness);

    /// Add a constant tangent that is not the material's.
    void add_springs(const MatrixXd &tangent);

    /// Let a linear law see the beam strains T e in place of e.
    void substitute_strains(const MatrixXd &T);

    /// The strains that a beam must take from its own, for the material to be free of stress at
    /// @p e. A classical beam keeps its directors rigid, since its material contracts by itself.
    VectorXd as_free_strains(const VectorXd &e) const;

    /// The strains under a unit axial force that stretches all fibres alike.
    VectorXd strains_per_axial_force() const;

    /// The part of the resultants that comes from add_springs().
    VectorXd spring_resultants(const VectorXd &e) const;

    /// How many numbers a Gauss point keeps, from which the next solve of the section starts. A
    /// linear law needs none.
    Index n_stored_values() const;

    /// How many of the enhanced parameters the orthogonality conditions remove.
    Index n_redundant_parameters() const;

    /// @p stored_values has n_stored_values() entries, and is updated.
    Response respond(const VectorXd &e, std::span<double> stored_values) const;

    /// The part of the beam strains that strains the material. It differs from @p e where a
    /// compliance is in series, and in a classical law.
    VectorXd elastic_strains(const VectorXd &e) const;

    /// The enhanced parameters in equilibrium with elastic strains.
    VectorXd enhanced_parameters(const VectorXd &e) const;

    /// The same at small strains, for any number of columns.
    MatrixXd linear_parameters(const MatrixXd &e) const;

    const SectionStrains &strains;
    const Vector3 curvature;
    MatrixXd tangent_at_rest;

    /// BeamStrains::spread() of L, for the tangent at rest L L^T.
    MatrixXd spread_root;

    /// Where the law comes from, unless that is the SectionProblem.
    std::shared_ptr<const IsotropicLaw> isotropic;

    /// The parts of the tangent that make_classical() has set.
    std::shared_ptr<const ClassicalLaw> classical;

  private:
    /// Run Newton's method on the enhanced parameters @p a, in place.
    Response equilibrate(const VectorXd &e, VectorXd &a) const;

    /// What the SectionProblem has left. A classical law shares it with that of the directors.
    struct Solution
    {
      /// See SectionStrains::orthogonality_conditions(). A linear law keeps only their number.
      MatrixXd conditions;
      Index n_conditions;
      /// The matrix of linear_parameters().
      MatrixXd sensitivities;
    };

    bool is_linear;
    ProblemPool *pool = nullptr;
    std::shared_ptr<const Solution> solution;
    /// The matrix of elastic_strains(). It is empty for the identity.
    MatrixXd elastic_share;

    /// The matrix of as_free_strains(). It is empty for the identity.
    MatrixXd rigid_share;
    /// The sum of add_springs(), or empty.
    MatrixXd springs;
  };

  /**
   * All that the beams of one section and one set of modes share: integrals over the section, and a
   * SectionLaw for each curvature at rest. What is costly is computed on first use, under a mutex.
   */
  class SectionLaws
  {
  public:
    /// With a @p given law, the mesh only stands in for an outline that is not known.
    explicit SectionLaws(SectionStrains section_strains,
                         std::shared_ptr<const GivenLaw> given = {},
                         std::shared_ptr<const ResidualStress> residual_stress = {});
    ~SectionLaws();

    /// The law of a beam with this curvature at rest. The reference lasts as long as this object.
    const SectionLaw &at(const Vector3 &curvature) const;

    /// The same as a ClassicalLaw. The materials must be linear.
    const SectionLaw &classical_at(const Vector3 &curvature) const;

    /// One of those two laws under restraints.
    const SectionLaw &restrained(const SectionLaw &law, const LawRestraints &restraints) const;

    /// The response to a unit of the temperature's mode 1, zeta1 or zeta2. A @p profile multiplies
    /// the first, and takes points as drawn, where the axis passes through @p origin.
    const ThermalResponse &
    thermal_response(const Vector3 &curvature,
                     unsigned int mode,
                     const std::shared_ptr<const TemperatureProfile> &profile,
                     const dealii::Point<2> &origin) const;

    /// The laws of the same section with up to this many modes from find_extra_modes().
    std::shared_ptr<const SectionLaws> with_extra_modes(unsigned int n) const;

    /// Round-off grows with the axis's distance from the centroid. Throws an InputError beyond this
    /// many radii of gyration.
    void require_axis_within(double n_radii) const;

    /// Entry a integrates the density times pi_a over the section, per length of an axis with this
    /// curvature.
    VectorXd masses(const Vector3 &curvature) const;

    /// Entry (a, b) integrates the density times pi_a pi_b over the section, per length of an axis
    /// with this curvature. The first column is masses().
    MatrixXd mass_products(const Vector3 &curvature) const;

    /// There is none if the law is not linear, or if it would be too large. Only the tables that
    /// were made last are kept, since one can be ten times as large as the rest of its section.
    std::shared_ptr<const ProbeTable> probe_table() const;

    /// Each cell with the points at which the largest stress is looked for.
    const std::vector<SectionMesh::Cell> &probes() const;

    /// What the beams need in order to yield. The section must have a material with history.
    const PlasticSection &plastic() const;

    const SectionStrains strains;
    const std::shared_ptr<const GivenLaw> given;

    /// It is null if there is none.
    const std::shared_ptr<const ResidualStress> residual_stress;

    /// Entry (a, b) integrates the axial modulus times pi_a pi_b.
    const MatrixXd mode_products;

    /// The points of the outline that reach furthest in some direction.
    const std::vector<dealii::Point<2>> outermost_points;

    /// The principal radii of gyration, the smaller first, and the polar one.
    const std::array<double, 2> principal_radii;
    const double gyration_radius;

    /// The tangent of the energy G A |dE/ds|^2, for the in-plane strain E of the directors.
    const MatrixXd gradient_stiffness;

    /**
     * The beam strains by which a partial clamp shears the section in its plane under a torque. The
     * vector is empty if the principal second moments are equal, since there is then no such shear.
     */
    const VectorXd link_shear;

    /// Whether some modes are those of a motion in the section's plane.
    bool can_distort = false;

  private:
    SectionLaw make_law(const Vector3 &curvature) const;

    /// Set SectionLaw::spread_root.
    void find_root(SectionLaw &law) const;

    /// Compute the density_moments if a density has changed. The caller must hold the mutex.
    void update_density_moments() const;

    /// Entry (a, b) of matrix c integrates the density times pi_a pi_b pi_c, for the regions'
    /// densities as they are listed here.
    mutable std::array<MatrixXd, 3> density_moments;
    mutable std::vector<double> densities;

    /// It is set up on first use, so that a model that is too large to solve is refused at once.
    mutable std::optional<SectionProblem> problem;
    mutable std::unique_ptr<ProblemPool> pool;
    mutable std::unique_ptr<PlasticSection> plastic_section;
    mutable std::optional<MatrixXd> added_compliance;
    mutable std::map<std::array<long, 3>, SectionLaw> laws;
    mutable std::map<const SectionLaw *, SectionLaw> classical_laws;
    mutable std::map<std::pair<const SectionLaw *, LawRestraints>, SectionLaw> restrained_laws;
    mutable std::map<unsigned int, std::shared_ptr<const SectionLaws>> richer_laws;
    /// The last part of a key lists the regions' expansions, which a program may change.
    using ThermalKey = std::tuple<const SectionLaw *,
                                  unsigned int,
                                  std::shared_ptr<const TemperatureProfile>,
                                  std::vector<double>>;
    mutable std::map<ThermalKey, ThermalResponse> thermal_responses;

    mutable std::vector<SectionMesh::Cell> probe_cells;
    mutable std::weak_ptr<const ProbeTable> last_probe_table;
    mutable std::recursive_mutex laws_mutex;
  };
} // namespace Tenon::internal
