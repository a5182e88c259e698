#include "base/text.h"
#include "input/saf/materials.h"
#include "input/saf/writing.h"

#include <charconv>

namespace Tenon::internal::saf
{
  namespace
  {
    /// Return the values of the Eurocodes by column, or those of the AISC for imperial steel.
    std::map<std::string, double>
    usual_values(const Row &material, const bool is_imperial)
    {
      const auto values = [](double modulus, double ratio, double density, double expansion)
      {
        return std::map<std::string, double>{{"E modulus", modulus},
                                             {"Poisson coefficient", ratio},
                                             {"Unit mass", density},
                                             {"Thermal expansion", expansion}};
      };
      const std::string type = bare(material.text("Type"));
      const std::string grade = bare(material.text("Quality"));
      if (type == "steel")
        return values(is_imperial ? 29000 * in::modulus.imperial.size : 210e9, 0.3, 7850, 12e-6);
      if (type == "aluminium")
        return values(70e9, 0.3, 2700, 23e-6);

      // A grade such as C30/37 starts with the strength of a cylinder in MPa.
      unsigned int strength = 0;
      if (type == "concrete" && grade.starts_with('c') && grade.find('/') != std::string::npos)
        std::from_chars(grade.data() + 1, grade.data() + grade.size(), strength);
      if (strength >= 8 && strength <= 100)
        return values(22e9 * std::pow((strength + 8) / 10., 0.3), 0.2, 2500, 10e-6);
      return {};
    }
  } // namespace

  Substance::Substance(const Row &row, Book &book)
    : name(row.name())
    , row(row)
    , book(book)
  {
  }

  double
  Substance::required(const std::string &column, const Quantity &quantity) const
  {
    if (row.has(column))
      return row.number(column, quantity);
    const std::map<std::string, double> usual = usual_values(row, book.is_imperial);
    if (usual.empty())
      row.fail(column, "the model needs this value, and Tenon knows none for this material.");
    book.notes.add("the workbook leaves these values open, so Tenon takes the usual ones, in N, m, "
                   "kg and K",
                   fmt::format("{} = {:.4g} for {}", column, usual.at(column), row.description()));
    return usual.at(column);
  }

  double
  Substance::youngs_modulus() const
  {
    const double modulus = required("E modulus", in::modulus);
    if (modulus <= 0)
      row.fail("E modulus", "it must be greater than 0.");
    return modulus;
  }

  void
  Substance::write(Subsection &model, const bool has_weight) const
  {
    if (!is_used)
      return;
    Subsection &material = add_part(model, "Material", name, row.location());
    set(material, "Young's modulus", youngs_modulus());

    // A beam feels G and not Poisson's ratio, so G holds where the two disagree, as for timber.
    if (const double shear_modulus = row.number_or("G modulus", in::modulus, 0); shear_modulus != 0)
      set(material, "Shear modulus", shear_modulus);
    else
      set(material, "Poisson's ratio", required("Poisson coefficient", in::ratio));
    if (has_weight || row.has("Unit mass"))
      set(material, "Density", required("Unit mass", in::density));
    if (is_heated || row.has("Thermal expansion"))
      set(material, "Thermal expansion", required("Thermal expansion", in::expansion));
  }

  Named<Substance>
  read_materials(Book &book)
  {
    Named<Substance> materials("StructuralMaterial");
    for (const Row &row : book.rows("StructuralMaterial"))
      materials.add(row, row.name(), Substance(row, book));
    return materials;
  }
} // namespace Tenon::internal::saf
