#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    /// Every kind of load at once, large enough to turn the tip by about a radian.
    const Overrides all_loads = {"Material m/Density=1",
                                 "Gravity=0, 0.01, -0.03",
                                 "Joint A/Position=1e3, 0, 0",
                                 "Joint B/Position=1001, 0, 0",
                                 "Joint B/Force=1e-5, 2e-5, 0",
                                 "Joint B/Follower moment=1e-5, 0, 0",
                                 "Joint B/Director couple y=0, 0, 1e-5",
                                 "Joint B/Stiffness=uz: 1e-4",
                                 "Member bar/Through=1000.5, 0.1, 0",
                                 "Member bar/Load a/Force=0, 0, 2e-5",
                                 "Member bar/Load a/Follower=true",
                                 "Member bar/Load a/Point=0.01, 0",
                                 "Member bar/Load b/At=0.5",
                                 "Member bar/Load b/Moment=0, 1e-5, 1e-5",
                                 "Section s/Degree=2",
                                 "Section s/Elements=1",
                                 "Member bar/Elements=4",
                                 "Analysis/Steps=2"};
  } // namespace

  TEST(ParallelBalance, HoldsUnderEveryLoad)
  {
    for (const std::string type : {"beam", "warping beam", "brick"})
    {
      const Solution solution(cantilever(), all_loads + Overrides{"Member bar/Type=" + type},
                              MPI_COMM_WORLD);
      EXPECT_GT(solution.joint("B").rotation.norm(), 0.3);
      const Balance &balance = solution.results.balance;
      EXPECT_LT(balance.relative_force, 1e-8) << type;
      EXPECT_LT(balance.relative_moment, 1e-8) << type;
      EXPECT_LT(balance.constraint_residual, 1e-12) << type;
    }
  }

  TEST(Balance, ShowsWhatALooseToleranceLeaves)
  {
    const Vector3 force = vec(0, 1e-4, 0);
    const Solution loose(cantilever(), {"Joint B/Force=" + text_of(force), "Analysis/Steps=1",
                                        "Analysis/Tolerance=0.1"});
    const Vector3 moment = loose.joint("A").reaction_moment +
                           cross_product_3d(vec(1, 0, 0) + loose.joint("B").displacement, force);
    EXPECT_GT(moment.norm(), 1e-4 * force.norm());
    EXPECT_THAT(loose.results.balance.moment, Near(moment, 1e-9 * force.norm()));
    EXPECT_THAT(loose.log.warnings(), testing::Contains(HasSubstr("out of balance")));
  }

  TEST(Balance, RoundOffInALinkageIsNoFault)
  {
    const Solution linkage(example("four_bar_linkage"));
    EXPECT_THAT(linkage.log.warnings(), testing::Not(testing::Contains(HasSubstr("balance"))));
  }
} // namespace Tenon::Testing
