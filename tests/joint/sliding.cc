#include "base/dense.h"
#include "structure/structure.h"
#include "support/motions.h"

namespace Tenon::Testing
{
  namespace
  {
    constexpr const char *ring = "set Release = r1, r2, r3\n";
    constexpr const char *clamped = "set Fixed = all\n";
    constexpr double rod_stiffness = 8. / 3;

    std::string
    sliding_link(const std::string &joint, const double at, const std::string &keys = "")
    {
      return fmt::format("subsection Link {}\n set At = {}\n set Slides = true\n {}\nend\n", joint,
                         at, keys);
    }

    /// The member "m" from "A" to "B" with further links, and its section "s".
    std::string
    member_with(const std::string &links)
    {
      return member_text("m", "A", "B", "set Section = s\n" + links);
    }

    std::string
    strip_text()
    {
      return "subsection Material m\n set Young's modulus = 200e9\n set Poisson's ratio = 0\nend\n"
             "subsection Section s\n set Material = m\n set Shape = rectangle\n set Width = 0.02\n"
             "set Height = 0.002\nend\n";
    }

    /// A strip on two rings that are 1 apart, with the joint "C" at its middle.
    std::string
    strip_on_rings(const std::string &at_middle)
    {
      return strip_text() + joint_text("A", vec(-0.9, 0, 0)) + joint_text("B", vec(0.9, 0, 0)) +
             joint_text("L", vec(-0.5, 0, 0), clamped) + joint_text("R", vec(0.5, 0, 0), clamped) +
             joint_text("C", {}, at_middle) +
             member_with(sliding_link("L", 0.4 / 1.8, ring) + sliding_link("R", 1.4 / 1.8, ring) +
                         "subsection Link C\n set At = 0.5\nend\n");
    }

    /// A strip that is clamped at "A", and leaves the sleeve "S" at 1 from its tip.
    std::string
    strip_in_sleeve(const std::string &at_tip,
                    const std::string &at_start = clamped,
                    const std::string &keys = "")
    {
      return strip_text() + joint_text("A", {}, at_start) +
             joint_text("B", vec(1.5, 0, 0), at_tip) + joint_text("S", vec(0.5, 0, 0), clamped) +
             member_with(sliding_link("S", 1. / 3, keys));
    }

    /// A simply supported girder of length 10, with E I = 1e7 and a mass of 120 per length. The
    /// trolley "T" starts at a fraction of it, and keeps its orientation.
    std::string
    girder_with_trolley(const double at,
                        const std::string &on_trolley,
                        const std::string &keys,
                        const std::string &links = "")
    {
      return square_text(0.1, 1.2e12, 12000, 0) + joint_text("A", {}, "set Fixed = pinned, rx") +
             joint_text("B", vec(10, 0, 0), "set Fixed = uy, uz") +
             joint_text("T", vec(10 * at, 0, 0), "set Fixed = rx, ry, rz\n" + on_trolley) +
             member_with(sliding_link("T", at, ring + keys) + links);
    }

    double
    largest_moment(const Solution &solution)
    {
      double largest = 0;
      for (const SectionForces &section : solution.forces.at(0).sections)
        largest = std::max(largest, section.moment.norm());
      return largest;
    }
  } // namespace

  TEST(Sliding, DrawsAStripInBetweenTwoRings)
  {
    // The inextensible elastica by quadrature: d, P L^2 / (E I), the slope and the length drawn in.
    const std::vector<std::array<double, 4>> table = {{0.1, 4.3377, 16.973, 1.02380},
                                                      {0.2, 6.5119, 32.760, 1.09293},
                                                      {0.3, 6.3340, 46.616, 1.20162},
                                                      {0.4, 4.9165, 58.331, 1.34271},
                                                      {0.5, 3.2754, 68.056, 1.50937}};
    const Solution solution(strip_on_rings("set Fixed = all\n set Displacement = 0, 0, -0.5"),
                            {"Analysis/Steps=5"});
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    for (const auto &[deflection, load, degrees, length] : table)
    {
      const Results &step =
        *std::ranges::find_if(solution.steps, [d = deflection](const Results &own)
                              { return own.load_factor > 2 * d - 1e-9; });
      const double force = load * rod_stiffness;
      const double slope = degrees * pi / 180;
      EXPECT_THAT(-step.joints[4].reaction_force[2], Within(5e-4, force));
      EXPECT_THAT(step.joints[0].rotation[1], Within(2e-4, slope));
      EXPECT_THAT(step.joints[2].reaction_force[0], Within(1e-3, force / 2 * std::tan(slope)));
      EXPECT_THAT(1.8 * (step.links[3].at.value_or(0) - step.links[2].at.value_or(0)),
                  Within(1e-4, length));
    }
  }

