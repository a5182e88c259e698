#pragma once

#include <tenon/model/model.h>

#include "input/catalog.h"

namespace Tenon::internal
{
  /// The keys Degree and Elements of a member. An empty value means that the choice is automatic.
  struct MeshKeys
  {
    void declare_parameters(ParameterSet &keys);

    /// Give the member its mesh once the keys are read. If Elements is a number, an automatic
    /// Degree is replaced by the default, so that the recorded parameters show it.
    void apply_to(Member &member);

    std::optional<unsigned int> degree;
    std::optional<unsigned int> n_elements;
  };

  /// Return the names of the values of Formulation, in the order of the enumerators.
  const std::vector<std::string> &formulation_names();

  /**
   * Supplies the keys that a member or a solid does not set, from the subsection Defaults and from
   * the choices of "Type = automatic". They are written into the part's subsection before that is
   * read, so they are checked and recorded like the user's own.
   */
  class MemberDefaults
  {
  public:
    explicit MemberDefaults(const Catalog<std::shared_ptr<const Section>> &sections);

    void declare_parameters(ParameterSet &keys);

    /// Add the missing keys to the subsection of a member, or of a solid.
    void complete_member(Subsection &member) const;
    void complete_solid(Subsection &solid) const;

    /// If the defaults of an earlier version are asked for, set those that concern the whole model.
    void apply_to(Model &model) const;

  private:
    /// Copy to a member those keys of Defaults that apply to its type and that it does not set.
    void inherit(Subsection &member) const;

    /// The section that a member names, or null.
    const Section *section_of(const Subsection &member) const;

    /// Replace an automatic type by the beam and the formulation that suit the member's section.
    void choose_type(Subsection &member) const;

    const Catalog<std::shared_ptr<const Section>> &sections;

    /// The text of the subsection Defaults, which is what the parts inherit.
    Subsection given;

    /// The keys are parsed into these values only so that they are checked and recorded.
    struct
    {
      std::shared_ptr<const Section> section;
      std::shared_ptr<BodyType> type;
      std::optional<Vector3> up;
      std::optional<double> twist;
      std::optional<double> added_mass;
      std::array<double, 2> bow = {};
      std::optional<Formulation> formulation;
      std::optional<std::size_t> clamping;
      std::optional<std::size_t> version;
    } values;
  };

  /// Declare the key Bow.
  void add_bow(ParameterSet &keys, std::array<double, 2> &bow, const std::string &help);
} // namespace Tenon::internal
