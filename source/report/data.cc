#include "output/markup.h"
#include "report/data.h"

#include <algorithm>

namespace Tenon::internal
{
  nlohmann::json
  ReportData::list(const std::vector<float> &numbers)
  {
    return store("Float32", numbers.size(), std::as_bytes(std::span(numbers)));
  }

  nlohmann::json
  ReportData::list(const std::vector<double> &numbers)
  {
    return store("Float64", numbers.size(), std::as_bytes(std::span(numbers)));
  }

  nlohmann::json
  ReportData::list(const std::vector<std::uint32_t> &numbers)
  {
    return store("Uint32", numbers.size(), std::as_bytes(std::span(numbers)));
  }

  nlohmann::json
  ReportData::list(const std::vector<std::int8_t> &numbers)
  {
    return store("Int8", numbers.size(), std::as_bytes(std::span(numbers)));
  }

  nlohmann::json
  ReportData::store(const char *type,
                    const std::size_t length,
                    const std::span<const std::byte> bytes)
  {
    nlohmann::json reference = {{"binary", type}, {"length", length}};
    // A list without a start is all zeros.
    if (std::ranges::all_of(bytes, [](const std::byte byte) { return byte == std::byte(0); }))
      return reference;
    reference["start"] = binary.size();
    binary.append(reinterpret_cast<const char *>(bytes.data()), bytes.size());
    // Doubles start at multiples of 8.
    binary.resize((binary.size() + 7) / 8 * 8);
    return reference;
  }

  std::string
  ReportData::page() const
  {
    constexpr std::string_view place = "<!-- data -->";
    const std::string_view blank = report_page();
    const std::size_t split = blank.find(place);
    const std::string json = tree.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);

    std::string text;
    text.reserve(blank.size() + 2 * json.size() + binary.size() / 3 * 4);
    text += blank.substr(0, split);
    text += R"(<script id="tree" type="application/json">)";
    // Without a "<", no name can end the element.
    for (const char c : json)
      if (c == '<')
        text += "\\u003c";
      else
        text += c;
    text += "</script>\n";
    text += R"(<script id="binary" type="application/octet-stream">)";
    append_base64(std::as_bytes(std::span(binary)), text);
    text += "</script>";
    text += blank.substr(split + place.size());
    return text;
  }
} // namespace Tenon::internal
