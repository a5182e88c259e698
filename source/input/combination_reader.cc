#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "input/combination_reader.h"
#include "model/load_cases.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  CombinationReader::CombinationReader(Model &model)
    : model(model)
  {
  }

  void
  CombinationReader::declare_parameters(ParameterSet &parameters)
  {
    parameters.add_named_subsections(
      "Combination",
      "Load cases that act together, and are analysed by themselves. Without any, each case is "
      "one.",
      std::bind_front(&CombinationReader::declare_combination, this));
    parameters.before_further_subsections(
      [this]
      {
        if (model.combinations.empty())
          for (const std::string &name : cases())
            model.combinations.push_back({name, {{name, 1}}});
      });
  }

  void
  CombinationReader::declare_combination(const std::string &name, ParameterSet &keys)
  {
    const auto combination = std::make_shared<Combination>(Combination{name});
    const auto print = [combination]
    {
      std::vector<std::string> terms;
      for (const auto &[load_case, factor] : combination->factors)
        terms.push_back(fmt::format("{}: {}", load_case, factor));
      return join(terms, terms.size());
    };
    keys
      .add_custom(
        "Factors", "The cases with their factors, as in dead: 1.35, snow: 1.5.",
        [this, combination](const std::string &text) { parse_factors(text, *combination); }, print)
      .required();
    keys.after_reading([this, combination] { model.combinations.push_back(*combination); });
  }

  void
  CombinationReader::parse_factors(const std::string &text, Combination &combination)
  {
    for (const std::string &term : split(text, ','))
    {
      const std::size_t colon = term.rfind(':');
      if (colon == std::string::npos || colon + 1 == term.size())
        throw InputError(
          fmt::format("expected a case and its factor, as in \"dead: 1.35\", but found \"{}\". "
                      "Commas part the cases, and the decimal mark is a point.",
                      term));
      const std::string name = collapse_spaces(term.substr(0, colon));
      require_case("Factors", name, cases());
      if (std::ranges::any_of(combination.factors,
                              [&](const auto &earlier) { return earlier.first == name; }))
        throw InputError(fmt::format("the case \"{}\" is listed twice.", name));
      parse_value(trim(term.substr(colon + 1)), combination.factors.emplace_back(name, 0).second);
    }
  }

  const std::vector<std::string> &
  CombinationReader::cases()
  {
    if (!known_cases)
      known_cases = LoadSet::of(model).cases();
    return *known_cases;
  }
} // namespace Tenon::internal
