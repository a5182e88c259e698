#pragma once

#include <fmt/format.h>
#include <zlib.h>

#include <string>

namespace Tenon::internal
{
  /// A number whose every bit depends on all bits of @p x, by the last steps of SplitMix64.
  inline std::uint64_t
  scrambled(std::uint64_t x)
  {
    x += 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27U)) * 0x94d049bb133111eb;
    return x ^ (x >> 31U);
  }

  /// A CRC-32 checksum of bytes that may be added in pieces.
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
