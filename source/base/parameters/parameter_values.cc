#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_values.h>

#include "base/parameters/commas.h"
#include "base/parameters/expression.h"
#include "base/parameters/record_file.h"
#include "base/text.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

namespace Tenon::internal
{
  namespace
  {
    std::vector<std::string>
    split_into(const std::size_t n, const std::string &text)
    {
      refuse_commas_in_numbers(without_record_names(text));
      std::vector<std::string> pieces = split(text, ',');
      if (pieces.size() != n)
        throw InputError(fmt::format(
          "expected {} numbers separated by commas, but \"{}\" has {}.{}", n, text, pieces.size(),
          pieces.size() > n ? " The decimal mark is a point, and thousands have no mark." : ""));
      return pieces;
    }

    template <int dim>
    void
    parse_components(const std::string &text, dealii::Tensor<1, dim> &value)
    {
      const std::vector<std::string> pieces = split_into(dim, text);
      for (int i = 0; i < dim; ++i)
        parse_value(pieces[i], value[i]);
    }

    template <typename Point>
    void
    parse_points(const std::string &text, std::vector<Point> &points)
    {
      points.clear();
      for (const std::string &piece :
           split(text.ends_with(';') ? text.substr(0, text.size() - 1) : text, ';'))
        parse_components(piece, points.emplace_back());
    }

    template <typename Point>
    std::string
    print_points(const std::vector<Point> &points)
    {
      std::string text;
      for (const Point &point : points)
        text += fmt::format("{}{}", text.empty() ? "" : "; ",
                            fmt::join(point.begin_raw(), point.end_raw(), ", "));
      return text;
    }
  } // namespace

  void
  parse_value(const std::string &text, double &value)
  {
    if (text.empty())
      throw InputError("a number is missing.");

    // Plain numbers skip the expression parser, which is slow to set up.
    const char *const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc() || stop != end)
      value = evaluate_expression(text);
    if (!std::isfinite(value))
      throw InputError(fmt::format("\"{}\" is not a finite number.", text));
  }

  void
  parse_value(const std::string &text, unsigned int &value)
  {
    double number = 0;
    parse_value(text, number);
    if (number < 0 || number != std::floor(number) || number > std::numeric_limits<int>::max())
      throw InputError(fmt::format("\"{}\" is not a whole number between 0 and {}.", text,
                                   std::numeric_limits<int>::max()));
    value = static_cast<unsigned int>(number);
  }

  void
  parse_value(const std::string &text, bool &value)
  {
    const std::string word = canonical(text);
    value = word == "true" || word == "yes";
    if (!value && word != "false" && word != "no")
      throw InputError(fmt::format("\"{}\" is neither true nor false.", text));
  }

  void
  parse_value(const std::string &text, Schedule &value)
  {
    value = schedule_from(text);
  }

  void
  parse_value(const std::string &text, VectorSchedule &value)
  {
    std::ranges::transform(split_into(3, text), value.components.begin(), schedule_from);
  }

  void
  parse_value(const std::string &text, std::string &value)
  {
    value = text;
  }

  void
  parse_value(const std::string &text, dealii::Tensor<1, 3> &value)
  {
    parse_components(text, value);
  }

  void
  parse_value(const std::string &text, std::vector<double> &value)
  {
    refuse_commas_in_numbers(text);
    value.clear();
    for (const std::string &piece : split(text, ','))
      parse_value(piece, value.emplace_back());
  }

  void
  parse_value(const std::string &text, std::vector<std::string> &value)
  {
    value = split(text, ',');
  }

  void
  parse_value(const std::string &text, std::vector<dealii::Point<2>> &value)
  {
    parse_points(text, value);
  }

  void
  parse_value(const std::string &text, std::vector<dealii::Tensor<1, 3>> &value)
  {
    parse_points(text, value);
  }

  std::string
  print_value(const double value)
  {
    return fmt::format("{}", value);
  }

  std::string
  print_value(const unsigned int value)
  {
    return std::to_string(value);
  }

  std::string
  print_value(const bool value)
  {
    return value ? "true" : "false";
  }

  std::string
  print_value(const Schedule &value)
  {
    return value.text();
  }

  std::string
  print_value(const VectorSchedule &value)
  {
    return fmt::format("{}, {}, {}", value.components[0].text(), value.components[1].text(),
                       value.components[2].text());
  }

  std::string
  print_value(const std::string &value)
  {
    return value;
  }

  std::string
  print_value(const dealii::Tensor<1, 3> &value)
  {
    return fmt::format("{}, {}, {}", value[0], value[1], value[2]);
  }

  std::string
  print_value(const std::vector<double> &value)
  {
    return fmt::format("{}", fmt::join(value, ", "));
  }

  std::string
  print_value(const std::vector<std::string> &value)
  {
    return join(value, value.size());
  }

  std::string
  print_value(const std::vector<dealii::Point<2>> &value)
  {
    return print_points(value);
  }

  std::string
  print_value(const std::vector<dealii::Tensor<1, 3>> &value)
  {
    return print_points(value);
  }
} // namespace Tenon::internal
