#include <tenon/base/schedule.h>

#include "support/gmsh_files.h"
#include "support/helpers.h"

#include <fstream>

namespace Tenon::Testing
{
  namespace
  {
    Schedule
    schedule_of_record(const std::string &contents, const std::string &argument = "t")
    {
      const TemporaryDirectory directory;
      const std::filesystem::path file = directory.path / "El Centro (1,000).txt";
      std::ofstream(file) << contents;
      return vector_of_time(fmt::format("0, 2*record({}, \"{}\"), 0", argument, file.string()), 10)
        .components[1];
    }
  } // namespace

  TEST(Records, AllFormsOfAFileReadAlike)
  {
    for (const std::string contents :
         {"0 0\n0.5 1.5\n1 -2\n", "time,acceleration\r\n0,0\r\n0.5, 1.5\r\n\r\n1,-2",
          "# note\n0;0\n0,5;1,5\n1;-2\n", "0\t0\n5e-1\t+1.5 # peak\n1\t-2\n",
          "PEER NGA STRONG MOTION DATABASE RECORD\nSomewhere, 5/19/1940\nACCELERATION TIME SERIES "
          "IN UNITS OF G\nNPTS=    3, DT=   .5000 SEC\n .0E+00  .15E+01\n -.2E+01\n",
          "PEER\nSomewhere\nIN UNITS OF G\n   3   0.50000   NPTS, DT\n0.0E+00 .15E+01-.2E+01 0.0 "
          "0.0\n"})
    {
      SCOPED_TRACE(contents);
      const Schedule record = schedule_of_record(contents);
      EXPECT_DOUBLE_EQ(record(Instant{1, 0.25}), 1.5);
      EXPECT_DOUBLE_EQ(record(Instant{1, 1}), -4);
      EXPECT_EQ(record(Instant{1, 1.1}), 0);
      EXPECT_THAT(record.corners(), testing::ElementsAre(0.5, 1));
      EXPECT_THAT(record.jumps(), testing::ElementsAre(1));
    }
    EXPECT_THAT(
      schedule_of_record("0 0\n1e-4 1\n2e-4 0", "t - 3").corners(),
      testing::ElementsAre(Within(1e-12, 3), Within(1e-12, 3.0001), Within(1e-12, 3.0002)));
  }

  TEST(Records, AFaultyFileIsRefusedByItsLine)
  {
    for (const auto &[contents, cause] :
         {std::pair("0 0\n1 1 1\n", ":2: expected a time and a value"),
          std::pair("0 0\n2 1\n1 0\n", ":3: the times must ascend"),
          std::pair("0 0\n1 2g\n2 0\n", ":2: expected a time"),
          std::pair("NPTS= 4, DT= .01\n1 2 3\n", "NPTS is 4, but 3 values follow"),
          std::pair("t,a\nn/a,0\n1,1\n2,0\n", ":2: expected a time"),
          std::pair("", "at least two rows")})
      EXPECT_THAT(message_of<InputError>([&contents = contents] { schedule_of_record(contents); }),
                  HasSubstr(cause));
  }

  TEST(Records, ExpressionsOfTheTimeKnowTheirJumps)
  {
    const auto of = [](const std::string &text)
    { return vector_of_time(text + ", 0, 0", 10).components[0]; };
    EXPECT_THAT(of("sin(40*t)").corners(), testing::IsEmpty());
    EXPECT_THAT(of("t < 1e-5 ? 7 : 0").jumps(), testing::ElementsAre(1e-5));
    EXPECT_THAT(of("sign(cos(t/2))").jumps(),
                testing::ElementsAre(Within(1e-9, pi), Within(1e-9, 3 * pi)));
    EXPECT_THAT(of("min(1, t/3)").corners(), testing::ElementsAre(Within(1e-9, 3)));
    EXPECT_THAT(of("min(1, t/3)").jumps(), testing::IsEmpty());
  }
} // namespace Tenon::Testing
