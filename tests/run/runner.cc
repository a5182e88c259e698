#include <tenon/input/parameter_file.h>
#include <tenon/run/runner.h>

#include "support/models.h"

namespace Tenon::Testing
{
  TEST(Runner, ComputesASectionOnceForAsLongAsItsInputStays)
  {
    Runner runner;
    const auto section_with = [&](const std::string &assignment)
    {
      Subsection input = parse_parameters(cantilever(), "model");
      override_parameter(input, assignment);
      return runner.read(input).model.sections[0];
    };
    const std::shared_ptr<const Section> first = section_with("Joint B/Position=1,0,0");
    EXPECT_EQ(section_with("Joint B/Position=2,0,0"), first);
    EXPECT_NE(section_with("Section s/Width=0.05"), first);
    EXPECT_NE(section_with("Material m/Density=3"), first);
    EXPECT_EQ(section_with("Joint B/Position=3,0,0"), first);

    // A long sweep must not fill the memory.
    const std::weak_ptr<const Section> early = section_with("Section s/Width=0.04");
    for (int i = 0; i < 40; ++i)
      section_with(fmt::format("Section s/Width={}", 0.021 + 1e-4 * i));
    EXPECT_TRUE(early.expired());
  }
} // namespace Tenon::Testing
