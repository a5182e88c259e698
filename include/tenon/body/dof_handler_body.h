#pragma once

#include <tenon/body/body.h>

#include <deal.II/grid/tria_iterator.h>

namespace dealii
{
  template <int dim, int spacedim>
  class DoFHandler;
  template <int dim, int spacedim, bool level_dof_access>
  class DoFCellAccessor;
  template <int dim, int spacedim>
  class Mapping;
  template <typename Number>
  class AffineConstraints;
} // namespace dealii

namespace Tenon
{
  /// A part of a solid's boundary, as a link sees it.
  struct Face
  {
    /// The centroid.
    Vector3 center;
    /// The rows are its directions. The third is the axis of a cylinder, or else the mean outward
    /// normal.
    Matrix3 frame;
    SectionWeights section;
  };

  /**
   * A deal.II discretization as a body, with the DoFHandler's numbering.
   *
   * The element must be primitive, with three equal components for the displacement. The
   * constraints must be closed and homogeneous, and hold the locally relevant lines; prescribe a
   * motion through a joint. The DoFHandler, the constraints and the mapping must outlive the body.
   */
  class DoFHandlerBody : public Body
  {
  public:
    using Cell = dealii::TriaActiveIterator<dealii::DoFCellAccessor<3, 3, false>>;

    /// What the cells are made of: materials, or an assembler of your own.
    struct AdditionalData
    {
      /// By material id, with their axes along x, y and z.
      std::function<std::shared_ptr<const Material>(dealii::types::material_id)> material = {};

      /**
       * Fills the internal force and its symmetric derivative, which come zeroed, for a cell's
       * values. With it, materials serve the weight and the stresses in the results only.
       */
      std::function<void(const Cell &,
                         const dealii::Vector<double> &values,
                         dealii::FullMatrix<double> &tangent,
                         dealii::Vector<double> &internal_force)>
        assembler = {};

      /// Linear if null.
      const dealii::Mapping<3, 3> *mapping = nullptr;

      /// That of the displacement along x.
      unsigned int first_component = 0;
    };

    /// Collective. Throws an InputError if the requirements are not met.
    DoFHandlerBody(const dealii::DoFHandler<3, 3> &dof_handler,
                   const dealii::AffineConstraints<double> &constraints,
                   AdditionalData data);

    /// The same for one material.
    DoFHandlerBody(const dealii::DoFHandler<3, 3> &dof_handler,
                   const dealii::AffineConstraints<double> &constraints,
                   const std::shared_ptr<const Material> &material);
    ~DoFHandlerBody() override;

    /**
     * The faces with a boundary id, on all ranks. Direction 2 is @p up made normal to direction 3,
     * with the default of a member. Collective. Throws an InputError if there are none.
     */
    Face face(dealii::types::boundary_id boundary,
              const std::optional<Vector3> &up = {},
              double vertical_tolerance = Axis::usual_vertical_tolerance) const;

    /// Orthonormal rows that span the rigid motions which the constraints forbid, each a
    /// translation over @p length and a rotation about @p point. Collective.
    std::vector<std::array<double, 6>> held_motions(const Vector3 &point, double length) const;

    /// For each unknown, its number in an order that is the same on any number of ranks.
    /// Collective.
    std::vector<DofIndex> lasting_numbers() const;

    /// The middle of the mesh's bounding box, and the length of its diagonal.
    Vector3 center() const;
    double size() const;
    MPI_Comm communicator() const;

    DofIndex n_dofs() const override;
    dealii::IndexSet locally_owned_dofs() const override;
    DofIndex n_reported_dofs() const override;
    double dof_scale(DofIndex dof) const override;
    unsigned int n_cells() const override;
    std::vector<DofIndex> cell_dofs(unsigned int cell) const override;
    std::size_t n_cell_variables(unsigned int cell) const override;
    void assemble_cell(unsigned int cell,
                       std::span<const double> displacement,
                       std::span<double> variables,
                       std::any &scratch,
                       CopyData &copy) const override;
    void
    evaluate_cell(const CellInput &input, std::any &scratch, CellOutput &output) const override;
    /// It is zero with an assembler of your own, which knows no temperature.
    double thermal_expansion() const override;
    void predict_variables(unsigned int cell,
                           std::span<const double> displacement,
                           std::span<const double> increment,
                           std::span<double> variables) const override;
    Condition inspect_cell(unsigned int cell, std::span<const double> displacement) const override;
    std::vector<LinearFields> linear_fields(unsigned int cell) const override;
    std::vector<double> weight(unsigned int cell, const Vector3 &gravity) const override;
    /// The rows of constrained unknowns, and of fields other than the displacement, are zero.
    dealii::FullMatrix<double> mass(unsigned int cell) const override;
    /// It is false with an assembler of your own, whose strains are not known.
    bool follows_time_steps() const override;
    EnergyTerms energy(const CellInput &input) const override;
    std::size_t lasting_cell_number(unsigned int cell) const override;
    std::vector<BodyPatch> build_patches(const DofValues &displacement) const override;
    StressPeak largest_stress(const DofValues &displacement) const override;
    std::size_t n_cell_history(unsigned int cell) const override;
    bool can_yield() const override;
    double utilization(const DofValues &displacement, double factor, double least) const override;
    Yielding yielding(unsigned int cell, std::span<const double> history) const override;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace Tenon
