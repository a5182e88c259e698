#include "input/saf/loads.h"

namespace Tenon::internal::saf
{
  namespace
  {
    using Piece = CurveMember::Piece;

    /// A bar takes only spread forces, so one at a point covers twice this share of its length.
    constexpr double half_spread = 5e-7;

    /// Append a subsection Load in the row's case. One row may give several, and names may repeat,
    /// so each is numbered.
    Subsection &
    add_load(std::vector<Subsection> &loads, const Row &row, const LoadCases &cases)
    {
      LoadCase &load_case = cases.of(row);
      load_case.has_loads = true;
      const std::string name = as_name(row.text("Name"));
      Subsection &load = loads.emplace_back(
        Subsection{fmt::format("Load {}{}{}", loads.size() + 1, name.empty() ? "" : " ", name),
                   row.location()});
      set(load, "Case", load_case.name);
      return load;
    }

    bool
    is_local(const Row &load)
    {
      return load.choice("Coordinate system", {"Global", "Local"}, "Global") == "Local";
    }

    /// Return the force or the moment in the columns Value or Vector with this @p suffix.
    Vector3
    vector_in(const Row &row,
              const std::string &suffix,
              const Quantity &quantity,
              const bool is_moment)
    {
      const std::string direction =
        row.choice("Direction", is_moment ? std::vector<std::string>{"Mx", "My", "Mz"} :
                                            std::vector<std::string>{"X", "Y", "Z", "Vector"});
      Vector3 vector;
      if (direction != "Vector")
      {
        vector[direction.back() - (is_moment ? 'x' : 'X')] = row.number("Value" + suffix, quantity);
        return vector;
      }
      const std::string column = "Vector" + suffix;
      std::string list = row.name(column);
      std::erase_if(list, [](const char c) { return c == '(' || c == ')'; });
      const std::vector<double> components = row.numbers(column, quantity, list);
      if (components.size() != 3)
        row.fail(column, fmt::format("expected \"(X;Y;Z)\", but found \"{}\".", row.text(column)));
      return Vector3({components[0], components[1], components[2]});
    }

    /// Set the Force or the Moment of a load on a piece, from a vector in the row's axes.
    void
    set_vector(Subsection &load,
               const Row &row,
               const Frame &frame,
               const Piece &piece,
               const bool is_moment,
               Vector3 vector)
    {
      // Eccentricities may tilt a straight member against its local axes, and those count.
      if (is_local(row))
      {
        vector = frame.book.section_axes.from_local * vector;
        if (piece.segment->is_straight())
          vector = transpose(piece.segment->directions(0)) * vector;
        else
          set(load, "Directions", "section");
      }
      set(load, is_moment ? "Moment" : "Force", vector);
    }

    void
    add_to_node(Node &node,
                const Row &row,
                const LoadCases &cases,
                const bool is_moment,
                const Vector3 &vector)
    {
      if (node.n_parts == 0)
        row.fail("Reference node",
                 fmt::format("\"{}\" belongs to no member. If it lies on one, list "
                             "it among the Internal nodes of that.",
                             node.name));
      set(add_load(node.loads, row, cases), is_moment ? "Moment" : "Force", vector);
      node.has_moment = node.has_moment || is_moment;
    }

