#include "body/beam/beam_types.h"
#include "input/member_defaults.h"
#include "input/section_reader.h"

namespace Tenon::internal
{
  namespace
  {
    constexpr const char *automatic = "automatic";
    constexpr unsigned int most_elements = 1000000;

    /// Parse a number from 1 to @p most. Returns nothing for "automatic".
    std::optional<unsigned int>
    parse_count(const std::string &text, const unsigned int most)
    {
      if (bare(text) == automatic || bare(text) == "auto")
        return {};
      unsigned int count = 0;
      parse_value(text, count);
      if (count < 1 || count > most)
        throw InputError(fmt::format("must be {}, but is {}.",
                                     count < 1 ? "at least 1" : fmt::format("at most {}", most),
                                     count));
      return count;
    }

    void
    add_count(ParameterSet &keys,
              const std::string &key,
              std::optional<unsigned int> &count,
              const unsigned int most,
              const std::string &help)
    {
      keys.add_custom(
        key, fmt::format("{} From 1 to {}, or automatic.", help, most),
        [&count, most](const std::string &text) { count = parse_count(text, most); },
        [&count] { return count ? std::to_string(*count) : automatic; });
    }

    /// Return the value of a key in the form in which choices are compared, or an empty string if
    /// the key is not set.
    std::string
    choice_in(const Subsection &part, const std::string &key)
    {
      const Subsection::Entry *entry = part.find(key);
      return entry != nullptr ? bare(entry->value) : "";
    }

    void
    set_unless_given(Subsection &part, const Subsection::Entry &entry)
    {
      if (part.find(entry.key) == nullptr)
        part.entries.push_back(entry);
    }

    /// Return the name of the joint if the subsection is a Link, and nothing otherwise.
    std::optional<std::string>
    linked_joint(const Subsection &subsection)
    {
      const std::string heading = collapse_spaces(subsection.heading);
      const std::size_t space = heading.find(' ');
      if (space == std::string::npos || bare(heading.substr(0, space)) != "link")
        return {};
      return heading.substr(space + 1);
    }

    /// Give the @p clamping to all links of a part that have none. End links get a subsection for
    /// that if they lack one.
    void
    clamp_links(Subsection &part, const Subsection::Entry &clamping)
    {
      for (const char *end : {"From", "To"})
        if (const Subsection::Entry *entry = part.find(end); entry != nullptr)
          if (const std::string joint = collapse_spaces(entry->value);
              !joint.empty() &&
              std::ranges::count(part.subsections, std::optional(joint), linked_joint) == 0)
            part.subsections.push_back({"Link " + joint, part.location});
      for (Subsection &link : part.subsections)
        if (linked_joint(link))
          set_unless_given(link, clamping);
    }
  } // namespace

  void
  MeshKeys::declare_parameters(ParameterSet &keys)
  {
    add_count(keys, "Degree", degree, highest_degree,
              "The degree of the splines along the axis. By default 3 if Elements is a number.");
    add_count(keys, "Elements", n_elements, most_elements,
              "The number of elements along the axis. By default as many as give 0.1 %, or 8 if "
              "the Type is named.");
  }

  void
  MeshKeys::apply_to(Member &member)
  {
    member.refinement = n_elements ? Refinement::none :
                        degree     ? Refinement::elements :
                                     Refinement::degree_and_elements;
    member.degree = degree.value_or(3);
    member.n_elements = n_elements.value_or(1);
    if (n_elements)
      degree = member.degree;
  }

  void
  add_bow(ParameterSet &keys, std::array<double, 2> &bow, const std::string &help)
  {
    const auto parse = [&bow](const std::string &text)
    {
      std::vector<double> amplitudes;
      parse_value(text, amplitudes);
      if (amplitudes.size() != 2)
        throw InputError("expected two fractions of the length, along the section's directions 1 "
                         "and 2, as in 0, 1/1000.");
      bow = {amplitudes[0], amplitudes[1]};
    };
    keys.add_custom("Bow", help, parse,
                    [&bow] { return print_value(std::vector<double>(bow.begin(), bow.end())); });
  }

  const std::vector<std::string> &
  formulation_names()
  {
    static const std::vector<std::string> names = {"locking-free", "displacement", "classical"};
    return names;
  }

  MemberDefaults::MemberDefaults(const Catalog<std::shared_ptr<const Section>> &sections)
    : sections(sections)
  {
  }

