#include "algebra/sparse_fit.h"

#include <map>

namespace Tenon::internal
{
  SparseFit
  fit_sparsely(const MatrixXd &matrix,
               const VectorXd &target,
               const std::function<bool(const VectorXd &, std::size_t)> &is_enough)
  {
    const VectorXd squares = matrix.colwise().squaredNorm();
    const VectorXd loads = matrix.transpose() * target;

    // These are the products of all columns with those that have ever been chosen.
    std::map<Index, VectorXd> known_products;
    SparseFit fit;
    MatrixXd products(matrix.cols(), 0);
    Eigen::LLT<MatrixXd> factors;
    const auto solve = [&]
    {
      products.resize(matrix.cols(), length_of(fit.columns));
      for (Index k = 0; k < products.cols(); ++k)
        products.col(k) = known_products[fit.columns[k]];
      return VectorXd(factors.compute(products(fit.columns, Eigen::all)).solve(loads(fit.columns)));
    };

    for (Index n_choices = 0; n_choices < 2 * matrix.cols(); ++n_choices)
    {
      Eigen::ArrayXd novelty = squares;
      if (!fit.columns.empty())
        novelty -=
          factors.matrixL().solve(products.transpose()).colwise().squaredNorm().transpose().array();
      const Eigen::ArrayXd gains =
        (novelty > 1e-9 * squares.array())
          .select((loads - products * fit.weights).array() / novelty.abs().sqrt(), 0);
      Index best = 0;
      if (!(gains.maxCoeff(&best) > 1e-7 * target.norm()))
        break;
      if (!known_products.contains(best))
        known_products[best] = matrix.transpose() * matrix.col(best);
      fit.columns.push_back(best);
      fit.weights.conservativeResizeLike(VectorXd::Zero(length_of(fit.columns)));

      // Go towards the best weights until one vanishes, and drop that column.
      VectorXd wanted = solve();
      while (wanted.minCoeff() <= 0)
      {
        Index dropped = 0;
        const double share = (wanted.array() <= 0)
                               .select(fit.weights.array() / (fit.weights - wanted).array(), 2)
                               .minCoeff(&dropped);
        fit.weights += share * (wanted - fit.weights);
        std::copy(fit.weights.begin() + dropped + 1, fit.weights.end(),
                  fit.weights.begin() + dropped);
        fit.weights.conservativeResize(fit.weights.size() - 1);
        fit.columns.erase(fit.columns.begin() + dropped);
        wanted = solve();
      }
      fit.weights = wanted;

      VectorXd misfit = target;
      for (Index k = 0; k < wanted.size(); ++k)
        misfit -= wanted[k] * matrix.col(fit.columns[k]);
      if (is_enough(misfit, fit.columns.size()))
        break;
    }
    return fit;
  }
} // namespace Tenon::internal
