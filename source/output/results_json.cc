#include <tenon/output/summary.h>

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
    to_json(const LinkResult &link)
    {
      return {{"displacement", to_json(link.displacement)},
              {"offset_coordinates", to_json(link.offset_coordinates)},
              {"force", to_json(link.force)},
              {"moment", to_json(link.moment)}};
    }

    Json
    to_json(const SectionProperties &section)
    {
      return {{"area", section.area},
              {"centroid", to_json(section.centroid)},
              {"second_moments", section.second_moments},
              {"torsion_constant", section.torsion_constant},
              {"warping_constant", section.warping_constant},
              {"shear_center", to_json(section.shear_center)},
              {"shear_areas", section.shear_areas},
              {"stiffness", section.stiffness}};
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
                   {"factorization", results.factorization_seconds}}},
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
      append(links, model.link_name(link.member, link.joint), to_json(link));
    for (const auto &section : model.sections)
      append(sections, section->name, to_json(section->properties()));
    json["joints"] = std::move(joints);
    json["links"] = std::move(links);
    json["sections"] = std::move(sections);

    // A message may quote a path that is not UTF-8.
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }
} // namespace Tenon
