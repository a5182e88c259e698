#pragma once

#include <tenon/body/body.h>
#include <tenon/material/material.h>

#include "base/dense.h"
#include "body/ray_quadrature.h"
#include "material/voigt.h"

namespace Tenon::internal
{
  /// What a step in time does to the Green strain at one point of a brick or a solid.
  struct PointStep
  {
    /// There is no step, so all weight is on the end.
    PointStep() = default;

    PointStep(const Body::CellStep &step, const Index point, Voigt::Vector start)
      : share_of_end(step.weights.end())
      , share_of_turning(0.5)
      , start(std::move(start))
      , lag(Voigt::Vector::Map(&step.lag[6 * point]))
    {
    }

    /// The strain that the stress follows from.
    Voigt::Vector
    weighted(const Voigt::Vector &end) const
    {
      return share_of_end * end + (1 - share_of_end) * start - lag;
    }

    /// @p respond is the material's law, and @p elastic the strain at the @p end without its
    /// thermal part.
    template <typename Law>
    EnergyTerms
    energy(const Law &respond,
           const Voigt::Vector &end,
           const dealii::SymmetricTensor<2, 3> &elastic,
           const double volume) const
    {
      EnergyTerms terms;
      for (const double t : ray_points)
        terms.stored += volume * (respond(t * elastic).stress * elastic) / 2;
      if (share_of_turning == 1)
        return terms;
      const Voigt::Vector stress =
        volume * Voigt::tangent_matrix(respond(elastic).tangent) * (end - start);
      return terms += {0, stress.dot(end - start), stress.dot(lag)};
    }

    /// The factors on the material and on the geometric stiffness.
    double share_of_end = 1;
    double share_of_turning = 1;

    Voigt::Vector start = Voigt::Vector::Zero();
    Voigt::Vector lag = Voigt::Vector::Zero();
  };
} // namespace Tenon::internal
