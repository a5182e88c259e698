#include "body/axial_splines.h"
#include "body/brick/brick.h"
#include "body/point_step.h"
#include "material/thermal_strain.h"
#include "section/law/thermal_response.h"

namespace Tenon::internal
{
  using Eigen::Matrix3d;

  Brick::Kinematics::Kinematics(const Station &station,
                                const dealii::Point<2> &zeta,
                                const BrickKernel::Gradient &displacement_gradient)
  {
    Matrix3d tangents;
    tangents << station.modes.rightCols<2>(),
      station.derivatives * Eigen::Vector3d(1, zeta[0], zeta[1]);
    const Matrix3d jacobian = station.frame * tangents;
    inverse_jacobian = jacobian.inverse();
    volume = jacobian.determinant();

    // With the frame R and the displacement gradient H, F = R^T + H and E = sym(R H) + H^T H / 2.
    // Unlike (F^T F - I) / 2, this form keeps the digits of small strains.
    const Matrix3d H = displacement_gradient * inverse_jacobian;
    F = station.frame.transpose() + H;
    strain = Voigt::symmetric_part((station.frame + H.transpose() / 2) * H);
  }

  Voigt::Vector
  Brick::Kinematics::strain_change(const BrickKernel::Gradient &change) const
  {
    return Voigt::symmetric_part(F.transpose() * change * inverse_jacobian);
  }

  std::vector<Brick::Kinematics>
  Brick::kinematics(const unsigned int cell,
                    BrickKernel &kernel,
                    const std::span<const double> displacement) const
  {
    AssertIndexRange(cell, cells.size());
    AssertDimension(displacement.size(), cell_dofs(cell).size());
    const SectionMesh::Cell &section_cell = section->cells[cells[cell].section_cell];
    kernel.reinit(section_cell, axial_shapes[cells[cell].axial_element]);
    const std::vector<BrickKernel::Gradient> gradients = kernel.gradients(displacement.data());

    std::vector<Kinematics> points;
    points.reserve(gradients.size());
    for (const Station &station : stations[cells[cell].axial_element])
      for (const SectionMesh::Sample &point : section_cell.points)
        points.emplace_back(station, point.position, gradients[points.size()]).volume *=
          station.weight * point.area;
    return points;
  }

  void
  Brick::assemble_cell(const unsigned int cell,
                       const std::span<const double> displacement,
                       const std::span<double> variables,
                       std::any &scratch,
                       CopyData &copy) const
  {
    const std::vector<double> at_first(n_cell_history(cell));
    CellOutput output{copy, variables};
    evaluate_cell({cell, displacement, {}, at_first}, scratch, output);
  }

  double
  Brick::thermal_expansion() const
  {
    return largest_thermal_expansion(*section);
  }

  Material::Response
  Brick::respond(const BrickCell &cell,
                 const SectionMesh::Cell &across,
                 const std::size_t point,
                 const double s,
                 const dealii::SymmetricTensor<2, 3> &green_strain,
                 const Heating &heating) const
  {
    const SectionMesh::Sample &sample = across.points[point];
    const double *ends = &basis.breakpoints()[cell.axial_element];
    const double rise =
      heating.in_member(s, std::midpoint(ends[0], ends[1]), sample.position, whole_section->origin);
    return across.respond(
      sample, without_thermal_strain(green_strain, *across.region->filling.material, rise));
  }

  void
  Brick::evaluate_cell(const CellInput &input, std::any &scratch, CellOutput &output) const
  {
    // Let E be the Green strain, B its derivative by the displacement gradient, and E* the
    // predicted strain, at which the material has the stress S* and the tangent D. For shape
    // functions N and M,
    //
    //   force   = int F (S* + D (E - E*)) grad N dV,
    //   tangent = int (grad N . B^T D B grad M + (grad N . S* grad M) I) dV.
    //
    // The kernel takes gradients by (zeta1, zeta2, s), so the inverse Jacobian G goes into the
    // factors.
    const unsigned int cell = input.cell;
    const std::span<const double> displacement = input.displacement;
    const std::span<double> variables = output.variables;
    CopyData &copy = output.copy;
    AssertDimension(variables.size(), n_cell_variables(cell));
    AssertDimension(copy.internal_force.size(), displacement.size());
    Assert(copy.tangent.empty() || copy.tangent.m() == displacement.size(),
           dealii::ExcDimensionMismatch(copy.tangent.m(), displacement.size()));
    if (scratch.type() != typeid(BrickKernel))
      scratch = BrickKernel();
    auto &kernel = std::any_cast<BrickKernel &>(scratch);
    const SectionMesh::Cell &across = section->cells[cells[cell].section_cell];
    const std::vector<Kinematics> starts = input.step != nullptr ?
                                             kinematics(cell, kernel, input.step->start) :
                                             std::vector<Kinematics>();
    std::vector<Kinematics> points = kinematics(cell, kernel, displacement);
    const std::optional<YieldingPoints> yielded = yielding_points(input, points, variables);
    if (yielded)
      yielded->write(output);
    std::vector<BrickKernel::Gradient> fluxes(points.size());
    for (Index q = 0; q < length_of(points); ++q)
    {
      Kinematics &point = points[q];
      PointStep step;
      if (input.step != nullptr)
      {
        step = {*input.step, q, starts[q].strain};
        point.F = (point.F + starts[q].F) / 2;
        point.strain = step.weighted(point.strain);
      }
      const Matrix3d &G = point.inverse_jacobian;
      const Voigt::Vector predicted = step.weighted(Voigt::Vector::Map(&variables[6 * q]));
      const Material::Response response =
        respond(cells[cell], across, q % across.points.size(),
                stations[cells[cell].axial_element][q / across.points.size()].s,
                Voigt::strain_tensor(predicted), input.heating);
      Voigt::Matrix D = point.volume * Voigt::tangent_matrix(response.tangent);
      Voigt::Vector predicted_stress = point.volume * Voigt::stress_vector(response.stress);
      Voigt::Vector stress = predicted_stress + D * (point.strain - predicted);
      if (yielded)
        yielded->relax(q, stress, predicted_stress, D);
      fluxes[q] = point.F * Voigt::stress_matrix(stress) * G.transpose();

      if (copy.tangent.empty())
        continue;

      Eigen::Matrix<double, 6, 9> B;
      for (Index a = 0; a < 3; ++a)
        for (Index i = 0; i < 3; ++i)
          B.col(i + 3 * a) = Voigt::symmetric_product(point.F.row(i), G.row(a));
      const Eigen::Matrix<double, 6, 9> DB = step.share_of_end * D.lazyProduct(B);
      BrickKernel::Moduli moduli = B.transpose().lazyProduct(DB);
      const Matrix3d geometric =
        step.share_of_turning * G * Voigt::stress_matrix(predicted_stress) * G.transpose();
      for (Index a = 0; a < 3; ++a)
        for (Index b = 0; b < 3; ++b)
          moduli.block<3, 3>(3 * a, 3 * b).diagonal().array() += geometric(a, b);
      kernel.submit_moduli(q, moduli);
    }
    kernel.integrate(fluxes, copy.internal_force.data());
    if (copy.tangent.empty())
      return;
    kernel.integrate_moduli(&copy.tangent(0, 0));
    if (yielded)
      add_volume_stiffness(kernel, points, yielded->volume_weights,
                           input.step != nullptr ? input.step->weights.end() : 1, copy.tangent);
  }