  TEST(ParallelSliding, ArcLengthFindsTheLoadAtWhichAStripFallsThrough)
  {
    const Solution solution(
      strip_on_rings("set Fixed = ux, uy, rx, ry, rz\n set Force = 0, 0, -20"),
      {"Analysis/Type=arc length", "Analysis/Limit points=1"}, MPI_COMM_WORLD);
    ASSERT_FALSE(solution.results.critical_points.empty());
    EXPECT_THAT(20 * solution.results.critical_points[0].load_factor,
                Within(3e-4, 6.67181 * rod_stiffness));
  }

  TEST(ParallelSliding, ASleevePushesAStripOutWithItsConfigurationalForce)
  {
    // Bigoni and others (2015) give F = M^2 / (2 E I). The rows hold a load, M and the tip's turn.
    const std::vector<std::tuple<std::string, double, double>> cases = {
      {"set Moment = 0, 8/3, 0", rod_stiffness, 1},
      {"set Force = 0, 0, -16/3", 0.839358 * 2 * rod_stiffness, 0.781750}};
    for (const auto &[load, moment, turn] : cases)
    {
      const Solution solution(strip_in_sleeve(load), {"Analysis/Steps=2"}, MPI_COMM_WORLD);
      const double force = moment * moment / (2 * rod_stiffness);
      EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
      EXPECT_THAT(solution.link("m/S").force[0], Within(5e-4, force));
      EXPECT_THAT(solution.joint("A").reaction_force[0], Within(5e-4, -force));
      EXPECT_THAT(solution.link("m/S").moment[1], Within(5e-4, -moment));
      EXPECT_THAT(solution.joint("B").rotation[1], Within(2e-4, turn));
      EXPECT_THAT(solution.results.largest_stresses[0].von_mises,
                  Within(5e-3, moment / (0.02 * 4e-6 / 6)));
    }
  }

  TEST(Sliding, NoForceJumpsAsASleeveCrossesElements)
  {
    // Under a tip moment, the force is the same at any length.
    const Solution solution(strip_in_sleeve("set Moment = 0, 2*min(1, 10*t), 0", "",
                                            "set Motion = s: table(t, 0.1,0, 1,0.77)"),
                            {"Analysis/Steps=10"});
    for (const Results &step : solution.steps)
      if (step.load_factor > 0.1)
      {
        const double free = 1.5 * (1 - step.links[2].at.value_or(0));
        ASSERT_THAT(step.joints[1].rotation[1], Within(2e-4, 2 * free / rod_stiffness));
        ASSERT_NEAR(step.links[2].force.norm(), 0, 1e-6);
      }

    // Held by a spring instead, the strip comes out by F / k, wherever in an element that is.
    const Solution sprung(
      strip_in_sleeve("set Moment = 0, 2*sqrt(t), 0", "", "set Stiffness = s: 3"),
      {"Analysis/Steps=23"});
    for (const Results &step : sprung.steps)
      ASSERT_NEAR(step.links[2].relative.travel, -step.load_factor * 4 / (2 * rod_stiffness) / 3,
                  2e-4);
  }

