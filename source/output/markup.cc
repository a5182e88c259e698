#include "base/checksum.h"
#include "output/markup.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace Tenon::internal
{
  std::string
  markup_text(const std::string &text)
  {
    std::string escaped;
    for (const char c : text)
      if (std::string_view("<>&\"'").find(c) != std::string_view::npos)
        escaped += fmt::format("&#{};", static_cast<int>(c));
      else
        escaped += static_cast<unsigned char>(c) < ' ' && c != '\n' ? ' ' : c;
    return escaped;
  }

  std::string
  file_name_for(const std::string &name)
  {
    std::string safe;
    for (const unsigned char c : name)
      safe += c < 128 && (std::isalnum(c) != 0 || c == '_' || (c == '-' && !safe.empty())) ?
                std::string(1, static_cast<char>(c)) :
                fmt::format("%{:02X}", c);

    constexpr std::size_t longest = 150;
    if (safe.size() <= longest)
      return safe;
    return fmt::format("{:.{}}~{}", safe, longest, Checksum().add(name).digits());
  }

  void
  append_base64(const std::span<const std::byte> bytes, std::string &text)
  {
    static_assert(std::endian::native == std::endian::little, "Readers expect this order.");
    constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

    // Each twelve bits give two digits.
    static constexpr std::array<char, 8192> pairs = [=]
    {
      std::array<char, 8192> all = {};
      for (std::size_t i = 0; i < all.size() / 2; ++i)
      {
        all[2 * i] = digits[i / 64];
        all[2 * i + 1] = digits[i % 64];
      }
      return all;
    }();
    const std::size_t start = text.size();
    text.resize(start + (bytes.size() + 2) / 3 * 4);
    char *next = &text[start];
    const auto encode = [&](const std::byte *three)
    {
      const auto byte = [&](const unsigned int i)
      { return std::to_integer<std::uint32_t>(three[i]); };
      const std::size_t group = byte(0) << 16U | byte(1) << 8U | byte(2);
      std::memcpy(next, &pairs[2 * (group >> 12U)], 2);
      std::memcpy(next + 2, &pairs[2 * (group & 4095U)], 2);
      next += 4;
    };
    const std::size_t n_whole = bytes.size() / 3 * 3;
    for (std::size_t i = 0; i < n_whole; i += 3)
      encode(&bytes[i]);
    if (n_whole == bytes.size())
      return;

    std::array<std::byte, 3> rest = {};
    std::ranges::copy(bytes.subspan(n_whole), rest.begin());
    encode(rest.data());
    const std::size_t n_missing = 3 - bytes.size() % 3;
    std::fill_n(next - n_missing, n_missing, '=');
  }
} // namespace Tenon::internal
