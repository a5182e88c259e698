#pragma once

#include <tenon/base/rotation.h>
#include <tenon/base/subsection.h>

#include <deal.II/base/point.h>

#include <fmt/format.h>

#include <algorithm>

/// Tools to write the subsections of a model. Their locations name rows of the workbook, so that
/// whatever Tenon later finds wrong with a part is reported by sheet and row.
namespace Tenon::internal::saf
{
  using Point2 = dealii::Point<2>;

  /// Return a text of the workbook without what has a meaning in a parameter file: double quotes
  /// enclose the names of files, and a backslash continues a line.
  inline std::string
  as_name(std::string text)
  {
    std::ranges::replace(text, '"', '\'');
    std::ranges::replace(text, '\\', '/');
    return text;
  }

  inline std::string
  as_text(const std::string &text)
  {
    return text;
  }

  /// Fifteen digits hide the round-off of converting a unit.
  inline std::string
  as_text(const double number)
  {
    return fmt::format("{:.15g}", number == 0 ? 0 : number);
  }

  inline std::string
  as_text(const Point2 &point)
  {
    return as_text(point[0]) + ", " + as_text(point[1]);
  }

  /// A component that is mere round-off becomes zero.
  inline std::string
  as_text(const Vector3 &vector)
  {
    const auto component = [&](const unsigned int d)
    { return as_text(std::abs(vector[d]) < 1e-15 * vector.norm() ? 0 : vector[d]); };
    return component(0) + ", " + component(1) + ", " + component(2);
  }

  template <typename T>
  std::string
  as_text(const std::vector<T> &items)
  {
    constexpr bool has_commas = std::is_same_v<T, Point2> || std::is_same_v<T, Vector3>;
    std::string text;
    for (const T &item : items)
      text += (text.empty() ? "" : has_commas ? "; " : ", ") + as_text(item);
    return text;
  }

  /// Set a key, unless the value is an empty list.
  template <typename T>
  void
  set(Subsection &part, const std::string &key, const T &value)
  {
    if (std::string text = as_text(value); !text.empty())
      part.entries.push_back({key, std::move(text), part.location});
  }

  /// Append a subsection. The reference to it holds until the next one is appended.
  inline Subsection &
  add_part(Subsection &parent,
           const std::string &kind,
           const std::string &name,
           const Location &location)
  {
    return parent.subsections.emplace_back(
      Subsection{name.empty() ? kind : kind + " " + name, location});
  }
} // namespace Tenon::internal::saf
