#pragma once

#include <string>
#include <vector>

namespace Tenon::internal
{
  /// The name of a steel profile, in a form that is the same for all of its spellings.
  struct ProfileName
  {
    /// How a square or rectangular hollow section is made, which decides its corner radii.
    enum class Finish
    {
      hot,
      cold
    };

    /// Read any text. Whether there is such a profile is for the catalogue to say.
    static ProfileName parse(const std::string &text);

    /// Return the usual spelling, which names the finish wherever it matters.
    std::string to_string() const;

    bool operator==(const ProfileName &other) const = default;

    /// The letters in upper case, wherever they stand: "HEB" for HE 200 B.
    std::string series;

    /// The numbers in their order. Square tubes and equal angles have both of their sides.
    std::vector<double> numbers;

    Finish finish = Finish::hot;
  };
} // namespace Tenon::internal
