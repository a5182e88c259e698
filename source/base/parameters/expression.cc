#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_values.h>

#include "base/parameters/commas.h"
#include "base/parameters/comparisons.h"
#include "base/parameters/expression.h"
#include "base/parameters/record_file.h"
#include "base/parameters/units.h"
#include "base/text.h"

#include <fmt/format.h>
#include <muParser.h>

#include <charconv>
#include <deque>
#include <mutex>
#include <numbers>
#include <span>
#include <utility>

namespace Tenon::internal
{
  namespace
  {
    thread_local std::optional<double> duration_of_expressions;

    bool
    is_in_name(const char c)
    {
      return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
    }

    bool
    mentions_load_factor(const std::string &text)
    {
      std::string word;
      for (const char c : text + ' ')
        if (is_in_name(c))
          word += c;
        else if (word == "t" || word == "lambda")
          return true;
        else
          word.clear();
      return false;
    }

    /// The function table(t, t0,v0, t1,v1, ...) of expressions. It is linear between its points,
    /// and constant beyond them. That of a record is zero there.
    class Table
    {
    public:
      /// @p pairs holds t0, v0, t1, v1 and so on.
      explicit Table(const std::span<const double> pairs, const bool is_record = false)
        : is_record(is_record)
      {
        if (pairs.size() < 4 || pairs.size() % 2 == 1)
          throw mu::ParserError(
            "table takes t, then two or more pairs of a load factor and a value");
        for (std::size_t i = 0; i < pairs.size(); i += 2)
        {
          if (i > 0 && !(pairs[i] > pairs[i - 2]))
            throw mu::ParserError(
              fmt::format("the load factors of a table must ascend, but point {} has {} after {}",
                          i / 2 + 1, pairs[i], pairs[i - 2]));
          places.push_back(pairs[i]);
          values.push_back(pairs[i + 1]);
        }
      }

      double
      operator()(const double t) const
      {
        last_argument = t;
        if (const double margin = 1e-12 * (places.back() - places.front());
            is_record && (t < places.front() - margin || t > places.back() + margin))
          return 0;
        const std::size_t i =
          std::lower_bound(places.begin() + 1, places.end() - 1, t) - places.begin();
        return std::lerp(values[i - 1], values[i],
                         std::clamp((t - places[i - 1]) / (places[i] - places[i - 1]), 0., 1.));
      }

      std::vector<double> places;

      /// From this, the expression learns at which times the table reaches its points.
      mutable double last_argument = 0;

    private:
      std::vector<double> values;
      bool is_record;
    };

    /// Return the place of the bracket that closes the one at @p open, or npos.
    std::size_t
    closing_bracket(const std::string &text, const std::size_t open)
    {
      int depth = 0;
      for (std::size_t i = open; i < text.size(); ++i)
        if (text[i] == '(')
          ++depth;
        else if (text[i] == ')' && --depth == 0)
          return i;
      return std::string::npos;
    }

    /// An expression that muparser evaluates, with Tenon's constants, tables and messages.
    class Expression
    {
    public:
      Expression()
      {
        parser.DefineConst("pi", std::numbers::pi);
        parser.DefineConst("Pi", std::numbers::pi);
        parser.DefineFun(
          "table",
          +[](const double *arguments, const int n) {
            return Table({arguments + 1, arguments + n})(arguments[0]);
          });
      }

      void
      allow_load_factor()
      {
        parser.DefineVar("t", &load_factor);
        parser.DefineVar("lambda", &load_factor);
      }

      void
      allow_section_point()
      {
        parser.DefineVar("zeta1", &zeta[0]);
        parser.DefineVar("zeta2", &zeta[1]);
      }

      dealii::Point<2> zeta;