  TEST(Sliding, ATrolleyHasTheKinkOfTheMomentUnderIt)
  {
    Random random(3);
    for (int i = 0; i < 4; ++i)
    {
      const double a = 5 + 4.5 * random();
      const Solution solution(girder_with_trolley(0.02, "set Force = 0, 0, -100",
                                                  fmt::format("set Motion = s: {}", a - 0.2)),
                              {"Analysis/Steps=2", "Analysis/Shear deformation=false"});
      const double moment = 100 * a * (10 - a) / 10;
      EXPECT_THAT(solution.link("m/T").at.value_or(0), Within(1e-9, a / 10));
      EXPECT_THAT(solution.joint("T").displacement[2], Within(3e-4, -moment * a * (10 - a) / 3e7));
      EXPECT_THAT(largest_moment(solution), Within(1e-6, moment));
      EXPECT_THAT(solution.results.largest_stresses[0].von_mises,
                  Within(2e-3, moment / (1e-3 / 6)));
      EXPECT_NEAR(solution.results.largest_stresses[0].at, a / 10, 1e-6);
    }
  }

  TEST(Sliding, ATrolleyRunsFromEndToEndOverAMiddleSupport)
  {
    // The influence line of the middle support is x (3 l^2 - x^2) / (2 l^3), for spans of l.
    const Solution solution(girder_with_trolley(0, "set Force = 0, 0, -100*min(1, 20*t)",
                                                "set Motion = s: 10",
                                                "subsection Link C\n set At = 0.5\nend\n") +
                              joint_text("C", vec(5, 0, 0), "set Fixed = uz"),
                            {"Analysis/Steps=20", "Analysis/Shear deformation=false"});
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    for (const Results &step : solution.steps)
    {
      const double x = 1 - std::abs(2 * step.load_factor - 1);
      ASSERT_NEAR(step.joints[3].reaction_force[2], 50 * x * (3 - x * x), 1e-2) << step.load_factor;
    }
  }

  TEST(Sliding, AHeldJointActsLikeAFixedLink)
  {
    // The joint is off the axis of a curved or an open member, and has all six loads.
    for (const auto &[kind, axis] :
         {std::pair("tube", "set Through = 2, 0.6, 0\n"), std::pair("I", "")})
    {
      const auto solve = [&, kind = kind, axis = axis](const std::string &keys)
      {
        return Solution(
          steel_text() + steel_section("s", profile(kind)) + joint_text("A", {}, clamped) +
            joint_text("B", vec(4, 0, 0), clamped) +
            joint_text("T", vec(1.5, 0.7, -0.2),
                       "set Force = 300, 500, -2e3\n set Moment = 100, 200, -300") +
            member_with(axis + ("subsection Link T\n set At = 0.37\n" + keys + "\nend\n")),
          {"Analysis/Steps=1"});
      };
      const Solution fixed = solve("");
      const Solution held = solve("set Slides = true\n set Motion = s: 0");
      const JointResult &expected = fixed.joint("T");
      EXPECT_THAT(held.joint("T").displacement,
                  Near(expected.displacement, 2e-3 * expected.displacement.norm()));
      EXPECT_THAT(held.joint("T").rotation,
                  Near(expected.rotation, 2e-3 * expected.rotation.norm()));
      EXPECT_THAT(held.results.largest_stresses[0].von_mises,
                  Within(1e-2, fixed.results.largest_stresses[0].von_mises));
    }
  }

  TEST(ParallelSliding, FrictionSpringsAndStopsActOnTheTravel)
  {
    const auto travel = [](const double pull, const std::string &keys)
    {
      return Solution(girder_with_trolley(
                        0.5,
                        fmt::format(
                          "set Force = {}*max(0, 2*t - 1), 60*min(1, 2*t), -80*min(1, 2*t)", pull),
                        keys),
                      {"Analysis/Steps=4"}, MPI_COMM_WORLD)
        .link("m/T")
        .relative.travel;
    };
    const std::string rough = "set Friction = s: 0.3\n set Stiffness = s: 10";
    EXPECT_NEAR(travel(29, rough), 0, 1e-12);
    EXPECT_THAT(travel(50, rough), Within(1e-3, 2));
    EXPECT_THAT(travel(-50, "set Stiffness = s: 10\n set Stops = s: -1.2 .. 5"),
                Within(1e-9, -1.2));
    EXPECT_THAT(travel(80, "set Stiffness = s: 10\n set Stops = s: -1.2 .. 5"), Within(1e-9, 5));
  }

