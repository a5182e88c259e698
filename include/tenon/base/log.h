#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace Tenon
{
  /// The lines and warnings that a run shows to its user. All ranks log the same lines, and only
  /// one rank should attach streams, so that each line appears once.
  class Log
  {
  public:
    /// Send all further lines to @p stream as well. The stream must outlive the use of the log.
    void attach(std::ostream &stream);

    /// Write a line to all attached streams, and flush them.
    void print(const std::string &line) const;

    /// Print a warning and keep it for the results. A warning that was already given is dropped.
    void warn(const std::string &message);

    /// Return the warnings so far, in the order in which they were given.
    const std::vector<std::string> &warnings() const;

  private:
    std::vector<std::ostream *> streams;
    std::vector<std::string> issued_warnings;
  };
} // namespace Tenon
