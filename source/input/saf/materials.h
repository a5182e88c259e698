#pragma once

#include "input/saf/book.h"

namespace Tenon::internal::saf
{
  /// A row of StructuralMaterial. Its values are read only if a member is made of it.
  class Substance
  {
  public:
    Substance(const Row &row, Book &book);

    double youngs_modulus() const;

    /// Append the subsection Material, if it is used.
    void write(Subsection &model, bool has_weight) const;

    std::string name;
    bool is_used = false;
    bool is_heated = false;

  private:
    /// Return the value in a column. If that is blank, return the usual one for the type
    /// and the grade, with a note.
    double required(const std::string &column, const Quantity &quantity) const;

    const Row &row;
    Book &book;
  };

  Named<Substance> read_materials(Book &book);
} // namespace Tenon::internal::saf