  TEST(ParallelSliding, FrictionLetsGoWhileThePressingForceReverses)
  {
    const Solution solution(
      girder_with_trolley(
        0.5, "set Force = table(t, 0.25,0, 0.5,20), 0, table(t, 0,0, 0.25,-80, 0.5,-80, 1,100)",
        "set Friction = s: 0.3\n set Stiffness = s: 10"),
      {"Analysis/Steps=1"}, MPI_COMM_WORLD);
    EXPECT_THAT(solution.link("m/T").relative.travel, Within(1e-3, 2));
  }

  TEST(ParallelSliding, RunningOffTheEndIsAnError)
  {
    EXPECT_THAT(
      message_of<AnalysisError>(
        []
        {
          Solution(girder_with_trolley(0.5, "set Force = 0, 0, -100", "set Motion = s: 8"), {},
                   MPI_COMM_WORLD);
        }),
      HasSubstr(
        R"(joint "T" runs off the member "m", at its end "B", after the load factor 0.62)"));
  }

  TEST(ParallelSliding, RingsBraceAColumn)
  {
    // With rings at its thirds, a pinned column buckles in three half waves.
    const Solution solution(
      strip_text() + joint_text("A", {}, "set Fixed = pinned, rx") +
        joint_text("B", vec(3, 0, 0), "set Fixed = uy, uz\n set Force = -1, 0, 0") +
        joint_text("L", vec(1, 0, 0), clamped) + joint_text("R", vec(2, 0, 0), clamped) +
        member_with(sliding_link("L", 1. / 3, ring) + sliding_link("R", 2. / 3, ring)),
      {"Analysis/Type=buckling"});
    EXPECT_THAT(solution.results.buckling_factors.at(0), Within(3e-4, pi * pi * rod_stiffness));
  }

  TEST(ParallelSliding, AMassThatCrossesAGirderFollowsTheSeries)
  {
    // The modes sin(n pi x / L) carry the mass, whose acceleration along its way includes the terms
    // in 2 v w_xt and v^2 w_xx. The classical method of Runge and Kutta integrates them.
    constexpr int n = 20;
    constexpr double mass = 400;
    constexpr double speed = 25;
    const Eigen::ArrayXd k = Eigen::ArrayXd::LinSpaced(n, 1, n) * pi / 10;
    const auto rates = [&](const double t, const Eigen::VectorXd &y)
    {
      const Eigen::VectorXd shapes = (k * speed * t).sin();
      const double carried = (2 * speed * k * (k * speed * t).cos() * y.tail(n).array() -
                              speed * speed * k * k * shapes.array() * y.head(n).array())
                               .sum();
      const Eigen::VectorXd forces =
        -mass * (10 + carried) * shapes - (5e7 * k.pow(4) * y.head(n).array()).matrix();
      Eigen::VectorXd result(2 * n);
      result << y.tail(n),
        (forces - mass * shapes.dot(forces) / (600 + mass * shapes.squaredNorm()) * shapes) / 600;
      return result;
    };

    const Solution solution(
      girder_with_trolley(0, "set Mass = 400\n set Force = 0, 0, -4000", "set Motion = s: 25*t"),
      dynamic(0.36, 90) + Overrides{"Analysis/Shear deformation=false"}, MPI_COMM_WORLD);
    EXPECT_LT(motion_of(solution.results).energy.relative_error, 1e-6);
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    Eigen::VectorXd y = Eigen::VectorXd::Zero(2 * n);
    double t = 0;
    const double static_deflection = 4000 * 1e3 / 48e7;
    for (const Results &step : solution.steps)
    {
      const double h = (motion_of(step).time - t) / 100;
      for (int i = 0; i < 100; ++i, t += h)
      {
        const Eigen::VectorXd a = rates(t, y);
        const Eigen::VectorXd b = rates(t + h / 2, y + h / 2 * a);
        const Eigen::VectorXd c = rates(t + h / 2, y + h / 2 * b);
        y += h / 6 * (a + 2 * b + 2 * c + rates(t + h, y + h * c));
      }
      ASSERT_NEAR(step.joints[2].displacement[2], ((k * speed * t).sin() * y.head(n).array()).sum(),
                  5e-3 * static_deflection)
        << t;
    }
  }

