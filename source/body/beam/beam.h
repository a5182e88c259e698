#pragma once

#include <tenon/body/body.h>

#include "body/beam/beam_kernel.h"
#include "body/beam/beam_laws.h"

namespace Tenon::internal
{
  class ProbeTree;
  class SectionPoints;
  class YieldingCell;
  struct BeamTables;

  /**
   * A member as the beam x = sum_a pi_a(zeta) y_a(s), which is Eq. (A.3) of the paper with any
   * number of modes. The axis y_0 and the extensible directors y_1, y_2, ... are splines in s. The
   * unknowns are their changes from rest, numbered by node, then mode, then component.
   *
   * A cell's variables are the spline coefficients of the strains that Newton's method predicted,
   * followed by what the section law stores. The law is linearized about this prediction, and not
   * about the strains of the iterate. That keeps the spurious stretch of a large increment out of
   * the geometric stiffness, and so saves iterations. Both strains agree at convergence.
   *
   * A beam whose materials have history is elastic until its geometry says that it follows their
   * yielding. Each element is then a cell, and a YieldingCell takes the plastic strains from those
   * that the elastic law sees.
   */
  class Beam : public MemberBody
  {
  public:
    Beam(const MemberGeometry &geometry, std::shared_ptr<const SectionLaws> laws);

    DofIndex n_dofs() const override;
    dealii::IndexSet locally_owned_dofs() const override;
    DofIndex n_reported_dofs() const override;
    std::size_t n_condensed_unknowns() const override;
    double dof_scale(DofIndex dof) const override;
    unsigned int n_cells() const override;
    std::vector<DofIndex> cell_dofs(unsigned int cell) const override;
    std::size_t n_cell_variables(unsigned int cell) const override;
    void assemble_cell(unsigned int index,
                       std::span<const double> displacement,
                       std::span<double> variables,
                       std::any &scratch,
                       CopyData &copy) const override;
    void
    evaluate_cell(const CellInput &input, std::any &scratch, CellOutput &output) const override;
    double thermal_expansion() const override;
    void predict_variables(unsigned int index,
                           std::span<const double> displacement,
                           std::span<const double> increment,
                           std::span<double> variables) const override;
    double largest_strain(unsigned int index, std::span<const double> variables) const override;
    Condition inspect_cell(unsigned int index, std::span<const double> displacement) const override;
    SectionWeights section_weights(double s) const override;
    std::vector<LoadPoint> load_points(unsigned int index, double start, double end) const override;
    std::vector<LinearFields> linear_fields(unsigned int index) const override;
    std::vector<double> weight(unsigned int index, const Vector3 &gravity) const override;
    dealii::FullMatrix<double> mass(unsigned int index) const override;
    bool follows_time_steps() const override;
    EnergyTerms energy(const CellInput &input) const override;
    std::vector<SectionIntegrals> integrate_sections(const std::vector<double> &arc_lengths,
                                                     const DofValues &displacement) const override;
    StressPeak largest_stress(const DofValues &displacement) const override;
    std::vector<BodyPatch> build_patches(const DofValues &displacement) const override;
    std::vector<std::optional<MaterialPoint>>
    sample_section(double s,
                   const std::vector<SectionMesh::Place> &places,
                   const DofValues &displacement) const override;
    std::size_t n_cell_history(unsigned int index) const override;
    bool can_yield() const override;
    double utilization(const DofValues &displacement, double factor, double least) const override;
    Yielding yielding(unsigned int index, std::span<const double> history) const override;

    bool
    follows_yielding() const
    {
      return !fibre_laws.empty();
    }

    /**
     * The share by which the resultants between a cell's points exceed those of a point that flows
     * from one history to the next, so that a hinge there would carry too much. There is none if no
     * point has yielded.
     */
    std::optional<double> overload(unsigned int index,
                                   std::span<const double> accepted,
                                   std::span<const double> history) const;

    /// The same as take_variables() for all cells' history. Each point gets the mean over the
    /// length that it stands for, so hinges keep their rotations.
    void
    take_history(const Beam &source, std::span<const double> given, std::span<double> own) const;

    /// The state at the points of each of these sections in turn, or their displacements alone.
    std::vector<MaterialPoint> sample(const std::vector<double> &arc_lengths,
                                      SectionPoints &points,
                                      const DofValues &displacement) const;
    Eigen::Matrix3Xd displacements(const std::vector<double> &arc_lengths,
                                   SectionPoints &points,
                                   const DofValues &displacement) const;

    /// The projected strains less the plastic ones, with a column for each arc length.
    MatrixXd strains_at(const std::vector<double> &arc_lengths,
                        const DofValues &displacement) const;

    /// The same as integrate_sections(), but without the bimoments, which cost most.
    std::vector<SectionIntegrals> integrate_displacements(const std::vector<double> &arc_lengths,
                                                          const DofValues &displacement) const;

