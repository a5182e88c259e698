#include "section/plastic/plastic_warping.h"

#include <Eigen/SparseCholesky>

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// Finds the warping w that minimizes the integral of c |shear + grad w|^2, for weights c at
    /// the points of a lattice.
    class WeightedWarping
    {
    public:
      WeightedWarping(const SectionStrains &section, const SectionLattice &lattice)
        : lattice(lattice)
      {
        for (std::size_t e = 0; e + 1 < lattice.first_points.size(); ++e)
        {
          Element &element = elements.emplace_back();
          const Index first = lattice.first_points[e];
          const Index n = lattice.first_points[e + 1] - first;
          for (Index q = 0; q < n; ++q)
          {
            const SectionMesh::Cell point = section.mesh->sample(lattice.places[first + q]);
            element.nodes = point.nodes;
            element.gradients.resize(2 * n, length_of(point.nodes));
            for (Index i = 0; i < element.gradients.cols(); ++i)
              element.gradients.block<2, 1>(2 * q, i) << point.points[0].gradients[i][0],
                point.points[0].gradients[i][1];
          }
        }

        // A constant causes no shear, so it is left free here, and the other modes are made blind
        // to it.
        const MatrixXd modes = section.weighted_modes();
        conditions =
          modes.rightCols(modes.cols() - 1) -
          modes.col(0) * modes.rightCols(modes.cols() - 1).colwise().sum() / modes.col(0).sum();
        conditions.colwise().normalize();
      }

      /// Shears have two numbers for each point.
      VectorXd
      solve(const VectorXd &weights, const VectorXd &shears)
      {
        MatrixXd loads(conditions.rows(), conditions.cols() + 1);
        loads << conditions, VectorXd::Zero(conditions.rows());
        std::vector<Eigen::Triplet<double>> entries;
        for (std::size_t e = 0; e < elements.size(); ++e)
        {
          const auto &[nodes, gradients] = elements[e];
          const Index first = lattice.first_points[e];
          const MatrixXd weighted = weights.segment(first, gradients.rows() / 2)
                                      .transpose()
                                      .replicate<2, 1>()
                                      .reshaped()
                                      .asDiagonal() *
                                    gradients;
          const MatrixXd stiffness = weighted.transpose() * gradients;
          for (Index j = 0; j < stiffness.cols(); ++j)
          {
            loads(nodes[j], conditions.cols()) -=
              weighted.col(j).dot(shears.segment(2 * first, gradients.rows()));
            for (Index i = 0; i < stiffness.rows(); ++i)
              if (nodes[i] >= nodes[j])
                entries.emplace_back(nodes[i], nodes[j], stiffness(i, j));
          }
        }
        Eigen::SparseMatrix<double> matrix(loads.rows(), loads.rows());
        matrix.setFromTriplets(entries.begin(), entries.end());
        matrix.coeffRef(0, 0) += matrix.diagonal().mean();
        if (!std::exchange(has_pattern, true))
          factors.analyzePattern(matrix);
        factors.factorize(matrix);
        const MatrixXd solved = factors.solve(loads);
        const MatrixXd products = conditions.transpose() * solved;
        return solved.rightCols<1>() -
               solved.leftCols(conditions.cols()) *
                 solve_dense(products.leftCols(conditions.cols()), products.rightCols<1>());
      }

      VectorXd
      shears_of(const VectorXd &warping) const
      {
        VectorXd shears(2 * lattice.size());
        for (std::size_t e = 0; e < elements.size(); ++e)
          shears.segment(2 * lattice.first_points[e], elements[e].gradients.rows()) =
            elements[e].gradients.lazyProduct(warping(elements[e].nodes).eval());
        return shears;
      }

    private:
      struct Element
      {
        std::vector<unsigned int> nodes;

        /// Two rows for each point, and a column for each node.
        MatrixXd gradients;
      };

      const SectionLattice &lattice;
      std::vector<Element> elements;
      MatrixXd conditions;
      Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
      bool has_pattern = false;
    };
  } // namespace

  PlasticWarping::PlasticWarping(const YieldCoordinates &coordinates,
                                 const SectionLattice &lattice,
                                 const TrialPoints &points)
  {
    // Each pass takes the secant moduli of the last, for a flow that is this many times the first
    // yielding.
    constexpr unsigned int n_passes = 8;
    constexpr double depth_of_flow = 10;
    constexpr double least_gain = 2e-3;

    WeightedWarping problem(coordinates.law.strains, lattice);
    const auto areas = as_vector(lattice.areas).array();
    const Eigen::ArrayXd moduli = Eigen::ArrayXd::NullaryExpr(
      lattice.size(), [&](const Index i) { return lattice.regions[i]->shear_modulus; });
    const auto stresses_of = [&](const VectorXd &shears) -> Eigen::ArrayXd
    {
      return std::numbers::sqrt3 * moduli *
             shears.reshaped(2, lattice.size()).colwise().norm().transpose().array();
    };
    for (Index k = coordinates.n_axial; k < coordinates.n_primary; ++k)
    {
      const VectorXd elastic =
        std::numbers::sqrt3 *
        points.strains.col(k).reshaped(3, lattice.size()).bottomRows<2>().reshaped();
      Eigen::ArrayXd stresses = stresses_of(elastic);
      const double factor =
        depth_of_flow /
        std::sqrt((areas * (stresses / points.limits.array()).square()).sum() / areas.sum());
      const auto secant_weights = [&]() -> Eigen::ArrayXd
      { return areas * moduli * (points.limits.array() / (factor * stresses)).min(1); };
      const auto work = [&] { return (secant_weights() * (stresses / moduli).square()).sum(); };
      const double first_work = work();
      VectorXd warping;
      for (unsigned int pass = 0; pass < n_passes; ++pass)
      {
        warping = problem.solve(secant_weights(), elastic);
        stresses = stresses_of(elastic + problem.shears_of(warping));
      }
      if (!(work() < (1 - least_gain) * first_work))
        continue;
      sources.push_back(k);
      shapes.conservativeResize(warping.size(), length_of(sources));
      shapes.rightCols<1>() = warping;
    }
  }

  MatrixXd
  PlasticWarping::fibre_strains(const SectionMesh &mesh,
                                const std::vector<SectionMesh::Place> &places) const
  {
    MatrixXd table = MatrixXd::Zero(3 * length_of(places), shapes.cols());
    for (Index q = 0; q < length_of(places) && table.size() > 0; ++q)
    {
      const SectionMesh::Cell point = mesh.sample(places[q]);
      for (std::size_t i = 0; i < point.nodes.size(); ++i)
        for (unsigned int d = 0; d < 2; ++d)
          table.row(3 * q + 1 + d) += point.points[0].gradients[i][d] * shapes.row(point.nodes[i]);
    }
    return table;
  }
} // namespace Tenon::internal