  TEST(Sliding, FrictionBrakesAThrownTrolley)
  {
    const Solution solution(
      "set Gravity = 0, 0, -10\n" +
        girder_with_trolley(0.2, "set Mass = 4\n set Velocity = 5, 0, 0", "set Friction = s: 0.5"),
      dynamic(1.2, 30) + Overrides{"Material m/Density=0", "Analysis/Start=equilibrium"});
    EXPECT_THAT(solution.link("m/T").relative.travel, Within(2e-3, 25 / (2 * 0.5 * 10)));
  }

  TEST(Sliding, TwoRingsCloseTogetherClampAStrip)
  {
    // The overhang l sinks by P l^2 (l + gap) / (3 E I), and the rings push it out by P times the
    // slope of its tip.
    const Solution solution(strip_in_sleeve("set Force = 0, 0, -0.01", "set Fixed = ux, rx", ring) +
                              joint_text("U", vec(0.49, 0, 0), clamped),
                            {"Analysis/Steps=1", "Member m/Link U/At=0.49/1.5",
                             "Member m/Link U/Slides=true", "Member m/Link U/Release=r1, r2, r3"});
    EXPECT_THAT(solution.joint("B").displacement[2], Within(3e-4, -0.0101 / (3 * rod_stiffness)));
    EXPECT_THAT(solution.joint("A").reaction_force[0],
                Within(2e-3, -0.01 * solution.joint("B").rotation[1]));
  }

  TEST(Sliding, ABeadOnAWireLoopSwingsLikeAPendulum)
  {
    // From a quarter turn, the bead takes K(1 / sqrt(2)) sqrt(R / g) to the bottom.
    const double fall = std::comp_ellint_1(std::sqrt(0.5)) * std::sqrt(0.1);
    const Solution solution(
      "set Gravity = 0, 0, -10\n" + square_text(0.05, 2e11, 0) +
        joint_text("A", vec(-1, 0, 0), clamped) + joint_text("B", vec(1, 0, 0), clamped) +
        joint_text("T", vec(-1, 0, 0), "set Mass = 1\n set Fixed = rx, ry, rz") +
        member_with("set Through = 0, 0, -1\n" + sliding_link("T", 0, ring)),
      dynamic(fall, 50));
    EXPECT_NEAR(solution.link("m/T").at.value_or(0), 0.5, 5e-4);
    EXPECT_THAT(solution.joint("T").velocity.norm(), Within(1e-3, std::sqrt(20.)));
  }

