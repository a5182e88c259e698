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
    /// The load factor or, in a dynamic analysis, the time.
    double progress;
    /// Whether it outlives thinning, as that of a critical point does.
    bool is_pinned;
    std::vector<float> values;
  };

  /// Keeps a bounded number of snapshots of a run of unknown length. Whenever they get too many,
  /// every other one is dropped.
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

    /// This leaves the capacities as they are. It throws an InputError if the bytes are not those
    /// of save().
    void load(const std::string &bytes);

    SnapshotSeries frames;
    SnapshotSeries curves;
    /// These are ReportDiagrams at some of the steps of the frames.
    SnapshotSeries diagrams;
    /// These are as many of the first Results::modes as the report has room for.
    std::vector<Snapshot> modes;
    /// These are the lists of TimeCurves.
    SnapshotSeries histories;
    SnapshotSeries other_histories;
  };
} // namespace Tenon::internal
