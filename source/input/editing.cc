#include <tenon/input/editing.h>

#include "base/parameters/record_file.h"
#include "input/model_tables.h"
#include "input/part_table.h"

namespace Tenon
{
  void
  unfold_tables(Subsection &parameters)
  {
    for (const std::string kind : {"Joint", "Member"})
      if (const Subsection::Entry *entry = parameters.find(kind + "s file");
          entry != nullptr && !entry->value.empty())
      {
        const internal::PartTable table(entry->location.resolve(entry->value),
                                        kind == "Joint" ? internal::TableLayout::of_joints() :
                                                          internal::TableLayout::of_members(),
                                        {});
        if (!table.rows().empty())
          internal::unfold_table_along(kind + ' ' + table.name_in(table.rows()[0]) + '/',
                                       parameters);
      }
  }

  std::string
  value_with_absolute_records(const Subsection::Entry &entry)
  {
    return internal::with_absolute_records(entry.value, entry.location);
  }
} // namespace Tenon
