#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "base/text_file.h"
#include "input/saf/workbook.h"

#include <boost/algorithm/string/replace.hpp>
#include <expat.h>
#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace Tenon::internal::saf
{
  namespace
  {
    std::string_view
    without_prefix(const std::string_view name)
    {
      return name.substr(name.rfind(':') + 1);
    }

    /// Return the number that the text starts with, or @p otherwise.
    std::size_t
    leading_integer(const std::string_view text, std::size_t otherwise)
    {
      std::from_chars(text.data(), text.data() + text.size(), otherwise);
      return otherwise;
    }

    /// Return the index of the column in a reference such as "AB12".
    unsigned int
    column_in(const std::string_view reference)
    {
      unsigned int number = 0;
      for (const char letter : reference.substr(0, 3))
        if (letter >= 'A' && letter <= 'Z')
          number = 26 * number + static_cast<unsigned int>(letter - 'A' + 1);
      return number - 1;
    }

    /// Excel escapes a carriage return in its own way, and text from documents has no-break spaces.
    std::string
    tidied(std::string text)
    {
      for (const char *space : {"_x000D_", "\u00A0"})
        boost::replace_all(text, space, " ");
      return collapse_spaces(text);
    }

    /// Collects a text that may consist of several runs. A guide to its pronunciation is left out.
    struct RichText
    {
      void
      start(const std::string_view element)
      {
        is_phonetic = is_phonetic || element == "rPh";
      }

      void
      end(const std::string_view element, const std::string &contents)
      {
        if (element == "t" && !is_phonetic)
          text += contents;
        is_phonetic = is_phonetic && element != "rPh";
      }

      std::string text;
      bool is_phonetic = false;
    };
  } // namespace

  /// Feeds a part to Expat. No exception may pass through that C library, so one that a handler
  /// throws is kept until Expat has returned.
  class Workbook::XmlParser
  {
  public:
    explicit XmlParser(const Handlers &handlers)
      : handlers(handlers)
      , parser(XML_ParserCreate(nullptr), XML_ParserFree)
    {
      if (!parser)
        throw std::bad_alloc();
      XML_SetUserData(parser.get(), this);
      XML_SetElementHandler(
        parser.get(),
        [](void *self, const char *name, const char **attributes)
        { guarded(self, [&](XmlParser &own) { own.start(name, attributes); }); },
        [](void *self, const char *name)
        { guarded(self, [&](XmlParser &own) { own.end(name); }); });
      XML_SetCharacterDataHandler(
        parser.get(), [](void *self, const char *data, const int size)
        { guarded(self, [&](XmlParser &own) { own.text.append(data, size); }); });

      // A document type could define entities, which expand beyond any limit on the bytes.
      XML_SetStartDoctypeDeclHandler(
        parser.get(), [](void *self, const char *, const char *, const char *, int)
        { guarded(self, [](XmlParser &own) { XML_StopParser(own.parser.get(), XML_FALSE); }); });
    }

    /// Parse the next bytes, and return whether the part is sound so far. No bytes end it.
    bool
    feed(const char *data, const int size)
    {
      const XML_Status status = XML_Parse(parser.get(), data, size, size == 0 ? 1 : 0);
      if (thrown)
        std::rethrow_exception(thrown);
      return status == XML_STATUS_OK;
    }

  private:
    static void
    guarded(void *self, const std::function<void(XmlParser &)> &work)
    {
      XmlParser &own = *static_cast<XmlParser *>(self);
      try
      {
        if (!own.thrown)
          work(own);
      }
      catch (...)
      {
        own.thrown = std::current_exception();
        XML_StopParser(own.parser.get(), XML_FALSE);
      }
    }

    void
    start(const char *name, const char **pairs)
    {
      constexpr int deepest = 100;
      if (++depth > deepest)
        XML_StopParser(parser.get(), XML_FALSE);
      Attributes attributes;
      for (; *pairs != nullptr; pairs += 2)
        attributes[without_prefix(pairs[0])] = pairs[1];
      text.clear();
      handlers.start(without_prefix(name), attributes);
    }

    void
    end(const char *name)
    {
      --depth;
      if (handlers.end)
        handlers.end(without_prefix(name), text);
      text.clear();
    }

    const Handlers &handlers;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser;
    std::exception_ptr thrown;
    std::string text;
    int depth = 0;
  };

  Workbook::Workbook(const std::filesystem::path &file)
    : file_name(file.string())
    , bytes(read_bytes(file, most_bytes))
  {
    if (bytes.starts_with("\xD0\xCF\x11\xE0"))
      fail("it has a password, or is of the old format .xls. Save it as a plain .xlsx");
    zip_source_t *source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    zip_t *opened = source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr;
    if (opened == nullptr)
    {
      zip_source_free(source);
      fail("it is no .xlsx workbook, or is damaged");
    }
    archive.reset(opened, zip_discard);

    std::string main_part = "xl/workbook.xml";
    for (const auto &[id, relationship] : relationships_of(""))
      if (relationship.type == "officeDocument")
        main_part = relationship.part;
    std::map<std::string, Relationship> related = relationships_of(main_part);
    parse(main_part, {[&](const std::string_view element, Attributes &attributes)
                      {
                        if (element != "sheet")
                          return;
                        names.push_back(tidied(std::string(attributes["name"])));
                        sheet_parts.push_back(related[std::string(attributes["id"])].part);
                      }});
    for (const auto &[id, relationship] : related)
      if (relationship.type == "sharedStrings")
        read_shared_texts(relationship.part);
  }

  const std::vector<std::string> &
  Workbook::sheet_names() const
  {
    return names;
  }

  std::vector<SheetRow>
  Workbook::rows_of(const std::size_t sheet)
  {
    std::vector<SheetRow> rows;
    SheetRow row{0, {}};
    unsigned int next_column = 0;
    std::string type;
    RichText value;
    bool has_formula = false;

    // Rows and cells need not say where they are. They then follow the ones before.
    const auto start = [&](const std::string_view element, Attributes &attributes)
    {
      value.start(element);
      has_formula = element == "f" || (has_formula && element != "c");
      if (element == "row")
      {
        row = {static_cast<unsigned int>(leading_integer(attributes["r"], row.number + 1)), {}};
        next_column = 0;
      }
      else if (element == "c")
      {
        next_column = 1 + (attributes["r"].empty() ? next_column : column_in(attributes["r"]));
        type = attributes["t"];
        value = {};
      }
    };
    const auto add_cell = [&]
    {
      std::string text = tidied(value.text);
      if (type == "s" && !text.empty())
      {
        const std::size_t index = leading_integer(text, shared_texts.size());
        if (index >= shared_texts.size())
          fail(fmt::format("the sheet {} refers to a text that is missing", names[sheet]));
        text = shared_texts[index];
        count_bytes(text.size());
      }
      const bool is_faulty = type == "e" || (has_formula && text.empty() && type != "str");
      if (is_faulty || !text.empty())
        row.cells.push_back({next_column - 1, std::move(text), is_faulty});
    };
    const auto end = [&](const std::string_view element, const std::string &text)
    {
      value.end(element, text);
      if (element == "v")
        value.text = text;
      else if (element == "c")
        add_cell();
      else if (element == "row" && !row.cells.empty())
      {
        std::ranges::stable_sort(row.cells, {}, &Cell::column);
        rows.push_back({row.number, std::exchange(row.cells, {})});
      }
    };
    parse(sheet_parts[sheet], {start, end});
    return rows;
  }

  void
  Workbook::parse(const std::string &part, const Handlers &handlers)
  {
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t *)> packed(
      zip_fopen(archive.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
    if (!packed)
      fail(fmt::format("it is no .xlsx workbook, or is damaged: its part \"{:.100}\" cannot be "
                       "opened",
                       part));

    // The archive may understate a size, so the bytes are counted as they come.
    XmlParser parser(handlers);
    std::vector<char> block(1 << 20);
    for (zip_int64_t size = 1; size > 0;)
    {
      size = zip_fread(packed.get(), block.data(), block.size());
      count_bytes(std::max<zip_int64_t>(size, 0));
      if (size < 0 || !parser.feed(block.data(), static_cast<int>(size)))
        fail(fmt::format("its part \"{:.100}\" is damaged", part));
    }
  }

  std::map<std::string, Workbook::Relationship>
  Workbook::relationships_of(const std::filesystem::path &part)
  {
    std::map<std::string, Relationship> found;
    const auto start = [&](const std::string_view element, Attributes &attributes)
    {
      const std::string_view type = attributes["Type"];
      const std::string_view target = attributes["Target"];
      if (element == "Relationship")
        found[std::string(attributes["Id"])] = {
          std::string(type.substr(type.rfind('/') + 1)),
          (part.parent_path() / target).lexically_normal().relative_path().string()};
    };
    parse((part.parent_path() / "_rels" / (part.filename().string() + ".rels")).string(), {start});
    return found;
  }

  void
  Workbook::read_shared_texts(const std::string &part)
  {
    RichText item;
    parse(part, {[&](const std::string_view element, Attributes &) { item.start(element); },
                 [&](const std::string_view element, const std::string &text)
                 {
                   item.end(element, text);
                   if (element != "si")
                     return;
                   count_bytes(sizeof(std::string));
                   shared_texts.push_back(tidied(std::exchange(item.text, {})));
                 }});
  }

  void
  Workbook::count_bytes(const std::size_t n_more)
  {
    if ((n_unpacked += n_more) > most_bytes)
      fail(fmt::format("it unpacks to more than the limit of {} MiB", most_bytes >> 20));
  }

  void
  Workbook::fail(const std::string &cause) const
  {
    throw InputError(fmt::format("cannot read \"{}\": {}.", file_name, cause));
  }
} // namespace Tenon::internal::saf
