#include <tenon/base/exceptions.h>

#include "base/child_process.h"
#include "base/text.h"
#include "base/text_file.h"
#include "section/shapes/drawing_file.h"

#include <dxflib/dl_creationadapter.h>
#include <dxflib/dl_dxf.h>
#include <fmt/format.h>

#include <charconv>
#include <numbers>
#include <sstream>

namespace Tenon::internal
{
  namespace
  {
    /// Collects the strokes in the model space of a drawing. Texts, dimensions and hatches are no
    /// part of a section.
    class StrokeCollector : public DL_CreationAdapter
    {
    public:
      /// A polyline is complete once the next starts, or the drawing ends.
      void
      close_polyline()
      {
        for (std::size_t i = 0; i + (is_closed ? 0 : 1) < vertices.size(); ++i)
          keep({vertices[i].start, vertices[(i + 1) % vertices.size()].start, vertices[i].angle});
        vertices.clear();
      }

      /// The start, the end and the angle of each stroke.
      std::vector<double> numbers;

    private:
      void
      addBlock(const DL_BlockData & /*block*/) override
      {
        is_in_block = true;
      }

      void
      endBlock() override
      {
        is_in_block = false;
      }

      void
      addLine(const DL_LineData &line) override
      {
        add({{line.x1, line.y1}, {line.x2, line.y2}});
      }

      void
      addArc(const DL_ArcData &arc) override
      {
        constexpr double degree = std::numbers::pi / 180;
        const double sweep = 360 - std::fmod(std::fmod(arc.angle1 - arc.angle2, 360) + 360, 360);
        const auto point = [&](const double share)
        {
          const double angle = degree * (arc.angle1 + share * sweep);
          return dealii::Point<2>(arc.cx + arc.radius * std::cos(angle),
                                  arc.cy + arc.radius * std::sin(angle));
        };
        for (const double start : {0., 0.5})
          add_in_own_plane({point(start), point(start + 0.5), degree * sweep / 2});
      }

      void
      addCircle(const DL_CircleData &circle) override
      {
        addArc({circle.cx, circle.cy, circle.cz, circle.radius, 0, 360});
      }

      void
      addPolyline(const DL_PolylineData &polyline) override
      {
        close_polyline();
        is_closed = (polyline.flags & 1) != 0;
        is_polyline_drawn = is_drawn();
        is_polyline_mirrored = is_drawn() && is_mirrored();
        constexpr int spline_or_mesh = 4 | 16 | 64;
        if ((polyline.flags & spline_or_mesh) != 0)
          refuse("a polyline that is a spline or a mesh");
      }

      void
      addVertex(const DL_VertexData &vertex) override
      {
        const double sign = is_polyline_mirrored ? -1 : 1;
        if (is_polyline_drawn)
          vertices.push_back({{sign * vertex.x, vertex.y}, {}, sign * 4 * std::atan(vertex.bulge)});
      }

      void
      addSpline(const DL_SplineData & /*spline*/) override
      {
        refuse("a spline");
      }

      void
      addEllipse(const DL_EllipseData & /*ellipse*/) override
      {
        refuse("an ellipse");
      }

      void
      addInsert(const DL_InsertData &block) override
      {
        refuse(fmt::format("the block \"{}\"", block.name));
      }

      bool
      is_drawn()
      {
        return !is_in_block && !getAttributes().isInPaperSpace();
      }

      /// Arcs and polylines are given in a plane of their own, which a mirror turns over.
      bool
      is_mirrored()
      {
        const double *normal = getExtrusion()->getDirection();
        if (std::hypot(normal[0], normal[1]) > 1e-6 * std::abs(normal[2]))
          throw InputError("the drawing is not parallel to the x-y plane.");
        return normal[2] < 0;
      }

      void
      refuse(const std::string &what)
      {
        if (is_drawn())
          throw InputError(
            fmt::format("the drawing has {}. Explode it, or turn it into lines and arcs.", what));
      }

      void
      keep(const Stroke &stroke)
      {
        numbers.insert(numbers.end(), {stroke.start[0], stroke.start[1], stroke.end[0],
                                       stroke.end[1], stroke.angle});
      }

      void
      add(const Stroke &stroke)
      {
        if (is_drawn())
          keep(stroke);
      }

      void
      add_in_own_plane(const Stroke &stroke)
      {
        const double sign = is_drawn() && is_mirrored() ? -1 : 1;
        add({{sign * stroke.start[0], stroke.start[1]},
             {sign * stroke.end[0], stroke.end[1]},
             sign * stroke.angle});
      }

      std::vector<Stroke> vertices;
      bool is_in_block = false;
      bool is_closed = false;
      bool is_polyline_drawn = false;
      bool is_polyline_mirrored = false;
    };

    /// The lines of a drawing as dxflib needs them. It hangs on a line that is longer than its
    /// buffer, overlooks a name with a space behind it, and takes any line for a code.
    std::stringstream
    codes_and_values(const std::string &text)
    {
      std::stringstream stream;
      std::istringstream lines(text);
      bool is_code = true;
      std::string line;
      for (unsigned int number = 1; std::getline(lines, line); ++number)
      {
        line = trim(line.substr(0, DL_DXF_MAXLINE / 2));
        if (is_code && line.empty())
          continue;
        if (is_code && line.find_first_not_of("-0123456789") != std::string::npos)
          throw InputError(
            fmt::format("line {}: expected a group code of DXF, but found \"{:.40}\". A line is "
                        "missing or too many above it.",
                        number, line));
        stream << line << '\n';
        is_code = !is_code;
      }
      return stream;
    }

