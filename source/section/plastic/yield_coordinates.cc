#include "material/fibre_material.h"
#include "section/law/classical_law.h"
#include "section/plastic/yield_coordinates.h"

namespace Tenon::internal
{
  namespace
  {
    /// For each beam strain, roughly the energy that a unit of it would have if nothing relieved
    /// it.
    VectorXd
    natural_energies(const SectionStrains &section)
    {
      const BeamStrains &strains = section.beam_strains;
      const VectorXd products =
        (section.nodal_modes().transpose() * section.weighted_modes()).diagonal();
      const auto square_of = [&](const Index vector)
      {
        return products[strains.mode_of(vector)] /
               (strains.is_derivative(vector) ? products[0] : products[1] + products[2]);
      };
      VectorXd energies(strains.size());
      for (Index k = 0; k < strains.size(); ++k)
        energies[k] = products[0] * square_of(strains.pairs[k][0]) * square_of(strains.pairs[k][1]);
      return energies;
    }
  } // namespace

  YieldCoordinates::YieldCoordinates(const SectionLaw &law,
                                     const LawRestraints &restraints,
                                     const YieldCoordinates *pattern)
    : law(law)
  {
    // The strains are made orthonormal one after the other, starting with those that are denied.
    const BeamStrains &strains = law.strains.beam_strains;
    const MatrixXd &D = law.classical->material_stiffness;
    const VectorXd natural = natural_energies(law.strains);
    MatrixXd basis(strains.size(), 0);
    const auto add = [&](VectorXd e, const double least_share)
    {
      const double least = least_share * natural.dot(e.cwiseAbs2());
      for (unsigned int pass = 0; pass < 2; ++pass)
        e -= basis.lazyProduct(basis.transpose().lazyProduct(D.lazyProduct(e).eval()).eval());
      const double energy = e.dot(D.lazyProduct(e));
      if (!(energy > least))
        return false;
      basis.conservativeResize(Eigen::NoChange, basis.cols() + 1);
      basis.rightCols<1>() = e / std::sqrt(energy);
      return true;
    };
    constexpr double round_off = 1e-12;
    const MatrixXd U = strains.classical_with_warping();
    const auto unit = [&](const Index i, const Index j)
    { return VectorXd::Unit(strains.size(), strains.between(i, j)); };
    const Index tangent = strains.derivative(0);
    if (restraints.holds_warping_shear && strains.n_modes > 3)
      add(U.col(6), round_off);
    for (Index i = 0; i < 2 && restraints.holds_shear; ++i)
      add(U.col(i), round_off);
    const Index n_denied = basis.cols();

    for (Index a = 0; a < strains.n_modes; ++a)
      add(unit(tangent, strains.derivative(a)), round_off);
    n_axial = basis.cols() - n_denied;
    for (Index a = 1; a < strains.n_modes; ++a)
      add(unit(BeamStrains::director(a), tangent), round_off);
    add(U.col(5), round_off);
    n_primary = basis.cols() - n_denied;

    // What warping relieves but for the error of the mesh stays elastic.
    constexpr double relieved = 1e-4;
    for (Index k = 0; k < strains.size(); ++k)
      if (pattern != nullptr ? std::ranges::count(pattern->secondary, k) > 0 :
                               strains.is_derivative(strains.pairs[k][1]))
        if (add(VectorXd::Unit(strains.size(), k), pattern != nullptr ? round_off : relieved))
          secondary.push_back(k);

    to_strains = basis.rightCols(basis.cols() - n_denied);
    from_strains = to_strains.transpose() * D;
    elastic_strains.resizeLike(to_strains);
    for (Index k = 0; k < size(); ++k)
      elastic_strains.col(k) = law.elastic_strains(to_strains.col(k));
    parameters = law.linear_parameters(elastic_strains);
    if (restraints.warping_growth != 0)
    {
      const MatrixXd growth = restraints.warping_growth * U.col(7) * U.col(6).transpose();
      from_strains += from_strains * growth;
      to_strains -= growth * to_strains;
    }
    spread = strains.spread(from_strains.transpose());
  }

  MatrixXd
  YieldCoordinates::fibre_strains(const std::vector<SectionMesh::Place> &places) const
  {
    // The strains are those that give the elastic stresses, whatever the section does in its plane.
    std::map<const SectionMesh::Region *, Eigen::Matrix<double, 3, 6>> selections;
    for (const auto &region : law.strains.mesh->regions)
      selections[region.get()] =
        FibreMaterial::moduli_of(*region->material).inverse() *
        Voigt::Matrix(Voigt::tangent_matrix(region->material->respond({}).tangent))(
          FibreMaterial::components, Eigen::all);

    MatrixXd table(3 * length_of(places), size());
    MatrixXd B;
    MatrixXd values;
    std::vector<unsigned int> nodes;
    for (Index i = 0; i < length_of(places); ++i)
    {
      const SectionMesh::Cell point = law.strains.mesh->sample(places[i]);
      if (point.nodes != nodes)
        values = law.strains.cell_values(point, elastic_strains, parameters);
      nodes = point.nodes;
      law.strains.strain_operator(point, law.curvature, B);
      table.middleRows<3>(3 * i) =
        selections[point.region].lazyProduct(B).eval().lazyProduct(values);
    }
    return table;
  }
} // namespace Tenon::internal
