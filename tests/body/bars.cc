#include "base/dense.h"
#include "support/frames.h"

namespace Tenon::Testing
{
  namespace
  {
    constexpr double rod_rigidity = steel_modulus * 1e-4;

    std::string
    rods()
    {
      return steel_text() +
             steel_section("s", "set Shape = rectangle\n set Width = 0.01\n set Height = 0.01");
    }

    std::string
    rod(const std::string &from, const std::string &to, const std::string &keys = "")
    {
      return member_text(from + to, from, to, "set Section = s\n set Type = bar\n" + keys);
    }

    /// Two bars that rise by 0.1 to a joint between supports 2 apart.
    std::string
    shallow_truss()
    {
      return rods() + joint_text("A", vec(-1, 0, 0), "set Fixed = ux, uy, uz") +
             joint_text("B", vec(1, 0, 0), "set Fixed = ux, uy, uz") +
             joint_text("C", vec(0, 0, 0.1), "set Fixed = uy") + rod("A", "C") + rod("C", "B");
    }
  } // namespace

  TEST(ParallelBars, ARandomSpaceTrussHasItsStatics)
  {
    // Each joint hangs on the three before it, so the forces follow from the last one backwards.
    constexpr int n = 12;
    Random random(5);
    std::vector<Vector3> places;
    std::vector<Vector3> loads;
    std::string text = rods();
    for (int j = 0; j < n; ++j)
    {
      places.push_back(vec(std::cos(2.3 * j), std::sin(2.3 * j), 0.5 * j) + 0.2 * random.vector());
      loads.push_back(1e3 * random.vector());
      text += joint_text(std::to_string(j), places[j],
                         j < 3 ? "set Fixed = ux, uy, uz" : "set Force = " + text_of(loads[j]));
      for (int i = j - 3; i < j && j >= 3; ++i)
        text += rod(std::to_string(i), std::to_string(j));
    }
    const Solution solution(text, {"Analysis/Type=linear"}, MPI_COMM_WORLD);
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    for (int j = n - 1; j >= 3; --j)
    {
      Eigen::Matrix3d directions;
      for (int k = 0; k < 3; ++k)
        directions.col(k) = internal::to_eigen(Vector3(places[j] - places[j - 3 + k])).normalized();
      const Eigen::Vector3d forces = directions.inverse() * internal::to_eigen(loads[j]);
      for (int k = 0; k < 3; ++k)
      {
        const Vector3 force = internal::to_tensor(forces[k] * directions.col(k));
        loads[j - 3 + k] += force;
        EXPECT_THAT(solution.link(fmt::format("{}{}/{}", j - 3 + k, j, j)).force,
                    Near(force, 1e-9 * forces.norm()));
        EXPECT_THAT(solution.results.largest_stresses[3 * (j - 3) + k].von_mises,
                    Within(1e-7, std::abs(forces[k]) / 1e-4));
      }
    }
  }

  TEST(ParallelBars, AShallowTrussSnapsAtMisesLoad)
  {
    // The load 2 E A h (1 / l - 1 / L) at the height h is largest where l^3 = L.
    const double L = std::hypot(1, 0.1);
    const double l = std::cbrt(L);
    const double limit = 2 * rod_rigidity * std::sqrt(l * l - 1) * (1 / l - 1 / L);
    const Solution solution(
      shallow_truss(), {"Analysis/Type=arc length", "Joint C/Force=0, 0, -2e4"}, MPI_COMM_WORLD);
    ASSERT_EQ(solution.results.critical_points.size(), 2);
    EXPECT_THAT(2e4 * solution.results.critical_points[0].load_factor, Within(1e-4, limit));
    EXPECT_THAT(2e4 * solution.results.critical_points[1].load_factor, Within(1e-4, -limit));
  }

  TEST(Bars, APretensionedStringCarriesALoadAcrossIt)
  {
    const double sag = 0.05;
    const double l = std::hypot(1, sag);
    const double load = 2 * (1e3 + rod_rigidity * (l - 1)) * sag / l;
    const Overrides keys = {"Joint C/Position=0, 0, 0", "Member AC/Pretension=1e3",
                            "Member CB/Pretension=1e3",
                            fmt::format("Joint C/Force=0, 0, {}", -load)};
    const Solution solution(shallow_truss(), keys);
    EXPECT_THAT(solution.joint("C").displacement[2], Within(1e-8, -sag));
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    EXPECT_THAT(message_of<AnalysisError>(
                  [&] { Solution(shallow_truss(), keys + Overrides{"Analysis/Type=linear"}); }),
                HasSubstr("Only the pretension"));
    EXPECT_THAT(message_of<AnalysisError>([&] { Solution(shallow_truss(), {keys[0]}); }),
                HasSubstr("mechanism"));
  }

  TEST(Bars, AHangingRodHasItsWholeWeightAtTheTop)
  {
    const std::string text = rods() + joint_text("A", {}, "set Fixed = ux, uy, uz") +
                             joint_text("B", vec(0, 0, -10), "set Fixed = ux, uy") + rod("A", "B");
    const Solution solution(text, {"Material steel/Density=8000", "Gravity=0, 0, -10",
                                   "Material steel/Thermal expansion=1e-5",
                                   "Member AB/Load heat/Temperature=10"});
    EXPECT_THAT(solution.results.largest_stresses[0].von_mises, Within(1e-8, 8e5));
    EXPECT_THAT(-solution.joint("B").displacement[2], Within(1e-8, 1e-3 + 8e5 * 5 / steel_modulus));
    EXPECT_THAT(solution.forces[0].sections.front().force, Near(vec(0, 0, 80), 1e-6));
  }

  TEST(Bars, RefuseWhatTheyCannotCarry)
  {
    for (const auto &[key, message] :
         {std::pair("Joint C/Moment=0, 1, 0", "only bars meet here"),
          std::pair("Member AC/Link C/Release=r1", "pinned at both ends"),
          std::pair("Member AC/Load q/Moment=1, 0, 0", "a bar takes only"),
          std::pair("Member AC/Through=-0.5, 0, 0.2", "a bar is straight")})
      EXPECT_THAT(message_of<InputError>([key = key] { Solution(shallow_truss(), {key}); }),
                  HasSubstr(message));
  }
} // namespace Tenon::Testing
