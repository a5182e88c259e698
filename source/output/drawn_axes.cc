#include "base/collective.h"
#include "output/drawn_axes.h"

namespace Tenon::internal
{
  AxisShifts
  axis_shifts(const StateView &view, const AxisStations &stations)
  {
    AssertDimension(stations.size(), view.model().members.size());
    const std::vector<PartView> parts = view.parts();
    AxisShifts all;
    const auto measure = [&](const bool distributed)
    {
      for (const PartView &part : parts)
        if (const unsigned int m = part.index();
            m < stations.size() && !stations[m].empty() && part.is_distributed() == distributed)
        {
          std::vector<SectionShift> shifts = part.section_shifts(stations[m]);
          if (part.is_owned())
            all[m] = std::move(shifts);
        }
    };
    // Distributed members communicate, so they cannot be measured inside collectively().
    measure(true);
    collectively(view.communicator(), [&] { measure(false); });
    return all;
  }
} // namespace Tenon::internal
