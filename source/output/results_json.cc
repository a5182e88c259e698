#include "output/json_fields.h"
#include "output/parts_json.h"
#include "output/section_moduli.h"
#include "output/section_picture.h"
#include "output/slack_parts.h"
#include "output/summary.h"
#include "output/unknown_constants.h"

namespace Tenon::internal
{
  namespace
  {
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

    Json
    to_json(const Section &section)
    {
      std::map<std::string, double> areas;
      for (const SectionMesh::Cell &cell : section.mesh->cells)
        areas[cell.region->filling.material_name] += cell.area();
      const SectionProperties &p = section.properties();
      Json json = {{"area", p.area},
                   {"centroid", to_json(p.centroid)},
                   {"second_moments", p.second_moments},
                   {"principal_moments", p.principal_moments},
                   {"principal_angle", p.principal_angle},
                   {"elastic_moduli", elastic_moduli(section)},
                   {"plastic_moduli", plastic_moduli(section)},
                   {"torsion_constant", p.torsion_constant},
                   {"warping_constant", p.warping_constant},
                   {"shear_center", to_json(p.shear_center)},
                   {"shear_areas", p.shear_areas},
                   {"axial_modulus", p.axial_modulus},
                   {"shear_modulus", p.shear_modulus},
                   {"stiffness", p.stiffness},
                   {"material_areas", areas},
                   {"nodes", section.mesh->node_positions.size()},
                   {"picture", section_picture_file(section)}};
      for (const std::string &field : unknown_constants(section))
        json.erase(field);
      return json;
    }

    /// The moduli take longer than solving a small frame, and a sweep asks for them in every run.
    Json
    remembered_json(const std::shared_ptr<const Section> &section)
    {
      thread_local std::map<const Section *, std::pair<std::weak_ptr<const Section>, Json>> known;
      if (const auto found = known.find(section.get());
          found != known.end() && !found->second.first.expired())
        return found->second.second;
      std::erase_if(known, [](const auto &entry) { return entry.second.first.expired(); });
      return (known[section.get()] = {section, to_json(*section)}).second;
    }

    Json
    to_json(const Finding &finding, const Model &model)
    {
      Json places = Json::array();
      for (const Finding::Place &place : finding.places)
      {
        Json joints = Json::array();
        Json parts = Json::array();
        for (const unsigned int joint : place.joints)
          joints.push_back(model.joints[joint].name);
        for (const unsigned int part : place.parts)
          parts.push_back(model.part_name(part));
        places.push_back(
          {{"position", to_json(place.position)}, {"joints", joints}, {"parts", parts}});
      }
      return {{"kind", finding.kind},
              {"severity", finding.is_warning ? "warning" : "note"},
              {"message", finding.message},
              {"count", finding.count},
              {"places", places}};
    }

    /// Lists the names of the joints and parts that move.
    Json
    to_json(const FreeMotion &motion, const Model &model)
    {
      const auto moves = [](const Mode::JointMotion &of)
      { return of.displacement.norm() > 0 || of.rotation.norm() > 0; };
      Json joints = Json::array();
      Json parts = Json::array();
      for (unsigned int joint = 0; joint < motion.joints.size(); ++joint)
        if (moves(motion.joints[joint]))
          joints.push_back(model.joints[joint].name);
      for (unsigned int part = 0; part < motion.parts.size(); ++part)
        if (moves(motion.parts[part]))
          parts.push_back(model.part_name(part));
      return {{"joints", joints}, {"parts", parts}};
    }

    Json
    to_json(const LargestDisplacement &largest, const Model &model)
    {
      Json json = {{"distance", largest.distance}};
      if (largest.is_of_joint)
        json["joint"] = model.joints[largest.index].name;
      else
      {
        json["member"] = model.part_name(largest.index);
        json["at"] = largest.at;
      }
      json["position"] = to_json(largest.position);
      if (largest.time)
        json["time"] = *largest.time;
      return json;
    }
  } // namespace

  void
  add_overview_fields(const LargestDisplacement &displacement,
                      const std::optional<Totals> &totals,
                      const Model &model,
                      Json &json)
  {
    json["largest_displacement"] = to_json(displacement, model);
    const bool has_forces = totals && totals->has_forces;
    json["total_load"] = has_forces ? to_json(totals->load) : Json();
    json["total_reaction"] = has_forces ? to_json(totals->reaction) : Json();
    json["mass"] = totals ? Json(totals->mass) : Json();
  }

