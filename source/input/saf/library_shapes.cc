#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "input/saf/library_shapes.h"
#include "section/shapes/catalogue/catalogue.h"

#include <boost/algorithm/string/replace.hpp>

#include <charconv>

namespace Tenon::internal::saf
{
  namespace
  {
    using Sizes = std::vector<double>;

    Outline
    walled(const std::string &shape,
           const double height,
           const double width,
           const double flange,
           const double web,
           const double fillet = 0,
           const Outline::Dimensions &more = {})
    {
      Outline::Dimensions dimensions = {{"Height", height},
                                        {"Width", width},
                                        {"Flange thickness", flange},
                                        {"Web thickness", web},
                                        {"Fillet radius", fillet}};
      dimensions.insert(dimensions.end(), more.begin(), more.end());
      return {shape, dimensions};
    }

    Outline
    mirrored(Outline outline, const unsigned int direction)
    {
      outline.mirror(direction);
      return outline;
    }

    /// An I whose flanges differ is two tees. Each flange is its width and its thickness.
    Outline
    girder(const double height,
           const std::array<double, 2> &top,
           const std::array<double, 2> &bottom,
           const double web,
           const double fillet)
    {
      if (top == bottom)
        return walled("I", height, top[0], top[1], web, fillet);
      const double upper_height = (height + top[1] - bottom[1]) / 2;
      const double lower_height = height - upper_height;
      Outline upper = walled("tee", upper_height, top[0], top[1], web, fillet);
      Outline lower = mirrored(walled("tee", lower_height, bottom[0], bottom[1], web, fillet), 1);
      upper.raise(upper_height / 2);
      lower.raise(-lower_height / 2);
      upper.attach(lower);
      return upper;
    }

    struct ParametricShape
    {
      const char *name;
      const char *parameters;
      Outline (*draw)(const Sizes &);
    };

    const std::vector<ParametricShape> parametric_shapes = {
      {"Circle", "D",
       [](const Sizes &p) {
         return Outline("circle", {{"Diameter", p[0]}});
       }},
      {"Pipe", "D; t",
       [](const Sizes &p) {
         return Outline("tube", {{"Diameter", p[0]}, {"Thickness", p[1]}});
       }},
      {"Rectangle", "H; B",
       [](const Sizes &p) {
         return Outline("rectangle", {{"Height", p[0]}, {"Width", p[1]}});
       }},
      {"Trapezoid", "H; Bh; Bs",
       [](const Sizes &p)
       {
         return Outline(std::array{Point2(-p[2] / 2, 0), Point2(p[2] / 2, 0),
                                   Point2(-p[1] / 2, p[0]), Point2(p[1] / 2, p[0])});
       }},
      {"I Section", "H; Bh; Bs; ts; th; s",
       [](const Sizes &p) {
         return girder(p[0], {p[1], p[4]}, {p[2], p[3]}, p[5], 0);
       }},
      {"I rolled", "H; B; t; s; R",
       [](const Sizes &p) { return walled("I", p[0], p[1], p[2], p[3], p[4]); }},
      {"I rolled asymmetric", "H; s; Bt; Bb; tt; tb; R",
       [](const Sizes &p) {
         return girder(p[0], {p[2], p[4]}, {p[3], p[5]}, p[1], p[6]);
       }},
      {"T Section", "H; B; th; sh",
       [](const Sizes &p) { return walled("tee", p[0], p[1], p[2], p[3]); }},
      {"T tee", "H; B; t; s; R",
       [](const Sizes &p) { return walled("tee", p[0], p[1], p[2], p[3], p[4]); }},
      {"Channel", "H; B; t; s; R",
       [](const Sizes &p) { return walled("channel", p[0], p[1], p[2], p[3], p[4]); }},
      {"Tube", "H; B; s; R; r1",
       [](const Sizes &p) {
         return walled("box", p[0], p[1], p[2], p[2], p[4], {{"Outer radius", p[3]}});
       }},
      {"Angle", "H; B; t; R; R1",
       [](const Sizes &p) {
         return walled("angle", p[0], p[1], p[2], p[2], p[3], {{"Toe radius", p[4]}});
       }},
      {"L Section", "H; B; th; sh",
       [](const Sizes &p) { return walled("angle", p[0], p[1], p[2], p[3]); }},
      {"L Section opposite", "H; B; th; sh",
       [](const Sizes &p) { return mirrored(walled("angle", p[0], p[1], p[2], p[3]), 0); }},
      {"Z zee", "H; B; t; s; R; R1",
       [](const Sizes &p) { return mirrored(walled("Z", p[0], p[1], p[2], p[3], p[4]), 0); }}};

    void
    ask_to_check_orientation(const Row &row, Notes &notes)
    {
      notes.add("programs draw these sections in different ways, so check in the report which way "
                "their legs point",
                row.description());
    }

    /// Return the number in a column of codes, which may have a description after it.
    int
    code_in(const Row &row, const std::string &column)
    {
      int code = 0;
      const std::string text = row.text(column);
      std::from_chars(text.data(), text.data() + text.size(), code);
      return code;
    }

