#include "output/slack_parts.h"

namespace Tenon::internal
{
  SlackPart::SlackPart(const Model &model, const Results &results, const OpenGap &gap)
    : component{"urs"[gap.component / 3],
                (gap.kind == OpenGap::Kind::support ? "xyz" : "123")[gap.component % 3]}
  {
    if (gap.component == 6)
      component.pop_back();
    switch (gap.kind)
    {
    case OpenGap::Kind::bar:
      kind = "member";
      name = model.members[gap.index].name;
      component.clear();
      break;
    case OpenGap::Kind::support:
      kind = "joint";
      name = model.joints[gap.index].name;
      break;
    case OpenGap::Kind::link:
      kind = "link";
      name = model.link_name(results.links[gap.index].part, results.links[gap.index].joint);
      break;
    case OpenGap::Kind::tie:
      kind = "tie";
      name = model.ties[gap.index].name;
    }
  }
} // namespace Tenon::internal
