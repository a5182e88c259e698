#include <tenon/base/exceptions.h>
#include <tenon/input/parameter_file.h>

#include "base/checksum.h"
#include "base/parameters/record_file.h"
#include "base/text_file.h"
#include "run/model_identity.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace Tenon::internal
{
  namespace
  {
    /// Return whether a key may differ when a run resumes. These keys decide such things as where a
    /// run writes and when it gives up, but not its path.
    bool
    may_change(const Subsection::Entry &entry)
    {
      return entry.key == "Output directory" || entry.key == "Additional shared libraries" ||
             entry.key == "Checkpoint interval" || entry.key == "Most steps" ||
             entry.key == "Meant";
    }

    /// Return whether the value is the path of an input file. Such a file may move, so its contents
    /// are compared instead of its path.
    bool
    names_file(const Subsection::Entry &entry)
    {
      std::error_code ignored;
      return entry.value.starts_with('/') && !may_change(entry) &&
             std::filesystem::is_regular_file(entry.value, ignored);
    }

    void
    find_files(const Subsection &subsection, std::vector<std::string> &files)
    {
      for (const Subsection::Entry &entry : subsection.entries)
        if (names_file(entry))
          files.push_back(entry.value);
        else
          std::ranges::copy(records_in(entry.value), std::back_inserter(files));
      for (const Subsection &inner : subsection.subsections)
        find_files(inner, files);
    }

    [[noreturn]] void
    refuse(const std::string &difference)
    {
      throw InputError("it belongs to another model: " + difference);
    }

    void
    compare(const Subsection &then, const Subsection &now, const std::string &path)
    {
      for (const Subsection::Entry &old : then.entries)
      {
        const auto same = std::ranges::find(now.entries, old.key, &Subsection::Entry::key);
        const Subsection::Entry entry = same != now.entries.end() ? *same : Subsection::Entry{};
        if (without_record_names(entry.value) != without_record_names(old.value) &&
            !may_change(old) && !names_file(entry))
          refuse(fmt::format("{}{} was \"{:.60}\" and is \"{:.60}\"", path, old.key, old.value,
                             entry.value));
      }

      // A key that the checkpoint lacks is accepted if the user has not set it, which its empty
      // location shows. A later version may have added it.
      for (const Subsection::Entry &entry : now.entries)
        if (!entry.location.source.empty() && !entry.value.empty() && !may_change(entry) &&
            std::ranges::count(then.entries, entry.key, &Subsection::Entry::key) == 0)
          refuse(fmt::format("{}{} was not set", path, entry.key));

      for (std::size_t i = 0; i < std::max(then.subsections.size(), now.subsections.size()); ++i)
      {
        const auto heading_in = [i](const Subsection &parent)
        { return i < parent.subsections.size() ? parent.subsections[i].heading : "end"; };
        if (heading_in(then) != heading_in(now))
          refuse(fmt::format("\"{}{}\" stands where \"{}\" stood", path, heading_in(now),
                             heading_in(then)));
        compare(then.subsections[i], now.subsections[i], path + heading_in(now) + " / ");
      }
    }

    /// Tenon 0.1 recorded no subsection Defaults. If it is missing, insert the one that stands for
    /// that version at its usual place, after the materials and the sections.
    Subsection
    with_defaults(Subsection kept)
    {
      const auto place = std::ranges::find_if(kept.subsections,
                                              [](const Subsection &part) {
                                                return !part.heading.starts_with("Material ") &&
                                                       !part.heading.starts_with("Section ");
                                              });
      if (place == kept.subsections.end() || place->heading != "Defaults")
        kept.subsections.insert(place, {"Defaults", {}, {{"Type", "beam"}, {"Version", "0.1"}}});
      return kept;
    }
  } // namespace

  ModelIdentity::ModelIdentity(Subsection used)
    : parameters(std::move(used))
  {
    std::ostringstream out;
    parameters.write_contents(out);
    text = out.str();
    find_files(parameters, files);
    for (const std::string &file : files)
      checksums.push_back(Checksum().add(read_bytes(file)).digits());
  }

  void
  ModelIdentity::forget_tree()
  {
    parameters = {};
  }

  void
  ModelIdentity::keep(Archive &archive)
  {
    std::string kept_text = text;
    std::vector<std::string> kept_checksums = checksums;
    archive.keep("parameters", kept_text);
    archive.keep("file checksums", kept_checksums);
    if (kept_text != text)
      compare(with_defaults(parse_parameters(kept_text, "its parameters")), parameters, "");
    if (const auto changed = std::ranges::mismatch(checksums, kept_checksums).in1;
        changed != checksums.end())
      refuse(fmt::format("\"{}\" has changed", files[changed - checksums.begin()]));
  }
} // namespace Tenon::internal
