#include "output/markup.h"
#include "report/data.h"

#include <algorithm>

namespace Tenon::internal
{
  namespace
  {
    std::string
    tree_tag(const std::string &suffix)
    {
      return R"(<script id="tree)" + suffix + R"(" type="application/json">)";
    }

    std::string
    binary_tag(const std::string &suffix)
    {
      return R"(<script id="binary)" + suffix + R"(" type="application/octet-stream">)";
    }

    void
    append_tree(const nlohmann::json &tree, const std::string &suffix, std::string &text)
    {
      text += tree_tag(suffix);
      // Without a "<", no name can end the element.
      for (const char c : tree.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace))
        if (c == '<')
          text += "\\u003c";
        else
          text += c;
      text += "</script>\n";
    }

    /// Return the text of the element that starts with a tag, or nothing if there is none.
    std::string_view
    element_in(std::string_view page, const std::string &tag)
    {
      const std::size_t start = page.find(tag);
      if (start == std::string_view::npos)
        return {};
      page.remove_prefix(start + tag.size());
      return page.substr(0, page.find('<'));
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
    // Doubles start at multiples of 8.
    binary.resize((binary.size() + 7) / 8 * 8);
    return reference;
  }

  std::size_t
  ReportData::embed(const std::string_view other_page,
                    const std::size_t index,
                    const std::size_t most_bytes)
  {
    const std::string_view numbers = element_in(other_page, binary_tag(""));
    if (numbers.size() > most_bytes)
      return 0;
    nlohmann::json other = nlohmann::json::parse(element_in(other_page, tree_tag("")), {}, false);
    if (!other.is_object())
      return 0;

    // The page has the pictures already.
    for (nlohmann::json &section : other["sections"])
      section.erase("picture");
    const std::string suffix = "-" + std::to_string(index);
    std::string text;
    append_tree(other, suffix, text);
    ((text += binary_tag(suffix)) += numbers) += "</script>\n";
    if (text.size() > most_bytes)
      return 0;
    embedded += text;
    return text.size();
  }

  std::string
  ReportData::page() const
  {
    constexpr std::string_view place = "<!-- data -->";
    const std::string_view blank = report_page();
    const std::size_t split = blank.find(place);

    std::string text(blank.substr(0, split));
    append_tree(tree, "", text);
    text.reserve(text.size() + blank.size() + embedded.size() + binary.size() / 3 * 4);
    text += binary_tag("");
    append_base64(std::as_bytes(std::span(binary)), text);
    text += "</script>";
    text += embedded;
    text += blank.substr(split + place.size());
    return text;
  }
} // namespace Tenon::internal
