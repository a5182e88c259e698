#include <tenon/base/parameter_set.h>
#include <tenon/material/material.h>

#include "material/fibre_material.h"
#include "support/helpers.h"

namespace Tenon::Testing::VonMises
{
  using Strain = dealii::SymmetricTensor<2, 3>;

  /// E = 1000, G = 400, and a yield stress of 1.
  std::shared_ptr<const Material>
  metal(const std::string &key, const std::string &value)
  {
    return make_plugin<Material>("plastic", {{"Young's modulus", "1000"},
                                             {"Poisson's ratio", "0.25"},
                                             {"Yield stress", "1"},
                                             {key, value}});
  }

  std::vector<std::shared_ptr<const Material>>
  metals()
  {
    return {metal("Hardening modulus", "0"), metal("Hardening modulus", "100"),
            metal("Kinematic hardening modulus", "100"),
            metal("Hardening curve", "0.002, 1.4; 0.01, 1.6")};
  }

  Material::Response
  advance(const Material &material, const Strain &strain, std::vector<double> &history)
  {
    const std::vector<double> before = history;
    Material::Output output{.history = history};
    material.evaluate({strain, before}, output);
    return output.response;
  }

  Strain
  random_strain(Random &random)
  {
    Strain strain;
    for (unsigned int i = 0; i < 6; ++i)
      strain.access_raw_entry(i) = 2e-3 * random();
    return strain;
  }

  /// The axial stresses of a fibre that is taken through these strains.
  std::vector<double>
  tensile_test(const std::shared_ptr<const Material> &material, const std::vector<double> &strains)
  {
    const auto fibre = internal::FibreMaterial::of(material);
    std::vector<double> history(fibre->n_history);
    std::vector<double> stresses;
    for (const double strain : strains)
    {
      const std::vector<double> before = history;
      internal::FibreMaterial::Relaxation relaxation;
      const bool relaxes = fibre->relax({strain, 0, 0}, before.data(), history.data(), relaxation);
      stresses.push_back(1000 * strain - (relaxes ? relaxation.stress[0] : 0));
    }
    return stresses;
  }

  TEST(VonMises, HardensAsItsKeysSay)
  {
    // A plastic strain of 0.01 is followed by one of -0.005.
    using testing::DoubleNear;
    using testing::Pointwise;
    EXPECT_THAT(tensile_test(metals()[0], {5e-4, 0.011, 0.004}),
                Pointwise(DoubleNear(2e-4), {0.5, 1., -1.}));
    EXPECT_THAT(tensile_test(metals()[1], {0.012, 0.0025}),
                Pointwise(DoubleNear(2e-4), {2., -2.5}));
    EXPECT_THAT(tensile_test(metals()[2], {0.012, 0.0045}),
                Pointwise(DoubleNear(2e-4), {2., -0.5}));
    EXPECT_THAT(tensile_test(metals()[3], {0.0022, 0.0075, 0.02}),
                Pointwise(DoubleNear(3e-4), {1.2, 1.5, 1.6}));
  }

  TEST(VonMises, YieldsInShearButNotUnderPressure)
  {
    const auto material = metals()[0];
    std::vector<double> history(material->n_history_variables());
    const Strain squeezed = -0.01 * dealii::unit_symmetric_tensor<3>();
    EXPECT_THAT(advance(*material, squeezed, history).stress[0][0], Within(1e-12, -20));
    EXPECT_EQ(material->yielding(history).plastic_strain, 0);

    const double strength = 1 / std::sqrt(3);
    EXPECT_THAT(advance(*material, Strain({0, 0, 0, 0.005, 0, 0}), history).stress[0][1],
                Within(2e-4, strength));
    EXPECT_THAT(material->yielding(history).dissipated,
                Within(1e-6, strength * (0.01 - strength / 400)));
  }

  TEST(VonMises, HasAConsistentTangent)
  {
    Random random(3);
    for (const auto &material : metals())
    {
      std::vector<double> history(material->n_history_variables());
      for (unsigned int step = 0; step < 20; ++step)
      {
        const Strain strain = random_strain(random);
        const Strain direction = random_strain(random);
        const auto stress_at = [&](const double shift)
        {
          std::vector<double> copy = history;
          return advance(*material, strain + shift * direction, copy).stress;
        };
        const Strain difference = (stress_at(1e-6) - stress_at(-1e-6)) / 2e-6;
        EXPECT_LT((advance(*material, strain, history).tangent * direction - difference).norm(),
                  1e-6 * difference.norm());
      }
      EXPECT_GT(material->yielding(history).plastic_strain, 0.005);
    }
  }

  TEST(VonMises, SoHasAFibre)
  {
    Random random(4);
    for (const auto &material : metals())
    {
      const auto fibre = internal::FibreMaterial::of(material);
      std::vector<double> history(fibre->n_history);
      for (unsigned int step = 0; step < 20; ++step)
      {
        const Eigen::Vector3d strain(step % 2 == 0 ? 5e-3 : -5e-3, 4e-3 * random(),
                                     4e-3 * random());
        const Eigen::Vector3d direction(random(), random(), random());
        const std::vector<double> before = history;
        const auto relaxation_at = [&](const double shift, double *after)
        {
          internal::FibreMaterial::Relaxation relaxation;
          fibre->relax(strain + shift * direction, before.data(), after, relaxation);
          return relaxation;
        };
        const Eigen::Vector3d difference =
          (relaxation_at(1e-7, nullptr).stress - relaxation_at(-1e-7, nullptr).stress) / 2e-7;
        const auto relaxation = relaxation_at(0, history.data());
        ASSERT_TRUE(relaxation.flows);
        EXPECT_LT((relaxation.tangent * direction - difference).norm(), 1e-4 * difference.norm());
      }
    }
  }

  TEST(VonMises, RefusesCurvesThatSoftenOrContradict)
  {
    EXPECT_THAT(message_of<Error>([] { metal("Hardening curve", "0.01, 2; 0.02, 1.5"); }),
                HasSubstr("softening"));
    EXPECT_THAT(message_of<Error>([] { metal("Hardening curve", "0, 2; 0.02, 3"); }),
                HasSubstr("Yield stress is 1"));
  }
} // namespace Tenon::Testing::VonMises
