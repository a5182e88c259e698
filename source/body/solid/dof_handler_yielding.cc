// The parts of DoFHandlerBody that serve materials with history.

#include "body/solid/dof_handler_cells.h"
#include "material/response.h"

namespace Tenon
{
  using namespace internal;

  bool
  DoFHandlerBody::can_yield() const
  {
    return implementation->can_yield;
  }

  std::size_t
  DoFHandlerBody::n_cell_history(const unsigned int cell) const
  {
    const Material *material = implementation->cells[cell].inelastic;
    return material == nullptr ?
             0 :
             YieldingPoints::block_size(*material) * implementation->quadrature.size();
  }

  std::optional<YieldingPoints>
  DoFHandlerBody::Implementation::yielding_points(const CellInput &input,
                                                  const dealii::FEValues<3> &shapes,
                                                  const std::span<const double> predicted) const
  {
    const ResolvedCell &cell = cells[input.cell];
    if (cell.inelastic == nullptr)
      return {};
    const std::vector<Voigt::Vector> strains = strains_at(shapes, cell.expand(input.displacement));
    std::vector<YieldingPoints::Point> points;
    MatrixXd polynomials(length_of(strains), 10);
    for (Index q = 0; q < polynomials.rows(); ++q)
    {
      const Voigt::Vector thermal = cell.material->thermal_expansion *
                                    input.heating.in_solid(shapes.quadrature_point(q)) *
                                    Voigt::Vector(1, 1, 1, 0, 0, 0);
      points.push_back(
        {strains[q] - thermal,
         (predicted.empty() ? strains[q] : Voigt::Vector::Map(&predicted[6 * q])) - thermal,
         shapes.JxW(q)});
      const Eigen::Vector3d x = to_eigen(shapes.quadrature_point(q) - shapes.quadrature_point(0));
      polynomials.row(q) << 1, x.transpose(), Voigt::symmetric_product(x, x).transpose();
    }

    // The polynomials are one degree below the element's, or two in a tetrahedron, which has fewer
    // unknowns.
    const dealii::FiniteElement<3> &fe = dof_handler.get_fe();
    const unsigned int order = fe.degree - (fe.reference_cell().is_simplex() ? 1 : 0);
    return YieldingPoints(*cell.inelastic, std::move(points),
                          polynomials.leftCols(order < 2  ? 1 :
                                               order == 2 ? 4 :
                                                            10),
                          input);
  }

  void
  DoFHandlerBody::Implementation::show_history(const unsigned int cell,
                                               const DofValues &displacement,
                                               std::vector<MaterialPoint> &samples) const
  {
    if (cells[cell].inelastic == nullptr || !displacement.history)
      return;
    const std::vector<dealii::Point<3>> &gauss = values_on(cells[cell]).get_quadrature_points();
    for (MaterialPoint &sample : samples)
    {
      const auto nearest = std::ranges::min_element(
        gauss, {}, [&](const Vector3 &point) { return (point - sample.position).norm_square(); });
      YieldingPoints::show(*cells[cell].inelastic, displacement.history(cell),
                           nearest - gauss.begin(), sample);
    }
  }

  double
  DoFHandlerBody::utilization(const DofValues &displacement,
                              const double factor,
                              double least) const
  {
    DofValues elastic = displacement;
    elastic.history = {};
    const std::vector<BodyPatch> patches =
      can_yield() ? DoFHandlerBody::build_patches(elastic) : std::vector<BodyPatch>();
    for (std::size_t c = 0; c < patches.size(); ++c)
      if (const Material *material = implementation->cells[c].inelastic; material != nullptr)
        if (const std::optional<double> limit = material->yield_stress())
          for (const MaterialPoint &point : patches[c].points)
            least = std::max(least, von_mises_of(factor * point.stress) / *limit);
    return least;
  }

  Yielding
  DoFHandlerBody::yielding(const unsigned int cell, const std::span<const double> history) const
  {
    const Implementation::ResolvedCell &resolved = implementation->cells[cell];
    return resolved.inelastic == nullptr ?
             Yielding() :
             YieldingPoints::yielding(*resolved.inelastic, history,
                                      implementation->values_on(resolved).get_JxW_values());
  }
} // namespace Tenon
