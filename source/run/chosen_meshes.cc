#include "base/text.h"
#include "run/chosen_meshes.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  std::string
  with_chosen_meshes(std::string_view parameters, const Results &results)
  {
    // The members that have subsections are the first of the model, and come in its order.
    std::size_t n_members = 0;
    const MemberMesh *mesh = nullptr;
    std::string text;
    text.reserve(parameters.size());
    while (!parameters.empty())
    {
      const std::string_view line =
        parameters.substr(0, std::min(parameters.find('\n'), parameters.size() - 1) + 1);
      parameters.remove_prefix(line.size());
      if (line.starts_with("subsection "))
        mesh = line.starts_with("subsection Member ") && n_members < results.meshes.size() ?
                 &results.meshes[n_members++] :
                 nullptr;
      const std::string_view start = line.substr(0, line.find('='));
      const std::string key =
        mesh != nullptr && start.starts_with("  set ") ? trim(start.substr(6)) : "";
      if (key == "Degree" || key == "Elements")
        text += fmt::format("{}= {}\n", start, key == "Degree" ? mesh->degree : mesh->n_elements);
      else
        text += line;
    }
    return text;
  }
} // namespace Tenon::internal
