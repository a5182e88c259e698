#include <tenon/base/parameter_set.h>
#include <tenon/material/material.h>

#include "material/voigt.h"
#include "support/differentiation.h"
#include "support/helpers.h"

namespace Tenon::Testing
{
  namespace
  {
    namespace Voigt = internal::Voigt;

    /// With lambda = mu = 400.
    std::shared_ptr<Material>
    material_named(const std::string &name)
    {
      return make_plugin<Material>(name, {{"Young's modulus", "1000"}, {"Shear modulus", "400"}});
    }

    void
    expect_derivatives_of(const std::string &name,
                          const std::function<Dual(const std::vector<Dual> &)> &energy)
    {
      Random random(4);
      for (int i = 0; i < 10; ++i)
      {
        const std::vector<double> strain = random.numbers(6, 0.2);
        const Material::Response response =
          material_named(name)->respond(Voigt::strain_tensor(internal::as_vector(strain)));
        const Dual W = energy(independent_variables(strain));
        EXPECT_LT(relative_error(Voigt::stress_vector(response.stress), gradient_of(W)), 1e-13);
        EXPECT_LT(relative_error(Voigt::tangent_matrix(response.tangent), hessian_of(W)), 1e-13);
      }
    }
  } // namespace

  TEST(Materials, StVenantKirchhoffFollowsItsEnergy)
  {
    expect_derivatives_of("St. Venant-Kirchhoff",
                          [](const std::vector<Dual> &e) -> Dual
                          {
                            const Dual trace = e[0] + e[1] + e[2];
                            return 200 * trace * trace +
                                   400 * DualVector(e, 0).dot(DualVector(e, 0)) +
                                   200 * DualVector(e, 3).dot(DualVector(e, 3));
                          });
  }

  TEST(Materials, NeoHookeFollowsItsEnergy)
  {
    expect_derivatives_of(
      "neo-Hooke",
      [](const std::vector<Dual> &e) -> Dual
      {
        const std::vector<Dual> C = {1 + 2 * e[0], e[3], e[4], e[3],        1 + 2 * e[1],
                                     e[5],         e[4], e[5], 1 + 2 * e[2]};
        const Dual log_J = log(DualVector(C, 0).dot(DualVector(C, 3).cross(DualVector(C, 6)))) / 2;
        return 200 * (C[0] + C[4] + C[8] - 3) - 400 * log_J + 200 * log_J * log_J;
      });
  }

  TEST(Materials, NeoHookeKeepsItsDigitsAtTinyStrains)
  {
    const auto strain = Voigt::strain_tensor(internal::as_vector(Random(5).numbers(6, 1e-14)));
    const auto hooke = material_named("St. Venant-Kirchhoff")->respond(strain).stress;
    EXPECT_LT((material_named("neo-Hooke")->respond(strain).stress - hooke).norm(),
              1e-12 * hooke.norm());
    EXPECT_THAT(material_named("neo-Hooke")->axial_modulus(), Within(1e-13, 1000));
  }
} // namespace Tenon::Testing
