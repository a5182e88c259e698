#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/section/shape.h>

#include "section/plastic/residual_stress.h"
#include "section/shapes/catalogue/catalogue.h"
#include "section/shapes/real_size.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  /// The shape "profile": another built-in shape, with its dimensions from the catalogue.
  class ProfileShape : public Shape, public RealSize, public MayBeI
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters
        .add_custom(
          "Profile",
          "A name such as IPE 300, HEB 200, UPE 200, L 100x65x8, SHS 100x10, RHS 200x100x8, CHS "
          "168.3x8 or W 14x90. An SHS or RHS is hot-finished unless cold-formed follows its name.",
          [this](const std::string &text) { profile = &find_profile(text); },
          [this] { return profile != nullptr ? profile->name.to_string() : ""; })
        .required();
      parameters.add_choice("Length unit", own_unit, length_unit_names(),
                            "For make_plugin() in a program. A file sets it at the top level.");
    }

    void
    adopt_unit(const std::optional<LengthUnit> of_model) override
    {
      if (own_unit)
        throw ValueError("Length unit", "this holds for the whole model. Move it to the top level, "
                                        "outside all subsections.");
      if (!of_model)
        throw ValueError("Profile", "a profile needs the model's unit of length. At the top level, "
                                    "set \"Length unit\" to m, cm, mm, in or ft.");
      unit_of_model = of_model;
    }

    std::vector<Patch>
    patches() const override
    {
      return sized_shape()->patches();
    }

    std::optional<IPlates>
    plates() const override
    {
      const auto shape = std::dynamic_pointer_cast<const MayBeI>(sized_shape());
      return shape ? shape->plates() : std::nullopt;
    }

  private:
    std::shared_ptr<Shape>
    sized_shape() const
    {
      const std::optional<LengthUnit> unit = own_unit ? own_unit : unit_of_model;
      if (!unit)
        throw InputError("a profile needs the model's unit of length. Give make_plugin() the key "
                         "\"Length unit\", with m, cm, mm, in or ft.");
      const double factor = conversion_factor(profile->unit, *unit);
      std::vector<Subsection::Entry> entries;
      entries.reserve(profile->dimensions.size());
      for (const auto &[key, length] : profile->dimensions)
        entries.push_back({key, fmt::format("{}", factor * length)});
      return make_plugin<Shape>(profile->shape, std::move(entries));
    }

    const CatalogueProfile *profile = nullptr;
    std::optional<LengthUnit> own_unit;
    std::optional<LengthUnit> unit_of_model;
  };

  TENON_REGISTER_PLUGIN(Shape,
                        ProfileShape,
                        "profile",
                        "A steel profile from the catalogue. Needs the Length unit.");
} // namespace Tenon::internal
