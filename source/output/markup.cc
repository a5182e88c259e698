#include "base/checksum.h"
#include "output/markup.h"

#include <fmt/format.h>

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
} // namespace Tenon::internal
