#include "output/section_picture.h"
#include "output/summary.h"

#include <nlohmann/json.hpp>

namespace Tenon
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    /// Adding zero turns -0 into 0.
    template <int dim>
    Json
    to_json(const dealii::Tensor<1, dim> &vector)
    {
      Json components = Json::array();
      for (int d = 0; d < dim; ++d)
        components.push_back(vector[d] + 0.);
      return components;
    }

    /// Names are unique, and searching for each would take quadratic time.
    void
    append(Json &object, const std::string &name, Json value)
    {
      object.get_ref<Json::object_t &>().emplace_back(name, std::move(value));
    }

    Json
    to_json(const JointResult &joint)
    {
      Json quaternion = to_json(joint.quaternion.vector_part);
      quaternion.insert(quaternion.begin(), joint.quaternion.scalar_part);
      return {{"displacement", to_json(joint.displacement)},
              {"rotation", to_json(joint.rotation)},
              {"quaternion", quaternion},
              {"reaction_force", to_json(joint.reaction_force)},
              {"reaction_moment", to_json(joint.reaction_moment)}};
    }

    Json
    with_motion(Json object, const RelativeMotion &motion)
    {
      object["relative_displacement"] = to_json(motion.displacement);
      object["relative_rotation"] = to_json(motion.rotation);
      object["slipping"] = motion.is_slipping;
      return object;
    }

    Json
    to_json(const Model &model, const Mode &mode)
    {
      Json joints = Json::object();
      for (std::size_t j = 0; j < mode.joints.size(); ++j)
        append(joints, model.joints[j].name,
               {{"displacement", to_json(mode.joints[j].displacement)},
                {"rotation", to_json(mode.joints[j].rotation)}});
      return {{"joints", joints}};
    }

    Json
    to_json(const LinkResult &link)
    {
      return with_motion({{"displacement", to_json(link.displacement)},
                          {"offset_coordinates", to_json(link.offset_coordinates)},
                          {"force", to_json(link.force)},
                          {"moment", to_json(link.moment)}},
                         link.relative);
    }

    Json
    to_json(const LargestStress &stress)
    {
      return {{"von_mises", stress.von_mises},
              {"at", stress.at},
              {"section_point", to_json(stress.section_point)},
              {"position", to_json(stress.position)}};
    }

    Json
    to_json(const Section &section)
    {
      std::map<std::string, double> areas;
      for (const SectionMesh::Cell &cell : section.mesh->cells)
        areas[cell.region->filling.material_name] += cell.area();
      const SectionProperties &p = section.properties();
      return {{"area", p.area},
              {"centroid", to_json(p.centroid)},
              {"second_moments", p.second_moments},
              {"principal_moments", p.principal_moments},
              {"principal_angle", p.principal_angle},
              {"torsion_constant", p.torsion_constant},
              {"warping_constant", p.warping_constant},
              {"shear_center", to_json(p.shear_center)},
              {"shear_areas", p.shear_areas},
              {"axial_modulus", p.axial_modulus},
              {"shear_modulus", p.shear_modulus},
              {"stiffness", p.stiffness},
              {"material_areas", areas},
              {"nodes", section.mesh->node_positions.size()},
              {"picture", internal::section_picture_file(section)}};
    }
  } // namespace

  std::string
  results_as_json(const Model &model, const Results &results, const RunRecord &record)
  {
    const UnknownCounts &counts = results.unknowns;
    Json json = {{"format", 1},
                 {"converged", results.converged},
                 {"load_factor", results.load_factor},
                 {"steps", results.steps},
                 {"iterations", results.iterations},
                 {"cuts", results.cuts},
                 {"factorizations", results.factorizations},
                 {"linear_iterations", results.linear_iterations},
                 {"negative_pivots", results.inertia.negative_pivots ?
                                       Json(*results.inertia.negative_pivots) :
                                       Json()},
                 {"determinant_sign", results.inertia.determinant_sign},
                 {"unknowns",
                  {{"free", counts.free},
                   {"constraints", counts.constraints},
                   {"rank", counts.rank},
                   {"reduced", counts.reduced},
                   {"internal", counts.internal}}},
                 {"seconds",
                  {{"total", record.total_seconds},
                   {"solve", results.solve_seconds + record.section_seconds},
                   {"assembly", results.assembly_seconds},
                   {"factorization", results.factorization_seconds},
                   {"null_space", results.null_space_seconds}}},
                 {"warnings", record.warnings},
                 {"redundant_constraints", results.redundant_constraints}};
    if (!record.error.empty())
      json["error"] = record.error;
    if (const auto &condition = results.condition_numbers)
      json["condition_numbers"] = {{"reduced", condition->reduced},
                                   {"saddle_point", condition->saddle_point}};

    Json joints = Json::object();
    Json links = Json::object();
    Json sections = Json::object();
    for (std::size_t j = 0; j < results.joints.size(); ++j)
      append(joints, model.joints[j].name, to_json(results.joints[j]));
    for (const LinkResult &link : results.links)
      append(links, model.link_name(link.part, link.joint), to_json(link));
    for (const auto &section : model.sections)
      append(sections, section->name, to_json(*section));
    json["joints"] = std::move(joints);
    json["links"] = std::move(links);
    json["ties"] = Json::object();
    for (std::size_t t = 0; t < results.ties.size(); ++t)
    {
      const TieResult &tie = results.ties[t];
      append(json["ties"], model.ties[t].name,
             with_motion({{"force", to_json(tie.force)}, {"moment", to_json(tie.moment)}},
                         tie.relative));
    }
    json["sections"] = std::move(sections);

    json["critical_points"] = Json::array();
    for (const CriticalPoint &point : results.critical_points)
      json["critical_points"].push_back(
        {{"kind", point.kind == CriticalPoint::Kind::limit ? "limit" : "bifurcation"},
         {"load_factor", point.load_factor},
         {"step", point.step},
         {"modes", point.modes}});
    json["buckling_factors"] = results.buckling_factors;
    json["modes"] = Json::array();
    for (const Mode &mode : results.modes)
      json["modes"].push_back(to_json(model, mode));

    const std::vector<LargestStress> &stresses = results.largest_stresses;
    Json members = Json::object();
    for (std::size_t m = 0; m < stresses.size(); ++m)
      append(members, model.part_name(m), {{"largest_stress", to_json(stresses[m])}});
    json["members"] = std::move(members);
    if (const auto largest = std::ranges::max_element(stresses, {}, &LargestStress::von_mises);
        largest != stresses.end())
      (json["largest_stress"] = to_json(*largest))["member"] =
        model.part_name(largest - stresses.begin());

    // A message may quote a path that is not UTF-8.
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }
} // namespace Tenon
