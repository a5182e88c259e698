#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_values.h>

#include "base/expression.h"

#include <fmt/format.h>
#include <muParser.h>

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// table(t, t0, v0, t1, v1, ...): straight between the points, and constant beyond them.
    double
    interpolate_table(const double *arguments, const int n)
    {
      if (n < 5 || n % 2 == 0)
        throw mu::ParserError("table takes t, then two or more pairs of a load factor and a value");
      double value = arguments[2];
      for (int i = 3; i < n; i += 2)
      {
        if (!(arguments[i] > arguments[i - 2]))
          throw mu::ParserError("the load factors of a table must ascend");
        if (arguments[0] > arguments[i - 2])
          value = std::lerp(
            arguments[i - 1], arguments[i + 1],
            std::min(1., (arguments[0] - arguments[i - 2]) / (arguments[i] - arguments[i - 2])));
      }
      return value;
    }

    class Expression
    {
    public:
      Expression()
      {
        parser.DefineConst("pi", std::numbers::pi);
        parser.DefineConst("Pi", std::numbers::pi);
        parser.DefineFun("table", interpolate_table);
      }

      void
      allow_load_factor()
      {
        parser.DefineVar("t", &load_factor);
        parser.DefineVar("lambda", &load_factor);
      }

      /// Returns the value at the present load factor.
      double
      read(const std::string &text)
      {
        try
        {
          parser.SetExpr(text);
          int n_results = 0;
          const double *results = parser.Eval(n_results);
          if (n_results != 1)
            throw InputError(fmt::format(
              "\"{}\" is a list, where one number is expected. The decimal mark is a point.",
              text));
          return results[0];
        }
        catch (const mu::ParserError &error)
        {
          throw InputError(fmt::format("\"{}\" is not a number or a valid expression ({}).", text,
                                       error.GetMsg()));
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

    private:
      double load_factor = 0;
      mu::Parser parser;
    };

    bool
    mentions_load_factor(const std::string &text)
    {
      std::string word;
      for (const char c : text + ' ')
        if (std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_')
          word += c;
        else if (word == "t" || word == "lambda")
          return true;
        else
          word.clear();
      return false;
    }
  } // namespace

  double
  evaluate_expression(const std::string &text)
  {
    // A parser is slow to set up.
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

    // Thousands of joints may have the same load.
    thread_local std::map<std::string, Schedule> known;
    if (!known.contains(text))
    {
      const auto expression = std::make_shared<Expression>();
      expression->allow_load_factor();
      expression->read(text);
      known.emplace(text,
                    Schedule([expression](const double t) { return (*expression)(t); }, text));
    }
    return known.at(text);
  }
} // namespace Tenon::internal