    /// A tree for all straight beams with the same first_law(). It is null if the section has no
    /// table of stresses, or if this beam is curved or tapered.
    std::unique_ptr<const ProbeTree> probe_tree() const;

    /// The same as largest_stress(), or nothing unless the beam is straight and prismatic, with
    /// small strains and no stress at rest.
    std::optional<StressPeak> peak_in(const ProbeTree &tree, const DofValues &displacement) const;

    /// The arc lengths of the sections that build_patches() samples.
    std::vector<double> patch_arc_lengths() const;

    /// Roughly the angle through which the sections turn from end to end.
    double turning(const DofValues &displacement) const;

    /// The displacement of a solid with the section's nodes, out-of-plane warping included.
    Eigen::Matrix3Xd section_node_displacements(double s, const DofValues &displacement) const;

    /// The Green strains at a cell's points in the section at @p s, six numbers each.
    std::function<VectorXd(const SectionMesh::Cell &)>
    section_strains(double s, const DofValues &displacement) const;

    /// The largest angle through which an element of a cell bends and twists, that at rest
    /// included.
    double element_turn(unsigned int index, std::span<const double> displacement) const;

    /// The solution at the Gauss points of a cell. Each table has a column per point, as in
    /// BeamKernel.
    struct CellFields
    {
      const BeamCell *cell;
      /// The present vectors V of BeamStrains, and the projected strains.
      MatrixXd vectors;
      MatrixXd strains;

      /// What the projection has taken from the strains.
      MatrixXd defects;
      MatrixXd resultants;

      /// Twice the energy with which the stabilization resists the defects.
      double defect_energy = 0;

      /// See free_strains(). The resultants are those of the strains less these.
      MatrixXd free_strains = {};

      /// Twice the energy that they would store if the beam were held at rest.
      double free_energy = 0;
    };

    /**
     * The fields of all cells. The spans start with the beam's unknowns and its cells' variables,
     * and may run on beyond them. If @p variables is empty, the resultants come from the law at
     * small strains.
     */
    std::vector<CellFields> fields(std::span<const double> displacement,
                                   std::span<const double> variables,
                                   const Heating &heating,
                                   double constant_factor) const;

    /**
     * Write the part of a @p motion that strains the sections in their planes, at a @p
     * displacement. All three list the beam's unknowns. A beam whose section is meant to distort
     * writes nothing.
     */
    void
    take_stretching(const double *displacement, const double *motion, double *stretching) const;

    /// Interpolate the unknowns of the same member on another mesh.
    void
    take_values(const Beam &source, std::span<const double> given, std::span<double> own) const;

    /// The same for the strains among all cells' variables.
    void
    take_variables(const Beam &source, std::span<const double> given, std::span<double> own) const;

    /// Beams with equal keys have equal tables().
    using TableKey = std::tuple<const SectionLaw *, const UnitCell *, bool, double>;

    /// There is none unless the beam has one cell, one linear law, no pretension and no history, as
    /// BeamLanes needs.
    std::optional<TableKey> table_key() const;
    BeamTables tables() const;

    /// The nodal values at rest, in the order of the unknowns.
    const double *
    values_at_rest() const
    {
      return at_rest.data();
    }

    /// The verdict of inspect_cell() on a cell that is not inverted, from its element_turn().
    Condition judge_turn(unsigned int index, double turn) const;

    const SectionLaw &
    first_law() const
    {
      return *point_laws[0];
    }

    const BeamLaws &
    section_laws() const
    {
      return sections;
    }

    const SplineBasis &
    splines() const
    {
      return basis;
    }

  private:
    /// The solution at one arc length, from which stresses and drawings are made.
    struct Slice;

    Index dofs_per_node() const;
    /// This thread's kernel, set to a cell and to the values of that cell's unknowns.
    BeamKernel &kernel_on(const BeamCell &cell, const double *displacement) const;
    const SectionLaw &law_at(const BeamCell &cell, Index point) const;

    /// The strains of BeamLaws::free_state(), with a column for each Gauss point. The table is
    /// empty if the beam has no stress at rest.
    MatrixXd
    free_strains(const BeamCell &cell, const Heating &heating, double constant_factor) const;

    void assemble(const CellInput &input, CellOutput &output) const;

    /// The index of a cell's point in point_laws and the like.
    std::size_t place_of(const BeamCell &cell, Index point) const;

    /// The sections of a cell, before they are solved.
    YieldingCell yielding_cell(const CellInput &input) const;

    /// The plastic strains that the forces follow from: those of the end, or their mean over a step
    /// in time.
    MatrixXd acting_plastic_strains(const YieldingCell &yielded, const CellInput &input) const;

