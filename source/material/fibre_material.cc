#include <tenon/base/exceptions.h>

#include "material/fibre_material.h"
#include "material/voigt.h"
#include "material/von_mises.h"

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /**
     * The return to the yield surface in a fibre's own three components. Shear stresses are
     * multiplied by sqrt(3) and shear strains divided by it, so that the surface is a sphere. The
     * history is the plastic strain in that measure, and its accumulated size.
     */
    class VonMisesFibre : public FibreMaterial
    {
    public:
      explicit VonMisesFibre(std::shared_ptr<const VonMises> given)
        : FibreMaterial(*given, 4)
        , material(std::move(given))
        , stiffness(moduli(0, 0), 3 * moduli(1, 1), 3 * moduli(2, 2))
        , with_back_stress(stiffness + material->kinematic_modulus)
      {
      }

      bool
      relax(const Eigen::Vector3d &strain,
            const double *before,
            double *after,
            Relaxation &relaxation) const override
      {
        Eigen::Array3d plastic = Eigen::Array3d::Map(before);
        const Eigen::Array3d trial =
          stiffness * scales * strain.array() - with_back_stress * plastic;
        const double square = trial.square().sum();
        const double limit = before[3] == 0 ? material->hardening.first_stress() :
                                              material->hardening.at(before[3]).stress;
        if (square <= limit * limit && before[3] == 0)
          return false;

        relaxation.flows = false;
        if (square > limit * limit)
        {
          const double size = std::sqrt(square);
          const double flow = flow_from(before[3], trial, size - limit);
          const auto [stress, slope] = material->hardening.at(before[3] + flow);
          const Eigen::Array3d shares = (stress + with_back_stress * flow).inverse();
          const Eigen::Array3d normal = trial * shares;
          plastic += flow * normal;
          if (after != nullptr)
          {
            Eigen::Array3d::Map(after) = plastic;
            after[3] = before[3] + flow;
          }
          relaxation.flows = size > (1 + VonMises::touching_share) * limit;
          const Eigen::Vector3d v = scales * stiffness * normal * shares;
          relaxation.tangent = (stress - slope * flow) /
                               (normal.square() * (slope + with_back_stress) * shares).sum() * v *
                               v.transpose();
          relaxation.tangent.diagonal().array() += flow * (scales * stiffness).square() * shares;
        }
        relaxation.stress = scales * stiffness * plastic;
        return true;
      }

      Yielding
      yielding(const double *history) const override
      {
        return material->yielding_at(history[3]);
      }

    private:
      /// The flow d for which trial / (yield stress + with_back_stress d) has the length 1. The
      /// inverse of that length is nearly linear in d.
      double
      flow_from(const double accumulated, const Eigen::Array3d &trial, const double excess) const
      {
        double lower = 0;
        double upper = excess / with_back_stress.minCoeff();
        double flow = material->hardening.flow_from(accumulated, trial.matrix().norm(),
                                                    (trial.square() * with_back_stress).sum() /
                                                      trial.square().sum());
        for (unsigned int iteration = 0; iteration < 60; ++iteration)
        {
          const auto [stress, slope] = material->hardening.at(accumulated + flow);
          const Eigen::Array3d shares = (stress + with_back_stress * flow).inverse();
          const Eigen::Array3d squares = (trial * shares).square();
          const double length = std::sqrt(squares.sum());
          const double step =
            (length - 1) * squares.sum() / (squares * (slope + with_back_stress) * shares).sum();
          if (std::abs(length - 1) < 1e-9)
            return std::max(flow + step, 0.);
          (length > 1 ? lower : upper) = flow;
          flow = flow + step > lower && flow + step <= upper ? flow + step : (lower + upper) / 2;
        }
        return flow;
      }

      std::shared_ptr<const VonMises> material;
      Eigen::Array3d scales = {1, std::numbers::inv_sqrt3, std::numbers::inv_sqrt3};
      Eigen::Array3d stiffness;
      Eigen::Array3d with_back_stress;
    };

    /// Any material, whose strains in the section's plane are found by Newton's method. They follow
    /// its own history, to start from.
    class CondensedFibre : public FibreMaterial
    {
    public:
      explicit CondensedFibre(std::shared_ptr<const Material> given)
        : FibreMaterial(*given, given->n_history_variables() + 3)
        , material(std::move(given))
      {
        const Voigt::Matrix C = Voigt::tangent_matrix(material->respond({}).tangent);
        contraction = -Eigen::Matrix3d(C(lateral, lateral)).inverse() * C(lateral, components);
      }

      bool
      relax(const Eigen::Vector3d &strain,
            const double *before,
            double *after,
            Relaxation &relaxation) const override
      {
        const std::span<const double> accepted(before, n_history - 3);
        Voigt::Vector whole;
        whole(components) = strain;
        whole(lateral) = contraction * strain + Eigen::Vector3d::Map(before + accepted.size());
        thread_local std::vector<double> history;
        for (unsigned int iteration = 0; iteration < 30; ++iteration)
        {
          history.assign(accepted.begin(), accepted.end());
          Material::Output output{.history = history};
          material->evaluate({Voigt::strain_tensor(whole), accepted}, output);
          const Voigt::Vector stress = Voigt::stress_vector(output.response.stress);
          const Voigt::Matrix C = Voigt::tangent_matrix(output.response.tangent);
          const Eigen::Matrix3d compliance = Eigen::Matrix3d(C(lateral, lateral)).inverse();
          const Eigen::Vector3d step = -compliance * stress(lateral);
          whole(lateral) += step;
          if (!(step.norm() <= 1e-10 * whole.norm()))
            continue;

          const Eigen::Matrix3d coupling = C(components, lateral);
          relaxation.stress = moduli * strain - stress(components) - coupling * step;
          relaxation.tangent =
            moduli - C(components, components) + coupling * compliance * coupling.transpose();
          relaxation.flows = relaxation.tangent.norm() > 1e-12 * moduli.norm();
          if (after != nullptr && !std::ranges::equal(history, accepted))
            Eigen::Vector3d::Map(std::ranges::copy(history, after).out) =
              whole(lateral) - contraction * strain;
          return relaxation.flows || relaxation.stress.norm() > 1e-12 * stress.norm();
        }
        throw StepFailure("the contraction of a fibre did not converge");
      }

      Yielding
      yielding(const double *history) const override
      {
        return material->yielding({history, material->n_history_variables()});
      }

    private:
      static constexpr std::array<Index, 3> lateral = {0, 1, 3};

      std::shared_ptr<const Material> material;
      Eigen::Matrix3d contraction;
    };
  } // namespace

  std::shared_ptr<const FibreMaterial>
  FibreMaterial::of(std::shared_ptr<const Material> material)
  {
    if (auto von_mises = std::dynamic_pointer_cast<const VonMises>(material))
      return std::make_shared<VonMisesFibre>(std::move(von_mises));
    return std::make_shared<CondensedFibre>(std::move(material));
  }

  Eigen::Matrix3d
  FibreMaterial::moduli_of(const Material &material)
  {
    const MatrixXd compliance =
      inverse_of_definite(Voigt::tangent_matrix(material.respond({}).tangent));
    return inverse_of_definite(compliance(components, components));
  }

  FibreMaterial::FibreMaterial(const Material &material, const Index n_history)
    : moduli(moduli_of(material))
    , n_history(n_history)
  {
  }
} // namespace Tenon::internal