    std::vector<Contour>
    read_dxf(const std::string &text)
    {
      if (!trim(text).ends_with("EOF"))
        throw InputError(
          "the drawing does not end with EOF. It is cut short, or no DXF file in text.");

      // dxflib trusts the counts in a file.
      std::stringstream stream = codes_and_values(text);
      const std::optional<std::vector<double>> numbers = compute_in_child_process(
        [&]
        {
          StrokeCollector collector;
          DL_Dxf().in(stream, &collector);
          collector.close_polyline();
          return collector.numbers;
        });
      if (!numbers ||
          !std::ranges::all_of(*numbers, [](const double x) { return std::abs(x) < 1e100; }))
        throw InputError("the drawing is damaged.");
      if (numbers->size() > 5 * most_outline_points)
        throw InputError(
          fmt::format("the drawing has more than {} lines and arcs.", most_outline_points));
      std::vector<Stroke> strokes;
      for (auto next = numbers->begin(); next != numbers->end(); next += 5)
        strokes.push_back(
          {{next[0], next[1]}, {next[2], next[3]}, std::abs(next[4]) < 1e-9 ? 0 : next[4]});
      return join_strokes(strokes);
    }

    /// Commas part the cells of a line unless something else does, and are decimal otherwise.
    bool
    takes_decimal_commas(const std::string &line)
    {
      return line.find_first_of(";\t") != std::string::npos ||
             (line.find(' ') != std::string::npos && line.find(", ") == std::string::npos &&
              line.find(" ,") == std::string::npos);
    }

    /// The cells of a line that are not empty.
    std::vector<std::string>
    cells_of_point(std::string line)
    {
      std::ranges::replace(line, ',', takes_decimal_commas(line) ? '.' : ' ');
      std::ranges::replace(line, ';', ' ');
      std::istringstream words(line);
      return {std::istream_iterator<std::string>(words), {}};
    }

    std::optional<double>
    coordinate_in(std::string_view cell)
    {
      cell.remove_prefix(cell.starts_with('+') ? 1 : 0);
      double value = 0;
      const auto [stop, error] = std::from_chars(cell.begin(), cell.end(), value);
      return error == std::errc() && stop == cell.end() && std::abs(value) < 1e100 ?
               std::optional(value) :
               std::nullopt;
    }

    /// The points of a table, in the groups that its empty lines make.
    std::vector<std::vector<dealii::Point<2>>>
    groups_of_points(const std::string &text)
    {
      std::vector<std::vector<dealii::Point<2>>> groups(1);
      std::istringstream lines(text);
      bool is_y_first = false;
      bool has_points = false;
      bool has_commas = false;
      std::size_t n_points = 0;
      std::string line;
      for (unsigned int number = 1; std::getline(lines, line); ++number)
      {
        std::erase(line, '"');
        line = trim(line.substr(0, line.find("# ")));
        const std::vector<std::string> cells = cells_of_point(line);
        const auto n_numbers = std::ranges::count_if(cells, [](const std::string &cell)
                                                     { return coordinate_in(cell).has_value(); });
        if (cells.empty() && !groups.back().empty())
          groups.emplace_back();
        if (cells.empty())
          continue;
        if (n_points == 0 && !coordinate_in(cells[0]) && (cells.size() != 2 || n_numbers == 0))
        {
          is_y_first =
            canonical(cells[0]) == "y" && std::ranges::any_of(cells, [](const std::string &cell)
                                                              { return canonical(cell) == "x"; });
          continue;
        }

        // One of the two marks would group thousands, and 1,200 be read as 1.2.
        const std::string numbers = line.substr(0, line.find_first_not_of("0123456789+-eE.,; \t"));
        has_points = has_points || numbers.find('.') != std::string::npos;
        has_commas =
          has_commas || (takes_decimal_commas(line) && numbers.find(',') != std::string::npos);
        if (has_points && has_commas)
          throw InputError(fmt::format("line {}: by \"{:.40}\", the numbers have both points and "
                                       "commas. Save them without separators of thousands.",
                                       number, line));
        if (n_numbers != 2 || !coordinate_in(cells[0]) || !coordinate_in(cells[1]))
          throw InputError(
            fmt::format("line {}: expected the two coordinates of a point, but found \"{:.40}\".",
                        number, line));
        if (++n_points > most_outline_points)
          throw InputError(fmt::format("there are more than {} points.", most_outline_points));
        groups.back().emplace_back(coordinate_in(cells[is_y_first ? 1 : 0]).value_or(0),
                                   coordinate_in(cells[is_y_first ? 0 : 1]).value_or(0));
      }
      std::erase_if(groups, [](const auto &group) { return group.empty(); });
      return groups;
    }

    /// Groups that lie within the first are its holes. Otherwise the empty lines mean nothing.
    std::vector<Contour>
    read_points(const std::string &text)
    {
      std::vector<Contour> contours;
      std::vector<dealii::Point<2>> all;
      bool are_holes = true;
      for (const std::vector<dealii::Point<2>> &group : groups_of_points(text))
      {
        are_holes =
          are_holes && group.size() > 2 &&
          (contours.empty() || std::ranges::all_of(group, [&](const dealii::Point<2> &point)
                                                   { return encloses(contours[0], point); }));
        contours.push_back(contour_through(group));
        all.insert(all.end(), group.begin(), group.end());
      }
      return are_holes ? contours : std::vector<Contour>(1, contour_through(all));
    }
  } // namespace

  std::vector<Contour>
  read_drawing(const std::filesystem::path &file)
  {
    const std::string text = read_text_file(file);
    const bool is_dxf = canonical(file.extension().string()) == canonical(".dxf");
    std::vector<Contour> contours = is_dxf ? read_dxf(text) : read_points(text);
    if (contours.empty())
      throw InputError("the file has no outline.");
    return contours;
  }
} // namespace Tenon::internal