  TEST(Sliding, HasTheDerivativesOfItsEquationsAndForces)
  {
    // Central differences at random states, in which g is the load that the multipliers make.
    const Job job =
      job_of(strip_text() + joint_text("A", {}) + joint_text("B", vec(1.5, 0, 0)) +
             joint_text("S", vec(0.5, 0.1, 0.2)) +
             member_with("set Through = 0.7, 0.3, 0\n set Twist = 1\n set Elements = 3\n" +
                         sliding_link("S", 0.4, "set Release = u1, r2")));
    const internal::Structure structure(job.model, MPI_COMM_SELF);
    const Constraint &link = *structure.constraints.back().constraint;
    const auto n = static_cast<Eigen::Index>(structure.constraints.back().coordinates.size());
    const auto moved = [](Constraint::State state, const Eigen::Index column, const double change)
    {
      const auto first_own = static_cast<Eigen::Index>(6 + 3 * state.body_vectors.size());
      if (column < 3)
        state.joints[0].displacement[column] += change;
      else if (column < 6)
        state.joints[0].rotation =
          Rotation(change * dealii::Point<3>::unit_vector(column - 3)) * state.joints[0].rotation;
      else if (column < first_own)
        state.body_vectors[column / 3 - 2][column % 3] += change;
      else
        state.own_unknowns[column - first_own] += change;
      return state;
    };

    // These are the six equations, followed by the forces.
    const auto response = [&](const Constraint::State &state)
    {
      const Constraint::Linearization result = link.linearize(state);
      Eigen::VectorXd all = Eigen::VectorXd::Zero(6 + n);
      all.head(6) = internal::as_vector(result.values);
      for (const auto &[row, column, value] : result.jacobian)
        all[6 + column] += state.multipliers[row] * value;
      for (const auto &[column, force] : result.forces)
        all[6 + column] += force;
      return all;
    };

    Random random(5);
    for (int trial = 0; trial < 3; ++trial)
    {
      Constraint::State state = link.layout().state_at_rest();
      for (Eigen::Index column = 0; column < n - 6; ++column)
        state = moved(state, column, (column == n - 7 ? 0.3 : 1e-3) * random());
      state.multipliers = random.numbers(6);
      const auto derivative = [&](const Eigen::Index column) -> Eigen::VectorXd {
        return (response(moved(state, column, 1e-6)) - response(moved(state, column, -1e-6))) /
               2e-6;
      };
      Eigen::MatrixXd spring(6, 6);
      for (Eigen::Index k = 0; k < 6; ++k)
        spring.col(k) = derivative(n - 6 + k).tail(6);
      Eigen::VectorXd::Map(&state.own_unknowns.back() - 5, 6) -=
        internal::solve_dense(spring, response(state).tail(6));

      Eigen::MatrixXd expected(6 + n, n);
      for (Eigen::Index column = 0; column < n; ++column)
        expected.col(column) = derivative(column);
      const Constraint::Linearization result = link.linearize(state);
      Eigen::MatrixXd actual = Eigen::MatrixXd::Zero(6 + n, n);
      for (const auto &[row, column, value] : result.jacobian)
        actual(row, column) += value;
      for (const auto &[row, column, value] : result.hessian)
        actual(6 + row, column) += value;

      // Between two rotations of the joint, the link gives the symmetric part.
      const Eigen::MatrixXd hessian =
        (expected.bottomRows(n) + expected.bottomRows(n).transpose()) / 2;
      EXPECT_LT((actual - expected).topRows(6).norm(), 1e-7);
      EXPECT_LT((actual.bottomRows(n) - hessian).leftCols(n - 6).norm(), 1e-5);
    }
  }

  TEST(Sliding, IsRefusedWhereItCannotWork)
  {
    const auto refusal = [](const Overrides &overrides)
    {
      return message_of<InputError>(
        [&] { Solution(strip_in_sleeve("set Force = 0, 0, -1"), overrides); });
    };
    EXPECT_THAT(refusal({"Member m/Link A/Slides=true"}), HasSubstr("at an end cannot slide"));
    EXPECT_THAT(refusal({"Member m/Link A/Friction=s: 0.1"}), HasSubstr("Slides = true"));
    EXPECT_THAT(refusal({"Member m/Link S/Clamping=full"}), HasSubstr("partial or diaphragm"));
    EXPECT_THAT(refusal({"Member m/Link S/Release=u3"}), HasSubstr("Remove u3"));
    EXPECT_THAT(refusal({"Member m/Type=brick"}), HasSubstr("along a beam only"));
    EXPECT_THAT(refusal({"Material m/Model=plastic", "Material m/Yield stress=2e8"}),
                HasSubstr("can yield"));
    EXPECT_THAT(
      refusal({"Joint A/Fixed=uy", "Member m/Link S/Motion=s: 0.1", "Analysis/Type=linear"}),
      HasSubstr("acts where it starts"));
  }
} // namespace Tenon::Testing
