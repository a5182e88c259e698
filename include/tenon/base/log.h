#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace Tenon
{
  /// What a run tells its user. All ranks log the same lines, and only one is given streams.
  class Log
  {
  public:
    /// Send all further lines to @p stream as well.
    void attach(std::ostream &stream);

    void print(const std::string &line) const;

    /// Print a warning and keep it for the results. A repeated one is dropped.
    void warn(const std::string &message);

    const std::vector<std::string> &warnings() const;

  private:
    std::vector<std::ostream *> streams;
    std::vector<std::string> issued_warnings;
  };
} // namespace Tenon
