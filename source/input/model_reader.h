#pragma once

#include <tenon/analysis/model.h>
#include <tenon/base/parameter_set.h>

#include <unordered_map>
#include <unordered_set>

namespace Tenon::internal
{
  /// The keys of materials, sections, joints and members, which fill a Model as they are read.
  class ModelReader
  {
  public:
    explicit ModelReader(Model &model);

    /// Parts refer only to kinds that are declared, and so read, before their own.
    void declare_parameters(ParameterSet &parameters);

    double section_seconds = 0;

  private:
    /// The parts of one kind by name.
    template <typename Part>
    struct Catalog
    {
      /// Throws an InputError that suggests a name.
      const Part &find(const std::string &name) const;

      /// A required key whose value names one of the parts.
      void declare_reference(ParameterSet &keys,
                             const std::string &key,
                             Part &part,
                             const std::string &help) const;

      std::string kind;
      std::unordered_map<std::string, Part> parts = {};
    };

    void declare_material(const std::string &name, ParameterSet &keys);
    void declare_section(const std::string &name, ParameterSet &keys);
    void declare_joint(const std::string &name, ParameterSet &keys);
    void declare_member(const std::string &name, ParameterSet &keys);
    void declare_link(const std::string &joint_name, ParameterSet &keys, Member &member) const;
    void add_member(Member member);

    Model &model;
    Catalog<std::shared_ptr<Material>> materials{"material"};
    Catalog<std::shared_ptr<const Section>> sections{"section"};
    Catalog<unsigned int> joints{"joint"};
    std::unordered_set<std::string> link_names;
  };
} // namespace Tenon::internal
