#include "input/saf/restraints.h"
#include "input/saf/writing.h"

namespace Tenon::internal::saf
{
  namespace
  {
    /// Return the names of the components that are rigid, or of those that are not.
    std::vector<std::string>
    components_where(const Restraints &restraints, const bool is_rigid, const char *axes)
    {
      std::vector<std::string> names;
      for (unsigned int i = 0; i < 6; ++i)
        if (restraints[i].is_rigid == is_rigid)
          names.push_back({"ur"[i / 3], axes[i % 3]});
      return names;
    }

    std::vector<std::string>
    springs_of(const Restraints &restraints, const char *axes)
    {
      std::vector<std::string> springs;
      for (unsigned int i = 0; i < 6; ++i)
        if (restraints[i].stiffness > 0)
          springs.push_back(
            fmt::format("{}{}: {}", "ur"[i / 3], axes[i % 3], as_text(restraints[i].stiffness)));
      return springs;
    }
  } // namespace

  Restraints
  read_restraints(const Row &row, const RestraintColumns &columns)
  {
    static const std::vector<std::string> both_ways = {"Rigid", "Free", "Flexible"};
    static const std::vector<std::string> any_way = {"Rigid",
                                                     "Free",
                                                     "Flexible",
                                                     "Compression only",
                                                     "Tension only",
                                                     "Flexible compression only",
                                                     "Flexible tension only"};
    Restraints restraints;
    for (unsigned int i = 0; i < 6; ++i)
    {
      const std::string kind =
        row.choice(columns.kinds[i], columns.may_act_one_way && i < 3 ? any_way : both_ways);
      Restraint &restraint = restraints[i];
      if (kind.starts_with("Flexible"))
      {
        const std::string column = std::string("Stiffness ") + columns.stiffnesses[i];
        restraint.stiffness = row.number(column, i < 3 ? columns.spring : columns.turning_spring);
        if (restraint.stiffness < 0)
          row.fail(column, "it cannot be negative.");
      }
      else
        restraint.is_rigid = kind != "Free";

      // A support in compression stops a motion against the axis, so it pushes along it.
      if (kind.ends_with("only") && !restraint.is_free())
        restraint.one_way = kind.ends_with("ompression only") ? 1 : -1;
    }
    return restraints;
  }

  void
  add_restraints(Restraints &sum, const Restraints &more, const Row &row)
  {
    for (unsigned int i = 0; i < 6; ++i)
      if (more[i].is_free() || sum[i] == all_rigid[i])
        continue;
      else if (sum[i].is_free() || more[i] == all_rigid[i])
        sum[i] = more[i];
      else if (sum[i].is_rigid && more[i].is_rigid)
        sum[i].one_way = sum[i].one_way == more[i].one_way ? sum[i].one_way : 0;
      else if (!sum[i].is_rigid && !more[i].is_rigid && sum[i].one_way == more[i].one_way)
        sum[i].stiffness += more[i].stiffness;
      else
        row.fail("another support acts at the same place in the same direction, and only one of "
                 "the two can let go. Tenon cannot join them.");
  }

  std::optional<Restraints>
  in_other_axes(const Restraints &restraints, const Matrix3 &to_other)
  {
    // Components may mix if they are held alike, and in both senses.
    Restraints turned;
    for (unsigned int i = 0; i < 6; ++i)
    {
      unsigned int n_sources = 0;
      for (unsigned int j = 0; j < 3; ++j)
        if (const double cosine = to_other[i % 3][j]; std::abs(cosine) > 1e-6)
        {
          Restraint source = restraints[i - i % 3 + j];
          source.one_way *= cosine > 0 ? 1 : -1;
          if (n_sources++ > 0 && (source != turned[i] || source.one_way != 0))
            return {};
          turned[i] = source;
        }
    }
    return turned;
  }

  void
  write_support(const Restraints &restraints, Subsection &part)
  {
    std::vector<std::string> pushes;
    for (unsigned int d = 0; d < 3; ++d)
      if (restraints[d].one_way != 0)
        pushes.push_back({restraints[d].one_way > 0 ? '+' : '-', 'u', "xyz"[d]});
    set(part, "Fixed", components_where(restraints, true, "xyz"));
    set(part, "Stiffness", springs_of(restraints, "xyz"));
    set(part, "One way", pushes);
  }

  void
  write_releases(const Restraints &restraints, Subsection &part, const std::optional<Matrix3> &axes)
  {
    set(part, "Release", components_where(restraints, false, "123"));
    set(part, "Stiffness", springs_of(restraints, "123"));
    if (axes && restraints != all_rigid)
      set(part, "Release axes", std::vector{(*axes)[0], (*axes)[1]});
  }
} // namespace Tenon::internal::saf
