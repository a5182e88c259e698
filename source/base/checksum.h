#pragma once

#include <fmt/format.h>
#include <zlib.h>

#include <string>

namespace Tenon::internal
{
  /// A CRC-32.
  class Checksum
  {
  public:
    static constexpr std::size_t n_digits = 8;

    Checksum &
    add(const std::string_view bytes)
    {
      if (!bytes.empty())
        value = crc32_z(value, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
      return *this;
    }

    std::string
    digits() const
    {
      return fmt::format("{:08x}", value);
    }

  private:
    uLong value = 0;
  };
} // namespace Tenon::internal
