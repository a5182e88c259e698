#include "base/collective.h"
#include "output/csv.h"
#include "output/files.h"

#include <boost/algorithm/string/replace.hpp>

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
  }

  void
  CsvFile::append(const std::function<std::string()> &rows)
  {
    on_first_rank(communicator,
                  [&]
                  {
                    const std::string text = rows();
                    append_to_file(file, text);
                    size += text.size();
                  });
  }

  void
  CsvFile::keep(Archive &archive)
  {
    archive.keep(file.filename().string(), size);
    if (archive.is_reading())
      on_first_rank(communicator, [&] { cut_back(file, size); });
  }
} // namespace Tenon::internal
