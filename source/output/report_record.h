#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace Tenon::internal
{
  /// Numbers that belong to one reported step.
  struct Snapshot
  {
    std::uint32_t step;
    double load_factor;
    /// Whether it outlives thinning, as that of a critical point does.
    bool is_pinned;
    std::vector<float> values;
  };

  /// Snapshots of a run of unknown length: whenever they get too many, every other one goes.
  class SnapshotSeries
  {
  public:
    bool wants(std::uint32_t step, bool is_pinned) const;
    void add(Snapshot snapshot);

    std::size_t capacity = 2;
    std::uint32_t stride = 1;
    std::vector<Snapshot> snapshots;

  private:
    bool has_room_to_pin() const;
  };

  /// All that a report remembers of earlier steps.
  struct ReportRecord
  {
    std::string save() const;

    /// Keeps the capacities. Throws an InputError if the bytes are not those of save().
    void load(const std::string &bytes);

    SnapshotSeries frames;
    SnapshotSeries curves;
    /// The first of Results::modes.
    std::vector<Snapshot> modes;
  };
} // namespace Tenon::internal
