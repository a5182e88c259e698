#pragma once

namespace Tenon
{
  /// A one-way part that carries nothing: a slack bar, a support that has lifted off, or a stop
  /// that is not reached.
  struct OpenGap
  {
    enum class Kind
    {
      bar,
      support,
      link,
      tie
    };

    Kind kind;
    /// An index into the model's members, its joints, Results::links or its ties.
    unsigned int index;
    /// Of a support or a release, from 0 to 5.
    unsigned int component = 0;
  };
} // namespace Tenon
