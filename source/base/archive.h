#pragma once

#include <mpi.h>

#include <functional>
#include <iosfwd>
#include <map>
#include <memory>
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

    /// The same from the next @p n_bytes of a stream. An entry is read when it is asked for.
    Archive(std::shared_ptr<std::istream> given, std::size_t n_bytes);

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

    /// This rank's numbers of a list that is spread over the ranks.
    struct Share
    {
      /// Numbers that follow each other, in memory and in the list.
      struct Stretch
      {
        std::size_t place;
        std::span<double> numbers;
      };

      void add(std::size_t place, double &number);

      std::vector<Stretch> stretches;
    };

    /// Keep a share of a list of the given @p size. In writing, each place must belong to one rank.
    /// No rank ever holds the whole list.
    void keep(const std::string &name, std::size_t size, Share share);

    /**
     * Run @p work on the first rank, which may call write() or to_string() there, while the other
     * ranks hand over their shares piece by piece. Its errors are thrown on all ranks.
     */
    void gather_while(MPI_Comm communicator, const std::function<void()> &work);

    /// Each entry as its name and its length in bytes, a line each, and then those bytes.
    void write(const std::function<void(std::string_view)> &put) const;
    std::string to_string() const;

  private:
    /// Consecutive places of a share.
    struct Run
    {
      std::size_t place;
      std::size_t first_number;
      std::size_t length;
    };

    /// In writing, an entry has either its bytes or a share. In reading, it lies in the stream.
    struct Entry
    {
      std::size_t n_bytes = 0;
      std::string bytes = {};
      bool is_spread = false;
      std::vector<Run> runs = {};
      std::vector<double> numbers = {};
      std::streamoff start = 0;
    };

    const Entry &entry(const std::string &name) const;
    const Entry &list(const std::string &name, std::size_t size) const;
    Entry &new_entry(const std::string &name, std::size_t n_bytes);
    void read(const Entry &from, std::size_t offset, std::span<std::byte> bytes) const;

    /// The numbers of a spread list from a place on, which are whole on the first rank.
    std::vector<double> piece_of(const Entry &spread, std::size_t place) const;

    std::shared_ptr<std::istream> stream;
    MPI_Comm writers = MPI_COMM_SELF;
    std::map<std::string, Entry> entries;
  };
} // namespace Tenon::internal
