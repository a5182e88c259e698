#pragma once

#include <tenon/measure/results.h>
#include <tenon/model/model.h>

namespace Tenon::internal
{
  /// A one-way part that carries nothing, in the user's words.
  struct SlackPart
  {
    /// The @p gap is one of the results'.
    SlackPart(const Model &model, const Results &results, const OpenGap &gap);

    /// One of "member", "joint", "link" and "tie".
    std::string kind;
    std::string name;

    /// It is empty for a member.
    std::string component;
  };
} // namespace Tenon::internal
