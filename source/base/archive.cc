#include <tenon/base/exceptions.h>

#include "base/archive.h"
#include "base/collective.h"

#include <fmt/format.h>

#include <bit>
#include <charconv>
#include <sstream>

namespace Tenon::internal
{
  static_assert(std::endian::native == std::endian::little);

  namespace
  {
    /// Spread lists are sent and read in pieces of this many numbers.
    constexpr std::size_t numbers_per_piece = 1U << 16U;

    /// What the first rank asks the others for: a spread entry by its count, and a place in it.
    using PieceRequest = std::array<std::uint64_t, 2>;
    constexpr std::uint64_t no_more_pieces = std::numeric_limits<std::uint64_t>::max();

    PieceRequest
    announce(PieceRequest request, MPI_Comm communicator)
    {
      MPI_Bcast(request.data(), 2, MPI_UINT64_T, 0, communicator);
      return request;
    }
  } // namespace

  Archive::Archive(const std::string_view bytes)
    : Archive(std::make_shared<std::istringstream>(std::string(bytes)), bytes.size())
  {
  }

  Archive::Archive(std::shared_ptr<std::istream> given, std::size_t n_bytes)
    : stream(std::move(given))
  {
    while (n_bytes > 0)
    {
      std::string name;
      std::string digits;
      std::getline(std::getline(*stream, name), digits);
      std::size_t size = std::string_view::npos;
      std::from_chars(digits.data(), digits.data() + digits.size(), size);
      const std::size_t heading = name.size() + digits.size() + 2;
      if (!*stream || heading > n_bytes || size > n_bytes - heading)
        throw InputError("an entry is cut short");
      entries[name] = {.n_bytes = size, .start = stream->tellg()};
      stream->seekg(static_cast<std::streamoff>(size), std::ios::cur);
      n_bytes -= heading + size;
    }
  }

  bool
  Archive::is_reading() const
  {
    return stream != nullptr;
  }

  bool
  Archive::has(const std::string &name) const
  {
    return entries.contains(name);
  }

  const Archive::Entry &
  Archive::entry(const std::string &name) const
  {
    if (!has(name))
      throw InputError(fmt::format("the entry \"{}\" is missing", name));
    return entries.at(name);
  }

  const Archive::Entry &
  Archive::list(const std::string &name, const std::size_t size) const
  {
    const Entry &found = entry(name);
    if (found.n_bytes != size * sizeof(double))
      throw InputError(fmt::format("the entry \"{}\" has {} numbers, and the model {}", name,
                                   found.n_bytes / sizeof(double), size));
    return found;
  }

  Archive::Entry &
  Archive::new_entry(const std::string &name, const std::size_t n_bytes)
  {
    if (has(name) || name.find('\n') != std::string::npos)
      throw Error(fmt::format(
        "A checkpoint cannot keep \"{}\": the name is taken, or has a line break.", name));
    return entries[name] = {n_bytes};
  }

  void
  Archive::read(const Entry &from, const std::size_t offset, const std::span<std::byte> bytes) const
  {
    stream->seekg(from.start + static_cast<std::streamoff>(offset));
    if (!stream->read(reinterpret_cast<char *>(bytes.data()), std::ssize(bytes)))
      throw InputError("an entry is cut short");
  }

  void
  Archive::keep(const std::string &name, std::string &text)
  {
    if (!is_reading())
    {
      new_entry(name, text.size()).bytes = text;
      return;
    }
    text.resize(entry(name).n_bytes);
    read(entry(name), 0, std::as_writable_bytes(std::span(text)));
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
    if (is_reading())
      numbers.resize(entry(name).n_bytes / sizeof(double));
    keep(name, std::span(numbers));
  }

  void
  Archive::keep(const std::string &name, const std::span<double> numbers)
  {
    if (is_reading())
      read(list(name, numbers.size()), 0, std::as_writable_bytes(numbers));
    else
      new_entry(name, numbers.size_bytes()).bytes =
        std::string_view(reinterpret_cast<const char *>(numbers.data()), numbers.size_bytes());
  }