  bool
  Brick::follows_time_steps() const
  {
    return true;
  }

  std::size_t
  Brick::lasting_cell_number(const unsigned int cell) const
  {
    return cells[cell].axial_element * section->cells.size() + cells[cell].section_cell;
  }

  EnergyTerms
  Brick::energy(const CellInput &input) const
  {
    BrickKernel kernel;
    const BrickCell &cell = cells[input.cell];
    const SectionMesh::Cell &across = section->cells[cell.section_cell];
    const std::vector<Kinematics> points = kinematics(input.cell, kernel, input.displacement);
    const std::vector<Kinematics> starts = input.step != nullptr ?
                                             kinematics(input.cell, kernel, input.step->start) :
                                             std::vector<Kinematics>();
    const double *ends = &basis.breakpoints()[cell.axial_element];

    EnergyTerms sum;
    for (Index q = 0; q < length_of(points); ++q)
    {
      const SectionMesh::Sample &sample = across.points[q % across.points.size()];
      const double rise = input.heating.in_member(
        stations[cell.axial_element][q / across.points.size()].s, std::midpoint(ends[0], ends[1]),
        sample.position, whole_section->origin);
      sum += (input.step != nullptr ? PointStep(*input.step, q, starts[q].strain) : PointStep())
               .energy([&](const dealii::SymmetricTensor<2, 3> &strain)
                       { return across.respond(sample, strain); },
                       points[q].strain,
                       without_thermal_strain(Voigt::strain_tensor(points[q].strain),
                                              *across.region->filling.material, rise),
                       points[q].volume);
    }
    if (const std::optional<YieldingPoints> yielded = yielding_points(input, points, {}))
    {
      std::vector<Voigt::Vector> changes;
      for (std::size_t q = 0; q < starts.size(); ++q)
        changes.emplace_back(points[q].strain - starts[q].strain);
      sum += yielded->energy(changes);
    }
    return sum;
  }

  void
  Brick::predict_variables(const unsigned int cell,
                           const std::span<const double> displacement,
                           const std::span<const double> increment,
                           const std::span<double> variables) const
  {
    AssertDimension(increment.size(), displacement.size());
    AssertDimension(variables.size(), n_cell_variables(cell));
    BrickKernel kernel;
    const std::vector<Kinematics> points = kinematics(cell, kernel, displacement);
    const std::vector<BrickKernel::Gradient> changes = kernel.gradients(increment.data());
    for (std::size_t q = 0; q < points.size(); ++q)
      Voigt::Vector::Map(&variables[6 * q]) =
        points[q].strain + points[q].strain_change(changes[q]);
  }

  Body::Condition
  Brick::inspect_cell(const unsigned int cell, const std::span<const double> displacement) const
  {
    BrickKernel kernel;
    const std::vector<Kinematics> points = kinematics(cell, kernel, displacement);
    if (!std::ranges::all_of(points,
                             [](const Kinematics &point) { return point.F.determinant() > 0; }))
      return Condition::inverted;

    // Two rotations that differ by a small angle are sqrt(2) times that angle apart. So the changes
    // of F between neighbouring axial points sum to the turn of the element.
    const unsigned int element = cells[cell].axial_element;
    const std::size_t stride = points.size() / stations[element].size();
    double turn = 0;
    for (std::size_t q = stride; q < points.size(); q += stride)
      turn += (points[q].F - points[q - stride].F).norm() / std::sqrt(2.);
    const double length = basis.breakpoints()[element + 1] - basis.breakpoints()[element];
    return ElementResolution{basis.degree(), turn, length / axis.length(),
                             length / thinnest_gyration_radius}
      .judge();
  }
} // namespace Tenon::internal