      /// Parse @p text, and return its value at the present load factor.
      double
      read(const std::string &text)
      {
        try
        {
          const std::string plain = with_plain_comparisons(without_tables(without_records(text)));
          if (plain.size() >= mu::MaxLenExpression)
            throw InputError(
              fmt::format("\"{}\" is too long. An expression may have {} characters, "
                          "besides the points of its tables of the load factor.",
                          text, mu::MaxLenExpression - 1));
          parser.SetExpr(plain);
          int n_results = 0;
          const double *results = parser.Eval(n_results);
          if (n_results != 1)
            throw InputError(fmt::format(
              "\"{}\" is a list, where one number is expected. The decimal mark is a point, and "
              "thousands have no mark.",
              text));
          refuse_commas_in_numbers(without_record_names(text));
          return results[0];
        }
        catch (const mu::ParserError &error)
        {
          if (const std::string advice = advice_on_unit(text); !advice.empty())
            throw InputError(fmt::format("\"{}\" is not a number. {}", text, advice));
          throw InputError(fmt::format("\"{}\" is not a number or a valid expression ({}).{}", text,
                                       error.GetMsg(), advice_on(error)));
        }
      }

      double
      operator()(const double t)
      {
        load_factor = t;
        try
        {
          return parser.Eval();
        }
        catch (const mu::ParserError &)
        {
          return std::numeric_limits<double>::quiet_NaN();
        }
      }

      /// The times up to @p duration at which the expression may have a corner: where a table
      /// reaches its
      /// points, if its argument is linear in t, and at each number that the @p text compares with.
      std::vector<double>
      knots(const std::string &text, const double duration)
      {
        std::vector<double> all;
        for (const Table &table : tables)
        {
          const auto argument_at = [&](const double t)
          {
            (*this)(t);
            return table.last_argument;
          };
          const double start = argument_at(0);
          const double rate = (argument_at(duration) - start) / duration;
          for (const double place : table.places)
            all.insert(all.end(), {place, (place - start) / rate});
        }
        const bool compares = text.find_first_of("<>") != std::string::npos;
        for (const char *next = text.data(), *end = next + text.size(); compares && next < end;
             ++next)
          if (double number = 0; (next = std::from_chars(next, end, number).ptr, number != 0))
            all.push_back(number);
        std::erase_if(all, [](const double t) { return !std::isfinite(t); });
        std::ranges::sort(all);
        return all;
      }

    private:
      /// Define a table as a function, and return the start of a call of that.
      std::string
      call_of(Table table)
      {
        const std::string name = fmt::format("table_{}", tables.size());
        parser.DefineFunUserData(
          name, +[](void *own, const double t) { return (*static_cast<Table *>(own))(t); },
          &tables.emplace_back(std::move(table)));
        return name + '(';
      }

      /// Read the file of each record(t, "FILE"), and return the text with calls of their tables.
      std::string
      without_records(std::string text)
      {
        const std::string word = "record";
        for (std::size_t start = text.find(word); start != std::string::npos;
             start = text.find(word, start + 1))
        {
          const std::size_t open = text.find_first_not_of(' ', start + word.size());
          const std::size_t name = text.find('"', start);
          const std::size_t comma = text.rfind(',', name);
          const std::size_t end = name != std::string::npos ? text.find('"', name + 1) : name;
          if (end == std::string::npos || text[open] != '(' || comma == std::string::npos ||
              comma < open || !parser.GetVar().contains("t"))
            throw InputError(fmt::format("in \"{}\", expected record(t, \"FILE\"), with the name "
                                         "of the file in double quotes.",
                                         text));
          text.replace(start, end + 1 - start,
                       call_of(Table(read_record(text.substr(name + 1, end - name - 1)), true)) +
                         text.substr(open + 1, comma - open - 1));
        }
        return text;
      }

      static std::string
      advice_on(const mu::ParserError &error)
      {
        if (error.GetCode() == mu::ecUNEXPECTED_VAL)
          return " Is an operator or a comma missing? Thousands have no mark.";
        const std::string &token = error.GetToken();
        const std::string word(token.begin(), std::ranges::find_if_not(token, is_in_name));
        if (unit_named(word))
          return " Numbers have no units.";
        const std::string before =
          trim(std::string_view(error.GetExpr()).substr(0, error.GetPos()));
        const bool follows_number = !before.empty() && before.back() >= '0' && before.back() <= '9';
        return follows_number && !word.empty() ?
                 " Numbers have no units, and a product needs a *." :
                 "";
      }

