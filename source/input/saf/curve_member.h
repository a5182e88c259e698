#pragma once

#include "input/saf/spans.h"
#include "input/saf/system_line.h"

namespace Tenon::internal::saf
{
  /// A row of StructuralCurveMember. It becomes one Member, or several where it has corners, where
  /// its section or its foundation changes, or where a bar has nodes between its ends.
  class CurveMember
  {
  public:
    /// A node on the member, at a place on its system line.
    struct Station
    {
      double place;
      Node *node;

      /// Whether it is a node of the workbook that ends a span, as a load's Extent means it.
      bool ends_span = false;

      /// How the member is held by it, in the axes of the next field.
      Restraints hold = all_rigid;
      std::optional<Matrix3> hold_axes = {};
    };

    /// A line support between two places, in global directions.
    struct Bedding
    {
      const Row *row;
      double start;
      double end;
      Restraints springs;
    };

    /// One Member of the model.
    struct Piece
    {
      double fraction_at(double place) const;

      /// Return the Member's own axis, which lies beside the system line by the offsets.
      Axis::Description shape() const;

      /// Return the global vector from the system line to that axis.
      Vector3 offset_at(double place) const;

      const SystemLine::Segment *segment;
      std::array<Station, 2> ends;
      std::array<const CrossSection *, 2> sections;
      std::array<Point2, 2> offsets;

      /// Its subsections Load.
      std::vector<Subsection> loads = {};
    };

    CurveMember(const Row &row, const Named<Node> &nodes, std::vector<Span> spans, Book &book);

    bool is_bar() const;

    /// Return the local axes x, y and z as rows.
    Matrix3 local_axes(double place) const;

    /// Return the station at a place, or nullptr.
    Station *station_at(double place);

    /// Link a node to the member at a place.
    Station &attach(double place, Node &node);

    /// Return the node at a place. If there is none, add one of this name on behalf of @p user.
    Node &node_at(double place, Named<Node> &nodes, const std::string &new_name, const Row &user);

    /// Make the pieces, once all stations and beddings are known.
    void divide(Named<Node> &nodes);

    /// Return the piece that has a place; between two, the later one.
    Piece &piece_at(double place);

    /// Append a subsection Member for each piece.
    void write(Subsection &model) const;

    const Row &row;
    std::string name;
    SystemLine line;

    /// In the order of their places, with the two ends.
    std::vector<Station> stations;

    /// The places of the workbook's nodes that end its spans, as a load's Extent means them.
    std::vector<double> span_ends;

    /// How its start and its end are held by their nodes, in the local axes.
    std::array<Restraints, 2> hinges = {all_rigid, all_rigid};

    std::vector<Bedding> beddings;
    std::vector<Piece> pieces;

  private:
    std::vector<Station> cuts(Named<Node> &nodes);
    void write_links(const Piece &piece, Subsection &member) const;
    void write_foundation(const Piece &piece, Subsection &member) const;

    std::string behaviour;
    std::vector<Span> spans;
    Matrix3 from_local;
  };
} // namespace Tenon::internal::saf