    void
    read_point_load(const Row &row,
                    const Frame &frame,
                    const LoadCases &cases,
                    const bool is_moment)
    {
      const Vector3 vector = vector_in(row, "", is_moment ? in::moment : in::force, is_moment);
      if (vector.norm() == 0)
        return;
      for (const char *column : {"Eccentricity ey", "Eccentricity ez"})
        if (row.number_or(column, in::dimension, 0) != 0)
          row.fail(column, "the format has none for a load at a point. Add its moment instead.");
      if (row.choice("Force action", {"In node", "On beam"}) == "In node")
        return add_to_node(frame.nodes.find(row, "Reference node"), row, cases, is_moment, vector);

      CurveMember &member = frame.members.find(row, "Reference member");
      if (member.is_bar() && is_moment)
        row.fail("a member with an axial force only cannot take a moment.");
      const double length = member.line.length();
      const double count = row.number_or("Repeat", in::ratio, 1);
      if (count < 0 || count > 1000 || count != std::floor(count))
        row.fail("Repeat", "expected a whole number of at most 1000.");
      const double step = count > 1 ? distance_in(row, "Delta x", length) : 0;
      for (unsigned int i = 0; i < std::max(count, 1.); ++i)
      {
        const double place = member.line.place_in(row, "Position x", 0, length, i * step);
        Piece &piece = member.piece_at(place);
        const double fraction = piece.fraction_at(place);
        if (member.is_bar() && std::min(fraction, 1 - fraction) < half_spread)
        {
          const CurveMember::Station &end = piece.ends[fraction < 0.5 ? 0 : 1];
          const Vector3 force =
            is_local(row) ? transpose(member.local_axes(place)) * vector : vector;
          add_to_node(*end.node, row, cases, false, force);
          if (const Vector3 moment = cross_product_3d(piece.offset_at(end.place), force);
              moment.norm() > 0)
            add_to_node(*end.node, row, cases, true, moment);
          continue;
        }
        Subsection &load = add_load(piece.loads, row, cases);
        if (member.is_bar())
        {
          set(load, "Start", fraction - half_spread);
          set(load, "End", fraction + half_spread);
        }
        else
          set(load, "At", fraction);
        const double spread = member.is_bar() ? 2 * half_spread * Axis(piece.shape()).length() : 1;
        set_vector(load, row, frame, piece, is_moment, vector / spread);
      }
    }

    /// Return the places at which a load along a member has its first and its second value.
    std::array<double, 2>
    stretch_of_load(const Row &row, const CurveMember &member, Notes &notes)
    {
      std::vector<double> ends = {0, member.line.length()};
      if (row.choice("Extent", {"Full", "Span"}, "Full") == "Span")
      {
        ends = member.span_ends;
        if (ends.size() > 2)
          notes.add("the format does not say on which span these loads act, so Tenon takes the "
                    "one at their Origin",
                    row.description());
      }
      const std::size_t first = counts_from_end(row) ? ends.size() - 2 : 0;
      return member.line.stretch_in(row, ends[first], ends[first + 1]);
    }

    /// Call @p add with each piece that a stretch covers, and the two places between which it does.
    void
    for_each_piece(CurveMember &member,
                   const std::array<double, 2> &stretch,
                   const std::function<void(Piece &, double, double)> &add)
    {
      for (Piece &piece : member.pieces)
      {
        const double start = std::max(std::ranges::min(stretch), piece.ends[0].place);
        const double end = std::min(std::ranges::max(stretch), piece.ends[1].place);
        if (piece.fraction_at(end) > piece.fraction_at(start) + 1e-12)
          add(piece, start, end);
      }
    }

    Subsection &
    add_load_between(
      Piece &piece, const double start, const double end, const Row &row, const LoadCases &cases)
    {
      Subsection &load = add_load(piece.loads, row, cases);
      if (piece.fraction_at(start) > 0)
        set(load, "Start", piece.fraction_at(start));
      if (piece.fraction_at(end) < 1)
        set(load, "End", piece.fraction_at(end));
      return load;
    }

    /// A row of StructuralCurveAction or StructuralCurveMoment.
    class LineLoad
    {
    public:
      LineLoad(const Row &row, const Frame &frame, const LoadCases &cases, const bool is_moment)
        : row(row)
        , frame(frame)
        , cases(cases)
        , is_moment(is_moment)
        , is_projected(row.choice("Location", {"Length", "Projection"}, "Length") == "Projection")
      {
        if (is_projected && is_local(row))
          row.fail("Location", "a load in local axes acts on the Length.");
        const Quantity &quantity = is_moment ? in::line_moment : in::line_force;
        values.fill(vector_in(row, " 1", quantity, is_moment));
        const bool has_second = row.has("Value 2") || row.has("Vector 2");
        if (row.choice("Distribution", {"Uniform", "Trapez"}, has_second ? "" : "Uniform") ==
            "Trapez")
          values[1] = vector_in(row, " 2", quantity, is_moment);
        eccentricity = frame.book.section_axes.from_local *
                       Vector3({0., row.number_or("Eccentricity ey", in::dimension, 0),
                                row.number_or("Eccentricity ez", in::dimension, 0)});
      }

