// This file declares and describes keys. The code that reads them is in parameter_reading.cc.

#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/parameters/components.h"
#include "base/text.h"

#include <fmt/format.h>

#include <sstream>

namespace Tenon
{
  namespace
  {
    /// Return the items of a list. Spaces or semicolons serve as commas between words that each
    /// are a choice, letter for letter, so that "u1 - u3" is not taken for two items.
    std::vector<std::string>
    items_of_list(const std::string &text, const std::vector<std::string> &names)
    {
      const auto is_choice = [&](const std::string &word)
      {
        return std::ranges::count(names, internal::canonical(word), internal::canonical) > 0 ||
               !internal::components_called(word, names).empty();
      };
      std::vector<std::string> items;
      for (const std::string &piece : internal::split(text, ','))
      {
        std::string spaced = piece;
        std::ranges::replace(spaced, ';', ' ');
        const std::vector<std::string> words =
          internal::split(internal::collapse_spaces(spaced), ' ');
        if (words.size() > 1 && !is_choice(piece) && std::ranges::all_of(words, is_choice))
          items.insert(items.end(), words.begin(), words.end());
        else
          items.push_back(piece);
      }
      return items;
    }

    std::string
    list_of_several(const std::vector<std::string> &names)
    {
      return fmt::format(" Any of {}; or all, or none.{}", internal::join(names),
                         internal::components_called("pinned", names).empty() ?
                           "" :
                           " Also x, y, z for the translations, pinned for all three, and fixed "
                           "for all six.");
    }

    std::string
    print_several(const std::vector<std::string> &chosen)
    {
      return chosen.empty() ? "none" : internal::join(chosen, chosen.size());
    }

    void
    print_comment(std::ostream &out, const std::string &indent, const std::string &text)
    {
      constexpr std::size_t width = 96;
      std::istringstream words(text);
      std::string line = indent + "#";
      for (std::string word; words >> word; line += " " + word)
        if (line.size() + word.size() >= width)
        {
          out << line << '\n';
          line = indent + "#";
        }
      out << line << '\n';
    }
  } // namespace

  Parameter &
  Parameter::required()
  {
    is_required = true;
    return *this;
  }

  Parameter &
  Parameter::path()
  {
    is_path = true;
    return *this;
  }

  Parameter &
  Parameter::above(const double bound)
  {
    bounds.push_back({fmt::format("greater than {}", bound), [=](double x) { return x > bound; }});
    return *this;
  }

  Parameter &
  Parameter::below(const double bound)
  {
    bounds.push_back({fmt::format("less than {}", bound), [=](double x) { return x < bound; }});
    return *this;
  }

  Parameter &
  Parameter::at_least(const double bound)
  {
    bounds.push_back({fmt::format("at least {}", bound), [=](double x) { return x >= bound; }});
    return *this;
  }

  Parameter &
  Parameter::at_most(const double bound)
  {
    bounds.push_back({fmt::format("at most {}", bound), [=](double x) { return x <= bound; }});
    return *this;
  }

  Parameter &
  ParameterSet::add_custom(const std::string &key,
                           const std::string &help,
                           std::function<void(const std::string &)> parse,
                           std::function<std::string()> print)
  {
    for (const Parameter &other : parameters)
      if (other.key == key)
        throw Error(fmt::format("The key \"{}\" is declared twice in one subsection.", key));

    Parameter &parameter = parameters.emplace_back();
    parameter.key = key;
    parameter.help = help;
    parameter.parse = std::move(parse);
    parameter.print = std::move(print);
    return parameter;
  }

  Parameter &
  ParameterSet::add_flags(const std::string &key,
                          const std::span<bool> flags,
                          const std::vector<std::string> &names,
                          const std::string &help)
  {
    Assert(flags.size() >= names.size(), dealii::ExcMessage("Each name needs a flag."));
    const auto parse = [flags, names](const std::string &text)
    {
      const std::vector<std::string> chosen = choose_several(text, names);
      for (std::size_t i = 0; i < names.size(); ++i)
        flags[i] = std::ranges::count(chosen, names[i]) > 0;
    };
    const auto print = [flags, names]
    {
      std::vector<std::string> chosen;
      for (std::size_t i = 0; i < names.size(); ++i)
        if (flags[i])
          chosen.push_back(names[i]);
      return print_several(chosen);
    };
    return add_custom(key, help + list_of_several(names), parse, print);
  }

