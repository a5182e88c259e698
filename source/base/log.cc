#include <tenon/base/log.h>

#include <algorithm>
#include <ostream>

namespace Tenon
{
  void
  Log::attach(std::ostream &stream)
  {
    streams.push_back(&stream);
  }

  void
  Log::print(const std::string &line) const
  {
    for (std::ostream *stream : streams)
      *stream << line << std::endl;
  }

  void
  Log::warn(const std::string &message)
  {
    if (std::ranges::count(issued_warnings, message) > 0)
      return;
    issued_warnings.push_back(message);
    print("Warning: " + message);
  }

  const std::vector<std::string> &
  Log::warnings() const
  {
    return issued_warnings;
  }
} // namespace Tenon
