#include "base/text.h"
#include "input/saf/spans.h"

namespace Tenon::internal::saf
{
  namespace
  {
    /// Return the point of the section's bounding box that a column names, from the centroid. The
    /// left side is the one to which the horizontal axis of the drawing points.
    Point2
    anchor_of(const CrossSection &section,
              const Row &row,
              const std::string &column,
              const SectionAxes &axes)
    {
      const std::string side =
        canonical(row.choice(column,
                             {"Centre", "Top", "Bottom", "Left", "Right", "Top left", "Top right",
                              "Bottom left", "Bottom right"},
                             "Centre"));
      Point2 anchor;
      if (side.ends_with("left") || side.ends_with("right"))
        anchor[0] =
          section.reach(0, side.ends_with("left") != axes.is_mirrored ? 1 : -1, row, column);
      if (side.starts_with("top") || side.starts_with("bottom"))
        anchor[1] = section.reach(1, side.starts_with("top") ? 1 : -1, row, column);
      return anchor;
    }

    /// Return the eccentricity at the end "Beg" or "End". The first versions of the format have one
    /// for both.
    Point2
    eccentricity_at(const char *end, const Row &member, const SectionAxes &axes)
    {
      const auto along = [&](const char axis)
      {
        const std::string column = fmt::format("Analysis {} Eccentricity of {} Node", axis, end);
        return member.number_or(member.has(column) ? column : fmt::format("Eccentricity e{}", axis),
                                in::dimension, 0);
      };
      const Vector3 eccentricity = axes.from_local * Vector3({0., along('y'), along('z')});
      return {eccentricity[0], eccentricity[1]};
    }

    /// The first span is aligned to the member's own section, and each other to the one before.
    std::vector<Span>
    varying_spans(const Row &row, Span before, CrossSections &sections, const SectionAxes &axes)
    {
      std::vector<Span> spans;
      before.end = 0;
      for (const unsigned int index : row.filled("Cross sections"))
      {
        const std::string column = fmt::format("Cross sections {}", index);
        const std::vector<std::string> names =
          row.names(column, row.text(column).find(';') != std::string::npos ? ';' : ',');
        if (names.empty() || names.size() > 2)
          row.fail(column, "expected one section, or two with a comma between them.");
        const std::string length_column = fmt::format("Span {}", index);
        const double length = row.number(length_column, in::ratio);
        if (length < 1e-3)
          row.fail(length_column, "it must be at least 0.001.");

        Span span{before.end,
                  before.end + length,
                  {&sections.use(row, column, names[0]), &sections.use(row, column, names.back())},
                  {}};
        const std::string alignment = fmt::format("Alignment {}", index);
        for (unsigned int e = 0; e < 2; ++e)
          span.offsets[e] =
            before.offsets[1] + (anchor_of(*before.sections[1], row, alignment, axes) -
                                 anchor_of(*span.sections[e], row, alignment, axes));
        before = spans.emplace_back(span);
      }
      if (std::abs(before.end - 1) > 0.011)
        row.fail(fmt::format("the spans add up to {:.6g}, and not to 1.", before.end));
      for (Span &span : spans)
      {
        span.start /= before.end;
        span.end /= before.end;
      }
      return spans;
    }
  } // namespace

  std::vector<Span>
  spans_of(const Row &member,
           const Named<const Row *> &varying,
           CrossSections &sections,
           const SectionAxes &axes)
  {
    const CrossSection &own = sections.use(member, "Cross section", member.name("Cross section"));
    const Point2 offset = -anchor_of(own, member, "System line", axes);
    std::vector<Span> spans = {{0, 1, {&own, &own}, {offset, offset}}};
    if (member.has("Arbitrary definition"))
      spans =
        varying_spans(*varying.find(member, "Arbitrary definition"), spans[0], sections, axes);

    const Point2 first = eccentricity_at("Beg", member, axes);
    const Point2 last = eccentricity_at("End", member, axes);
    for (Span &span : spans)
    {
      span.offsets[0] += first + span.start * (last - first);
      span.offsets[1] += first + span.end * (last - first);
      for (const CrossSection *section : span.sections)
        sections.keep(*section);
    }
    return spans;
  }
} // namespace Tenon::internal::saf
