#include "base/text.h"
#include "input/saf/notes.h"
#include "input/saf/writing.h"

#include <algorithm>

namespace Tenon::internal::saf
{
  void
  Notes::add(const std::string &statement, const std::string &subject)
  {
    if (!known.emplace(statement, subject).second)
      return;
    auto note = std::ranges::find(notes, statement, [](const auto &pair) { return pair.first; });
    if (note == notes.end())
      note = notes.insert(note, {statement, {}});
    note->second.push_back(subject);
  }

  void
  Notes::write(Subsection &model) const
  {
    unsigned int number = 0;
    for (const auto &[statement, subjects] : notes)
      set(add_part(model, "Note", std::to_string(++number), model.location), "Text",
          as_name(fmt::format("{}: {}.", statement, join(subjects, 10))));
  }
} // namespace Tenon::internal::saf