      /**
       * muparser limits the length of an expression, which a long table would exceed. So each table
       * with constant points is defined as a function of its own, and the returned text calls that.
       */
      std::string
      without_tables(std::string text)
      {
        const std::string call = "table(";
        if (parser.GetVar().empty())
          return text;
        for (std::size_t start = text.find(call);
             start < static_cast<std::size_t>(mu::MaxLenExpression);
             start = text.find(call, start + 1))
        {
          const std::size_t first = start + call.size();
          const std::size_t end = closing_bracket(text, first - 1);
          if (end == std::string::npos)
            throw mu::ParserError("the bracket of a table is not closed");
          const std::vector<std::string> arguments = split(text.substr(first, end - first), ',');
          if ((start > 0 && is_in_name(text[start - 1])) || arguments.empty() ||
              std::any_of(arguments.begin() + 1, arguments.end(), mentions_load_factor))
            continue;
          std::vector<double> pairs(arguments.size() - 1);
          for (std::size_t i = 0; i < pairs.size(); ++i)
            parse_value(arguments[i + 1], pairs[i]);
          text.replace(start, end - start, call_of(Table(pairs)) + arguments[0]);
        }
        return text;
      }

      double load_factor = 0;
      std::deque<Table> tables;
      mu::Parser parser;
    };
  } // namespace

  double
  evaluate_expression(const std::string &text)
  {
    // The parser is kept, because it is slow to set up.
    thread_local Expression expression;
    return expression.read(text);
  }

  Schedule
  schedule_from(const std::string &text)
  {
    if (!mentions_load_factor(text))
    {
      double final_value = 0;
      parse_value(text, final_value);
      return final_value;
    }

    // Thousands of joints may have the same load, so each text is parsed and sampled only once. A
    // file may have changed, though.
    thread_local std::map<std::pair<std::string, std::optional<double>>, Schedule> known;
    const std::optional<double> duration = duration_of_expressions;
    if (const auto found = known.find({text, duration});
        found != known.end() && records_in(text).empty())
      return found->second;

    const auto expression = std::make_shared<Expression>();
    expression->allow_load_factor();
    expression->read(text);
    const auto function = [expression](const double t) { return (*expression)(t); };
    return known[{text, duration}] =
             duration ? Schedule(function, text, *duration, expression->knots(text, *duration)) :
                        Schedule(function, text);
  }

  TimeSpan::TimeSpan(const std::optional<double> duration)
    : outer(std::exchange(duration_of_expressions, duration))
  {
  }

  TimeSpan::~TimeSpan()
  {
    duration_of_expressions = outer;
  }

  std::function<double(const dealii::Point<2> &)>
  section_function_from(const std::string &text)
  {
    const auto expression = std::make_shared<Expression>();
    expression->allow_section_point();
    expression->read(text);
    return [expression, text, mutex = std::make_shared<std::mutex>()](const dealii::Point<2> &zeta)
    {
      const std::lock_guard lock(*mutex);
      expression->zeta = zeta;
      const double value = (*expression)(0);
      if (!std::isfinite(value))
        throw InputError(fmt::format("\"{}\" is not finite at the point ({:.4g}, {:.4g}) of the "
                                     "section.",
                                     text, zeta[0], zeta[1]));
      return value;
    };
  }
} // namespace Tenon::internal

namespace Tenon
{
  VectorSchedule
  vector_of_time(const std::string &text, const double duration)
  {
    const internal::TimeSpan span(duration);
    VectorSchedule vector;
    internal::parse_value(text, vector);
    return vector;
  }

  std::function<double(double)>
  function_of_t(const std::string &text)
  {
    const auto expression = std::make_shared<internal::Expression>();
    expression->allow_load_factor();
    expression->read(text);
    return [expression](const double t) { return (*expression)(t); };
  }
} // namespace Tenon
