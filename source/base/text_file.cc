#include <tenon/base/exceptions.h>

#include "base/text_file.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>
#include <iconv.h>

#include <fstream>
#include <optional>
#include <utility>

namespace Tenon::internal
{
  namespace
  {
    /// Convert the bytes to UTF-8. Returns nothing if they are not valid in the given encoding.
    std::optional<std::string>
    to_utf8(std::string bytes, const char *encoding)
    {
      iconv_t converter = iconv_open("UTF-8", encoding);
      if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return {};
      std::string text(3 * bytes.size(), '\0');
      char *in = bytes.data();
      char *out = text.data();
      std::size_t in_left = bytes.size();
      std::size_t out_left = text.size();
      iconv(converter, &in, &in_left, &out, &out_left);
      iconv_close(converter);
      text.resize(text.size() - out_left);
      return in_left == 0 ? std::optional(text) : std::nullopt;
    }

    InputError
    unreadable(const std::filesystem::path &file, const std::string &cause)
    {
      return InputError(fmt::format("Cannot read \"{}\": {}.", file.string(), cause));
    }
  } // namespace

  std::ifstream
  open_bytes(const std::filesystem::path &file)
  {
    std::ifstream stream(file, std::ios::binary);
    if (!stream)
      throw unreadable(file, std::generic_category().message(errno));
    if (std::filesystem::is_directory(file))
      throw unreadable(file, "it is a directory");
    return stream;
  }

  std::string
  read_bytes(const std::filesystem::path &file, const std::size_t most_bytes)
  {
    std::ifstream stream = open_bytes(file);

    // A pipe has no size to ask for, so the bytes are also counted as they come.
    std::error_code unknown;
    bool is_too_large = std::filesystem::file_size(file, unknown) > most_bytes && !unknown;
    std::string bytes;
    for (std::array<char, 1 << 16> block{};
         !is_too_large && stream.read(block.data(), block.size()).gcount() > 0;)
      is_too_large = bytes.append(block.data(), stream.gcount()).size() > most_bytes;
    if (is_too_large)
      throw unreadable(file,
                       fmt::format("it is larger than the limit of {} MiB", most_bytes >> 20));
    if (stream.bad())
      throw unreadable(file, std::generic_category().message(errno));
    return bytes;
  }

  std::string
  read_text_file(const std::filesystem::path &file)
  {
    return decode_text(read_bytes(file, most_text_bytes), file);
  }

  std::string
  decode_text(std::string bytes, const std::filesystem::path &file)
  {
    const bool is_utf16 = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
    std::optional<std::string> text;

    // Plain ASCII needs no conversion, which spares a large mesh the copies.
    if (std::ranges::all_of(bytes, [](const unsigned char c) { return c < 128; }))
      text = std::exchange(bytes, {});
    else
      text = to_utf8(bytes, is_utf16 ? "UTF-16" : "UTF-8");
    if (!text && !is_utf16)
      text = to_utf8(bytes, "WINDOWS-1252");
    if (!text || text->find('\0') != std::string::npos)
      throw unreadable(file, "it is not text in a known encoding. Save it as UTF-8");

    // Remove the end-of-file mark of DOS and byte-order marks, and replace the no-break space and
    // the typographic minus sign by their plain forms.
    if (text->ends_with('\x1A'))
      text->pop_back();
    boost::replace_all(*text, "\uFEFF", "");
    boost::replace_all(*text, "\u00A0", " ");
    boost::replace_all(*text, "\u2212", "-");
    boost::replace_all(*text, "\r\n", "\n");
    std::ranges::replace(*text, '\r', '\n');
    return std::move(*text);
  }
} // namespace Tenon::internal
