#pragma once

#include <tenon/body/body.h>

namespace Tenon::internal
{
  /// The elements along a member, as the breakpoints of each span. Within a span the splines are as
  /// smooth as their degree allows, and between spans they are only continuous.
  using Spans = std::vector<std::vector<double>>;

  /**
   * Cut the member at those inner stations that do not slide, where the section forces jump. Each
   * piece gets equal elements that are no longer than those of the uncut member.
   */
  Spans spans_between_stations(const MemberGeometry &geometry);

  /// Cut spans further, into nearly equal ones of at most this many elements.
  Spans limit_span_size(const Spans &spans, std::size_t most_elements);

  /// The basis that is continuous from span to span, and no smoother.
  SplineBasis basis_on(const Spans &spans, unsigned int degree);
} // namespace Tenon::internal
