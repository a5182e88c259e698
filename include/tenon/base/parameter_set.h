#pragma once

#include <tenon/base/parameter_values.h>
#include <tenon/base/plugin.h>
#include <tenon/base/subsection.h>

#include <deque>
#include <limits>
#include <span>

namespace Tenon
{
  /// One key of a ParameterSet, bound to a variable. The functions that restrict its value return
  /// the object, so that calls can be chained.
  class Parameter
  {
  public:
    /// Demand that the input sets this key, which then has no default.
    Parameter &required();

    /// Take the value as a path relative to the file that names it. The variable receives the
    /// absolute path.
    Parameter &path();

    /// Demand that the number, or each number of a list, is greater than @p bound.
    Parameter &above(double bound);

    /// Demand that the number, or each number of a list, is less than @p bound.
    Parameter &below(double bound);

    /// Demand that the number, or each number of a list, is not less than @p bound.
    Parameter &at_least(double bound);

    /// Demand that the number, or each number of a list, is not greater than @p bound.
    Parameter &at_most(double bound);

  private:
    friend class ParameterSet;

    struct Bound
    {
      std::string wording;
      std::function<bool(double)> holds;
    };

    void assign(const std::string &text) const;

    std::string key;
    std::string help;
    std::function<void(const std::string &)> parse;
    std::function<std::string()> print;
    bool is_required = false;
    bool is_path = false;
    std::vector<Bound> bounds;

    /// The plugins to choose from if this key selects one, and null otherwise.
    const internal::PluginTable *plugins = nullptr;
  };

  /**
   * The keys and inner subsections of one subsection of a parameter file. A single call binds a key
   * to its variable and gives its help text. The variable's present value is the default, and the
   * variable must live until read() has assigned it.
   *
   * Unlike dealii::ParameterHandler, this class knows the line of every value, takes subsections
   * that the user names, and refuses a key that is set twice.
   */
  class ParameterSet
  {
  public:
    /// A function that declares the keys of a subsection, given the name that the user has chosen.
    using Declaration = std::function<void(const std::string &name, ParameterSet &)>;

    /// Declare a key for a number, flag, text, vector, schedule or list, or for a std::optional of
    /// one of these.
    template <typename T>
    Parameter &
    add(const std::string &key, T &value, const std::string &help)
    {
      return add_custom(
        key, help, [&value](const std::string &text) { internal::parse_value(text, value); },
        [&value] { return internal::print_value(value); });
    }

    /// Declare a key whose value is one of @p names, which are listed in the order of the
    /// enumerators.
    template <typename Enum>
    Parameter &
    add_choice(const std::string &key,
               Enum &value,
               const std::vector<std::string> &names,
               const std::string &help)
    {
      return add_custom(
        key, help + list_of_choices(names),
        [&value, names](const std::string &text)
        { value = static_cast<Enum>(choose(text, names)); },
        [&value, names] { return names[static_cast<std::size_t>(value)]; });
    }

    /// Declare a key whose value is one of @p names, and which leaves @p value as it is if it is
    /// not set.
    template <typename Enum>
    Parameter &
    add_choice(const std::string &key,
               std::optional<Enum> &value,
               const std::vector<std::string> &names,
               const std::string &help)
    {
      return add_custom(
        key, help + list_of_choices(names),
        [&value, names](const std::string &text)
        { value = static_cast<Enum>(choose(text, names)); },
        [&value, names] { return value ? names[static_cast<std::size_t>(*value)] : ""; });
    }

    /// Declare a key whose value is a list of any of @p names, or "all" or "none". Each name has
    /// the flag at the same place in @p flags.
    Parameter &add_flags(const std::string &key,
                         std::span<bool> flags,
                         const std::vector<std::string> &names,
                         const std::string &help);

    /// Declare a key that selects a plugin by its name. The plugin's own keys then join this set.
    /// If @p default_name is empty, the key is required.
    template <typename Interface>
    void
    add_plugin(const std::string &key,
               std::shared_ptr<Interface> &plugin,
               const std::string &default_name,
               const std::string &help)
    {
      add_selector(key, typeid(Interface), false, default_name, help,
                   [&plugin](const std::shared_ptr<Plugin> &created)
                   { plugin = std::dynamic_pointer_cast<Interface>(created); });
    }

    /// Declare a key that selects any number of plugins by a list of their names, or "none".
    template <typename Interface>
    void
    add_plugins(const std::string &key,
                std::vector<std::shared_ptr<Interface>> &plugins,
                const std::string &default_names,
                const std::string &help)
    {
      add_selector(key, typeid(Interface), true, default_names, help,
                   [&plugins](const std::shared_ptr<Plugin> &created)
                   { plugins.push_back(std::dynamic_pointer_cast<Interface>(created)); });
    }

