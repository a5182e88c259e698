#pragma once

#include "input/saf/curve_member.h"

namespace Tenon::internal::saf
{
  /// The nodes and members of a workbook, to which the readers of the other sheets add.
  struct Frame
  {
    Frame(Book &book, CrossSections &sections);

    /// Divide the members into pieces, once all that is attached to them is known.
    void divide_members();

    /// Append the joints, members and ties.
    void write(Subsection &model) const;

    Book &book;
    Named<Node> nodes{"StructuralPointConnection"};
    Named<CurveMember> members{"StructuralCurveMember"};

    /// The node of each support, by the name of that.
    std::multimap<std::string, Node *> supports;

    /// The subsections Tie.
    std::vector<Subsection> ties;

  private:
    /// Tell of bars with loads that cross at a node which is no joint.
    void note_loaded_crossings() const;
  };
} // namespace Tenon::internal::saf
