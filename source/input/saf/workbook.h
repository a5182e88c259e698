#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

struct zip;

namespace Tenon::internal::saf
{
  /// A cell that is not blank.
  struct Cell
  {
    /// Counted from 0.
    unsigned int column;

    /// A number has all the digits with which it is stored, whatever the spreadsheet shows.
    std::string text;

    /// Whether the cell has an error, or a formula that was never computed, in place of a value.
    bool is_faulty = false;
  };

  /// A row that is not blank.
  struct SheetRow
  {
    /// Counted from 1, as a spreadsheet shows it.
    unsigned int number;

    /// In the order of their columns.
    std::vector<Cell> cells;
  };

  /// The values in an .xlsx file, which is a zip archive of XML parts. Nothing is written to disk,
  /// and a sheet is unpacked only when it is asked for.
  class Workbook
  {
  public:
    /// The limit on the file, and on all that is unpacked from it. A shared text counts each time
    /// that a cell uses it.
    static constexpr std::size_t most_bytes = 256UL << 20;

    /// Throws an InputError if the file is no workbook.
    explicit Workbook(const std::filesystem::path &file);

    const std::vector<std::string> &sheet_names() const;

    /// Return the rows of the sheet with this index in sheet_names().
    std::vector<SheetRow> rows_of(std::size_t sheet);

  private:
    /// The attributes of an XML element. Its name and theirs have no namespace.
    using Attributes = std::map<std::string_view, std::string_view>;

    /// What is called for the elements of a part. The second gets the text at the element's end.
    struct Handlers
    {
      std::function<void(std::string_view, Attributes &)> start;
      std::function<void(std::string_view, const std::string &)> end = {};
    };

    /// A reference from one part to another.
    struct Relationship
    {
      std::string type;
      std::string part;
    };

    class XmlParser;

    void parse(const std::string &part, const Handlers &handlers);
    std::map<std::string, Relationship> relationships_of(const std::filesystem::path &part);
    void read_shared_texts(const std::string &part);
    void count_bytes(std::size_t n_more);
    [[noreturn]] void fail(const std::string &cause) const;

    std::string file_name;
    std::string bytes;
    std::shared_ptr<zip> archive;
    std::size_t n_unpacked = 0;
    std::vector<std::string> names;
    std::vector<std::string> sheet_parts;
    std::vector<std::string> shared_texts;
  };
} // namespace Tenon::internal::saf
