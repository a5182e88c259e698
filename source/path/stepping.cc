#include "path/stepping.h"

namespace Tenon::internal
{
  namespace
  {
    constexpr const char *guide_entry = "guide/is leading";
  } // namespace

  Stepping::Stepping(EquilibriumPath &path,
                     Log &log,
                     const double largest_step,
                     const bool start_from_beams)
    : stepper(path, log, largest_step)
    , guide(start_from_beams ? BeamGuide::create_for(path, log) : nullptr)
  {
  }

  void
  Stepping::advance_to(const double load_factor)
  {
    if (guide && !guide->lead_to(load_factor, stepper))
      guide.reset();
    stepper.advance_to(load_factor);
  }

  void
  Stepping::keep(StateArchive &states)
  {
    stepper.keep(states);
    bool is_guided = guide != nullptr;
    states.archive.keep(guide_entry, is_guided);
    if (guide && is_guided)
      states.archive.keep("guide/has warned", guide->has_warned_of_difference);
    else
      guide.reset();
  }

  bool
  Stepping::is_in(const Archive &archive)
  {
    return archive.has(guide_entry);
  }
} // namespace Tenon::internal
