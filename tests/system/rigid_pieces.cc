#include "support/models.h"
#include "system/rigid_pieces.h"

namespace Tenon::Testing
{
  namespace
  {
    constexpr int n_spiral_joints = 30;

    /// Joints along a spiral, each with members to the three before it but for the @p missing one.
    /// The first three are fixed. With pinned members, this truss is statically determinate.
    std::string
    spiral_text(const bool is_pinned, const int missing = -1)
    {
      std::string text = section_text("set Shape = circle\n set Diameter = 0.01\n");
      for (int k = 0; k < n_spiral_joints; ++k)
      {
        text += fmt::format("subsection Joint {}\n set Position = {}\n{}end\n", k,
                            text_of(vec(std::cos(2.3 * k), std::sin(2.3 * k), 0.6 * k)),
                            k < 3     ? "set Fixed = all\n" :
                            is_pinned ? "set Fixed = rx, ry, rz\n" :
                                        "");
        for (int from = k - 3; from >= 0 && from < k; ++from)
          if (k != missing || from != k - 2)
            text +=
              fmt::format(
                "subsection Member {0}_{1}\n set From = {0}\n set To = {1}\n set Section = s\n",
                from, k) +
              (is_pinned ? fmt::format("subsection Link {}\n set Release = r1, r2\nend\n"
                                       "subsection Link {}\n set Release = r1, r2, r3\nend\n",
                                       from, k) :
                           "") +
              "end\n";
      }
      return text;
    }

    bool
    holds(const std::string &text, const Overrides &overrides = {})
    {
      const Job job = job_of(text, overrides);
      return internal::is_held(internal::Structure(job.model, MPI_COMM_WORLD));
    }
  } // namespace

  TEST(ParallelRigidPieces, ARigidFrameNeedsOneFixedJoint)
  {
    const Overrides one_fixed = {"Joint 1/Fixed=ux", "Joint 2/Fixed=ux"};
    EXPECT_TRUE(holds(spiral_text(false, 12), one_fixed));
    EXPECT_FALSE(holds(spiral_text(false), one_fixed + Overrides{"Joint 0/Fixed=ux, uy, uz"}));
    EXPECT_FALSE(holds(spiral_text(false), {"Joint alone/Position=9, 9, 9"}));
  }

  TEST(ParallelRigidPieces, ADeterminateTrussNeedsEveryMember)
  {
    EXPECT_TRUE(holds(spiral_text(true)));
    for (const int missing : {3, 14, n_spiral_joints - 1})
      EXPECT_FALSE(holds(spiral_text(true, missing)));

    // A member between two balls can spin.
    EXPECT_FALSE(holds(spiral_text(true), {"Member 7_9/Link 7/Release=r1, r2, r3"}));
  }
} // namespace Tenon::Testing
