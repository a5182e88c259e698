#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/parameters/commas.h"
#include "base/parameters/quotation.h"
#include "base/parameters/record_file.h"
#include "base/text.h"

#include <fmt/format.h>

#include <list>
#include <unordered_map>

namespace Tenon
{
  namespace
  {
    /// A subsection of the input, with the name that follows the kind in its heading.
    struct Found
    {
      std::string name;
      const Subsection *contents;
    };

    bool
    is_override(const Location &location)
    {
      return location.source.starts_with("--set");
    }

    /// An override that misspells the name of a part creates a new part, which then lacks its
    /// required keys. Return a sentence that says so, if that is how @p part came about.
    std::string
    hint_at_misspelling(const Found &part, const std::vector<Found> &all)
    {
      std::vector<std::string> in_files;
      for (const Found &other : all)
        if (other.contents->location.line > 0)
          in_files.push_back(other.name);
      if (!is_override(part.contents->location) || part.name.empty())
        return "";
      return fmt::format(
        " The model has no \"{}\", so --set makes a new one. Letter case matters in names.{}",
        part.contents->heading,
        in_files.empty() ? "" : " " + internal::suggest(part.name, in_files));
    }
  } // namespace

  void
  Parameter::assign(const std::string &text) const
  {
    if (is_required && text.empty())
      throw InputError("a value is missing.");
    parse(text);
    if (bounds.empty())
      return;

    std::vector<double> numbers;
    internal::parse_value(text, numbers);
    for (const double number : numbers)
      for (const Bound &bound : bounds)
        if (!bound.holds(number))
          throw InputError(fmt::format("must be {}, but is {}.", bound.wording, number));
  }

  void
  ParameterSet::fail(const Location &location, const std::string &cause) const
  {
    std::string place;
    for (const std::string &part : {location.to_string(), path})
      if (!part.empty())
        place += part + ": ";
    throw InputError(internal::with_short_quotations(place) +
                     internal::with_short_quotations(cause));
  }

  void
  ParameterSet::read_value(const Parameter &parameter, const Subsection &input) const
  {
    const Subsection::Entry *entry = input.find(parameter.key);
    if (entry == nullptr && parameter.is_required)
      fail(input.location, fmt::format("\"{}\" is not set. {}", parameter.key, parameter.help));
    try
    {
      if (entry != nullptr)
        parameter.assign(parameter.is_path ?
                           entry->location.resolve(entry->value) :
                           internal::with_absolute_records(entry->value, entry->location));
      else if (parameter.plugins != nullptr)
        parameter.assign(parameter.print());
    }
    catch (const InputError &error)
    {
      fail(input.location_of(parameter.key), fmt::format("{}: {}", parameter.key, error.what()));
    }
  }

  bool
  ParameterSet::knows(const std::string &word, const bool is_subsection) const
  {
    const std::string wanted = internal::bare(word);
    return is_subsection ? std::ranges::any_of(subsection_kinds, [&](const SubsectionKind &kind)
                                               { return internal::bare(kind.kind) == wanted; }) :
                           std::ranges::any_of(parameters, [&](const Parameter &parameter)
                                               { return internal::bare(parameter.key) == wanted; });
  }

  std::vector<std::string>
  ParameterSet::plugins_that_know(const Parameter &selector,
                                  const std::string &word,
                                  const bool is_subsection)
  {
    std::vector<std::string> names;
    if (selector.plugins != nullptr)
      for (const auto &[name, entry] : *selector.plugins)
      {
        const std::shared_ptr<Plugin> plugin = entry.create();
        ParameterSet own;
        plugin->declare_parameters(own);
        if (own.knows(word, is_subsection))
          names.push_back(name);
      }
    return names;
  }

