#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "input/saf/book.h"

#include <fmt/format.h>

#include <algorithm>

namespace Tenon::internal::saf
{
  namespace
  {
    const std::vector<std::string> sheets_to_read = {
      "StructuralMaterial",          "StructuralCrossSection",      "CompositeShapeDef",
      "StructuralPointConnection",   "StructuralCurveMember",       "StructuralCurveMemberVarying",
      "StructuralPointSupport",      "StructuralPointSupportDef",   "StructuralCurveConnection",
      "RelConnectsStructuralMember", "RelConnectsRigidCross",       "RelConnectsRigidLink",
      "StructuralLoadGroup",         "StructuralLoadCase",          "StructuralLoadCombination",
      "StructuralPointAction",       "StructuralPointMoment",       "StructuralCurveAction",
      "StructuralCurveMoment",       "StructuralCurveActionThermal"};

    /// Return whether a sheet of this bare name neither bears nor loads. A function acts only
    /// through the hinge that names it, and a load panel only through the loads on it.
    bool
    is_idle_sheet(const std::string &key)
    {
      return key == "project" || key == "model" || key == "structuralstorey" ||
             key == "nonlinearfunction" || key.starts_with("result") ||
             key.starts_with("structuralsurfaceactiondistri");
    }

    /// Return why the objects of a sheet are refused, or nothing if it is none that bears or loads.
    std::string
    cause_of_refusal(const std::string &key)
    {
      const auto mentions = [&](const char *word) { return key.find(word) != std::string::npos; };
      if (!(key.starts_with("structural") || key.starts_with("relconnects")) || mentions("proxy"))
        return "";
      if (mentions("action"))
        return "a load on an area, or a free load, cannot be taken over. Have the exporting "
               "program turn it into loads on members.";
      if (mentions("surface") || mentions("edge") || mentions("rib"))
        return "plates, walls and shells cannot be taken over, nor what belongs to them. Tenon "
               "reads frames.";
      if (mentions("rigidmember"))
        return "a connection along a line cannot be taken over. Join the nodes by rigid links.";
      return "Tenon does not know these objects, and they may bear or load. " +
             std::string("Check the name of the sheet, or remove it.");
    }

    /// Read an axis such as "MinusZ" from the start of @p name, and remove it there.
    Vector3
    take_axis(std::string_view &name)
    {
      const bool is_reversed = name.starts_with("Minus");
      name.remove_prefix(is_reversed ? 5 : 0);
      Vector3 axis;
      axis[name[0] - 'X'] = is_reversed ? -1 : 1;
      name.remove_prefix(1);
      return axis;
    }
  } // namespace

  Book::Book(const std::filesystem::path &file)
  {
    Workbook workbook(file);
    const std::vector<std::string> &names = workbook.sheet_names();
    const auto model = std::ranges::find(names, "model", bare);
    read_conventions(model != names.end() ? workbook.rows_of(model - names.begin()) :
                                            std::vector<SheetRow>(),
                     file.string());

    std::vector<std::string> refusals;
    for (std::size_t i = 0; i < names.size(); ++i)
    {
      // The full name of this sheet is too long for Excel, but not for every writer.
      const std::string key = bare(names[i]).starts_with("structuralpointsupportdef") ?
                                "structuralpointsupportdef" :
                                bare(names[i]);
      if (is_idle_sheet(key))
        continue;
      std::vector<SheetRow> contents = workbook.rows_of(i);
      if (const auto known = std::ranges::find(sheets_to_read, key, bare);
          known != sheets_to_read.end())
        std::ranges::move(
          objects_in(std::move(contents), {file.string(), *known, is_imperial, notes}),
          std::back_inserter(sheets[*known]));
      else if (const std::string cause = cause_of_refusal(key);
               contents.size() > 1 && !cause.empty())
        refusals.push_back(fmt::format(
          "{}, sheet {:.100}, row {}{}: {}", file.string(), names[i], contents[1].number,
          contents.size() > 2 ? fmt::format(" and {} more", contents.size() - 2) : "", cause));
      else if (contents.size() > 1)
        notes.add("these sheets are no part of the frame, and were not read",
                  fmt::format("{:.100}", names[i]));
    }
    if (!refusals.empty())
      throw InputError(fmt::format("{}", fmt::join(refusals, "\n")));
    if (rows("StructuralPointConnection").empty())
      throw InputError(fmt::format("{}: the workbook has no nodes in a sheet "
                                   "StructuralPointConnection, so it is no model in the "
                                   "Structural Analysis Format.",
                                   file.string()));
  }

  const std::vector<Row> &
  Book::rows(const std::string &sheet) const
  {
    static const std::vector<Row> none;
    const auto found = sheets.find(sheet);
    return found != sheets.end() ? found->second : none;
  }

  void
  Book::read_conventions(const std::vector<SheetRow> &model, const std::string &file)
  {
    const auto chosen = [&](const std::string &heading, const std::vector<std::string> &choices)
    {
      const Row row = setting_in(model, heading, {file, "Model", false, notes});
      if (!row.has(heading))
        notes.add("the sheet Model leaves these open, so Tenon assumes",
                  heading + " = " + choices[0]);
      return row.choice(heading, choices, choices[0]);
    };
    is_imperial = chosen("System of units", {"Metric", "Imperial"}) == "Imperial";

    const std::string upward = chosen("Global coordinate system",
                                      {"Z vertical", "X vertical", "Y vertical", "minus X vertical",
                                       "minus Y vertical", "minus Z vertical"});
    vertical[upward[upward.find_first_of("XYZ")] - 'X'] = upward.starts_with("minus") ? -1 : 1;

    // The name lists the local axes that point up, to the right and at the viewer in a drawing.
    const std::string drawing =
      chosen("LCS of cross-section", {"ZYX", "MinusYZX", "MinusZMinusYX", "YMinusZX", "YZMinusX",
                                      "MinusZYMinusX", "MinusYMinusZMinusX", "ZMinusYMinusX"});
    std::string_view rest = drawing;
    Matrix3 &directions = section_axes.from_local;
    directions[1] = take_axis(rest);
    directions[2] = Vector3({1., 0., 0.});
    directions[0] = cross_product_3d(directions[1], directions[2]);
    section_axes.is_mirrored = take_axis(rest) * directions[0] < 0;
  }
} // namespace Tenon::internal::saf
