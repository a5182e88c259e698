#pragma once

#include <tenon/section/section.h>

#include "input/catalog.h"

namespace Tenon::internal
{
  constexpr unsigned int highest_degree = 12;

  /// The keys of one section and its regions.
  class SectionReader
  {
  public:
    /// The catalog holds each material as a filling without fibres.
    SectionReader(const Catalog<Filling> &materials, ParameterSet &keys);

    /// Once the keys are read. Settings that were left open get the values used.
    std::shared_ptr<const Section> build(const std::string &name);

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
    Fillings fillings() const;

    const Catalog<Filling> &materials;
    std::shared_ptr<Shape> shape;
    FillingKeys whole;
    std::deque<Region> regions;
    Section::Settings settings;
  };
} // namespace Tenon::internal