  std::string
  ParameterSet::explain_unknown(const std::string &name,
                                const bool is_subsection,
                                const std::vector<std::string> &valid) const
  {
    const std::string word = is_subsection ? name.substr(0, name.find(' ')) : name;
    for (const Parameter &selector : parameters)
      if (const auto owners = plugins_that_know(selector, word, is_subsection); !owners.empty())
        return fmt::format("\"{}\" has no effect with {} = {}; it belongs to: {}. Remove it.", name,
                           selector.key, selector.print(), internal::join(owners));

    std::vector<std::string> homes;
    for (const SubsectionKind &kind : subsection_kinds)
    {
      ParameterSet inner;
      kind.declare("NAME", inner);
      if (inner.knows(word, is_subsection) ||
          std::ranges::any_of(inner.parameters,
                              [&](const Parameter &selector) {
                                return !plugins_that_know(selector, word, is_subsection).empty();
                              }))
        homes.push_back(kind.kind);
    }
    return fmt::format("unknown {} \"{}\". {}", is_subsection ? "subsection" : "key", name,
                       homes.empty() ?
                         internal::suggest(word, valid) :
                         fmt::format("It belongs in a subsection {}.", fmt::join(homes, " or ")));
  }

  bool
  ParameterSet::passes_over(const std::string &name,
                            const bool is_subsection,
                            const Location &location,
                            const Subsection &input)
  {
    // An override can choose another plugin, but cannot remove the file's keys for the old one.
    const std::string word = is_subsection ? name.substr(0, name.find(' ')) : name;
    const auto selector =
      std::ranges::find_if(parameters,
                           [&](const Parameter &parameter)
                           {
                             return is_override(input.location_of(parameter.key)) &&
                                    !plugins_that_know(parameter, word, is_subsection).empty();
                           });
    if (selector == parameters.end() || is_override(location))
      return false;
    passed_over.push_back(fmt::format("{}: \"{}\" has no effect with {} = {}.",
                                      location.to_string(), name, selector->key,
                                      selector->print()));
    return true;
  }

  void
  ParameterSet::refuse_unknown_keys(const Subsection &input)
  {
    std::vector<std::string> keys;
    std::unordered_map<std::string, const Subsection::Entry *> first_setting;
    for (const Parameter &parameter : parameters)
    {
      keys.push_back(parameter.key);
      first_setting[internal::bare(parameter.key)] = nullptr;
    }

    for (const Subsection::Entry &entry : input.entries)
    {
      const auto known = first_setting.find(internal::bare(entry.key));
      if (known == first_setting.end() && passes_over(entry.key, false, entry.location, input))
        continue;
      if (known == first_setting.end())
        fail(entry.location, explain_unknown(entry.key, false, keys));
      if (const Subsection::Entry *first = std::exchange(known->second, &entry))
        fail(entry.location, fmt::format("\"{}\" is set twice, first at {}. Remove one.", entry.key,
                                         first->location.to_string()));
    }
  }

