#include "output/csv.h"

#include <boost/algorithm/string/replace.hpp>

namespace Tenon::internal
{
  std::string
  csv_text(const std::string &text)
  {
    std::string cell = text.find_first_of("=+-@") == 0 ? "'" + text : text;
    if (cell.find_first_of(",;\"") == std::string::npos)
      return cell;
    return '"' + boost::replace_all_copy(cell, "\"", "\"\"") + '"';
  }
} // namespace Tenon::internal