  void
  add_inertial_fields(const InertialFigures &figures, Json &json)
  {
    json["frequencies"] = figures.frequencies;
    if (const std::optional<Dynamics> &dynamics = figures.dynamics)
    {
      const Energy &energy = dynamics->energy;
      json["time"] = dynamics->time;
      json["energy"] = {{"kinetic", energy.kinetic},
                        {"strain", energy.strain},
                        {"work", energy.work},
                        {"dissipated", energy.dissipated},
                        {"numerical", energy.numerical},
                        {"initial", energy.initial},
                        {"relative_error", energy.relative_error}};
      json["momentum"] = to_json(dynamics->momentum);
      json["angular_momentum"] = to_json(dynamics->angular_momentum);
    }
    if (const std::optional<BaseReactions> &base = figures.base_reactions)
    {
      json["base_shear"] = to_json(base->force);
      json["base_moment"] = to_json(base->moment);
    }
  }

  void
  add_plastic_fields(const Plasticity &plasticity, Json &json)
  {
    const auto or_null = [](const std::optional<double> &number)
    { return number ? Json(*number) : Json(); };
    json["first_yield"] = or_null(plasticity.first_yield);
    json["collapse_factor"] = or_null(plasticity.collapse_factor);
    json["plastic_strain"] = plasticity.total.plastic_strain;
    json["plastic_work"] = plasticity.total.dissipated;
    if (!json.contains("energy"))
      json["energy"] = {{"dissipated", plasticity.total.dissipated}};
  }

  void
  add_finding_fields(const std::vector<Finding> &findings, const Model &model, Json &json)
  {
    json["findings"] = Json::array();
    for (const Finding &finding : findings)
      json["findings"].push_back(to_json(finding, model));
  }

  void
  add_section_fields(const Model &model, Json &json)
  {
    json["sections"] = Json::object();
    for (const auto &section : model.sections)
      json["sections"][section->name] = remembered_json(section);
  }

  std::string
  open_text_of(const Json &object)
  {
    // A message may quote a path that is not UTF-8.
    std::string text = object.dump(2, ' ', false, Json::error_handler_t::replace);
    text.resize(text.rfind('\n'));
    return text;
  }

  void
  write_results_json(const Model &model,
                     const Results &results,
                     const std::optional<Overview> &overview,
                     const RunRecord &record,
                     std::ostream &out)
  {
    const UnknownCounts &counts = results.unknowns;
    const Balance &balance = results.balance;
    Json json = {{"format", 1},
                 {"converged", results.converged && record.error.empty()},
                 {"load_factor", results.load_factor},
                 {"largest_load_factor", results.largest_load_factor},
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
                 {"balance",
                  {{"force", to_json(balance.force)},
                   {"moment", to_json(balance.moment)},
                   {"relative_force", balance.relative_force},
                   {"relative_moment", balance.relative_moment},
                   {"constraint_residual", balance.constraint_residual}}},
                 {"warnings", record.warnings},
                 {"redundant_constraints", results.redundant_constraints}};
    if (results.load_factor == 0 || results.base_reactions)
      json["balance"] = nullptr;
    if (!record.error.empty())
      json["error"] = record.error;
    if (const auto &condition = results.condition_numbers)
      json["condition_numbers"] = {{"reduced", condition->reduced},
                                   {"saddle_point", condition->saddle_point}};
    if (overview)
      add_overview_fields(overview->displacement, overview->totals, model, json);
    if (results.mass)
      json["mass"] = *results.mass;

    add_finding_fields(results.findings, model, json);
    if (results.mechanism)
      json["mechanism"] = to_json(*results.mechanism, model);
    add_section_fields(model, json);

    for (const OpenGap &gap : results.open_gaps)
    {
      const SlackPart part(model, results, gap);
      Json &entry = json["slack"].emplace_back(Json{{part.kind, part.name}});
      if (!part.component.empty())
        entry["component"] = part.component;
    }

    json["critical_points"] = Json::array();
    for (const CriticalPoint &point : results.critical_points)
      json["critical_points"].push_back(
        {{"kind", point.kind == CriticalPoint::Kind::limit ? "limit" : "bifurcation"},
         {"load_factor", point.load_factor},
         {"step", point.step},
         {"modes", point.modes}});
    json["buckling_factors"] = results.buckling_factors;
    add_inertial_fields(InertialFigures::of(results), json);
    if (results.plasticity)
      add_plastic_fields(*results.plasticity, json);

    write_parts(model, results, overview, out << open_text_of(json));
    out << "\n}\n";
  }
} // namespace Tenon::internal