    /// Take from the lower triangle of the material stiffness what yielding has cost.
    void soften(const YieldingCell &yielded,
                const BeamKernel &kernel,
                const BeamCell &cell,
                MatrixXd &material_part) const;

    /// What yielding changes in the energies, for the projected strains at the end, their change
    /// and their lag.
    EnergyTerms plastic_energy(const CellInput &input,
                               const MatrixXd &end,
                               const MatrixXd &change,
                               const MatrixXd &lag) const;

    /// Leave the elastic part in the @p table of a cell's strains, and return the plastic strains
    /// of its sections, as its variables have them.
    MatrixXd split_off_plastic_strains(unsigned int index,
                                       std::span<const double> variables,
                                       MatrixXd &table) const;

    /// Entry (r, q) is the share that point r of another mesh has in the length that point q stands
    /// for.
    MatrixXd shares_in(const Beam &source) const;

    /// Take the accepted plastic strains from a table of a cell's beam strains.
    void remove_plastic_strains(const BeamCell &cell,
                                const DofValues &displacement,
                                MatrixXd &table) const;

    /// Add the residual stress and the effects of yielding to the elastic state, as sample() has
    /// it.
    void add_inelastic_state(const std::vector<double> &arc_lengths,
                             SectionPoints &points,
                             const DofValues &displacement,
                             std::vector<MaterialPoint> &sampled) const;

    /// Whether there is anything to add.
    bool
    has_inelastic_state() const
    {
      return follows_yielding() || laws->residual_stress;
    }

    /// The same as largest_stress(), for a beam that has.
    StressPeak inelastic_peak(const std::vector<double> &arc_lengths,
                              const DofValues &displacement) const;

    /**
     * The square of the length over which a gradient stiffness spreads the in-plane strain of the
     * directors. The paper has no such stiffness.
     *
     * Free warping cancels all the shear that a change of the in-plane strain along the axis
     * causes. A torque at a link loads that strain, so it concentrates in the end element, and the
     * twist would grow without bound as elements get shorter. The length is zero until elements are
     * shorter than the section's radius of gyration, so that coarser meshes give the paper's beam.
     */
    double squared_spreading_length(const BeamCell &cell) const;

    /**
     * The matrix L in the stabilizing energy |L^T d|^2 / 2 per length, where the defect d is what
     * the projection drops of the strains. It has no columns unless the beam is stabilized.
     *
     * Where an element turns far, waves fit into it that the projection hardly sees, and the
     * bending moment buckles them. Such waves stretch the directors, so L picks the derivatives of
     * the three strains between y_1 and y_2.
     */
    MatrixXd root_of_defect_stiffness() const;

    /// All unknowns, with a row per node.
    RowMajorMatrix nodal_values(const DofValues &displacement) const;

    /// Add to a table of strains_at() what the mesh misses next to the joints that slide.
    void add_missed_strains(const std::vector<double> &arc_lengths,
                            const DofValues &displacement,
                            MatrixXd &table) const;

    /// The part of the beam strains @p e from which the stresses follow.
    VectorXd stressing_strains(const SectionLaw &law, const VectorXd &e) const;
    /// Without @p with_parameters, the slices get only their law and their strains.
    std::vector<Slice> slices_at(const std::vector<double> &arc_lengths,
                                 const DofValues &displacement,
                                 bool with_parameters = true) const;
    Slice slice_at(double s, const DofValues &displacement) const;

    /// The largest stress in some slices, or nothing unless the beam is straight, its law linear
    /// and its strains small.
    std::optional<StressPeak> tabulated_peak(const std::vector<double> &arc_lengths,
                                             const std::vector<Slice> &slices) const;

    /// The same places as @p points has, in the section at @p s.
    SectionPoints &points_at(double s, SectionPoints &points) const;

    /// Interpolate nodal values at @p s. The result has a column per mode.
    Eigen::Matrix3Xd modes_at(double s, const RowMajorMatrix &values) const;

    Axis axis;
    Formulation formulation;
    bool is_stabilized;
    BeamLaws sections;

    /// See BeamLaws::typical.
    const SectionLaws *laws;
    const BeamStrains &strains;
    /// The number of nodes without those that the cutting of long spans adds.
    unsigned int n_reported_nodes;
    SplineBasis basis;
    /// See interpolate_at_rest().
    RowMajorMatrix at_rest;
    std::vector<BeamCell> cells;
    /// The law at each Gauss point, or a single one if the section and the curvature at rest are
    /// uniform.
    std::vector<const SectionLaw *> point_laws;

    /// These go with the point_laws. The first is empty unless the beam can yield, and the second
    /// unless it follows that.
    std::vector<const PlasticSection::Station *> stations;
    std::vector<const FibreLaw *> fibre_laws;

    /// It is kept only if joints slide along the beam.
    std::shared_ptr<const MemberGeometry> sliding_geometry;
  };
} // namespace Tenon::internal
