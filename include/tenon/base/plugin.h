#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <typeindex>

namespace Tenon
{
  class ParameterSet;

  /// The base of every class that a parameter file can select by name.
  class Plugin
  {
  public:
    virtual ~Plugin() = default;

    /// Bind the plugin's keys to its member variables, whose present values are the defaults.
    virtual void
    declare_parameters(ParameterSet & /*parameters*/)
    {
    }

    /// Finish the set-up once the keys have been read. Throws a ValueError if their values do not
    /// fit together.
    virtual void
    initialize()
    {
    }
  };

  namespace internal
  {
    /// What the registry knows of one plugin.
    struct PluginEntry
    {
      std::string description;
      std::function<std::shared_ptr<Plugin>()> create;

      /// This pointer is never read. It keeps the text of TENON_BUILD_MARK in a plugin's library,
      /// where the loader looks for it.
      const char *build_mark = nullptr;
    };

    using PluginTable = std::map<std::string, PluginEntry>;

    /// Return the plugins that implement an interface, by name.
    const PluginTable &registered_plugins(std::type_index interface);

    /// Add a plugin to the registry. The result lets the call initialize a static variable.
    bool register_plugin(std::type_index interface, const std::string &name, PluginEntry entry);
  } // namespace internal
} // namespace Tenon

/// A text that every library with plugins contains. It tells the loader for which kind of build
/// and which version of the interface the library was compiled.
#ifdef DEBUG
#define TENON_BUILD_MARK "Tenon plugin interface: Debug, version 2"
#else
#define TENON_BUILD_MARK "Tenon plugin interface: Release, version 2"
#endif

/// Make @p Class, which derives from @p Interface, selectable as @p name.
#define TENON_REGISTER_PLUGIN(Interface, Class, name, description)                                 \
  [[maybe_unused]] static const bool tenon_registered_##Class =                                    \
    ::Tenon::internal::register_plugin(                                                            \
      typeid(Interface), name,                                                                     \
      {description, [] { return std::shared_ptr<Interface>(std::make_shared<Class>()); },          \
       TENON_BUILD_MARK})
