#include "output/report_data.h"

#include <algorithm>
#include <bit>

namespace Tenon::internal
{
  namespace
  {
    static_assert(std::endian::native == std::endian::little, "Browsers expect this order.");

    /// For a multiple of three bytes. That of deal.II takes as long as all the rest of the report.
    void
    append_base64(const std::string &bytes, std::string &text)
    {
      constexpr std::string_view digits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
      const std::size_t start = text.size();
      text.resize(start + bytes.size() / 3 * 4);
      char *next = &text[start];
      for (std::size_t i = 0; i < bytes.size(); i += 3)
      {
        std::uint32_t group = 0;
        for (std::size_t k = 0; k < 3; ++k)
          group = group << 8U | static_cast<unsigned char>(bytes[i + k]);
        for (const unsigned int shift : {18U, 12U, 6U, 0U})
          *next++ = digits[group >> shift & 63U];
      }
    }
  } // namespace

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
    // Doubles start at multiples of 8, and base 64 takes 3 bytes at a time.
    binary.resize((binary.size() + 23) / 24 * 24);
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
    append_base64(binary, text);
    text += "</script>";
    text += blank.substr(split + place.size());
    return text;
  }
} // namespace Tenon::internal
