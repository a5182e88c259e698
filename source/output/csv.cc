#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "base/threads.h"
#include "output/csv.h"
#include "output/files.h"

#include <boost/algorithm/string/replace.hpp>

#include <fstream>

namespace Tenon::internal
{
  std::string
  csv_text(const std::string &text)
  {
    std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" + text : text;
    if (cell.find_first_of(",;\"\r\n") == std::string::npos)
      return cell;
    return '"' + boost::replace_all_copy(cell, "\"", "\"\"") + '"';
  }

  CsvFile::CsvFile(std::filesystem::path file, MPI_Comm communicator)
    : file(std::move(file))
    , communicator(communicator)
  {
  }

  void
  CsvFile::start(const std::string &header)
  {
    on_first_rank(communicator, [&] { replace_file(file, header); });
    size = header.size();
    checksum = Checksum().add(header);
    lone_header = header;
    has_later_rows = false;
  }

  void
  CsvFile::change_header(const std::string &header)
  {
    if (!lone_header.empty() && header != lone_header)
      start(header);
  }

  void
  CsvFile::append(const std::function<std::string()> &rows)
  {
    if (has_later_rows && !lone_header.empty())
      start(lone_header);
    lone_header.clear();
    on_first_rank(communicator,
                  [&]
                  {
                    const std::string text = rows();
                    if (std::exchange(has_later_rows, false))
                      cut_back(file, size);
                    // The checksum of a long text is found while that is written.
                    constexpr std::size_t long_text = 100000;
                    Checksum extended = checksum;
                    for_each_index(2, text.size() > long_text ? 1 : 2,
                                   [&](const std::size_t task)
                                   {
                                     if (task == 0)
                                       append_to_file(file, text);
                                     else
                                       extended.add(text);
                                   });
                    checksum = extended;
                    size += text.size();
                  });
  }

  void
  CsvFile::all_or_nothing(const std::function<void()> &appends)
  {
    const CsvFile before = *this;
    try
    {
      appends();
    }
    catch (const Error &)
    {
      const bool has_grown = size != before.size;
      *this = before;
      on_first_rank(communicator,
                    [&]
                    {
                      if (has_grown)
                        cut_back(file, size);
                    });
      throw;
    }
  }

  void
  CsvFile::keep(Archive &archive)
  {
    if (const std::string name = file.filename().string() + "/header";
        archive.is_reading() ? archive.has(name) : !lone_header.empty())
    {
      archive.keep(name, lone_header);
      has_later_rows = has_later_rows || archive.is_reading();
      return;
    }
    std::string digits = checksum.digits();
    archive.keep(file.filename().string() + "/size", size);
    archive.keep(file.filename().string() + "/checksum", digits);
    if (!archive.is_reading())
    {
      if (size > 0)
        on_first_rank(communicator, [&] { sync_to_disk(file); });
      return;
    }
    has_later_rows = true;
    on_first_rank(
      communicator,
      [&]
      {
        std::ifstream stream(file, std::ios::binary);
        std::string block(1 << 16, '\0');
        for (std::uintmax_t left = size; stream && left > 0; left -= stream.gcount())
        {
          stream.read(block.data(), static_cast<std::streamsize>(std::min(left, block.size())));
          checksum.add(std::string_view(block).substr(0, stream.gcount()));
        }
        if (checksum.digits() != digits)
          throw InputError(fmt::format("\"{}\" has been changed or removed since", file.string()));
      });
  }
} // namespace Tenon::internal
