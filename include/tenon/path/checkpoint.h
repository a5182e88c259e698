#pragma once

#include <tenon/structure/direction.h>

#include <string>

namespace Tenon
{
  namespace internal
  {
    class StateArchive;
  } // namespace internal

  /**
   * An analysis's values on their way to or from a checkpoint. Each call writes the variable under
   * its name, or reads it, so one function serves both ways. Calls are collective, and all but
   * directions must be the same on all ranks. Start the names with a word of your own: one that is
   * taken gives an Error.
   */
  class Checkpoint
  {
  public:
    bool is_reading() const;

    void keep(const std::string &name, bool &value);
    void keep(const std::string &name, unsigned int &value);
    void keep(const std::string &name, double &value);
    void keep(const std::string &name, std::vector<double> &values);
    void keep(const std::string &name, std::string &text);

    /// A direction can be read on any number of ranks.
    void keep(const std::string &name, Direction &direction);

  private:
    friend class Path;

    explicit Checkpoint(internal::StateArchive &states);

    internal::StateArchive &states;
  };
} // namespace Tenon