      void
      apply_to(CurveMember &member)
      {
        stretch = stretch_of_load(row, member, frame.book.notes);
        for_each_piece(
          member, stretch,
          [&](Piece &piece, const double start, const double end)
          {
            // On a curve, a projected load is not linear, and is followed in steps.
            const unsigned int n = is_projected && !piece.segment->is_straight() ? 16 : 1;
            for (unsigned int i = 0; i < n; ++i)
              add(piece, std::lerp(start, end, 1. * i / n), std::lerp(start, end, (i + 1.) / n));
          });
      }

    private:
      /// Return the load per length of the system line.
      Vector3
      intensity(const Piece &piece, const double place) const
      {
        Vector3 value =
          values[0] + (place - stretch[0]) / (stretch[1] - stretch[0]) * (values[1] - values[0]);

        // Each component of a projected force is given per length as seen along it, and a moment
        // per length of the plan.
        for (unsigned int d = 0; d < 3 && is_projected; ++d)
        {
          Vector3 view;
          view[d] = 1;
          value[d] *= cross_product_3d(piece.segment->directions(place)[2],
                                       is_moment ? frame.book.vertical : view)
                        .norm();
        }
        return value;
      }

      void
      add(Piece &piece, const double start, const double end) const
      {
        // The line through the values at Gauss's points has the right resultant. The member's own
        // axis may be longer than the system line, and gets the same total.
        const double scale =
          (piece.ends[1].place - piece.ends[0].place) / Axis(piece.shape()).length();
        const double reach = (end - start) / 2 / std::numbers::sqrt3;
        const Vector3 before = scale * intensity(piece, (start + end) / 2 - reach);
        const Vector3 after = scale * intensity(piece, (start + end) / 2 + reach);
        const Vector3 change = std::numbers::sqrt3 * (after - before);
        const Vector3 first = (before + after - change) / 2;
        const Vector3 last = first + change;

        const Vector3 &larger = first.norm() > last.norm() ? first : last;
        const double size = larger.norm_square();
        if (size == 0)
          return;
        if (cross_product_3d(first, last).norm() < 1e-12 * size)
          return add_tapered(piece, start, end, larger,
                             {first * larger / size, last * larger / size});
        add_tapered(piece, start, end, first, {1, 0});
        add_tapered(piece, start, end, last, {0, 1});
      }

      void
      add_tapered(Piece &piece,
                  const double start,
                  const double end,
                  const Vector3 &vector,
                  std::vector<double> taper) const
      {
        Subsection &load = add_load_between(piece, start, end, row, cases);
        set_vector(load, row, frame, piece, is_moment, vector);
        for (double &factor : taper)
          factor = std::round(factor * 1e13) / 1e13;
        if (taper != std::vector{1., 1.})
          set(load, "Taper", taper);
        if (const std::optional<Measures> &measures = piece.sections[0]->measures;
            !is_moment && eccentricity.norm() > 0)
          set(load, "Point",
              Point2((measures ? measures->centroid() : Point2()) +
                     Point2(eccentricity[0], eccentricity[1])));
      }

      const Row &row;
      const Frame &frame;
      const LoadCases &cases;
      bool is_moment;
      bool is_projected;
      std::array<Vector3, 2> values;
      std::array<double, 2> stretch = {};

      /// Along the directions 1, 2 and 3.
      Vector3 eccentricity;
    };

    /// A plane of temperature over a section.
    struct Warming
    {
      double at_centroid;
      Point2 slopes = {};
    };

    /// Each pair of opposite sides gives a slope and a value at the centroid. A pair of zeros is
    /// taken to be unused.
    Warming
    linear_warming(const Row &row, const Piece &piece, Book &book)
    {
      const bool is_mirrored = book.section_axes.is_mirrored;
      const std::array<std::array<const char *, 2>, 2> sides = {
        {{is_mirrored ? "TempL" : "TempR", is_mirrored ? "TempR" : "TempL"}, {"TempB", "TempT"}}};
      std::vector<double> means;
      Point2 slopes;
      for (unsigned int d = 0; d < 2; ++d)
      {
        const double low = row.number_or(sides[d][0], in::temperature, 0);
        const double high = row.number_or(sides[d][1], in::temperature, 0);
        if (low == high)
        {
          means.insert(means.end(), low != 0 ? 1 : 0, low);
          continue;
        }
        if (piece.sections[0] != piece.sections[1])
          row.fail(sides[d][1], "the sides of a tapered member must be equally warm.");
        const double below = -piece.sections[0]->reach(d, -1, row, sides[d][0]);
        slopes[d] = (high - low) / (below + piece.sections[0]->reach(d, 1, row, sides[d][1]));
        means.push_back(low + slopes[d] * below);
      }
      if (slopes[0] != 0)
        book.notes.add("Tenon takes the left side of a section to be where its horizontal axis "
                       "points, as for a System line. Check which way these temperatures bend",
                       row.description());
      if (means.size() == 2 && std::abs(means[0] - means[1]) > 1e-6)
        book.notes.add("no plane runs through the four temperatures of these loads, so Tenon "
                       "takes the mean of the two pairs at the centroid",
                       row.description());
      return {means.empty() ? 0 : (means.front() + means.back()) / 2, slopes};
    }

