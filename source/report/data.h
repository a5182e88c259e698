#pragma once

#include <nlohmann/json.hpp>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace Tenon::internal
{
  /// The page with its scripts, which the build puts together from the folder "page".
  std::string_view report_page();

  /// Holds what the page's scripts read: a JSON tree, with its long lists of numbers in binary.
  class ReportData
  {
  public:
    /// Store the numbers, and return what stands for them in the tree.
    nlohmann::json list(const std::vector<float> &numbers);
    nlohmann::json list(const std::vector<double> &numbers);
    nlohmann::json list(const std::vector<std::uint32_t> &numbers);
    nlohmann::json list(const std::vector<std::int8_t> &numbers);

    /**
     * Take in the data of another report of the same model, unless that needs more than
     * @p most_bytes. Returns the bytes that it has taken. The scripts find it by the @p index.
     */
    std::size_t embed(std::string_view other_page, std::size_t index, std::size_t most_bytes);

    /// Returns the text of report.html.
    std::string page() const;

    nlohmann::json tree = nlohmann::json::object();

  private:
    nlohmann::json store(const char *type, std::size_t length, std::span<const std::byte> bytes);

    std::string binary;
    std::string embedded;
  };

  /// Append a vector's components.
  template <typename Number, typename Vector>
  void
  append_vector(std::vector<Number> &numbers, const Vector &vector)
  {
    for (unsigned int d = 0; d < Vector::dimension; ++d)
      numbers.push_back(static_cast<Number>(vector[d]));
  }
} // namespace Tenon::internal
