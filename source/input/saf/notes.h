#pragma once

#include <tenon/base/subsection.h>

#include <set>

namespace Tenon::internal::saf
{
  /// What the user must be told about a workbook that is accepted. Each note names all that it
  /// concerns, so that a thousand like rows give one line.
  class Notes
  {
  public:
    /// The @p statement is a clause without a full stop, and the @p subject follows it.
    void add(const std::string &statement, const std::string &subject);

    /// Append a subsection Note for each statement.
    void write(Subsection &model) const;

  private:
    std::vector<std::pair<std::string, std::vector<std::string>>> notes;
    std::set<std::pair<std::string, std::string>> known;
  };
} // namespace Tenon::internal::saf
