#include <tenon/path/checkpoint.h>

#include "path/state_archive.h"

namespace Tenon
{
  Checkpoint::Checkpoint(internal::StateArchive &states)
    : states(states)
  {
  }

  bool
  Checkpoint::is_reading() const
  {
    return states.archive.is_reading();
  }

  void
  Checkpoint::keep(const std::string &name, bool &value)
  {
    states.archive.keep(name, value);
  }

  void
  Checkpoint::keep(const std::string &name, unsigned int &value)
  {
    states.archive.keep(name, value);
  }

  void
  Checkpoint::keep(const std::string &name, double &value)
  {
    states.archive.keep(name, value);
  }

  void
  Checkpoint::keep(const std::string &name, std::vector<double> &values)
  {
    states.archive.keep(name, values);
  }

  void
  Checkpoint::keep(const std::string &name, std::string &text)
  {
    states.archive.keep(name, text);
  }

  void
  Checkpoint::keep(const std::string &name, Direction &direction)
  {
    states.keep(name, direction);
  }
} // namespace Tenon
