#include <tenon/base/exceptions.h>

#include "report/record.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <cstring>
#include <string_view>

namespace Tenon::internal
{
  namespace
  {
    /// Format 1 ends before the diagrams, and format 2 before the histories.
    constexpr std::uint32_t record_format = 3;

    template <typename T>
    void
    put_raw(std::string &bytes, const T &value)
    {
      bytes.append(reinterpret_cast<const char *>(&value), sizeof(T));
    }

    void
    put_snapshots(std::string &bytes, const std::vector<Snapshot> &snapshots)
    {
      put_raw<std::uint32_t>(bytes, snapshots.size());
      for (const Snapshot &snapshot : snapshots)
      {
        put_raw(bytes, snapshot.step);
        put_raw(bytes, snapshot.progress);
        put_raw<std::uint8_t>(bytes, snapshot.is_pinned ? 1 : 0);
        put_raw<std::uint32_t>(bytes, snapshot.values.size());
        bytes.append(reinterpret_cast<const char *>(snapshot.values.data()),
                     sizeof(float) * snapshot.values.size());
      }
    }

    std::string_view
    take_bytes(std::string_view &bytes, const std::size_t n)
    {
      if (n > bytes.size())
        throw InputError("the checkpoint's part for the report is damaged.");
      const std::string_view taken = bytes.substr(0, n);
      bytes.remove_prefix(n);
      return taken;
    }

    template <typename T>
    T
    take_raw(std::string_view &bytes)
    {
      T value;
      std::memcpy(&value, take_bytes(bytes, sizeof(T)).data(), sizeof(T));
      return value;
    }

    std::vector<Snapshot>
    take_snapshots(std::string_view &bytes)
    {
      std::vector<Snapshot> snapshots;
      for (auto n = take_raw<std::uint32_t>(bytes); n > 0; --n)
      {
        Snapshot &snapshot = snapshots.emplace_back();
        snapshot.step = take_raw<std::uint32_t>(bytes);
        snapshot.progress = take_raw<double>(bytes);
        snapshot.is_pinned = take_raw<std::uint8_t>(bytes) != 0;
        const std::size_t n_values = take_raw<std::uint32_t>(bytes);
        const std::string_view values = take_bytes(bytes, sizeof(float) * n_values);
        snapshot.values.resize(n_values);
        std::ranges::copy(values, reinterpret_cast<char *>(snapshot.values.data()));
      }
      return snapshots;
    }

    void
    put_series(std::string &bytes, const SnapshotSeries &series)
    {
      put_raw(bytes, series.stride);
      put_snapshots(bytes, series.snapshots);
    }

    void
    take_series(std::string_view &bytes, SnapshotSeries &series)
    {
      series.stride = std::max(1U, take_raw<std::uint32_t>(bytes));
      series.snapshots = take_snapshots(bytes);
    }
  } // namespace

  bool
  SnapshotSeries::has_room_to_pin() const
  {
    const std::size_t n_pinned = std::ranges::count(snapshots, true, &Snapshot::is_pinned);
    return n_pinned < capacity / 2;
  }

  bool
  SnapshotSeries::wants(const std::uint32_t step, const bool is_pinned) const
  {
    return step % stride == 0 || (is_pinned && has_room_to_pin());
  }

  void
  SnapshotSeries::add(Snapshot snapshot)
  {
    Assert(capacity >= 2, dealii::ExcMessage("Thinning needs room for two snapshots."));
    snapshot.is_pinned = snapshot.is_pinned && has_room_to_pin();
    snapshots.push_back(std::move(snapshot));
    while (snapshots.size() > capacity)
    {
      stride *= 2;
      std::erase_if(snapshots,
                    [&](const Snapshot &old) { return old.step % stride != 0 && !old.is_pinned; });
    }
  }

  std::string
  ReportRecord::save() const
  {
    std::string bytes;
    put_raw(bytes, record_format);
    put_series(bytes, frames);
    put_series(bytes, curves);
    put_snapshots(bytes, modes);
    put_series(bytes, diagrams);
    put_series(bytes, histories);
    put_series(bytes, other_histories);
    return bytes;
  }

  void
  ReportRecord::load(const std::string &bytes)
  {
    std::string_view rest = bytes;
    const auto format = take_raw<std::uint32_t>(rest);
    if (format > record_format)
      throw InputError("the checkpoint's part for the report is from a later version of Tenon.");
    take_series(rest, frames);
    take_series(rest, curves);
    modes = take_snapshots(rest);
    if (format >= 2)
      take_series(rest, diagrams);
    if (format >= 3)
    {
      take_series(rest, histories);
      take_series(rest, other_histories);
    }
  }
} // namespace Tenon::internal