    void
    read_temperature(const Row &row, CurveMember &member, Book &book, const LoadCases &cases)
    {
      const bool is_constant = row.choice("Variation", {"Constant", "Linear"}) == "Constant";
      if (!is_constant && std::ranges::none_of(std::array{"TempL", "TempR", "TempT", "TempB"},
                                               [&](const char *side) { return row.has(side); }))
        row.fail("Variation", "a Linear one needs TempL and TempR, or TempT and TempB.");
      for_each_piece(member, stretch_of_load(row, member, book.notes),
                     [&](Piece &piece, const double start, const double end)
                     {
                       Warming warming = is_constant ?
                                           Warming{row.number("deltaT", in::temperature)} :
                                           linear_warming(row, piece, book);

                       // A slope would only bow a bar between its pins.
                       if (member.is_bar())
                         warming.slopes = {};
                       if (warming.at_centroid == 0 && warming.slopes == Point2())
                         return;
                       Subsection &load = add_load_between(piece, start, end, row, cases);
                       set(load, "Temperature", warming.at_centroid);
                       if (warming.slopes != Point2())
                         set(load, "Temperature gradient", warming.slopes);
                       for (Substance *material : piece.sections[0]->materials)
                         material->is_heated = true;
                     });
    }
  } // namespace

  void
  read_loads(Frame &frame, const LoadCases &cases)
  {
    const auto loaded_member = [&](const Row &row) -> CurveMember &
    {
      row.choice("Force action", {"On beam"}, "On beam");
      return frame.members.find(row, "Member");
    };
    for (const bool is_moment : {false, true})
    {
      for (const Row &row :
           frame.book.rows(is_moment ? "StructuralPointMoment" : "StructuralPointAction"))
        read_point_load(row, frame, cases, is_moment);
      for (const Row &row :
           frame.book.rows(is_moment ? "StructuralCurveMoment" : "StructuralCurveAction"))
      {
        CurveMember &member = loaded_member(row);
        LineLoad(row, frame, cases, is_moment).apply_to(member);
      }
    }
    for (const Row &row : frame.book.rows("StructuralCurveActionThermal"))
      read_temperature(row, loaded_member(row), frame.book, cases);
    for (const Row &row : frame.book.rows("StructuralPointSupportDef"))
      cases.of(row).has_motions = true;
  }

  void
  read_support_motions(Frame &frame, const LoadCases &cases)
  {
    for (const Row &row : frame.book.rows("StructuralPointSupportDef"))
    {
      const std::string name = row.name("Point support");
      if (frame.supports.count(name) != 1)
        row.fail("Point support", fmt::format("the sheet StructuralPointSupport must have one "
                                              "\"{}\", and has {}.",
                                              name, frame.supports.count(name)));
      Node &node = *frame.supports.find(name)->second;
      const std::vector<std::string> directions = {"X", "Y", "Z", "Rx", "Ry", "Rz"};
      const auto i =
        std::ranges::find(directions, row.choice("Direction", directions)) - directions.begin();
      if (!node.support[i].is_rigid)
        row.fail("Direction", "the support is not rigid in this direction.");
      if (node.support_axes)
        frame.book.notes.add(
          "the format leaves open in which axes these supports move, and Tenon takes their own",
          row.description());
      node.imposed[i / 3][i % 3] +=
        cases.constant_factor(row) * (i < 3 ? row.number("Translation value", in::dimension) :
                                              row.number("Rotation value", in::small_angle));
    }
  }
} // namespace Tenon::internal::saf