    /// Declare a key whose value has a syntax of its own. @p parse takes the text, and throws an
    /// InputError with the cause if it is wrong. @p print returns the present value as text.
    Parameter &add_custom(const std::string &key,
                          const std::string &help,
                          std::function<void(const std::string &)> parse,
                          std::function<std::string()> print);

    /// Allow any number of subsections whose headings are @p kind and a name, such as "Member two".
    /// @p declare is called for each of them before it is read.
    void
    add_named_subsections(const std::string &kind, const std::string &help, Declaration declare);

    /// Declare one subsection without a name. If the input lacks it, it is read with its defaults.
    void add_subsection(const std::string &heading,
                        const std::string &help,
                        const std::function<void(ParameterSet &)> &declare);

    /// Run @p action after the subsections of the kinds declared so far are read, and before those
    /// of later kinds. There must be such a kind, and there can be one action after each.
    void before_further_subsections(std::function<void()> action);

    /// Let @p complete add entries to a copy of the input before it is read.
    void before_reading(std::function<void(Subsection &)> complete);

    /// Run @p action once everything is read. It may throw an InputError or a ValueError.
    void after_reading(std::function<void()> action);

    /**
     * Assign the variables from @p input, and return every value that was used, defaults included.
     * The kinds of subsections are read in the order in which they were declared. Throws an
     * InputError that names the file, the line and the part.
     */
    Subsection read(const Subsection &input);

    /// Return the warnings of read(). They concern keys that were ignored because an override chose
    /// a plugin that lacks them, and numbers with a doubtful comma.
    const std::vector<std::string> &warnings() const;

    /// Print every key with its help text and default, in the syntax of a parameter file.
    void describe(std::ostream &out, unsigned int depth = 0) const;

  private:
    struct SubsectionKind
    {
      std::string kind;
      std::string help;
      bool is_named;
      Declaration declare;
      std::function<void()> afterwards = {};
    };

    static std::size_t choose(const std::string &text, const std::vector<std::string> &names);
    static std::vector<std::string> choose_several(const std::string &text,
                                                   const std::vector<std::string> &names);
    static std::string list_of_choices(const std::vector<std::string> &names);

    /// Declare a key that selects one plugin or a list of them, each of which is handed to
    /// @p store.
    void add_selector(const std::string &key,
                      std::type_index interface,
                      bool is_list,
                      const std::string &default_name,
                      const std::string &help,
                      std::function<void(const std::shared_ptr<Plugin> &)> store);

    [[noreturn]] void fail(const Location &location, const std::string &cause) const;
    void read_value(const Parameter &parameter, const Subsection &input) const;

    /// Return whether @p word is one of the keys, or one of the kinds of subsections.
    bool knows(const std::string &word, bool is_subsection) const;

    /// Return the names of the plugins that @p selector could choose and that declare @p word.
    static std::vector<std::string>
    plugins_that_know(const Parameter &selector, const std::string &word, bool is_subsection);

    /// Return the message for an unknown name, which says where it belongs or what may be meant.
    std::string explain_unknown(const std::string &name,
                                bool is_subsection,
                                const std::vector<std::string> &valid) const;

    /// Return whether an unknown name is ignored with a warning, instead of being refused.
    bool passes_over(const std::string &name,
                     bool is_subsection,
                     const Location &location,
                     const Subsection &input);
    void refuse_unknown_keys(const Subsection &input);
    std::vector<Subsection> read_subsections(const Subsection &input);

    /// The headings of this subsection and of those around it, for messages.
    std::string path;
    std::deque<Parameter> parameters;
    std::vector<SubsectionKind> subsection_kinds;
    std::vector<std::function<void()>> actions;
    std::vector<std::string> passed_over;
    std::function<void(Subsection &)> completion;
  };

  /// Create the plugin of the given @p name from C++, with keys and subsections as in a parameter
  /// file. Throws an InputError if the name or a value is wrong.
  template <typename Interface>
  std::shared_ptr<Interface>
  make_plugin(const std::string &name,
              std::vector<Subsection::Entry> entries = {},
              std::vector<Subsection> subsections = {})
  {
    std::shared_ptr<Interface> plugin;
    ParameterSet parameters;
    parameters.add_plugin("Plugin", plugin, name, "");
    parameters.read({name, {}, std::move(entries), std::move(subsections)});
    return plugin;
  }
} // namespace Tenon