  void
  Archive::keep(const std::string &name, const std::size_t size, Share share)
  {
    std::ranges::sort(share.stretches, {}, &Share::Stretch::place);
    if (is_reading())
    {
      const Entry &from = list(name, size);
      std::vector<double> piece;
      for (std::size_t first = 0; auto [place, numbers] : share.stretches)
        for (double &number : numbers)
        {
          if (place - first >= piece.size())
          {
            first = place;
            piece.resize(std::min(numbers_per_piece, size - first));
            read(from, first * sizeof(double), std::as_writable_bytes(std::span(piece)));
          }
          number = piece[place++ - first];
        }
      return;
    }

    Entry &spread = new_entry(name, size * sizeof(double));
    spread.is_spread = true;
    std::size_t n_numbers = 0;
    for (const auto &[place, numbers] : share.stretches)
    {
      if (spread.runs.empty() || spread.runs.back().place + spread.runs.back().length != place)
        spread.runs.push_back({place, n_numbers, 0});
      spread.runs.back().length += numbers.size();
      n_numbers += numbers.size();
    }
    spread.numbers.reserve(n_numbers);
    for (const Share::Stretch &stretch : share.stretches)
      spread.numbers.insert(spread.numbers.end(), stretch.numbers.begin(), stretch.numbers.end());
  }

  void
  Archive::Share::add(const std::size_t place, double &number)
  {
    if (!stretches.empty())
      if (auto &[first, numbers] = stretches.back();
          place == first + numbers.size() && &number == numbers.data() + numbers.size())
      {
        numbers = {numbers.data(), numbers.size() + 1};
        return;
      }
    stretches.push_back({place, {&number, 1}});
  }

  std::vector<double>
  Archive::piece_of(const Entry &spread, const std::size_t place) const
  {
    std::vector<double> piece(std::min(numbers_per_piece, spread.n_bytes / sizeof(double) - place));
    const std::size_t end = place + piece.size();
    for (auto run = std::ranges::upper_bound(spread.runs, place, {},
                                             [](const Run &r) { return r.place + r.length; });
         run != spread.runs.end() && run->place < end; ++run)
      for (std::size_t i = std::max(place, run->place); i < std::min(end, run->place + run->length);
           ++i)
        piece[i - place] = spread.numbers[run->first_number + i - run->place];
    const bool is_first = dealii::Utilities::MPI::this_mpi_process(writers) == 0;
    MPI_Reduce(is_first ? MPI_IN_PLACE : piece.data(), piece.data(), static_cast<int>(piece.size()),
               MPI_DOUBLE, MPI_SUM, 0, writers);
    return piece;
  }

  void
  Archive::gather_while(MPI_Comm communicator, const std::function<void()> &work)
  {
    writers = communicator;
    std::exception_ptr failure;
    if (dealii::Utilities::MPI::this_mpi_process(communicator) == 0)
    {
      try
      {
        work();
      }
      catch (const std::exception &)
      {
        failure = std::current_exception();
      }
      announce({no_more_pieces, 0}, communicator);
    }
    else
    {
      std::vector<const Entry *> spread;
      for (const auto &[name, own] : entries)
        if (own.is_spread)
          spread.push_back(&own);
      for (PieceRequest request = announce({}, communicator); request[0] != no_more_pieces;
           request = announce({}, communicator))
        piece_of(*spread.at(request[0]), request[1]);
    }
    writers = MPI_COMM_SELF;
    collectively(communicator,
                 [&]
                 {
                   if (failure)
                     std::rethrow_exception(failure);
                 });
  }

  void
  Archive::write(const std::function<void(std::string_view)> &put) const
  {
    std::size_t n_spread = 0;
    for (const auto &[name, own] : entries)
    {
      put(fmt::format("{}\n{}\n", name, own.n_bytes));
      put(own.bytes);
      for (std::size_t place = 0; own.is_spread && place * sizeof(double) < own.n_bytes;
           place += numbers_per_piece)
      {
        announce({n_spread, place}, writers);
        const std::vector<double> piece = piece_of(own, place);
        put({reinterpret_cast<const char *>(piece.data()), piece.size() * sizeof(double)});
      }
      n_spread += own.is_spread ? 1 : 0;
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
