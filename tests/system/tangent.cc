#include "support/differentiation.h"
#include "support/models.h"
#include "system/assembler.h"

namespace Tenon::Testing
{
  namespace
  {
    using Eigen::VectorXd;

    /// Compare K and G with differences of the residual and the constraints, far from rest.
    void
    expect_consistent_tangent(const Overrides &overrides)
    {
      const Job job =
        job_of(cantilever(), Overrides{"Member bar/Elements=1", "Section s/Elements=1",
                                       "Section s/Degree=2", "Material m/Young's modulus=1e4"} +
                               overrides);
      const internal::Structure structure(job.model, MPI_COMM_SELF);
      internal::Assembler system(structure);
      Random random(14);
      const std::size_t n = structure.owned_dofs.size();
      const std::vector<double> no_multipliers(structure.owned_rows.size());
      std::vector<double> start = random.numbers(n, 2e-3);
      for (const dealii::types::global_dof_index dof : structure.shared_dofs)
        start[dof] = 2 * random();
      internal::State state(structure);
      state.advance({start, random.numbers(no_multipliers.size()), 1});
      state.advance({std::vector<double>(n), no_multipliers});

      // The residual at exp(theta) R, pulled back to theta, is (I - [theta]_x / 2) times the
      // moment.
      std::vector<std::size_t> balls;
      for (std::size_t j = 0; j < job.model.joints.size(); ++j)
        balls.push_back(6 * j + 3);
      for (const internal::PlacedConstraint &placed : structure.constraints)
        if (const auto &own = placed.layout.own_unknowns;
            std::ranges::count(own, Constraint::Quantity::angle) == 3)
          balls.push_back(
            placed
              .coordinates[placed.coordinates.size() -
                           (own.end() - std::ranges::find(own, Constraint::Quantity::angle))][0]
              .unknown.global);
      const Direction direction{random.numbers(n), no_multipliers};
      const auto equations_at = [&](const double step)
      {
        const Direction increment = step * direction;
        internal::State moved = state;
        moved.advance(increment);
        moved.predict_variables(std::vector<double>(n));
        system.assemble(moved);
        VectorXd all(n + no_multipliers.size());
        all << -VectorXd::Map(system.r.begin(), system.r.size()),
          VectorXd::Map(system.c.begin(), system.c.size());
        for (const std::size_t first : balls)
          Eigen::Vector3d::Map(all.data() + first) -=
            Eigen::Vector3d::Map(&increment.values[first])
              .cross(Eigen::Vector3d(Eigen::Vector3d::Map(all.data() + first))) /
            2;
        return all;
      };
      const VectorXd differences = (equations_at(1e-7) - equations_at(-1e-7)) / 2e-7;
      system.assemble(state);
      VectorXd product = VectorXd::Zero(differences.size());
      for (const auto &entry : system.K)
        product[entry.row()] += entry.value() * direction.values[entry.column()];
      for (const auto &entry : system.G)
        product[system.K.m() + entry.row()] += entry.value() * direction.values[entry.column()];
      EXPECT_LT(
        ((product - differences).array().abs() / (differences.array().abs() + 1)).maxCoeff(), 1e-6)
        << overrides.back();
    }
  } // namespace

  TEST(Tangent, OfLoadsAtJoints)
  {
    for (const char *key : {"Moment", "Follower force", "Follower moment", "Director couple y"})
      expect_consistent_tangent({fmt::format("Joint B/{}=1, 2, 3", key)});
    expect_consistent_tangent({"Joint B/Stiffness=ux: 2, rx: 3, rz: 1"});
  }

  TEST(Tangent, OfLoadsOnMembers)
  {
    for (const char *type : {"beam", "warping beam"})
      for (const char *more : {"Follower=true", "At=0.3", "Directions=section"})
        expect_consistent_tangent(
          {fmt::format("Member bar/Type={}", type), "Member bar/Twist=0.3",
           "Member bar/Load l/Force=1,2,3", "Member bar/Load l/Moment=0.02,-0.01,0.03",
           "Member bar/Load l/Point=0.01,0.01", fmt::format("Member bar/Load l/{}", more)});
  }

  TEST(Tangent, OfEveryReleaseWithItsLaws)
  {
    for (const std::string part : {"Member bar/Link B/", "Tie t/"})
      for (const char *release : {"r2", "r1, r2, u3", "r1, r2, r3", "all"})
        for (const char *law : {"Stiffness=r2: 3", "Motion=r2: 1", "Slip force=r2: 10"})
          expect_consistent_tangent(
            {"Joint C/Position=1.2, 0.3, 0", "Tie t/From=B", "Tie t/To=C",
             "Member bar/Link B/Offset=0, 0.1, 0.1",
             "Member bar/Link B/Clamping=" + std::string(law[0] == 'M' ? "full" : "partial"),
             part + "Release axes=1,2,0; 0,1,1", part + law, part + "Release=" + release});
  }

  TEST(Tangent, OfSlidingFriction)
  {
    for (const char *friction : {"u1: 0.01", "u1: 0.01, u2: 0.02", "r1: 0.01"})
      expect_consistent_tangent({"Member bar/Link B/Release=u1, u2, r1, r3",
                                 fmt::format("Member bar/Link B/Friction={}", friction)});
  }
} // namespace Tenon::Testing
