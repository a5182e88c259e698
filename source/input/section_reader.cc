#include "base/interruption.h"
#include "base/parameters/expression.h"
#include "base/parameters/quotation.h"
#include "base/signal_shield.h"
#include "base/threads.h"
#include "input/section_reader.h"
#include "material/beam_material.h"
#include "section/given_shape.h"
#include "section/shapes/cut_curves.h"
#include "section/shapes/numbered_parts.h"
#include "section/shapes/real_size.h"

#include <atomic>
#include <future>
#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// Return the name of a part of the shape that the user may have given by its number.
    std::string
    name_of_part(const Shape &shape, const std::string &given)
    {
      const auto *numbered = dynamic_cast<const NumberedParts *>(&shape);
      return numbered != nullptr && numbered->names_by_number.contains(given) ?
               numbered->names_by_number.at(given) :
               given;
    }

    /// The patches of another shape.
    class DrawnShape : public Shape
    {
    public:
      explicit DrawnShape(const Shape &shape)
        : all(shape.patches())
        , is_of_mesh(shape.is_mesh())
      {
      }

      std::vector<Patch>
      patches() const override
      {
        return all;
      }

      bool
      is_mesh() const override
      {
        return is_of_mesh;
      }

    private:
      std::vector<Patch> all;
      bool is_of_mesh;
    };

    const std::vector<std::string> spacing_names = {"uniform", "graded"};
    const std::vector<std::string> enhancement_names = {"strains", "displacements"};
  } // namespace

  SectionReader::SectionReader(std::string name,
                               const Catalog<Filling> &materials,
                               const std::optional<LengthUnit> length_unit,
                               SectionCache *cache,
                               ParameterSet &keys)
    : name(std::move(name))
    , materials(materials)
  {
    keys.before_reading(
      [this, cache](Subsection &given)
      {
        if (cache != nullptr)
          description = SectionCache::describe(given);
        input = {given.heading, given.location, given.entries};
        if (const Subsection::Entry *kind = given.find("Shape");
            kind != nullptr && bare(kind->value) == "stiffness" && given.find("Origin") == nullptr)
          given.entries.push_back({"Origin", "as drawn"});
      });
    keys.add_plugin("Shape", shape, "", "The outline.");
    declare_filling(keys, whole, "The name of the material, wherever no region has another.");
    keys
      .add("Degree", settings.degree,
           "The degree of the splines on which the section warps. By default 3; for a polygon or a "
           "mesh, as low as is accurate enough.")
      .at_least(1)
      .at_most(highest_degree);
    keys
      .add("Elements", settings.n_elements,
           "Elements per patch side. By default, as many as give about 0.5 % in every stiffness.")
      .at_least(1)
      .at_most(500);
    keys.add_choice("Spacing", settings.spacing, spacing_names,
                    "Graded elements are finer towards the sides of each patch. By default uniform "
                    "if Elements is set, and graded if not.");
    keys.add_choice("Origin", settings.origin, {"centroid", "shear center", "as drawn"},
                    "Where the member's axis passes.");
    keys.add_choice("Enhancement", settings.enhancement, enhancement_names,
                    "How a beam's section deforms in its plane. By default by the paper's free "
                    "strains for one isotropic material, and otherwise by displacements, with "
                    "which materials restrain each other.");

    keys.add("Residual stress", residual_text,
             "The axial stress at rest: an expression in zeta1 and zeta2 as drawn, or for an I, "
             "rolled or welded.");

    keys.add_named_subsections(
      "Region", "Parts of the section with a material or fibres of their own.",
      [this](const std::string &region_name, ParameterSet &own)
      {
        Region &region = regions.emplace_back(Region{region_name});
        own.add("Parts", region.parts,
                "Names of patches, of a polygon's parts or of physical groups. By default the "
                "region's name.");
        declare_filling(own, region.keys, "The name of a material. By default the section's.");
      });
    keys.after_reading(
      [this, length_unit, cache]
      {
        if (auto *sized = dynamic_cast<RealSize *>(shape.get()))
          sized->adopt_unit(length_unit);
        if (const auto *doubtful = dynamic_cast<const MayWarn *>(shape.get()))
          warning = doubtful->warning;
        drawn = std::make_unique<DrawnShape>(*shape);
        contents = fillings();
        settings.residual_stress = residual_stress();
        if (cache == nullptr)
          return;

        description += fmt::format("{}\n{}", length_unit ? symbol_of(*length_unit) : "",
                                   cache->number_of(contents.rest.material.get()));
        for (const auto &[part, filling] : contents.by_name)
          description += fmt::format("\n{} {}", part, cache->number_of(filling.material.get()));
        section = cache->find(description);
      });
  }

  void
  SectionReader::declare_filling(ParameterSet &keys,
                                 FillingKeys &filling,
                                 const std::string &material_help) const
  {
    materials.declare_reference(keys, "Material", filling.material, material_help);
    keys.add("Fibre direction", filling.fibres.direction,
             "Axis 1 of an anisotropic material, in the section's directions. By default along the "
             "member.");
    keys.add("Ply normal", filling.fibres.ply_normal,
             "Its axis 3, once made normal to the fibres. By default direction 2, or 1 for fibres "
             "along 2.");
    keys
      .add("Fibre angle", filling.fibres.winding_angle,
           "Instead of those two: plies follow the outer outline, and fibres wind around it as a "
           "right-handed helix at this angle to the member's axis, in radians.")
      .at_least(-std::numbers::pi)
      .at_most(std::numbers::pi);
    keys.after_reading([&filling] { filling.fibres.axes(); });
  }

  Fillings
  SectionReader::fillings() const
  {
    Catalog<const Region *> parts{"part"};
    for (const Shape::Patch &patch : drawn->patches())
      parts.parts.try_emplace(patch.name);
    for (const Region &region : regions)
      for (const std::string &given :
           region.parts.empty() ? std::vector{region.name} : region.parts)
      {
        const std::string part = name_of_part(*shape, given);
        if (const Region *other = parts.find(part))
          throw InputError(fmt::format("the part \"{}\" is in the regions \"{}\" and \"{}\".", part,
                                       other->name, region.name));
        parts.parts[collapse_spaces(part)] = &region;
      }

    Fillings all{whole.material};
    all.rest.fibres = whole.fibres;
    bool uses_common_fibres = false;
    for (const auto &[part, region] : parts.parts)
    {
      const bool has_material = region != nullptr && region->keys.material.material;
      const bool has_fibres = region != nullptr && region->keys.fibres.is_given();
      const bool names_material = shape->names_materials() && materials.parts.contains(part);
      Filling filling = has_material   ? region->keys.material :
                        names_material ? materials.find(part) :
                                         whole.material;
      filling.fibres = has_fibres ? region->keys.fibres : whole.fibres;

      const bool is_isotropic = filling.material && !takes_fibres(*filling.material);
      if (has_fibres && is_isotropic)
        throw InputError(fmt::format("the region \"{}\" has fibres, but its material is isotropic. "
                                     "Fibres need \"Model = orthotropic\".",
                                     region->name));
      uses_common_fibres = uses_common_fibres || (!has_fibres && !is_isotropic);
      if (region != nullptr || names_material)
        all.by_name[part] = filling;
    }
    if (whole.fibres.is_given() && !uses_common_fibres)
      throw InputError(
        "the section's fibres have no effect: each part is isotropic, or has its own. "
        "Fibres need \"Model = orthotropic\".");
    return all;
  }

  SectionFunction
  SectionReader::residual_stress() const
  {
    const std::string pattern = bare(residual_text);
    if (pattern != "rolled" && pattern != "welded")
      try
      {
        return residual_text.empty() ? SectionFunction() : section_function_from(residual_text);
      }
      catch (const InputError &error)
      {
        throw ValueError(
          "Residual stress",
          fmt::format("{} Write rolled, welded, or an expression in zeta1 and zeta2.",
                      error.what()));
      }

    const auto *may_be_i = dynamic_cast<const MayBeI *>(shape.get());
    const std::optional<IPlates> plates = may_be_i != nullptr ? may_be_i->plates() : std::nullopt;
    if (!plates)
      throw ValueError(
        "Residual stress",
        "this pattern is for an I. Give any other shape an expression in zeta1 and zeta2.");
    const std::shared_ptr<const Material> &material = contents.rest.material;
    const std::optional<double> yield_stress =
      material && contents.by_name.empty() ? material->yield_stress() : std::nullopt;
    if (!yield_stress)
      throw ValueError("Residual stress",
                       "this pattern follows from the yield stress, so the whole section needs one "
                       "Material with \"Model = plastic\".");
    return pattern == "rolled" ? plates->rolled(*yield_stress) : plates->welded(*yield_stress);
  }

  void
  SectionReader::build()
  {
    if (section)
      return;
    const auto placed = [&](const Location &location, const std::string &cause)
    {
      const std::string line = location.to_string();
      return InputError(
        with_short_quotations((line.empty() ? "" : line + ": ") + input.heading + ": ") +
        with_short_quotations(cause));
    };
    try
    {
      section = std::make_shared<Section>(
        name, dynamic_cast<const GivenShape *>(shape.get()) != nullptr ? *shape : *drawn, contents,
        settings);
      section->properties();
      drawn.reset();
      shape.reset();
    }
    catch (const ValueError &error)
    {
      throw placed(input.location_of(error.key), fmt::format("{}: {}", error.key, error.what()));
    }
    catch (const InputError &error)
    {
      throw placed(input.location, error.what());
    }
    catch (const StepFailure &)
    {
      throw placed(input.location,
                   "its stiffness cannot be computed, since its dimensions or its moduli are too "
                   "large or too unlike. Check them and their units.");
    }
  }

  void
  SectionReader::record_settings(Subsection &used) const
  {
    // Each goes where the order of the declarations puts it. The Origin is always recorded.
    const auto add = [&](const std::string &key, const std::string &value,
                         const std::string &neighbor, const int offset)
    {
      if (used.find(key) == nullptr)
        used.entries.insert(std::ranges::find(used.entries, neighbor, &Subsection::Entry::key) +
                              offset,
                            {key, value});
    };
    const Section::Settings &chosen = section->settings;
    add("Enhancement", enhancement_names[static_cast<std::size_t>(chosen.enhancement.value())],
        "Origin", 1);
    add("Spacing", spacing_names[static_cast<std::size_t>(chosen.spacing.value())], "Origin", 0);
    add("Elements", print_value(chosen.n_elements), "Spacing", 0);
    add("Degree", print_value(chosen.degree), "Elements", 0);
  }

  void
  build_sections(const std::vector<std::shared_ptr<SectionReader>> &readers, const Log &progress)
  {
    if (std::ranges::all_of(readers, [](const auto &reader) { return reader->section != nullptr; }))
      return;

    // A thread of its own reports, so that one slow section is not silent either. It ends when the
    // promise does, which is destroyed first.
    std::atomic<std::size_t> n_built = 0;
    const auto report = [&](const std::future<void> &end)
    {
      constexpr int interval = 2;
      for (int seconds = interval;
           end.wait_for(std::chrono::seconds(interval)) == std::future_status::timeout;
           seconds += interval)
        progress.print(fmt::format("Meshing the sections: {} of {} done after {} s", n_built.load(),
                                   readers.size(), seconds));
    };
    std::future<void> reporter;
    std::promise<void> working;
    {
      const SignalShield shield;
      reporter =
        std::async(std::launch::async | std::launch::deferred, report, working.get_future());
    }
    for_each_index(readers.size(), 1,
                   [&](const std::size_t i)
                   {
                     Interruptible::stop_if_told();
                     readers[i]->build();
                     ++n_built;
                   });
  }
} // namespace Tenon::internal
