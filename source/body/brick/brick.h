#pragma once

#include <tenon/body/body.h>

#include "body/brick/brick_kernel.h"
#include "body/brick/brick_mesh.h"
#include "body/yielding_points.h"
#include "material/voigt.h"

namespace Tenon::internal
{
  /**
   * A member as a NURBS solid, the reference against which the paper tests its beams. Its shape
   * functions are those of the section times splines along the axis. Unknowns are numbered by axial
   * node, section node and component.
   *
   * As for a Beam, a cell's variables are the strains that Newton's method predicted at its Gauss
   * points, and the material is linearized about those.
   */
  class Brick : public MemberBody
  {
  public:
    /// All ranks of the communicator must call this together.
    Brick(const MemberGeometry &geometry, MPI_Comm communicator);

    DofIndex n_dofs() const override;
    dealii::IndexSet locally_owned_dofs() const override;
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
    double thermal_expansion() const override;
    void predict_variables(unsigned int cell,
                           std::span<const double> displacement,
                           std::span<const double> increment,
                           std::span<double> variables) const override;
    Condition inspect_cell(unsigned int cell, std::span<const double> displacement) const override;
    SectionWeights section_weights(double s) const override;
    std::vector<LoadPoint> load_points(unsigned int index, double start, double end) const override;
    std::vector<LinearFields> linear_fields(unsigned int index) const override;
    std::vector<double> weight(unsigned int index, const Vector3 &gravity) const override;
    dealii::FullMatrix<double> mass(unsigned int index) const override;
    bool follows_time_steps() const override;
    EnergyTerms energy(const CellInput &input) const override;
    std::size_t lasting_cell_number(unsigned int cell) const override;
    std::size_t n_cell_history(unsigned int cell) const override;
    bool can_yield() const override;
    double utilization(const DofValues &displacement, double factor, double least) const override;
    Yielding yielding(unsigned int cell, std::span<const double> history) const override;
    std::vector<SectionIntegrals> integrate_sections(const std::vector<double> &arc_lengths,
                                                     const DofValues &displacement) const override;
    StressPeak largest_stress(const DofValues &displacement) const override;
    std::vector<BodyPatch> build_patches(const DofValues &displacement) const override;
    std::vector<std::optional<MaterialPoint>>
    sample_section(double s,
                   const std::vector<SectionMesh::Place> &places,
                   const DofValues &displacement) const override;

    /// All unknowns, from the displacements of the section's nodes as a function of arc length.
    std::vector<double>
    interpolate(const std::function<Eigen::Matrix3Xd(double)> &section_displacements) const;

    /**
     * The variables of all this rank's cells, one cell after the other. @p section_strains takes an
     * arc length, and returns a function that gives the Green strains on a cell of the section
     * there.
     */
    std::vector<double>
    variables_from(const std::function<std::function<VectorXd(const SectionMesh::Cell &)>(double)>
                     &section_strains) const;

  private:
    /// The section at rest at one arc length.
    struct Station
    {
      /// The rows are the section's directions.
      Eigen::Matrix3d frame;
      /// The columns are the axis and the section's first two directions, as the splines
      /// interpolate them, and their derivatives by s.
      Eigen::Matrix3d modes;
      Eigen::Matrix3d derivatives;
      double s;
      /// The length that the station stands for in the quadrature.
      double weight;
    };

    /// The deformation at a point. Vectors at rest, and so the strain, have their components in the
    /// section's frame, and deformed vectors in the global one.
    struct Kinematics
    {
      Kinematics(const Station &station,
                 const dealii::Point<2> &zeta,
                 const BrickKernel::Gradient &displacement_gradient);

      /// The change of the strain for a change of the displacement gradient.
      Voigt::Vector strain_change(const BrickKernel::Gradient &change) const;

      /// The rows are the gradients of zeta1, zeta2 and s.
      Eigen::Matrix3d inverse_jacobian;
      /// The volume at rest per unit of zeta1, zeta2 and s. kinematics() multiplies it by the
      /// point's weight.
      double volume;
      Eigen::Matrix3d F;
      Voigt::Vector strain;
    };

    Station station_at(unsigned int element, double s) const;
    /// The deformation at all Gauss points of a cell. This also sets @p kernel to the cell.
    std::vector<Kinematics>
    kinematics(unsigned int cell, BrickKernel &kernel, std::span<const double> displacement) const;
    std::vector<double> values_on(unsigned int cell, const DofValues &displacement) const;
    MaterialPoint evaluate(const BrickCell &cell,
                           const SectionMesh::Cell &across,
                           std::size_t point,
                           double s,
                           const std::vector<double> &cell_values,
                           const Heating &heating) const;

    /// The same with the residual stress, and with what the history says of the nearest Gauss
    /// point.
    MaterialPoint sample(unsigned int cell,
                         const SectionMesh::Cell &across,
                         std::size_t point,
                         double s,
                         const std::vector<double> &cell_values,
                         const DofValues &displacement) const;

    /// A cell's material if that has history, or null.
    const Material *inelastic_in(unsigned int cell) const;

    double residual_stress_at(const SectionMesh::Cell &across, std::size_t point) const;

    /// Nothing unless the cell's material has history. Without @p predicted strains, those of the
    /// @p points count.
    std::optional<YieldingPoints> yielding_points(const CellInput &input,
                                                  const std::vector<Kinematics> &points,
                                                  std::span<const double> predicted) const;

    /// Add the stiffness of YieldingPoints::volume_weights, times a @p factor.
    static void add_volume_stiffness(const BrickKernel &kernel,
                                     const std::vector<Kinematics> &points,
                                     const MatrixXd &weights,
                                     double factor,
                                     dealii::FullMatrix<double> &tangent);

    /// The material's response to a Green strain at a point of a cell, at the arc length @p s.
    Material::Response respond(const BrickCell &cell,
                               const SectionMesh::Cell &across,
                               std::size_t point,
                               double s,
                               const dealii::SymmetricTensor<2, 3> &green_strain,
                               const Heating &heating) const;

    Axis axis;
    std::shared_ptr<const Section> whole_section;
    std::shared_ptr<const SectionMesh> section;
    double thinnest_gyration_radius;
    SplineBasis basis;
    RowMajorMatrix at_rest;
    std::vector<BrickCell> cells;
    dealii::IndexSet owned_dofs;

    /// The splines and the sections at the Gauss points of each axial element.
    std::vector<AxialShapes> axial_shapes;
    std::vector<std::vector<Station>> stations;
  };
} // namespace Tenon::internal
