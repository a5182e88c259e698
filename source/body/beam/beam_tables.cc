#include "body/beam/beam_tables.h"

namespace Tenon::internal
{
  namespace
  {
    /// A matrix L with L L^T = D and as many zeros as the section's symmetries allow. It serves the
    /// tangent only, so what is dropped changes no solution.
    MatrixXd
    sparse_root_of(const MatrixXd &D)
    {
      // Both shares are taken after scaling D to a unit diagonal. A column's square adds to D.
      constexpr double negligible_entry = 1e-9;
      constexpr double negligible_column = 1e-6;

      const VectorXd sizes = D.diagonal().cwiseAbs().cwiseSqrt();
      const VectorXd inverses = (sizes.array() > 0).select(sizes.cwiseInverse(), 0);
      MatrixXd root = root_of(inverses.asDiagonal() * D * inverses.asDiagonal());
      for (auto column : root.colwise())
      {
        const bool is_round_off = column.lpNorm<Eigen::Infinity>() < negligible_column;
        for (double &entry : column)
          entry = is_round_off || std::abs(entry) < negligible_entry ? 0 : entry;
      }
      return sizes.asDiagonal() * root;
    }
  } // namespace

  BeamTables::BeamTables(const UnitCell &unit,
                         const SectionLaw &section_law,
                         const VectorXd &scales,
                         const MatrixXd &defect_root,
                         RowMajorMatrix mass)
    : n_modes(section_law.strains.beam_strains.n_modes)
    , n_vectors(2 * n_modes - 1)
    , n_nodes(unit.projections[0].coefficients.rows())
    , n_points(unit.points.size())
    , n_elements(n_nodes - unit.degree)
    , n_low(unit.projections[1].coefficients.rows())
    , n_director_triples((n_modes * (n_modes - 1) / 2 + 2) / 3)
    , pairings(n_modes * n_modes)
    , mass(std::move(mass))
  {
    const BeamStrains &beam_strains = section_law.strains.beam_strains;
    std::array<unsigned int, 2> next_slots = {0, 3 * n_director_triples};
    VectorXd is_between_directors(beam_strains.size());
    for (const auto &[i, j] : beam_strains.pairs)
    {
      const unsigned int kind = beam_strains.is_derivative(j) ? 1 : 0;
      is_between_directors[length_of(strains)] = 1 - kind;
      strains.push_back(
        {static_cast<unsigned int>(i), static_cast<unsigned int>(j), next_slots[kind]++});
    }
    n_triples = (next_slots[1] + 2) / 3;
    expand_in_orthonormal_basis(unit);

    // A strain that the law ignores has only round-off in its row. The scales make the rows
    // comparable.
    MatrixXd D = section_law.tangent_at_rest;
    VectorXd sizes = D.diagonal();
    for (Index k = 0; k < sizes.size(); ++k)
      for (const Index vector : beam_strains.pairs[k])
        sizes[k] *= std::pow(scales[vector], 2);
    for (Index k = 0; k < sizes.size(); ++k)
      if (sizes[k] < 1e-15 * sizes.maxCoeff())
        D.row(k) = D.col(k).setZero();

    const MatrixXd of_directors =
      is_between_directors.asDiagonal() * D * is_between_directors.asDiagonal();
    const MatrixXd of_defects = defect_root.lazyProduct(defect_root.transpose());
    law = moduli_of(D);
    director_law = moduli_of(of_directors);
    stabilization = moduli_of(of_defects);
    add_squares(beam_strains, D, 0, n_low);
    add_squares(beam_strains, of_directors + of_defects, n_low, n_points);
  }

  void
  BeamTables::expand_in_orthonormal_basis(const UnitCell &unit)
  {
    const VectorXd roots = unit.weights.cwiseSqrt();
    const MatrixXd Q =
      Eigen::HouseholderQR<MatrixXd>(roots.asDiagonal() * unit.projections[1].values)
        .householderQ();
    const MatrixXd expansion = Q.transpose() * roots.asDiagonal();
    analysis[0] = expansion * unit.projections[0].matrix;
    analysis[1] = expansion;

    for (unsigned int kind = 0; kind < 2; ++kind)
    {
      const StrainProjection &projection = unit.projections[kind];
      const Index n = projection.coefficients.rows();
      synthesis[kind] = analysis[kind].transpose();
      to_variables[kind].setZero(n_nodes, n_points).topRows(n) = projection.coefficients;
      from_variables[kind].setZero(n_points, n_nodes).leftCols(n) = expansion * projection.values;

      const MatrixXd &shapes = kind == 0 ? unit.values : unit.derivatives;
      interpolation[kind].setZero(n_points, n_nodes);
      for (Index q = 0; q < n_points; ++q)
        interpolation[kind].row(q).segment(q / (unit.degree + 1), unit.degree + 1) = shapes.col(q);
      integration[kind] = interpolation[kind].transpose();
    }

    for (unsigned int table = 0; table < 3; ++table)
    {
      product_analysis[table].resize(Index(n_points) * n_nodes, n_points);
      for (Index function = 0; function < n_points; ++function)
        product_analysis[table].middleRows(function * n_nodes, n_nodes) =
          integration[table / 2] * analysis[table == 0 ? 0 : 1].row(function).asDiagonal();
    }
  }

  std::vector<BeamTables::Modulus>
  BeamTables::moduli_of(const MatrixXd &D) const
  {
    constexpr double round_off = 1e-14;
    std::vector<Modulus> moduli;
    for (Index l = 0; l < D.cols(); ++l)
      for (Index k = 0; k < D.rows(); ++k)
        if (std::abs(D(k, l)) > round_off * std::sqrt(std::abs(D(k, k) * D(l, l))))
          moduli.push_back({strains[k].slot, strains[l].slot, D(k, l)});
    return moduli;
  }

  void
  BeamTables::add_squares(const BeamStrains &beam_strains,
                          const MatrixXd &D,
                          const unsigned int first,
                          const unsigned int end)
  {
    // A row of the spread is a product of BeamLanes, and its columns go by column of L and mode.
    const MatrixXd spread = beam_strains.spread(sparse_root_of(D));
    for (Index column = 0; column < spread.cols(); column += n_modes)
    {
      std::vector<unsigned int> modes;
      std::vector<unsigned int> term_starts = {static_cast<unsigned int>(terms.size())};
      for (unsigned int mode = 0; mode < n_modes; ++mode)
        if (const auto weights = spread.col(column + mode); !weights.isZero(0))
        {
          for (unsigned int product = 0; product < weights.size(); ++product)
            if (weights[product] != 0)
              terms.push_back({product, weights[product]});
          modes.push_back(mode);
          term_starts.push_back(terms.size());
        }

      for (unsigned int function = first; function < end; ++function)
      {
        const auto start = static_cast<unsigned int>(factors.size());
        for (unsigned int a = 0; a < modes.size(); ++a)
        {
          factors.push_back({function, term_starts[a], term_starts[a + 1]});
          for (unsigned int b = 0; b < modes.size(); ++b)
            pairings[modes[a] * n_modes + modes[b]].push_back({start + a, start + b});
        }
      }
    }
  }
} // namespace Tenon::internal
