#include "base/parameters/quotation.h"

#include <algorithm>

namespace Tenon::internal
{
  namespace
  {
    std::string
    without_middle(const std::string &text, const std::size_t longest)
    {
      if (text.size() <= longest)
        return text;

      // A cut must not fall inside a character of UTF-8, whose later bytes begin with the bits 10.
      const auto start_of_character = [&](std::size_t i)
      {
        while (i > 0 && (static_cast<unsigned char>(text[i]) & 0xC0U) == 0x80U)
          --i;
        return i;
      };
      return text.substr(0, start_of_character(longest / 3)) + " ... " +
             text.substr(start_of_character(text.size() - longest / 3));
    }
  } // namespace

  std::string
  with_short_quotations(const std::string &message)
  {
    constexpr std::size_t longest_quotation = 300;
    constexpr std::size_t longest_message = 2500;
    std::string result;
    bool is_quoted = false;
    for (std::size_t start = 0; start < message.size(); is_quoted = !is_quoted)
    {
      const std::size_t end = std::min(message.find('"', start), message.size() - 1) + 1;
      const std::string piece = message.substr(start, end - start);
      result += is_quoted ? without_middle(piece, longest_quotation) : piece;
      start = end;
    }

    // Quotation marks in the user's own text can confuse the search above, so the whole message is
    // limited too. Its end, which gives the cause, is kept.
    return without_middle(result, longest_message);
  }
} // namespace Tenon::internal
