#pragma once

#include <tenon/model/finding.h>
#include <tenon/model/model.h>

#include <unordered_set>

namespace Tenon::internal
{
  /// The kinds of likely mistakes that a Finding reports, in the order in which they are printed.
  enum class Slip
  {
    coincident_joints,
    joints_on_members,
    loose_joints,
    overlapping_members,
    deep_sections,
    leaning_members,
    scaled_solids,
    distant_solids,
    crossing_members,
    separate_pieces,
    crowded_members
  };

  /// Return the names of the kinds, in the same order.
  std::vector<std::string> slip_names();

  /// Throws a ValueError if Model::meant names a kind, a joint or a part that does not exist.
  void check_meant(const Model &model);

  /// Collects what the checks of a model find, leaving out what Model::meant declares as intended.
  class Findings
  {
  public:
    explicit Findings(const Model &model);

    /// Return false if the kind is intended everywhere, so that its check can be skipped.
    bool wants(Slip slip) const;

    /// Record one occurrence, unless it is intended, and return whether it was recorded.
    /// @p describe is called only for the first few, which the message lists.
    bool add(Slip slip, Finding::Place place, const std::function<std::string()> &describe);

    /// Return one Finding for each kind that has occurred.
    std::vector<Finding> summary() const;

  private:
    /// What has been collected for one kind.
    struct Tally
    {
      bool is_wanted = true;
      std::unordered_set<std::string> meant_names;
      std::size_t count = 0;
      std::vector<Finding::Place> places;
      std::vector<std::string> descriptions;
    };

    const Model &model;
    std::vector<Tally> tallies;
  };
} // namespace Tenon::internal
