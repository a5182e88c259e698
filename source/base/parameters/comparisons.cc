#include <tenon/base/exceptions.h>

#include "base/parameters/comparisons.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace Tenon::internal
{
  namespace
  {
    /// Collects and rewrites the text inside one pair of brackets.
    class Level
    {
    public:
      void
      append(const std::string &text)
      {
        operands.back() += text;
      }

      void
      compare(const std::string &sign)
      {
        signs.push_back(sign);
        operands.emplace_back();
      }

      /// End the present chain at a @p separator, which is anything that binds more weakly than a
      /// comparison. Returns the rewritten text so far. The whole @p text serves for messages.
      const std::string &
      end_chain(const std::string &text, const std::string &separator)
      {
        const auto runs_one_way = [&](const std::string &sign)
        { return sign[0] == signs[0][0] && (sign[0] == '<' || sign[0] == '>'); };
        if (signs.size() > 1 && !std::ranges::all_of(signs, runs_one_way))
          throw InputError(fmt::format("\"{}\" chains comparisons that do not run one way. Join "
                                       "them with &&, as in a < b && b > c, or use brackets.",
                                       text));
        done += operands[0];
        for (std::size_t i = 0; i < signs.size(); ++i)
          done += (i > 0 ? "&&" + operands[i] : "") + signs[i] + operands[i + 1];

        // The middle operands of a chain are written twice, so nested chains grow exponentially.
        constexpr std::size_t most_growth = 100;
        if (done.size() > most_growth * text.size())
          throw InputError(fmt::format("\"{}\" nests chains of comparisons too deeply.", text));
        operands = {""};
        signs.clear();
        return done += separator;
      }

    private:
      std::string done;
      std::vector<std::string> operands = {""};
      std::vector<std::string> signs;
    };
  } // namespace

  std::string
  with_plain_comparisons(const std::string &text)
  {
    if (text.find_first_of("<>=") == std::string::npos)
      return text;
    std::vector<Level> levels(1);
    const auto close = [&](const std::string &bracket)
    {
      const std::string inner = levels.back().end_chain(text, bracket);
      levels.pop_back();
      levels.back().append("(" + inner);
    };
    for (std::size_t i = 0; i < text.size(); ++i)
    {
      const std::string one(1, text[i]);
      const std::string two = text.substr(i, 2);
      if (two == "<=" || two == ">=" || two == "==" || two == "!=")
        levels.back().compare(text.substr(i++, 2));
      else if (one == "<" || one == ">")
        levels.back().compare(one);
      else if (one == "=")
        throw InputError(fmt::format(
          "\"{}\" has a single \"=\". An expression assigns nothing; compare with ==, <= or >=.",
          text));
      else if (std::string_view(",?:&|").find(one) != std::string_view::npos)
        levels.back().end_chain(text, one);
      else if (one == "(")
        levels.emplace_back();
      else if (one == ")" && levels.size() > 1)
        close(one);
      else
        levels.back().append(one);
    }

    // Brackets that do not match are left for the parser to find.
    return levels.size() == 1 ? levels[0].end_chain(text, "") : text;
  }
} // namespace Tenon::internal
