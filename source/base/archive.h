#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace Tenon::internal
{
  /**
   * Named values on their way to or from a checkpoint. One function of keep() calls serves both
   * ways. All numbers are stored as doubles, so the format does not depend on any class's layout.
   */
  class Archive
  {
  public:
    /// For writing.
    Archive() = default;

    /// For reading what write() gave. Here and in keep(), an InputError says what is wrong.
    explicit Archive(std::string_view bytes);

    bool is_reading() const;
    bool has(const std::string &name) const;

    void keep(const std::string &name, std::string &text);
    void keep(const std::string &name, std::vector<std::string> &texts);
    void keep(const std::string &name, std::vector<double> &numbers);

    /// The same for a list whose length is known.
    void keep(const std::string &name, std::span<double> numbers);

    template <typename Number>
    requires std::is_arithmetic_v<Number>
    void
    keep(const std::string &name, Number &number)
    {
      auto value = static_cast<double>(number);
      keep(name, std::span(&value, 1));
      number = static_cast<Number>(value);
    }

    template <typename Number>
    void
    keep(const std::string &name, std::optional<Number> &number)
    {
      if (is_reading())
        number = has(name) ? std::optional(Number()) : std::nullopt;
      if (number)
        keep(name, *number);
    }

    /// Each entry as its name and its length in bytes, a line each, and then those bytes.
    void write(const std::function<void(std::string_view)> &put) const;
    std::string to_string() const;

  private:
    const std::string &entry(const std::string &name) const;

    bool reads = false;
    std::map<std::string, std::string> entries;
  };
} // namespace Tenon::internal
