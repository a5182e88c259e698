#pragma once

#include "base/parameters/units.h"
#include "input/csv_table.h"

namespace Tenon::internal
{
  /// Collects the units of length and force that the tables and the Length unit of one model name.
  /// Tenon converts no units, so they must agree.
  class TableUnits
  {
  public:
    /// Start from the value of the key "Length unit". A wrong value is left for that key to refuse.
    void declare_length_unit(const std::string &name);

    /// Throws an InputError for a unit that is unknown, or differs from an earlier one.
    void add(const CsvTable &table);

    bool empty() const;

    /// Return a warning if no real material has this Young's modulus in these units, and an empty
    /// string otherwise.
    std::string doubt_about(const std::string &material, double youngs_modulus) const;

  private:
    struct Use
    {
      Unit::Factor unit;

      /// The column or the key that names the unit, for messages.
      std::string place;
    };

    std::map<Unit::Quantity, Use> first_uses;
  };
} // namespace Tenon::internal
