#include "base/text.h"
#include "input/saf/load_cases.h"
#include "input/saf/writing.h"

namespace Tenon::internal::saf
{
  namespace
  {
    /// The most combinations that one of the type Envelope is expanded to.
    constexpr std::size_t most_choices = 256;

    /// Commas part the cases in a list of factors, unless they stand in brackets.
    std::string
    as_case_name(std::string name)
    {
      if (split(name + ",.", ',').size() != 2 || name.find(',') != std::string::npos)
        for (char &c : name)
          c = c == ',' ? ';' : c == '(' ? '[' : c == ')' ? ']' : c;
      return name;
    }

    bool
    acts(const LoadCase &load_case)
    {
      return load_case.has_weight || load_case.has_loads || load_case.has_motions;
    }
  } // namespace

  LoadCases::LoadCases(Book &book)
    : book(book)
  {
    for (const Row &row : book.rows("StructuralLoadGroup"))
      groups.add(row, row.name(), &row);
    std::set<std::string> names;
    for (const Row &row : book.rows("StructuralLoadCase"))
    {
      const LoadCase &added =
        cases.add(row, row.name(),
                  {row, as_case_name(row.name()), bare(row.text("Load type")) == "selfweight"});
      if (!names.insert(added.name).second)
        row.fail("its name differs from another only in commas or brackets. Rename it.");
    }
  }

  LoadCase &
  LoadCases::of(const Row &load) const
  {
    return cases.find(load, "Load case");
  }

  bool
  LoadCases::have_weight() const
  {
    return std::ranges::any_of(cases.all, &LoadCase::has_weight);
  }

  void
  LoadCases::plan()
  {
    for (const Row &row : book.rows("StructuralLoadCombination"))
      plan_combination(row);
    const bool has_only_cases = combinations.size() == solved_alone.size();
    for (const auto &load_case : cases.all)
      if (!acts(*load_case))
        book.notes.add("these load cases have no loads in the workbook, and are left out",
                       load_case->name);
      else if (has_only_cases)
        plan_alone(*load_case);
  }

  LoadCases::Factors
  LoadCases::factors_in(const Row &row) const
  {
    Factors factors;
    const bool is_by_standard = bare(row.text("Category")).starts_with("according");
    for (const unsigned int index : row.filled("Load factor"))
      if (!row.has(fmt::format("Load case name {}", index)) &&
          row.number(fmt::format("Load factor {}", index), in::ratio) != 0)
        book.notes.add("these combinations have a factor that names no load case",
                       row.description());
    for (const unsigned int index : row.filled("Load case name"))
    {
      const LoadCase &load_case = cases.find(row, fmt::format("Load case name {}", index));
      const double factor = is_by_standard ?
                              1 :
                              row.number(fmt::format("Load factor {}", index), in::ratio) *
                                row.number_or(fmt::format("Multiplier {}", index), in::ratio, 1);
      const auto known = std::ranges::find(factors, &load_case, &Factors::value_type::first);
      if (known != factors.end())
        known->second += factor;
      else if (acts(load_case))
        factors.emplace_back(&load_case, factor);
    }
    return factors;
  }

  void
  LoadCases::plan_combination(const Row &row)
  {
    const Factors factors = factors_in(row);
    const auto plan_cases = [&](const std::string &cause)
    {
      book.notes.add(cause + ", and are not expanded. Each of their load cases is solved by itself",
                     row.description());
      for (const auto &[load_case, factor] : factors)
        plan_alone(*load_case);
    };
    if (bare(row.text("Category")).starts_with("according"))
      return plan_cases("these combinations only name a national standard");
    if (factors.empty())
      return book.notes.add("these combinations have no loads, and are left out",
                            row.description());

    const std::string type = row.choice("Type", {"Linear", "Nonlinear", "Envelope"}, "Linear");
    if (type == "Nonlinear")
      book.notes.add("a workbook is solved to first order unless the Type of the Analysis is set "
                     "to static, also in these nonlinear combinations",
                     row.description());
    const std::vector<Factors> choices =
      type == "Envelope" ? choices_from(factors) : std::vector(1, factors);
    if (choices.empty())
      return plan_cases(
        fmt::format("these envelopes have more than {} combinations", most_choices));
    for (std::size_t i = 0; i < choices.size(); ++i)
      combinations.push_back(
        {choices.size() > 1 ? fmt::format("{} ({})", row.name(), i + 1) : row.name(),
         row.location(), choices[i]});
  }

