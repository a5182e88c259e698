#include "section/shapes/catalogue/profile_name.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <charconv>

namespace Tenon::internal
{
  namespace
  {
    /// Sort the characters of a name into its letters and its numbers, and drop what parts them.
    ProfileName
    letters_and_numbers_in(std::string text)
    {
      boost::to_upper(text, std::locale::classic());
      boost::replace_all(text, ",", ".");

      // Text from a document may have a multiplication sign, a no-break space or a dash.
      for (const char *separator : {"X", "*", "\u00D7", "-", "_", "\t", "\u00A0", "\u2013"})
        boost::replace_all(text, separator, " ");

      ProfileName name;
      const char *const end = text.data() + text.size();
      for (const char *next = text.data(); next != end;)
        if (*next >= '0' && *next <= '9')
          next =
            std::from_chars(next, end, name.numbers.emplace_back(), std::chars_format::fixed).ptr;
        else if (const char letter = *next++; letter != ' ')
          name.series += letter;
      return name;
    }

    /// Move the letters that say how a hollow section is made from the series to the finish.
    void
    separate_finish(ProfileName &name)
    {
      using enum ProfileName::Finish;
      for (const std::string series : {"SHS", "RHS", "CHS"})
        for (const auto &[word, finish] :
             {std::pair("HOTFINISHED", hot), std::pair("HOT", hot), std::pair("HF", hot),
              std::pair("COLDFORMED", cold), std::pair("COLD", cold), std::pair("CF", cold)})
          if (name.series == series + word || name.series == word + series)
          {
            name.series = series;

            // A circular tube has no corners, so it has one shape however it is made.
            name.finish = series == "CHS" ? hot : finish;
            return;
          }
    }
  } // namespace

  ProfileName
  ProfileName::parse(const std::string &text)
  {
    ProfileName name = letters_and_numbers_in(text);
    separate_finish(name);
    std::vector<double> &sizes = name.numbers;
    if (sizes.size() == 2 && (name.series == "SHS" || name.series == "L"))
      sizes = {sizes[0], sizes[0], sizes[1]};
    if (sizes.size() == 3 && name.series == "RHS" && sizes[0] == sizes[1])
      name.series = "SHS";
    return name;
  }

  std::string
  ProfileName::to_string() const
  {
    const bool is_square = series == "SHS" && numbers.size() == 3;
    std::string text = fmt::format(
      "{} {:g}", series, fmt::join(numbers.begin() + (is_square ? 1 : 0), numbers.end(), "x"));
    if (series == "SHS" || series == "RHS")
      text += finish == Finish::hot ? " hot-finished" : " cold-formed";
    return text;
  }
} // namespace Tenon::internal
