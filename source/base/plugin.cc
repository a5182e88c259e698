#include <tenon/base/exceptions.h>
#include <tenon/base/plugin.h>

#include "base/plugin_libraries.h"
#include "base/text_file.h"

#include <dlfcn.h>
#include <fmt/format.h>

#include <utility>

namespace Tenon::internal
{
  namespace
  {
    /// All plugins that the program knows, by their interface.
    struct Registry
    {
      std::map<std::type_index, PluginTable> tables;

      /// An exception would end the program while a library loads. During that time, this points to
      /// a string that takes the message about a name that is registered twice.
      std::string *clash = nullptr;

      /// That message for each library, which is kept because a library registers its plugins only
      /// the first time that it is loaded.
      std::map<void *, std::string> clashes;
    };

    Registry &
    registry()
    {
      static Registry instance;
      return instance;
    }

    /// Refuse a library whose TENON_BUILD_MARK differs from this one. The file is searched before
    /// it is loaded, because two builds of deal.II in one process end in a crash.
    void
    require_same_build(const std::filesystem::path &file)
    {
      const std::string_view own = TENON_BUILD_MARK;
      const std::string_view prefix = own.substr(0, own.find(':') + 2);
      const std::string bytes = read_bytes(file);
      const std::size_t start = bytes.find(prefix);
      if (start == std::string::npos)
        throw InputError(
          fmt::format("\"{}\" is no library with plugins for Tenon.", file.string()));
      if (const std::string_view mark = &bytes[start]; mark != own)
        throw InputError(fmt::format("\"{}\" was built for {:.40}, but this Tenon for {}. Build it "
                                     "again with tenon_add_plugin().",
                                     file.string(), mark.substr(prefix.size()),
                                     own.substr(prefix.size())));
    }
  } // namespace

  const PluginTable &
  registered_plugins(const std::type_index interface)
  {
    return registry().tables[interface];
  }

  bool
  register_plugin(const std::type_index interface, const std::string &name, PluginEntry entry)
  {
    if (registry().tables[interface].emplace(name, std::move(entry)).second)
      return true;
    const std::string message =
      "Two plugins of one kind are named \"" + name + "\". Rename one of them.";
    if (registry().clash == nullptr)
      throw Error(message);
    *registry().clash = message;
    return false;
  }

  void
  load_plugin_library(const std::filesystem::path &file)
  {
    require_same_build(file);
    std::string clash;
    registry().clash = &clash;
    void *library = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
    registry().clash = nullptr;
    if (library == nullptr)
      throw InputError(fmt::format("Cannot load \"{}\": {}.", file.string(), dlerror()));
    if (const std::string &known = registry().clashes.try_emplace(library, clash).first->second;
        !known.empty())
      throw InputError(fmt::format("\"{}\": {}", file.string(), known));
  }
} // namespace Tenon::internal