  void
  LoadCases::plan_alone(const LoadCase &load_case)
  {
    if (solved_alone.insert(&load_case).second)
      combinations.push_back({load_case.name, load_case.row.location(), {{&load_case, 1}}});
  }

  std::vector<LoadCases::Factors>
  LoadCases::choices_from(const Factors &factors) const
  {
    // Permanent cases always act. Each other one may act or not, unless its group says that it
    // excludes the others there, or that they act together.
    std::vector<Factors> choices(1);
    std::vector<std::vector<Factors>> alternatives;
    std::map<const Row *, std::size_t> index_of_group;
    for (const auto &term : factors)
    {
      const Row &row = term.first->row;
      if (row.choice("Action type", {"Permanent", "Variable", "Accidental"}) == "Permanent")
      {
        choices[0].push_back(term);
        continue;
      }
      const Row *group = groups.find(row, "Load group");
      const std::string relation = group->choice("Relation", {"Standard", "Exclusive", "Together"});
      const auto [known, is_new] =
        index_of_group.try_emplace(relation == "Standard" ? &row : group, alternatives.size());
      if (is_new)
        alternatives.emplace_back();
      std::vector<Factors> &options = alternatives[known->second];
      if (is_new || relation == "Exclusive")
        options.emplace_back();
      options.back().push_back(term);
    }

    for (const std::vector<Factors> &options : alternatives)
    {
      const std::size_t n_without = choices.size();
      if (n_without * (options.size() + 1) > most_choices)
        return {};
      for (const Factors &option : options)
        for (std::size_t i = 0; i < n_without; ++i)
        {
          Factors with = choices[i];
          with.insert(with.end(), option.begin(), option.end());
          choices.push_back(std::move(with));
        }
    }
    std::erase(choices, Factors());
    return choices;
  }

  double
  LoadCases::constant_factor(const Row &motion) const
  {
    const LoadCase *own = &of(motion);
    std::set<double> found;
    for (const Combination &combination : combinations)
    {
      const auto term = std::ranges::find(combination.factors, own, &Factors::value_type::first);
      found.insert(term != combination.factors.end() ? term->second : 0);
    }
    if (found.size() != 1 || found.contains(0))
      motion.fail("Load case", "Tenon moves a support alike in all that it solves, so this case "
                               "must be the only one, or have one factor in every combination.");
    return *found.begin();
  }

  void
  LoadCases::write(Subsection &model) const
  {
    // The weight has one case in Tenon. If several have it here, it gets a case of its own.
    std::string weight_case;
    const auto first = std::ranges::find_if(cases.all, &LoadCase::has_weight);
    const bool is_weight_shared = std::ranges::count_if(cases.all, &LoadCase::has_weight) > 1;
    if (first != cases.all.end())
    {
      weight_case = is_weight_shared ? "self weight" : (*first)->name;
      while (is_weight_shared && cases.contains(weight_case))
        weight_case += '\'';
      set(model, "Gravity", Vector3(-in::gravity * book.vertical));
      set(model, "Gravity case", weight_case);
    }
    const auto loaded = std::ranges::find_if(cases.all, &LoadCase::has_loads);
    const std::string any_case = loaded != cases.all.end() ? (*loaded)->name : weight_case;
    if (any_case.empty())
      return;

    for (const Combination &combination : combinations)
    {
      std::vector<std::string> terms;
      double weight = 0;
      for (const auto &[load_case, factor] : combination.factors)
      {
        if (load_case->has_loads || (load_case->has_weight && !is_weight_shared))
          terms.push_back(load_case->name + ": " + as_text(factor));
        weight += load_case->has_weight && is_weight_shared ? factor : 0;
      }
      if (weight != 0)
        terms.push_back(weight_case + ": " + as_text(weight));

      // A combination that only moves supports still has to name a case.
      if (terms.empty())
        terms.push_back(any_case + ": 0");
      set(add_part(model, "Combination", combination.name, combination.location), "Factors", terms);
    }
  }
} // namespace Tenon::internal::saf