    /// Return the profile's name in the spelling of the catalogue.
    ProfileName
    profile_named_in(const Row &row)
    {
      // A standard or a mill may follow the name.
      const std::string text = row.name("Profile");
      ProfileName name = ProfileName::parse(
        boost::replace_all_copy(text.substr(0, text.find_first_of("|(")), "/", "x"));
      static const std::map<std::string, std::string> synonyms = {
        {"HFLEQ", "L"}, {"HFLUE", "L"}, {"LS", "L"},   {"LU", "L"},   {"QRO", "SHS"},
        {"RRO", "RHS"}, {"MSH", "RHS"}, {"RO", "CHS"}, {"IPB", "HEB"}};
      if (synonyms.contains(name.series) && !name.numbers.empty())
        name = ProfileName::parse(synonyms.at(name.series) +
                                  fmt::format("{:f}", fmt::join(name.numbers, "x")));

      const std::set<int> cold_formed_boxes = {27, 74, 84, 87, 93, 94};
      if (cold_formed_boxes.contains(code_in(row, "Description ID of the profile")) &&
          (name.series == "SHS" || name.series == "RHS"))
        name.finish = ProfileName::Finish::cold;
      return name;
    }

    /// Return the outline of a profile whose name is its dimensions in millimetres.
    std::optional<Outline>
    outline_spelled_by(const ProfileName &name, const double area)
    {
      Sizes p = name.numbers;
      for (double &size : p)
        size /= 1000;
      if (name.series == "RD" && p.size() == 1)
        return Outline("circle", {{"Diameter", p[0]}});

      // Smaller numbers would be inches.
      if (p.empty() || p[0] < 0.015)
        return {};
      if (name.series == "CHS" && p.size() == 2)
        return Outline("tube", {{"Diameter", p[0]}, {"Thickness", p[1]}});
      if ((name.series == "SHS" || name.series == "RHS") && p.size() == 3)
      {
        // These are the corners of EN 10210-2 and EN 10219-2.
        const double t = p[2];
        const bool is_hot = name.finish == ProfileName::Finish::hot;
        const double inner = is_hot || t <= 0.006 ? t : t <= 0.01 ? 1.5 * t : 2 * t;
        return walled("box", p[0], p[1], t, t, inner,
                      {{"Outer radius", is_hot ? 1.5 * t : inner + t}});
      }
      if (name.series == "L" && p.size() == 3)
      {
        // The toes have half the radius of the fillet, so the area tells both.
        const double rounding = std::max(0., area - p[2] * (p[0] + p[1] - p[2]));
        const double radius =
          std::min(std::sqrt(rounding / (0.5 - std::numbers::pi / 8)), 2 * p[2]);
        return walled("angle", p[0], p[1], p[2], p[2], radius, {{"Toe radius", radius / 2}});
      }
      return {};
    }
  } // namespace

  std::optional<Outline>
  parametric_outline(const Row &row, Notes &notes)
  {
    const auto shape =
      std::ranges::find(parametric_shapes, bare(row.name("Shape")),
                        [](const ParametricShape &known) { return bare(known.name); });
    if (shape == parametric_shapes.end())
      return {};
    const Sizes sizes = row.numbers("Parameters", in::dimension, row.name("Parameters"));
    if (sizes.size() != split(shape->parameters, ';').size() || sizes[0] <= 0 ||
        std::ranges::min(sizes) < 0)
      row.fail("Parameters", fmt::format("expected the dimensions {}, but found \"{}\".",
                                         shape->parameters, row.text("Parameters")));
    if (shape->name[0] == 'L' || shape->name[0] == 'Z')
      ask_to_check_orientation(row, notes);
    try
    {
      return shape->draw(sizes);
    }
    catch (const InputError &error)
    {
      row.fail("Parameters", fmt::format("they make no {} of {}: {}", shape->name,
                                         shape->parameters, error.what()));
    }
  }

  std::optional<Outline>
  manufactured_outline(const Row &row, const bool is_imperial, Notes &notes)
  {
    const ProfileName name = profile_named_in(row);
    const double area = row.number_or("A", in::area, 0);
    std::optional<Outline> outline;
    try
    {
      outline = std::ranges::count(catalogue(), name, &CatalogueProfile::name) > 0 ?
                  Outline(name.to_string()) :
                  outline_spelled_by(name, area);
    }
    catch (const InputError &error)
    {
      row.fail("Profile", fmt::format("\"{}\" has impossible dimensions: {}", row.text("Profile"),
                                      error.what()));
    }
    if (!outline)
      return {};
    if (is_imperial && area == 0 &&
        std::ranges::count(catalogue(), name, &CatalogueProfile::name) == 0)
      notes.add("the names of these profiles are read as millimetres, not as inches",
                row.description());

    // The form codes 10 to 12 are the mirror images of an angle, and 13 is that of a channel.
    const int form = code_in(row, "Form code");
    if (form == 10 || form == 12 || form == 13)
      outline->mirror(0);
    if (form == 11 || form == 12)
      outline->mirror(1);
    if (form >= 10 && form <= 12)
      ask_to_check_orientation(row, notes);
    return outline;
  }

  bool
  has_skew_axes(const Row &row)
  {
    const std::set<int> angles_and_zees = {4, 10, 11, 12, 16, 17};
    const std::string shape = bare(row.text("Shape"));
    if (bare(row.text("Cross-section type")) == "manufactured")
      return angles_and_zees.contains(code_in(row, "Form code"));
    return shape == "zsection" || shape == "coldformedzee" || shape.starts_with("starredangle");
  }
} // namespace Tenon::internal::saf
