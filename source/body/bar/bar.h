#pragma once

#include <tenon/body/body.h>

#include "base/dense.h"
#include "body/gap.h"
#include "material/fibre_material.h"

namespace Tenon::internal
{
  /// Whether members of this type are a Bar.
  bool is_bar(const BodyType &type);

  /**
   * A straight member that has only an axial force, N = E A (l - L) / L for its lengths l now and L
   * at rest, less the thermal strain and plus the pretension. Its unknowns are the displacements of
   * its two ends, and loads along it go to those by the rule of the lever.
   *
   * Its first variable is the strain that Newton's method predicted, as in a Beam. If it carries
   * only one way, its history starts with its GapSetting. If it can yield, it is one fibre. Its
   * plastic strain then follows in both, and the fibre's history after that.
   */
  class Bar : public MemberBody
  {
  public:
    /// The @p sign is that of the only force that it can carry, or zero.
    Bar(const MemberGeometry &geometry, int sign);

    DofIndex n_dofs() const override;
    dealii::IndexSet locally_owned_dofs() const override;
    double dof_scale(DofIndex dof) const override;
    unsigned int n_cells() const override;
    std::vector<DofIndex> cell_dofs(unsigned int cell) const override;
    std::size_t n_cell_variables(unsigned int cell) const override;
    std::size_t n_cell_history(unsigned int cell) const override;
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
    std::vector<LoadPoint> load_points(unsigned int cell, double start, double end) const override;
    std::vector<LinearFields> linear_fields(unsigned int cell) const override;
    std::vector<double> weight(unsigned int cell, const Vector3 &gravity) const override;
    dealii::FullMatrix<double> mass(unsigned int cell) const override;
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

    bool can_yield() const override;
    double utilization(const DofValues &displacement, double factor, double least) const override;
    Yielding yielding(unsigned int cell, std::span<const double> history) const override;

    bool
    is_one_way() const
    {
      return sign != 0;
    }

    /// The opening is the length by which the bar is slack.
    GapReading read_gap(const CellInput &input) const;

    /// The unit vector from the start to the end, for the values of the six unknowns.
    Vector3 direction(std::span<const double> displacement) const;

    /// The largest stress in the section at @p s, where the axial force is known to be @p force.
    StressPeak stress_under(double force, double s, const Heating &heating) const;

  private:
    /// The plastic strain at some strain, and its derivative by that.
    struct Flow
    {
      double strain;
      double slope;
    };

    /// Unless @p after is empty, it gets the history for that strain.
    Flow flow_at(double strain, const CellInput &input, std::span<double> after = {}) const;

    double accepted_flow(std::span<const double> history) const;

    /// Where the plastic strain lies in the history.
    std::size_t
    place_of_flow() const
    {
      return is_one_way() ? GapSetting::n_numbers : 0;
    }

    GapSetting gap_in(const CellInput &input) const;

    /// (l - L) / L, computed so that small values keep their digits.
    double strain(std::span<const double> displacement) const;

    /// The strain at which there is no force.
    double free_strain(const Heating &heating, double constant_factor) const;

    /// The force that a strain less the plastic one causes, under the setting of the gap.
    double force_at(double strain, const CellInput &input) const;

    /// The force over a step in time that ends at such a strain, and its derivative by that strain.
    std::array<double, 2> force_over_step(double strain, const CellInput &input) const;

    /// The mean force for the results, which do not know the setting.
    double force_in(const DofValues &displacement) const;

    /// The stress of one material, in a section with this force and this rise in temperature.
    double stress_in(const SectionMesh::Region &region, double force, double rise) const;

    double rise_at(double s, const Heating &heating) const;

    /// The changes of the axis point and of the two directors, which turn the shortest way.
    Eigen::Matrix3d modes_at(double s, const DofValues &displacement) const;

    double mass_per_length() const;

    Axis axis;
    std::shared_ptr<const Section> section;
    int sign;
    double pretension;
    double added_mass;

    /// From the start to the end at rest. An imperfection makes it differ a little from the axis.
    Vector3 chord;
    double axial_rigidity;

    /// The mean over the section, weighted by the axial modulus.
    double mean_expansion = 0;

    /// It is null if the material has no history.
    std::shared_ptr<const FibreMaterial> fibre;
  };
} // namespace Tenon::internal
