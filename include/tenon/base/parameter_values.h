#pragma once

#include <tenon/base/schedule.h>

#include <deal.II/base/point.h>

#include <optional>
#include <string>
#include <vector>

/// These functions convert the types that a key can have from and to text. The parsers throw an
/// InputError with the cause.
namespace Tenon::internal
{
  void parse_value(const std::string &text, double &value);
  void parse_value(const std::string &text, unsigned int &value);
  void parse_value(const std::string &text, bool &value);
  void parse_value(const std::string &text, Schedule &value);
  void parse_value(const std::string &text, VectorSchedule &value);
  void parse_value(const std::string &text, std::string &value);
  void parse_value(const std::string &text, dealii::Tensor<1, 3> &value);
  void parse_value(const std::string &text, std::vector<double> &value);
  void parse_value(const std::string &text, std::vector<std::string> &value);
  void parse_value(const std::string &text, std::vector<dealii::Point<2>> &value);
  void parse_value(const std::string &text, std::vector<dealii::Tensor<1, 3>> &value);

  std::string print_value(double value);
  std::string print_value(unsigned int value);
  std::string print_value(bool value);
  std::string print_value(const Schedule &value);
  std::string print_value(const VectorSchedule &value);
  std::string print_value(const std::string &value);
  std::string print_value(const dealii::Tensor<1, 3> &value);
  std::string print_value(const std::vector<double> &value);
  std::string print_value(const std::vector<std::string> &value);
  std::string print_value(const std::vector<dealii::Point<2>> &value);
  std::string print_value(const std::vector<dealii::Tensor<1, 3>> &value);

  template <typename T>
  void
  parse_value(const std::string &text, std::optional<T> &value)
  {
    value.reset();
    if (!text.empty())
      parse_value(text, value.emplace());
  }

  template <typename T>
  std::string
  print_value(const std::optional<T> &value)
  {
    return value ? print_value(*value) : "";
  }
} // namespace Tenon::internal