  void
  ParameterSet::add_selector(const std::string &key,
                             const std::type_index interface,
                             const bool is_list,
                             const std::string &default_name,
                             const std::string &help,
                             std::function<void(const std::shared_ptr<Plugin> &)> store)
  {
    const internal::PluginTable &plugins = internal::registered_plugins(interface);
    std::vector<std::string> names;
    for (const auto &[name, entry] : plugins)
      names.push_back(name);

    const auto selected = std::make_shared<std::string>(default_name);
    const auto select = [=, this, &plugins, store = std::move(store)](const std::string &text)
    {
      const std::vector<std::string> chosen =
        is_list ? choose_several(text, names) : std::vector{names[choose(text, names)]};
      for (const std::string &name : chosen)
      {
        const std::shared_ptr<Plugin> plugin = plugins.at(name).create();
        plugin->declare_parameters(*this);

        // The plugin is initialized before the actions of its owner, which may use it.
        actions.insert(actions.begin(), [plugin] { plugin->initialize(); });
        store(plugin);
      }
      *selected = print_several(chosen);
    };
    Parameter &parameter =
      add_custom(key, help + (is_list ? list_of_several(names) : list_of_choices(names)), select,
                 [selected] { return *selected; });
    parameter.plugins = &plugins;
    parameter.is_required = default_name.empty();
  }

  void
  ParameterSet::add_named_subsections(const std::string &kind,
                                      const std::string &help,
                                      Declaration declare)
  {
    subsection_kinds.push_back({kind, help, true, std::move(declare)});
  }

  void
  ParameterSet::add_subsection(const std::string &heading,
                               const std::string &help,
                               const std::function<void(ParameterSet &)> &declare)
  {
    subsection_kinds.push_back(
      {heading, help, false, [declare](const std::string &, ParameterSet &set) { declare(set); }});
  }

  void
  ParameterSet::before_further_subsections(std::function<void()> action)
  {
    Assert(!subsection_kinds.empty(), dealii::ExcMessage("Declare a kind of subsection first."));
    subsection_kinds.back().afterwards = std::move(action);
  }

  void
  ParameterSet::before_reading(std::function<void(Subsection &)> complete)
  {
    completion = std::move(complete);
  }

  void
  ParameterSet::after_reading(std::function<void()> action)
  {
    actions.push_back(std::move(action));
  }

  std::size_t
  ParameterSet::choose(const std::string &text, const std::vector<std::string> &names)
  {
    const std::string wanted = internal::bare(text);
    for (std::size_t i = 0; i < names.size(); ++i)
      if (internal::bare(names[i]) == wanted)
        return i;

    const std::string first_word = text.substr(0, text.find_first_of(" ;"));
    std::string advice = internal::explain_components(names);
    if (first_word != text &&
        (std::ranges::count(names, internal::bare(first_word), internal::bare) > 0 ||
         !internal::components_called(first_word, names).empty()))
      advice = "If it is a list, put commas between its items.";
    throw InputError(fmt::format("unknown choice \"{}\". {}", text,
                                 advice.empty() ? internal::suggest(text, names) : advice));
  }

  std::vector<std::string>
  ParameterSet::choose_several(const std::string &text, const std::vector<std::string> &names)
  {
    if (internal::bare(text) == "all")
      return names;
    std::vector<std::string> chosen;
    if (internal::bare(text) != "none")
      for (const std::string &piece : items_of_list(text, names))
      {
        std::vector<std::string> called = internal::components_called(piece, names);
        if (called.empty())
          called = {names[choose(piece, names)]};
        for (const std::string &name : called)
          if (std::ranges::count(chosen, chosen.emplace_back(name)) > 1)
            throw InputError(fmt::format("\"{}\" is listed twice.", name));
      }
    return chosen;
  }

  std::string
  ParameterSet::list_of_choices(const std::vector<std::string> &names)
  {
    return fmt::format(" One of: {}.", internal::join(names));
  }

  void
  ParameterSet::describe(std::ostream &out, const unsigned int depth) const
  {
    const std::string indent(2UL * depth, ' ');
    for (const Parameter &parameter : parameters)
    {
      std::vector<std::string> limits;
      for (const Parameter::Bound &bound : parameter.bounds)
        limits.push_back(bound.wording);
      print_comment(
        out, indent,
        parameter.help + (parameter.is_path ? " The path starts from this file." : "") +
          (limits.empty() ? "" : fmt::format(" Must be {}.", fmt::join(limits, " and "))) +
          (parameter.is_required ? " Required." : ""));
      out << indent
          << internal::trim(fmt::format("set {} = {}", parameter.key,
                                        parameter.is_required ? "" : parameter.print()))
          << '\n';
    }

    for (const Parameter &parameter : parameters)
      if (parameter.plugins != nullptr)
        for (const auto &[name, entry] : *parameter.plugins)
        {
          out << '\n';
          print_comment(out, indent,
                        fmt::format("With {} = {}: {}", parameter.key, name, entry.description));
          const std::shared_ptr<Plugin> plugin = entry.create();
          ParameterSet own;
          plugin->declare_parameters(own);
          own.describe(out, depth + 1);
        }

    for (const SubsectionKind &kind : subsection_kinds)
    {
      out << '\n';
      print_comment(out, indent, kind.help);
      out << indent << "subsection " << kind.kind << (kind.is_named ? " NAME\n" : "\n");
      ParameterSet inner;
      kind.declare("NAME", inner);
      inner.describe(out, depth + 1);
      out << indent << "end\n";
    }
  }
} // namespace Tenon