  std::vector<Subsection>
  ParameterSet::read_subsections(const Subsection &input)
  {
    std::vector<std::string> kinds;
    std::vector<std::vector<Found>> found(subsection_kinds.size());

    // The input can be large, so only the subsections that have to be changed are copied.
    std::vector<Subsection> unnamed(subsection_kinds.size());
    std::list<Subsection> renamed;
    for (const SubsectionKind &kind : subsection_kinds)
    {
      if (!kind.is_named)
        found[kinds.size()].push_back({"", &(unnamed[kinds.size()] = {kind.kind, input.location})});
      kinds.push_back(kind.kind);
    }

    std::unordered_map<std::string, const Location *> first_use;
    for (const Subsection &subsection : input.subsections)
    {
      const std::string heading = internal::collapse_spaces(subsection.heading);
      const std::string word = heading.substr(0, heading.find(' '));
      const std::string name = internal::trim(heading.substr(word.size()));
      const auto k = static_cast<std::size_t>(
        std::ranges::find(kinds, internal::bare(word), internal::bare) - kinds.begin());
      if (k == kinds.size() && passes_over(heading, true, subsection.location, input))
        continue;
      if (k == kinds.size())
        fail(subsection.location, explain_unknown(heading, true, kinds));
      if (name.empty() == subsection_kinds[k].is_named)
        fail(subsection.location, fmt::format("a subsection {} {} name.", kinds[k],
                                              name.empty() ? "needs a" : "takes no"));

      if (name.empty())
      {
        // As in deal.II, such a subsection may be entered several times.
        Subsection &merged = unnamed[k];
        merged.location = subsection.location;
        std::ranges::copy(subsection.entries, std::back_inserter(merged.entries));
        std::ranges::copy(subsection.subsections, std::back_inserter(merged.subsections));
        continue;
      }
      const std::string tidy = kinds[k] + " " + name;
      const bool is_tidy = subsection.heading == tidy;
      if (!is_tidy)
        renamed.emplace_back(subsection).heading = tidy;
      found[k].push_back({name, is_tidy ? &subsection : &renamed.back()});
      if (const auto [first, is_new] = first_use.emplace(tidy, &subsection.location); !is_new)
        fail(subsection.location,
             fmt::format("the name in \"{}\" is given twice, first at {}. Rename one.", tidy,
                         first->second->to_string()));
    }

    std::vector<Subsection> used;
    for (std::size_t k = 0; k < kinds.size(); ++k)
    {
      for (const Found &subsection : found[k])
      {
        ParameterSet inner;
        inner.path = path;
        subsection_kinds[k].declare(subsection.name, inner);
        try
        {
          used.push_back(inner.read(*subsection.contents));
          std::ranges::move(inner.passed_over, std::back_inserter(passed_over));
        }
        catch (const InputError &error)
        {
          const bool lacks_key =
            std::string_view(error.what()).find("is not set") != std::string::npos;
          throw InputError(error.what() +
                           (lacks_key ? hint_at_misspelling(subsection, found[k]) : ""));
        }
      }
      if (subsection_kinds[k].afterwards)
        subsection_kinds[k].afterwards();
    }
    return used;
  }

  const std::vector<std::string> &
  ParameterSet::warnings() const
  {
    return passed_over;
  }

  Subsection
  ParameterSet::read(const Subsection &input)
  {
    if (completion)
    {
      Subsection whole = input;
      std::exchange(completion, {})(whole);
      return read(whole);
    }
    path += (path.empty() || input.heading.empty() ? "" : " / ") + input.heading;

    // Keys that select plugins are read first, since each plugin appends its own keys to the list.
    std::size_t next = 0;
    while (next < parameters.size())
      if (const Parameter &parameter = parameters[next++]; parameter.plugins != nullptr)
        read_value(parameter, input);
    refuse_unknown_keys(input);
    for (const Parameter &parameter : parameters)
      if (parameter.plugins == nullptr)
        read_value(parameter, input);
    for (const Subsection::Entry &entry : input.entries)
      if (const std::string doubt = internal::doubt_about_commas(entry.value); !doubt.empty())
        passed_over.push_back(internal::with_short_quotations(
          fmt::format("{}: {}: {}", entry.location.to_string(), entry.key, doubt)));

    Subsection used{input.heading, input.location, {}, read_subsections(input)};
    try
    {
      for (const auto &action : actions)
        action();
    }
    catch (const ValueError &error)
    {
      fail(input.location_of(error.key), fmt::format("{}: {}", error.key, error.what()));
    }
    catch (const InputError &error)
    {
      fail(input.location, error.what());
    }

    for (const Parameter &parameter : parameters)
    {
      const Subsection::Entry *given = input.find(parameter.key);
      if (std::string value = parameter.print(); !value.empty() || given != nullptr)
        used.entries.push_back(
          {parameter.key, std::move(value), given != nullptr ? given->location : Location()});
    }
    used.entries.shrink_to_fit();
    return used;
  }
} // namespace Tenon
