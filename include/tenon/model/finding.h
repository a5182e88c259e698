#pragma once

#include <tenon/base/rotation.h>

#include <string>
#include <vector>

namespace Tenon
{
  /// One kind of likely mistake that the check of a model has found, with the places where it
  /// occurs.
  struct Finding
  {
    /// One occurrence, with the joints and parts that it concerns.
    struct Place
    {
      /// The point at which a picture should mark it.
      Vector3 position;

      /// The joints concerned, as indices into Model::joints.
      std::vector<unsigned int> joints;

      /// The members and solids concerned, numbered as for Model::part_name().
      std::vector<unsigned int> parts;
    };

    /// The name of the kind, such as "coincident joints", by which Model::meant refers to it.
    std::string kind;

    /// Whether this is a warning. If not, it is a note on something that sound models often have.
    bool is_warning = true;

    /// The text for the user, which describes the first few places and says what to do.
    std::string message;

    /// The number of places, which may exceed the number that are listed.
    std::size_t count = 0;

    /// The places, up to the first thousand.
    std::vector<Place> places;
  };
} // namespace Tenon
