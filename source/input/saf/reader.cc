#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "input/saf/hinges.h"
#include "input/saf/loads.h"
#include "input/saf/reader.h"
#include "input/saf/rigid_connections.h"
#include "input/saf/supports.h"

namespace Tenon::internal::saf
{
  bool
  is_workbook(const std::filesystem::path &file)
  {
    const std::string extension = canonical(file.extension().string());
    return extension == ".xlsx" || extension == ".xlsm" || extension == ".xls";
  }

  Subsection
  read_workbook(const std::filesystem::path &file)
  {
    Book book(file);
    const Named<Substance> materials = read_materials(book);
    CrossSections sections(book, materials);
    Frame frame(book, sections);
    if (frame.members.all.empty())
      throw InputError(file.string() +
                       ": the workbook has no members in a sheet StructuralCurveMember.");
    read_hinges(frame);
    read_rigid_links(frame);
    read_rigid_crosses(frame);
    read_point_supports(frame);
    read_line_supports(frame);
    frame.divide_members();

    LoadCases cases(book);
    read_loads(frame, cases);
    cases.plan();
    read_support_motions(frame, cases);
    hold_spinning_nodes(frame);

    Subsection model{"", {file.string()}};
    set(model, "Length unit", "m");
    for (const auto &material : materials.all)
      material->write(model, cases.have_weight());
    sections.write(model);
    frame.write(model);
    cases.write(model);
    set(add_part(model, "Analysis", "", model.location), "Type", "linear");
    book.notes.write(model);
    return model;
  }
} // namespace Tenon::internal::saf