  void
  MemberDefaults::declare_parameters(ParameterSet &keys)
  {
    const std::string help = "As for a Member.";
    sections.declare_reference(keys, "Section", values.section, help);
    keys.add_plugin("Type", values.type, automatic,
                    "As for a Member. Any other than automatic counts as named there.");
    keys.add("Up", values.up, help);
    keys.add("Twist", values.twist, help);
    add_bow(keys, values.bow, help);
    keys.add("Added mass", values.added_mass, help).at_least(0);
    for (const auto &[key, most] :
         {std::pair("Degree", highest_degree), std::pair("Elements", most_elements)})
    {
      const auto text = std::make_shared<std::string>();
      keys.add_custom(
        key, help,
        [text, most = most](const std::string &value) { parse_count(*text = value, most); },
        [text] { return *text; });
    }
    keys.add_choice("Formulation", values.formulation, formulation_names(), help);
    std::vector<std::string> clampings;
    for (const auto &[name, plugin] : registered_plugins(typeid(LinkType)))
      clampings.push_back(name);
    keys.add_choice("Clamping", values.clamping, clampings, "For the links of members and solids.");
    keys.add_choice("Version", values.version, {"0.1"},
                    "Keep the defaults of an earlier Tenon. Files and checkpoints that it wrote do "
                    "so by themselves.");
    keys.before_reading(
      [this](Subsection &input)
      {
        if (!choice_in(input, "Version").empty())
          set_unless_given(input, {"Type", "beam"});
        given = input;
        std::erase_if(given.entries,
                      [](const Subsection::Entry &entry) { return entry.value.empty(); });
      });
  }

  void
  MemberDefaults::apply_to(Model &model) const
  {
    constexpr double tolerance_of_first_version = 1e-6;
    if (values.version && model.vertical_tolerance == Axis::usual_vertical_tolerance)
      model.vertical_tolerance = tolerance_of_first_version;
  }

  void
  MemberDefaults::inherit(Subsection &member) const
  {
    if (const Subsection::Entry *type = given.find("Type"))
      set_unless_given(member, *type);
    const std::string type = choice_in(member, "Type");
    const bool is_beam =
      type.empty() || type == automatic || type == "beam" || type == "warpingbeam";
    for (const Subsection::Entry &entry : given.entries)
    {
      const std::string key = bare(entry.key);

      // A bar has no mesh, and the directions of its section do not matter.
      if (type == "bar" &&
          (key == "up" || key == "twist" || key == "bow" || key == "degree" || key == "elements"))
        continue;
      const bool is_for_beams =
        key == "formulation" || (key == "elements" && !parse_count(entry.value, most_elements));
      const bool is_for_all = key == "section" || key == "addedmass" || key == "up" ||
                              key == "twist" || key == "bow" || key == "degree" ||
                              key == "elements";

      // Any other key but Clamping and Version belongs to the plugin of the default Type, and goes
      // only to members of that type.
      if (is_for_beams ? is_beam :
                         is_for_all || (key != "clamping" && key != "version" &&
                                        type == choice_in(given, "Type")))
        set_unless_given(member, entry);
    }
  }

  const Section *
  MemberDefaults::section_of(const Subsection &member) const
  {
    const Subsection::Entry *name = member.find("Section");
    const auto found = sections.parts.find(name != nullptr ? collapse_spaces(name->value) : "");
    return found != sections.parts.end() ? found->second.get() : nullptr;
  }

  void
  MemberDefaults::choose_type(Subsection &member) const
  {
    const Section *section = section_of(member);
    if (section == nullptr)
      return;
    const std::string modes = choice_in(member, "Section modes");
    set_unless_given(member, {"Type", automatic});
    member.entries[member.find("Type") - member.entries.data()].value =
      needs_warping(*section) || !modes.empty() ? "warping beam" : "beam";
    if (section->mesh->is_linear() && (modes.empty() || modes == "1" || modes == "2"))
      set_unless_given(member, {"Formulation", "classical"});
  }

  void
  MemberDefaults::complete_member(Subsection &member) const
  {
    inherit(member);
    const bool is_named = member.find("Type") != nullptr && choice_in(member, "Type") != automatic;
    if (!is_named)
      choose_type(member);
    if (const Section *section = section_of(member);
        section != nullptr &&
        (!section->has_outline() ||
         (section->mesh->can_yield() && choice_in(member, "Type").ends_with("beam"))))
      set_unless_given(member, {"Formulation", "classical"});
    if (const Section *section = section_of(member);
        section != nullptr && section->mesh->can_yield() &&
        choice_in(member, "Type").ends_with("beam") &&
        choice_in(member, "Formulation") != "classical")
      throw ValueError("Formulation", "a beam that can yield must be classical. Remove this key.");
    if (choice_in(member, "Type") == "bar")
      return set_unless_given(member, {"Elements", "1"});
    if (is_named || choice_in(member, "Formulation") == "displacement")
      set_unless_given(member, {"Elements", std::to_string(Member().n_elements)});
    if (const Subsection::Entry *clamping = given.find("Clamping"))
      clamp_links(member, *clamping);
    else if (!is_named)
      clamp_links(member, {"Clamping", "diaphragm"});
  }

  void
  MemberDefaults::complete_solid(Subsection &solid) const
  {
    if (const Subsection::Entry *clamping = given.find("Clamping"))
      clamp_links(solid, *clamping);
  }
} // namespace Tenon::internal
