#include "input/saf/cross_sections.h"
#include "input/saf/library_shapes.h"
#include "input/saf/polygons.h"

namespace Tenon::internal::saf
{
  double
  CrossSection::reach(const unsigned int direction,
                      const int sign,
                      const Row &user,
                      const std::string &column) const
  {
    if (!measures)
      user.fail(column, fmt::format("this needs the outline of the section \"{}\", of which Tenon "
                                    "knows only the constants. Give it one in CompositeShapeDef.",
                                    name));
    return ((sign > 0 ? measures->highest : measures->lowest) - measures->centroid())[direction];
  }

  CrossSections::CrossSections(Book &book, const Named<Substance> &materials)
    : book(book)
    , materials(materials)
  {
    for (const Row &row : book.rows("StructuralCrossSection"))
      sections.add(row, row.name(), {row, row.name()});
    for (const Row &row : book.rows("CompositeShapeDef"))
      shapes.add(row, row.name(), &row);
  }

  const CrossSection &
  CrossSections::use(const Row &user, const std::string &column, const std::string &name)
  {
    CrossSection &section = sections.find(user, column, name);
    if (section.part.heading.empty())
      work_out(section);
    return section;
  }

  void
  CrossSections::keep(const CrossSection &section)
  {
    kept.insert(&section);
    for (Substance *material : section.materials)
      material->is_used = true;
  }

  void
  CrossSections::write(Subsection &model) const
  {
    for (const auto &section : sections.all)
      if (kept.contains(section.get()))
        model.subsections.push_back(section->part);
  }

  void
  CrossSections::work_out(CrossSection &section) const
  {
    const Row &row = section.row;
    section.part = {"Section " + section.name, row.location()};
    const std::vector<std::string> listed = row.names("Material");
    Substance &first = materials.contains(row.name("Material")) || listed.empty() ?
                         materials.find(row, "Material") :
                         materials.find(row, "Material", listed[0]);
    section.materials = {&first};

    const std::string type = row.choice(
      "Cross-section type", {"Parametric", "Manufactured", "Compound", "General", "Numerical"});
    std::optional<Outline> outline;
    if (type == "Parametric")
      outline = parametric_outline(row, book.notes);
    else if (type == "Manufactured")
      outline = manufactured_outline(row, book.is_imperial, book.notes);

    // The profile of a compound section is only one of its parts.
    const std::string profile = as_name(row.text("Profile"));
    const std::string shape =
      shapes.contains(profile) && type != "Compound" ? profile : section.name;

    // Only its polygon tells for certain which way an angle points.
    if (outline && !(shapes.contains(shape) && has_skew_axes(row)))
    {
      if (book.section_axes.is_mirrored)
        outline->mirror(0);
      outline->write(section.part);
      section.measures = outline->measures();
    }
    else if (shapes.contains(shape))
    {
      const Polygons polygons(*shapes.find(row, "Profile", shape), book.section_axes, materials,
                              first);
      polygons.write(section.part);
      section.measures = polygons.measures();
      section.materials = polygons.materials();
    }
    else
      take_constants(section);

    set(section.part, "Material", section.materials[0]->name);
    if (section.measures && std::ranges::count(section.materials, section.materials[0]) ==
                              std::ssize(section.materials))
      compare_with_constants(row, *section.measures);
  }

  std::array<double, 2>
  CrossSections::inertias_in(const Row &row) const
  {
    const Vector3 inertias =
      book.section_axes.from_local * Vector3({0., row.number_or("Iy", in::second_moment, 0),
                                              row.number_or("Iz", in::second_moment, 0)});
    return {std::abs(inertias[0]), std::abs(inertias[1])};
  }

  void
  CrossSections::take_constants(CrossSection &section) const
  {
    const Row &row = section.row;
    const std::string unknown =
      fmt::format("Tenon cannot draw \"{}\", and CompositeShapeDef has no outline for it",
                  row.has("Shape")   ? row.text("Shape") :
                  row.has("Profile") ? row.text("Profile") :
                                       section.name);
    const double area = row.number_or("A", in::area, 0);
    if (area <= 0)
      row.fail(unknown + ". Give it one there, or give A, Iy, Iz and It.");
    for (const std::string &material : row.names("Material"))
      if (material != section.materials[0]->name && materials.contains(material))
        row.fail(unknown + ". Its constants do not tell how its materials share them.");

    std::array<double, 2> inertias = inertias_in(row);
    double torsion = row.number_or("It", in::second_moment, 0);
    if (std::min({inertias[0], inertias[1], torsion}) <= 0)
    {
      // A bar never uses these values, which are those of a square.
      section.cannot_bend = unknown + ". Give it one there, or give Iy, Iz and It.";
      inertias.fill(area * area / 12);
      torsion = area * area / 7;
    }
    else if (has_skew_axes(row))
      section.cannot_bend =
        unknown + ". Give it one there, since Iy and Iz do not tell how its principal axes lie.";
    else
      book.notes.add("Tenon has no outline for these sections, and takes their constants. They "
                     "have no stresses and no shear deformation, and twist about their centroids",
                     row.description());

    Subsection &part = section.part;
    set(part, "Shape", "constants");
    set(part, "Area", area);
    set(part, "Inertia 1", inertias[0]);
    set(part, "Inertia 2", inertias[1]);
    set(part, "Torsion constant", torsion);

    // Programs export round-off for a section that does not warp.
    if (const double warping = row.number_or("Iw", in::warping, 0);
        warping > 1e-3 * torsion * (inertias[0] + inertias[1]) / area)
      set(part, "Warping constant", warping);
  }

  void
  CrossSections::compare_with_constants(const Row &row, const Measures &measures) const
  {
    const dealii::Tensor<2, 2> moments = measures.second_moments();
    const std::array<double, 2> inertias = inertias_in(row);
    const auto differs = [](const double given, const double own)
    { return given > 0 && std::abs(own / given - 1) > 0.05; };

    // Some programs give an angle's moments about its principal axes.
    const double mean = trace(moments) / 2;
    const double radius = std::hypot(moments[0][0] - mean, moments[0][1]);
    const bool are_principal = std::abs(moments[0][1]) > 0.01 * mean &&
                               !differs(std::ranges::max(inertias), mean + radius) &&
                               !differs(std::ranges::min(inertias), mean - radius);
    const bool is_upright = book.section_axes.from_local[0][1] != 0;
    const auto compare = [&](const char *symbol, const double given, const double own)
    {
      if (differs(given, own))
        book.notes.add(
          "Tenon computes a section from its outline, and these differ from the workbook's values",
          fmt::format("{} of {} is {:.3g} times as large", symbol, row.description(), own / given));
    };
    compare("A", row.number_or("A", in::area, 0), measures.area);
    if (!are_principal)
    {
      compare(is_upright ? "Iy" : "Iz", inertias[0], moments[1][1]);
      compare(is_upright ? "Iz" : "Iy", inertias[1], moments[0][0]);
    }
  }
} // namespace Tenon::internal::saf
