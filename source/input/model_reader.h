#pragma once

#include <tenon/model/model.h>

#include "input/combination_reader.h"
#include "input/member_defaults.h"
#include "input/section_reader.h"
#include "input/table_units.h"

#include <set>
#include <unordered_set>

namespace Tenon::internal
{
  /// Declares the keys of materials, sections, joints, members, solids, ties and combinations, and
  /// adds each of these to a Model as it is read.
  class ModelReader
  {
  public:
    /// @p progress is told if the sections take long. A @p cache may have some of them already.
    explicit ModelReader(Model &model, Log progress = {}, SectionCache *cache = nullptr);

    /// Declare the kinds of subsections. They are read in this order, so each kind may refer to the
    /// kinds before it.
    void declare_parameters(ParameterSet &parameters);

    /// Complete the recorded @p parameters with the meshes that the sections have chosen.
    void record_sections(Subsection &parameters) const;

    /// The time that it took to build the sections.
    double section_seconds = 0;

    /// The names of the materials that solids are made of, which the Model does not keep.
    std::set<std::string> materials_of_solids;
    std::vector<std::string> input_warnings;

  private:
    void declare_material(const std::string &name, ParameterSet &keys);
    void declare_section(const std::string &name, ParameterSet &keys);
    void add_sections();
    void declare_joint(const std::string &name, ParameterSet &keys);
    void declare_load_of_joint(ParameterSet &keys);
    void declare_member(const std::string &name, ParameterSet &keys);
    void declare_link(const std::string &joint_name, ParameterSet &keys, Member &member);
    void declare_tie(const std::string &name, ParameterSet &keys);
    void add_joint(Joint joint);
    void add_member(Member member);
    void read_joints_table();
    void read_members_table();
    void read_loads_table();
    void check_moduli_against_units();

    Model &model;
    Log progress;
    SectionCache *cache;
    std::vector<std::shared_ptr<SectionReader>> section_readers;
    Catalog<Filling> materials{"material"};
    Catalog<std::shared_ptr<const Section>> sections{"section"};
    Catalog<unsigned int> joints{"joint"};
    MemberDefaults defaults{sections};
    std::unordered_set<std::string> member_names;
    std::unordered_set<std::string> link_names;

    /// The types of the links that set no key of their type, by the name of the Clamping.
    std::map<std::string, std::shared_ptr<LinkType>> plain_link_types;

    /// The built-in types of beams that members have, by their class and number of extra modes.
    std::map<std::pair<std::type_index, unsigned int>, std::shared_ptr<BodyType>> beam_types;
    std::string joints_file;
    std::string members_file;
    std::string loads_file;
    CombinationReader combinations{model};
    std::optional<LengthUnit> length_unit;
    TableUnits table_units;
  };
} // namespace Tenon::internal
