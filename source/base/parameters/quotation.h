#pragma once

#include <string>

namespace Tenon::internal
{
  /// Return the message with the middle of each long quotation cut out, so that the cause of an
  /// error is not lost behind the input that it quotes.
  std::string with_short_quotations(const std::string &message);
} // namespace Tenon::internal
