#pragma once

#include "input/saf/materials.h"
#include "input/saf/outline.h"

namespace Tenon::internal::saf
{
  /// A row of StructuralCrossSection. It is worked out only if a member has it.
  struct CrossSection
  {
    /// Return the distance from the centroid to the bounding box, along direction 1 or 2 and with
    /// the given sign. The row and column that need it are blamed if there is no outline.
    double
    reach(unsigned int direction, int sign, const Row &user, const std::string &column) const;

    const Row &row;
    std::string name;

    /// The subsection Section. Its heading is empty until the section is worked out.
    Subsection part = {};

    std::vector<Substance *> materials = {};

    /// Absent if only the constants are known.
    std::optional<Measures> measures = {};

    /// Why it can only be a bar, or nothing if it can bend.
    std::string cannot_bend = {};
  };

  class CrossSections
  {
  public:
    CrossSections(Book &book, const Named<Substance> &materials);

    /// Return the section with a @p name that stands in this column of @p user.
    const CrossSection &use(const Row &user, const std::string &column, const std::string &name);

    /// Make a section and its materials part of the model. One that others are only aligned to
    /// is not.
    void keep(const CrossSection &section);

    /// Append the sections that are kept.
    void write(Subsection &model) const;

  private:
    void work_out(CrossSection &section) const;
    void take_constants(CrossSection &section) const;
    void compare_with_constants(const Row &row, const Measures &measures) const;

    /// Return the second moments about the directions 1 and 2 that a row gives, or zeros.
    std::array<double, 2> inertias_in(const Row &row) const;

    Book &book;
    const Named<Substance> &materials;
    Named<CrossSection> sections{"StructuralCrossSection"};
    Named<const Row *> shapes{"CompositeShapeDef"};
    std::set<const CrossSection *> kept;
  };
} // namespace Tenon::internal::saf
