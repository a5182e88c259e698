#pragma once

#include "input/saf/cross_sections.h"

namespace Tenon::internal::saf
{
  /// A stretch of a member with one section, or with one taper.
  struct Span
  {
    /// As fractions of the member's length.
    double start;
    double end;

    /// At its start and its end.
    std::array<const CrossSection *, 2> sections;

    /// From the system line to the centroid at those two, along the directions 1 and 2.
    std::array<Point2, 2> offsets;
  };

  /// Return the spans of a row of StructuralCurveMember, with the offsets that its system line, its
  /// eccentricities and its alignments give. The @p varying rows are those of
  /// StructuralCurveMemberVarying.
  std::vector<Span> spans_of(const Row &member,
                             const Named<const Row *> &varying,
                             CrossSections &sections,
                             const SectionAxes &axes);
} // namespace Tenon::internal::saf
