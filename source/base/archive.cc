#include <tenon/base/exceptions.h>

#include "base/archive.h"

#include <fmt/format.h>

#include <bit>
#include <charconv>
#include <cstring>

namespace Tenon::internal
{
  static_assert(std::endian::native == std::endian::little);

  Archive::Archive(std::string_view bytes)
    : reads(true)
  {
    const auto take = [&bytes](const std::size_t n)
    {
      if (n > bytes.size())
        throw InputError("an entry is cut short");
      const std::string_view piece = bytes.substr(0, n);
      bytes.remove_prefix(n);
      return piece;
    };
    while (!bytes.empty())
    {
      const std::string name(take(bytes.find('\n')));
      take(1);
      const std::string_view digits = take(bytes.find('\n'));
      take(1);
      std::size_t size = std::string_view::npos;
      std::from_chars(digits.data(), digits.data() + digits.size(), size);
      entries[name] = take(size);
    }
  }

  bool
  Archive::is_reading() const
  {
    return reads;
  }

  bool
  Archive::has(const std::string &name) const
  {
    return entries.contains(name);
  }

  const std::string &
  Archive::entry(const std::string &name) const
  {
    if (!has(name))
      throw InputError(fmt::format("the entry \"{}\" is missing", name));
    return entries.at(name);
  }

  void
  Archive::keep(const std::string &name, std::string &text)
  {
    if (reads)
      text = entry(name);
    else
      entries[name] = text;
  }

  void
  Archive::keep(const std::string &name, std::vector<std::string> &texts)
  {
    std::size_t n = texts.size();
    keep(name, n);
    texts.resize(n);
    for (std::size_t i = 0; i < n; ++i)
      keep(fmt::format("{} {}", name, i), texts[i]);
  }

  void
  Archive::keep(const std::string &name, std::vector<double> &numbers)
  {
    if (reads)
      numbers.resize(entry(name).size() / sizeof(double));
    keep(name, std::span(numbers));
  }

  void
  Archive::keep(const std::string &name, const std::span<double> numbers)
  {
    if (reads && entry(name).size() != numbers.size_bytes())
      throw InputError(fmt::format("the entry \"{}\" has {} numbers, and the model {}", name,
                                   entry(name).size() / sizeof(double), numbers.size()));
    std::string &bytes = entries[name];
    bytes.resize(numbers.size_bytes());
    if (bytes.empty())
      return;
    if (reads)
      std::memcpy(numbers.data(), bytes.data(), bytes.size());
    else
      std::memcpy(bytes.data(), numbers.data(), bytes.size());
  }

  void
  Archive::write(const std::function<void(std::string_view)> &put) const
  {
    for (const auto &[name, bytes] : entries)
    {
      put(fmt::format("{}\n{}\n", name, bytes.size()));
      put(bytes);
    }
  }

  std::string
  Archive::to_string() const
  {
    std::string bytes;
    write([&bytes](const std::string_view piece) { bytes += piece; });
    return bytes;
  }
} // namespace Tenon::internal
