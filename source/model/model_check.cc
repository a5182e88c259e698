#include "model/model_check.h"

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Sizes that differ by this factor suggest mixed units. It lies below the 25.4 millimetres of
    /// an inch.
    constexpr double least_ratio_of_units = 20;

    /// A link whose arm exceeds this multiple of the solid's diagonal is reported as distant.
    constexpr double longest_relative_arm = 1.5;

    /// Find joints to which nothing is attached, and the separate pieces into which the model
    /// falls.
    void
    check_connections(const ModelSurvey &survey,
                      const std::vector<std::shared_ptr<const DoFHandlerBody>> &solids,
                      const std::vector<bool> &touches,
                      Findings &findings)
    {
      const Model &model = survey.model;
      const std::size_t n_joints = model.joints.size();
      boost::disjoint_sets_with_storage<> sets(n_joints + model.n_parts());
      std::vector<bool> is_attached(n_joints);
      const auto attach = [&](const std::size_t joint, const std::size_t to)
      {
        is_attached[joint] = true;
        sets.union_set(joint, to);
      };
      std::size_t item = n_joints;
      for (const Member &member : model.members)
      {
        for (const Link *link : member.links())
          attach(link->joint, item);
        ++item;
      }
      for (const Solid &solid : model.solids)
      {
        for (const SolidLink &link : solid.links)
          attach(link.joint, item);
        ++item;
      }
      for (const Tie &tie : model.ties)
      {
        attach(tie.from, tie.to);
        attach(tie.to, tie.from);
      }

      // A model may consist of joints on springs alone, and its joints are then not loose.
      if (model.n_parts() + model.ties.size() == 0)
        return;
      std::vector<bool> is_seen(n_joints + model.n_parts());
      std::vector<Finding::Place> pieces;
      const auto is_new = [&](const std::size_t some)
      {
        const std::size_t root = sets.find_set(some);
        const bool was_seen = is_seen[root];
        is_seen[root] = true;
        return !was_seen;
      };
      for (unsigned int part = 0; part < model.n_parts(); ++part)
        if (is_new(n_joints + part))
          pieces.push_back({part < model.members.size() ?
                              survey.middle_of(part) :
                              solids[part - model.members.size()]->center(),
                            {},
                            {part}});
      for (unsigned int j = 0; j < n_joints; ++j)
        if (const Joint &joint = model.joints[j]; is_attached[j] && is_new(j))
          pieces.push_back({joint.position, {j}, {}});
        else if (!is_attached[j] && !touches[j])
          findings.add(Slip::loose_joints, {joint.position, {j}, {}},
                       [&] { return '"' + joint.name + '"'; });

      if (pieces.size() > 1)
        for (const Finding::Place &piece : pieces)
          findings.add(Slip::separate_pieces, piece,
                       [&]
                       {
                         return fmt::format("that of \"{}\"", piece.parts.empty() ?
                                                                model.joints[piece.joints[0]].name :
                                                                model.part_name(piece.parts[0]));
                       });
    }

    /// If scaling a solid's mesh about the origin by a large ratio would bring its linked faces to
    /// their joints, return the factor by which the mesh is too large.
    std::optional<double>
    fitting_scale(const Model &model,
                  const Solid &solid,
                  const std::vector<Face> &faces,
                  const double size)
    {
      double of_faces = 0;
      double of_joints = 0;
      double longest_arm = 0;
      for (std::size_t l = 0; l < faces.size(); ++l)
      {
        const Vector3 &joint = model.joints[solid.links[l].joint].position;
        of_faces = std::max(of_faces, faces[l].center.norm());
        of_joints = std::max(of_joints, joint.norm());
        longest_arm = std::max(longest_arm, (faces[l].center - joint).norm());
      }
      if (longest_arm < size / 4 || std::min(of_faces, of_joints) < 1e-6 * size)
        return {};
      const double scale = of_faces / of_joints;
      if (std::max(scale, 1 / scale) < least_ratio_of_units)
        return {};
      for (std::size_t l = 0; l < faces.size(); ++l)
        if ((faces[l].center - scale * model.joints[solid.links[l].joint].position).norm() >
            size / 2)
          return {};
      return scale;
    }

    void
    check_solid(const ModelSurvey &survey,
                const unsigned int index,
                const DoFHandlerBody &body,
                const std::vector<Face> &faces,
                Findings &findings)
    {
      const Model &model = survey.model;
      const Solid &solid = model.solids[index];
      const unsigned int part = model.members.size() + index;
      const Finding::Place middle{body.center(), {}, {part}};
      if (const std::optional<double> scale = fitting_scale(model, solid, faces, body.size()))
      {
        findings.add(Slip::scaled_solids, middle,
                     [&]
                     {
                       return fmt::format("\"{}\" would fit them if it were about {:.0f} times {}",
                                          solid.name, std::max(*scale, 1 / *scale),
                                          *scale > 1 ? "smaller" : "larger");
                     });
        return;
      }

      // A face at the origin fits its joint in any unit, so the solid is also compared with the
      // size of the frame.
      if (!model.members.empty() && body.size() > least_ratio_of_units * survey.extent)
        findings.add(Slip::scaled_solids, middle,
                     [&]
                     {
                       return fmt::format("\"{}\" is {:.3g} across, and all joints only {:.3g}",
                                          solid.name, body.size(), survey.extent);
                     });
      for (std::size_t l = 0; l < faces.size(); ++l)
      {
        const unsigned int j = solid.links[l].joint;
        const double arm = (faces[l].center - model.joints[j].position).norm();
        const auto describe = [&]
        {
          return fmt::format("\"{}\" is {:.3g} across and {:.3g} from \"{}\"", solid.name,
                             body.size(), arm, model.joints[j].name);
        };
        if (arm > longest_relative_arm * body.size() &&
            findings.add(Slip::distant_solids, {faces[l].center, {j}, {part}}, describe))
          return;
      }
    }
  } // namespace

  std::vector<Finding>
  check_model(const Model &model,
              const std::vector<std::shared_ptr<const DoFHandlerBody>> &solids,
              const std::vector<std::vector<Face>> &faces,
              Log &log)
  {
    AssertDimension(solids.size(), model.solids.size());
    AssertDimension(faces.size(), model.solids.size());
    Findings findings(model);
    const ModelSurvey survey(model);
    check_connections(survey, solids, check_contacts(survey, findings), findings);
    check_sections(survey, findings);
    for (unsigned int i = 0; i < solids.size(); ++i)
      check_solid(survey, i, *solids[i], faces[i], findings);

    std::vector<Finding> all = findings.summary();
    for (const Finding &finding : all)
      if (finding.is_warning)
        log.warn(finding.message);
      else
        log.print("Note: " + finding.message);
    return all;
  }
} // namespace Tenon::internal
