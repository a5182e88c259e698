#pragma once

#include <tenon/base/log.h>
#include <tenon/section/section.h>

#include "base/parameters/length_unit.h"
#include "input/catalog.h"
#include "input/section_cache.h"
#include "section/plastic/residual_stress.h"

namespace Tenon::internal
{
  /// The highest degree of splines that a parameter file may ask for.
  constexpr unsigned int highest_degree = 12;

  /// Declares the keys of one section and of its regions, and builds the section from them.
  class SectionReader
  {
  public:
    /// The catalog holds each material as a filling without fibres. There may be no cache.
    SectionReader(std::string name,
                  const Catalog<Filling> &materials,
                  std::optional<LengthUnit> length_unit,
                  SectionCache *cache,
                  ParameterSet &keys);

    /// Build the section once the keys are read. Different readers may do so at the same time.
    void build();

    /// Add the values that were chosen for open settings to the recorded subsection.
    void record_settings(Subsection &used) const;

    const std::string name;
    std::shared_ptr<const Section> section;

    /// The name of the section in the cache, if there is one.
    std::string description;

    /// What the shape has to tell the user, if anything.
    std::string warning;

  private:
    struct FillingKeys
    {
      Filling material;
      Fibres fibres;
    };

    struct Region
    {
      std::string name;
      std::vector<std::string> parts = {};
      FillingKeys keys = {};
    };

    void declare_filling(ParameterSet &keys,
                         FillingKeys &filling,
                         const std::string &material_help) const;

    /// Return the material and the fibres of each part of the shape. A region's keys take
    /// precedence over a material that has the part's name, and that over the keys of the section.
    Fillings fillings() const;

    /// Return the function that the key Residual stress stands for, once the fillings are known.
    SectionFunction residual_stress() const;

    const Catalog<Filling> &materials;
    std::shared_ptr<Shape> shape;
    FillingKeys whole;
    std::deque<Region> regions;
    Section::Settings settings;
    std::string residual_text;

    /// What build() starts from. A plugin's shape is asked for its patches while it is read, since
    /// it need not be fit for threads.
    std::unique_ptr<Shape> drawn;
    Fillings contents;
    Subsection input;
  };

  /// Build all sections, on several threads. If that takes long, @p progress is told how far it is.
  void build_sections(const std::vector<std::shared_ptr<SectionReader>> &readers,
                      const Log &progress);
} // namespace Tenon::internal
