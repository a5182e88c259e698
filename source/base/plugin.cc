#include <tenon/base/exceptions.h>
#include <tenon/base/plugin.h>

namespace Tenon::internal
{
  namespace
  {
    PluginTable &
    plugin_table(const std::type_index interface)
    {
      static std::map<std::type_index, PluginTable> tables;
      return tables[interface];
    }
  } // namespace

  const PluginTable &
  registered_plugins(const std::type_index interface)
  {
    return plugin_table(interface);
  }

  bool
  register_plugin(const std::type_index interface, const std::string &name, PluginEntry entry)
  {
    if (!plugin_table(interface).emplace(name, std::move(entry)).second)
      throw Error("Two plugins of one kind are named \"" + name + "\". Rename one of them.");
    return true;
  }
} // namespace Tenon::internal
