#include <tenon/base/exceptions.h>

#include "base/checksum.h"
#include "base/text_file.h"
#include "input/section_cache.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Enough for a sweep that goes through a series of profiles again and again.
    constexpr std::size_t most_idle_parts = 32;
    constexpr unsigned int most_growths = 20;

    /// Any value may be a path. One that only happens to name a file costs a checksum.
    std::string
    checksum_of_file_in(const Subsection::Entry &entry)
    try
    {
      const std::string file = entry.location.resolve(entry.value);
      std::error_code ignored;
      return std::filesystem::is_regular_file(file, ignored) ?
               Checksum().add(read_bytes(file)).digits() :
               "";
    }
    catch (const InputError &)
    {
      return "unreadable";
    }

    void
    drop_longest_idle(auto &kept, const std::size_t now)
    {
      const auto last_use = [](const auto &entry) { return entry.second.last_use; };
      for (std::size_t n_idle = kept.size() - std::ranges::count(kept, now, last_use);
           n_idle > most_idle_parts; --n_idle)
        kept.erase(std::ranges::min_element(kept, {}, last_use));
    }
  } // namespace

  std::string
  SectionCache::describe(const Subsection &input)
  {
    std::string text = input.heading + '\n';
    for (const Subsection::Entry &entry : input.entries)
      text += fmt::format("{}\n{}\n{}\n", entry.key, entry.value, checksum_of_file_in(entry));
    for (const Subsection &inner : input.subsections)
      text += fmt::format("{{\n{}}}\n", describe(inner));
    return text;
  }

  std::shared_ptr<Material>
  SectionCache::share(const std::string &description, std::shared_ptr<Material> fresh)
  {
    Kept<Material> &kept =
      materials.try_emplace(description, Kept<Material>{std::move(fresh), now, ++n_materials})
        .first->second;
    kept.last_use = now;
    return kept.part;
  }

  std::size_t
  SectionCache::number_of(const Material *material) const
  {
    for (const auto &[description, kept] : materials)
      if (kept.part.get() == material)
        return kept.number;
    return 0;
  }

  std::shared_ptr<const Section>
  SectionCache::find(const std::string &description)
  {
    const auto found = sections.find(description);
    if (found == sections.end())
      return nullptr;
    found->second.last_use = now;
    return found->second.part;
  }

  void
  SectionCache::add(const std::string &description, std::shared_ptr<const Section> section)
  {
    sections.try_emplace(description, Kept<const Section>{std::move(section), now});
  }

  void
  SectionCache::note_growth(const Section &section)
  {
    for (auto &[description, kept] : sections)
      if (kept.part.get() == &section)
        ++kept.n_growths;
  }

  void
  SectionCache::tidy()
  {
    std::erase_if(sections,
                  [](const auto &entry) { return entry.second.n_growths >= most_growths; });
    drop_longest_idle(materials, now);
    drop_longest_idle(sections, now);
    ++now;
  }
} // namespace Tenon::internal
