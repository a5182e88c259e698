#include "support/gmsh_files.h"
#include "support/models.h"

#include <fstream>

namespace Tenon::Testing
{
  namespace
  {
    Job
    job_of_rows(const std::string &joints, const std::string &members)
    {
      const TemporaryDirectory directory;
      std::ofstream(directory.path / "j.csv") << "name,x,y,z,fixed,force x,force z,displacement y\n"
                                              << joints;
      std::ofstream(directory.path / "m.csv")
        << "name,from,to,section,twist,to trim,from offset z,through x,through y,to release\n"
        << members;
      return job_of(fmt::format("set Joints file = {0}/j.csv\nset Members file = {0}/m.csv\n",
                                directory.path.string()) +
                    cantilever().substr(0, cantilever().find("subsection Joint")));
    }

    const std::string rows_of_joints =
      "A,0,0,0,uy,1,2*t^2,3\nB,1,0,0,uy,4,2*t^2,5\nC,2,0,0,uy,6,7,8\n";
    const std::string first_member_row = "a,A,B,s,0.1,0.02,0.03,0.5,0.1,r1\n";
  } // namespace

  TEST(TableCopies, TakeTheirOwnNumbers)
  {
    const Model model =
      job_of_rows(rows_of_joints, first_member_row + "b,B,C,s,0.2,0.04,0.05,1.5,0.2,r1\n").model;
    EXPECT_THAT(model.joints[1].force(0.5), Near(vec(2, 0, 0.5), 1e-15));
    EXPECT_THAT(model.joints[1].displacement(1), Near(vec(0, 5, 0), 0));
    EXPECT_THAT(model.joints[2].force(0.5), Near(vec(3, 0, 3.5), 0));

    // A link with a release shares its type only if its row was copied.
    const Member &copy = model.members[1];
    EXPECT_EQ(copy.to.type, model.members[0].to.type);
    EXPECT_EQ(copy.twist, 0.2);
    EXPECT_EQ(copy.to.trim, 0.04);
    EXPECT_THAT(copy.from.offset, Near(vec(0, 0, 0.05), 0));
    EXPECT_THAT(copy.through.value(), Near(vec(1.5, 0.2, 0), 0));
  }

  TEST(TableCopies, AreRefusedLikeAnyRow)
  {
    EXPECT_THAT(
      message_of<InputError>(
        []
        { job_of_rows(rows_of_joints, first_member_row + "b,B,C,s,0.2,-0.04,0.05,1.5,0.2,r1\n"); }),
      AllOf(HasSubstr("m.csv:3"), HasSubstr("at least 0")));
    EXPECT_THAT(
      message_of<InputError>(
        [] { job_of_rows(rows_of_joints + "D,3,0,0,,1,1,0\nE,4,0,0,,1,1,2\n", first_member_row); }),
      HasSubstr("j.csv:6"));
  }

  TEST(LinkTypes, AreSharedOnlyIfPlain)
  {
    const auto shares = [](const Overrides &keys)
    {
      const Member member = job_of(cantilever(), keys).model.members[0];
      return member.from.type == member.to.type;
    };
    const Overrides trimmed = {"Member bar/Link A/Trim=0.1", "Member bar/Link B/Trim=0.2"};
    EXPECT_TRUE(shares(trimmed));
    EXPECT_FALSE(shares(trimmed + Overrides{"Member bar/Link B/Release=r1"}));
    EXPECT_FALSE(shares(trimmed + Overrides{"Member bar/Link B/Clamping=diaphragm"}));
  }
} // namespace Tenon::Testing
