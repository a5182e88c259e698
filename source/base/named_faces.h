#pragma once

#include <optional>
#include <string>
#include <vector>

namespace Tenon::internal
{
  /// A further base for a Body on whose boundary a user can name faces.
  class NamedFaces
  {
  public:
    virtual ~NamedFaces() = default;

    /// They are the same on all ranks. What lies in several faces has all their names.
    virtual const std::vector<std::string> &face_names() const = 0;

    /// The index among those names for a side of one of this rank's patches. The sides are numbered
    /// as in deal.II's cube.
    virtual std::optional<unsigned int> face_at(unsigned int patch, unsigned int side) const = 0;
  };
} // namespace Tenon::internal
