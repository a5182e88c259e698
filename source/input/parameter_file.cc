#include <tenon/base/exceptions.h>
#include <tenon/input/parameter_file.h>

#include "base/parameters/quotation.h"
#include "base/text.h"
#include "base/text_file.h"
#include "input/loads_table.h"
#include "input/model_tables.h"
#include "input/recorded_parameters.h"
#include "input/saf/reader.h"

#include <fmt/format.h>

#include <sstream>

namespace Tenon
{
  using internal::canonical;
  using internal::collapse_spaces;
  using internal::trim;

  namespace
  {
    /// The limit on the depth of both includes and subsections.
    constexpr std::size_t deepest_nesting = 20;
    constexpr std::size_t most_includes = 10000;

    [[noreturn]] void
    fail(const Location &location, const std::string &cause)
    {
      throw InputError(
        internal::with_short_quotations(fmt::format("{}: {}", location.to_string(), cause)));
    }

    /// A comment starts at the first # that no backslash precedes.
    std::string
    without_comment(const std::string &line)
    {
      std::string text;
      for (const char c : line)
        if (c != '#')
          text += c;
        else if (text.ends_with('\\'))
          text.back() = c;
        else
          break;
      return trim(text);
    }

    /// Builds the tree of subsections from the text of a parameter file and of the files that it
    /// includes.
    class Parser
    {
    public:
      explicit Parser(Subsection &root)
        : open{&root}
      {
      }

      void
      parse(const std::string &text, const std::string &source, const std::size_t include_depth = 0)
      {
        if ((n_bytes += text.size()) > internal::most_text_bytes)
          fail({source},
               fmt::format("with its includes, the input is larger than the limit of {} MiB.",
                           internal::most_text_bytes >> 20));

        // Parameters that were recorded without Defaults come from version 0.1, and keep its
        // defaults.
        if (text.starts_with(internal::record_heading) &&
            text.find("\nsubsection Defaults") == std::string::npos)
          internal::keep_first_defaults(*open.back());
        const std::size_t outer = open.size();
        std::istringstream lines(text);
        unsigned int number = 0;
        for (std::string line; std::getline(lines, line);)
        {
          const Location location{source, ++number};
          std::string statement = without_comment(line);
          while (statement.ends_with('\\') && std::getline(lines, line))
          {
            statement.pop_back();
            statement += without_comment(line);
            ++number;
          }
          if (!statement.empty())
            parse_statement(statement, location, outer, include_depth);
        }
        if (open.size() > outer)
          fail(open.back()->location,
               fmt::format("the subsection \"{}\" has no \"end\".", open.back()->heading));
      }

    private:
      void
      parse_statement(const std::string &statement,
                      const Location &location,
                      const std::size_t outer,
                      const std::size_t include_depth)
      {
        const std::size_t word_end = std::min(statement.find_first_of(" \t"), statement.size());
        const std::string word = canonical(statement.substr(0, word_end));
        const std::string rest = trim(statement.substr(word_end));
        if (word == "set")
        {
          const std::size_t equals = rest.find('=');
          if (equals == std::string::npos)
            fail(location, "expected \"set Key = value\", but there is no \"=\".");
          open.back()->entries.push_back(
            {collapse_spaces(rest.substr(0, equals)), trim(rest.substr(equals + 1)), location});
        }
        else if (word == "subsection")
        {
          if (open.size() > deepest_nesting)
            fail(location, "subsections are nested too deeply. Is an \"end\" missing?");
          open.push_back(
            &open.back()->subsections.emplace_back(Subsection{collapse_spaces(rest), location}));
        }
        else if (word == "end" && rest.empty())
        {
          if (open.size() == outer)
            fail(location, "this \"end\" closes no subsection.");
          open.pop_back();
        }
        else if (word == "include")
          include(std::filesystem::path(location.source).parent_path() / rest, location,
                  include_depth + 1);
        else
          fail(location, fmt::format("expected \"set Key = value\", \"subsection Name\", \"end\" "
                                     "or \"include file\", but found \"{:.60}\".",
                                     statement));
      }

      void
      include(const std::filesystem::path &file, const Location &location, const std::size_t depth)
      {
        if (depth > deepest_nesting)
          fail(location, fmt::format("files are included too deeply, beyond the limit of {} "
                                     "levels. Does one include itself?",
                                     deepest_nesting));
        if (++n_includes > most_includes)
          fail(location, fmt::format("more than {} files are included.", most_includes));
        std::string text;
        try
        {
          text = internal::read_text_file(file);
        }
        catch (const InputError &error)
        {
          fail(location, error.what());
        }
        parse(text, file.string(), depth);
      }

      /// The subsections that have not ended yet, from the root inward.
      std::vector<Subsection *> open;
      std::size_t n_includes = 0;
      std::size_t n_bytes = 0;
    };

    /// Return whether two headings are the same. Letter case matters in the name, but not in the
    /// kind.
    bool
    same_heading(const std::string &a, const std::string &b)
    {
      const std::size_t name = std::min(a.find(' '), a.size());
      return canonical(a) == canonical(b) && a.size() == b.size() &&
             a.substr(name) == b.substr(name);
    }

    /// Remove the first heading from @p path and return its subsection, which is created if it is
    /// missing. Names may contain slashes, so the longest heading that exists is taken.
    Subsection &
    enter(Subsection &parent, std::string &path, const Location &location)
    {
      for (std::size_t slash = path.rfind('/'); slash != std::string::npos && slash > 0;
           slash = path.rfind('/', slash - 1))
        for (Subsection &child : parent.subsections)
          if (same_heading(child.heading, collapse_spaces(path.substr(0, slash))))
          {
            path.erase(0, slash + 1);
            return child;
          }
      const std::string heading = collapse_spaces(path.substr(0, path.find('/')));
      path.erase(0, path.find('/') + 1);
      return parent.subsections.emplace_back(Subsection{heading, location});
    }

    void
    remove_key(Subsection &subsection, const std::string &key)
    {
      std::erase_if(subsection.entries, [&](const Subsection::Entry &entry)
                    { return internal::bare(entry.key) == internal::bare(key); });
    }
  } // namespace

  Subsection
  read_parameter_file(const std::filesystem::path &file)
  {
    if (internal::saf::is_workbook(file))
      return internal::saf::read_workbook(file);
    return parse_parameters(internal::read_text_file(file), file.string());
  }

  Subsection
  parse_parameters(const std::string &text, const std::string &source)
  {
    Subsection root{"", {source}};
    Parser(root).parse(text, source);
    return root;
  }

  void
  override_parameter(Subsection &parameters, const std::string &assignment)
  {
    const Location location{fmt::format("--set \"{}\"", assignment)};
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos || assignment.find('\n') != std::string::npos)
      fail(location, "expected one line of the form \"Subsection/Key=value\".");

    std::string path = assignment.substr(0, equals);
    internal::unfold_loads_along(path, parameters);
    internal::unfold_table_along(path, parameters);
    Subsection *parent = nullptr;
    Subsection *subsection = &parameters;
    while (path.find('/') != std::string::npos)
    {
      parent = subsection;
      subsection = &enter(*parent, path, location);
    }

    // A subsection without a name may have been entered more than once.
    remove_key(*subsection, path);
    if (parent != nullptr)
      for (Subsection &sibling : parent->subsections)
        if (same_heading(sibling.heading, subsection->heading))
          remove_key(sibling, path);
    subsection->entries.push_back(
      {collapse_spaces(path), trim(assignment.substr(equals + 1)), location});
  }
} // namespace Tenon
