#include <tenon/simulation/state_view.h>

#include "base/parameters/plugin_keys.h"
#include "report/contents.h"
#include "report/drawing.h"

#include <fmt/format.h>

#include <cmath>
#include <map>

namespace Tenon::internal
{
  namespace
  {
    /// Collects the distinct values of the key "Release" of links and ties. That key is all that a
    /// plugin tells of what it releases.
    class ReleaseTexts
    {
    public:
      /// Returns the index of a type's value among the texts.
      std::uint32_t
      of(const std::shared_ptr<Plugin> &type)
      {
        // Asking every link of a large truss would be too slow.
        constexpr std::size_t most_asked = 1000;
        if (const auto known = asked.find(type.get()); known != asked.end())
          return known->second;
        if (asked.size() == most_asked)
          return unknown;

        std::optional<std::string> text = value_of_key(*type, "Release");
        if (!text)
          return asked[type.get()] = unknown;
        if (value_of_key(*type, "Slides") == "true")
          text = *text == texts[0] ? "slides" : "slides, " + *text;
        const std::size_t index = std::ranges::find(texts, *text) - texts.begin();
        if (index == texts.size())
          texts.push_back(*text);
        return asked[type.get()] = index;
      }

      static constexpr std::uint32_t unknown = 1;
      std::vector<std::string> texts = {"none", "released"};

    private:
      std::map<const Plugin *, std::uint32_t> asked;
    };

    /// Collects the arrows that show loads and prescribed motions in the 3D view.
    class LoadArrows
    {
    public:
      /// The page's scripts know the kinds by their numbers, so the order must stay.
      enum class Kind
      {
        force,
        moment,
        follower_force,
        follower_moment,
        director_couple,
        displacement,
        rotation,
        force_per_length,
        moment_per_length
      };

      /// The loads may be those of one combination, and so differ from the model's.
      explicit LoadArrows(const LoadSet &loads)
        : loads(loads)
      {
      }

      void
      add_joint_load(const JointLoad &load, const Vector3 &position)
      {
        place = {false, load.joint, position};
        add(Kind::force, load.force);
        add(Kind::moment, load.moment);
        add(Kind::follower_force, load.follower_force);
        add(Kind::follower_moment, load.follower_moment);
        for (const VectorSchedule &couple : load.director_couples)
          add(Kind::director_couple, couple);
      }

      void
      add_joint(const Joint &joint, const std::uint32_t index, const Vector3 &position)
      {
        place = {false, index, position};
        add(Kind::displacement, joint.displacement);
        add(Kind::rotation, joint.rotation);
      }

      void
      add_member(const Member &member,
                 const std::uint32_t index,
                 const Axis &axis,
                 const Vector3 &origin,
                 const unsigned int n_stretches)
      {
        for (const MemberLoad &load : loads.on_member(index))
          for (unsigned int i = 0; i <= (load.is_concentrated() ? 0 : n_stretches); ++i)
          {
            const double share = 1. * i / n_stretches;
            const double s = std::lerp(load.start, load.end, share) * axis.length();
            const Matrix3 frame = axis.frame(s);
            place = {true, index, origin + axis.position(s)};
            for (unsigned int d = 0; d < 2 && load.point; ++d)
              place.position += (*load.point - member.section->origin)[d] * frame[d];
            if (load.directions == MemberLoad::Directions::section)
              place.to_global = transpose(frame);
            if (load.is_concentrated())
            {
              add(load.is_follower ? Kind::follower_force : Kind::force, load.force);
              add(load.is_follower ? Kind::follower_moment : Kind::moment, load.moment);
            }
            else
            {
              place.to_global *= std::lerp(load.taper[0], load.taper[1], share);
              add(Kind::force_per_length, load.force);
              add(Kind::moment_per_length, load.moment);
            }
            for (const VectorSchedule &couple : load.director_couples)
              add(Kind::director_couple, couple);
          }
      }

      /// Takes each component where it is largest, up to the load factor 1.
      static Vector3
      peak_of(const VectorSchedule &schedule)
      {
        Vector3 peak = schedule(1);
        for (unsigned int d = 0; d < 3; ++d)
          for (const double corner : schedule.components[d].corners())
            if (const double value = schedule.components[d](corner);
                std::abs(value) > std::abs(peak[d]))
              peak[d] = value;
        return peak;
      }

      nlohmann::json
      describe(ReportData &data) const
      {
        return {{"kinds", data.list(kinds)},
                {"is_on_member", data.list(is_on_member)},
                {"carriers", data.list(carriers)},
                {"points", data.list(points)},
                {"vectors", data.list(vectors)}};
      }

    private:
      void
      add(const Kind kind, const VectorSchedule &schedule)
      {
        if (schedule.is_zero())
          return;
        const Vector3 peak = peak_of(schedule);
        if (std::ranges::all_of(schedule.components, &Schedule::is_proportional))
          add_arrow(kind, peak);
        else
          // The components need not peak at the same time, so each gets an arrow.
          for (unsigned int d = 0; d < 3; ++d)
            add_arrow(kind, peak[d] * dealii::Point<3>::unit_vector(d));
      }

      void
      add_arrow(const Kind kind, const Vector3 &given)
      {
        const Vector3 vector = place.to_global * given;
        if (vector.norm() == 0)
          return;
        kinds.push_back(static_cast<std::int8_t>(kind));
        is_on_member.push_back(place.is_on_member ? 1 : 0);
        carriers.push_back(place.carrier);
        append_vector(points, place.position);
        append_vector(vectors, vector);
      }

      /// Where the next arrows start, and the joint or member that carries them along.
      struct Place
      {
        bool is_on_member;
        std::uint32_t carrier;
        Vector3 position;
        Matrix3 to_global = dealii::unit_symmetric_tensor<3>();
      };

      const LoadSet &loads;
      Place place = {};
      std::vector<std::int8_t> kinds;
      std::vector<std::int8_t> is_on_member;
      std::vector<std::uint32_t> carriers;
      std::vector<float> points;
      std::vector<float> vectors;
    };

    /// A bit for each of six components for which a test holds.
    std::int8_t
    bits_where(const std::function<bool(unsigned int)> &holds)
    {
      unsigned int bits = 0;
      for (unsigned int i = 0; i < 6; ++i)
        bits |= holds(i) ? 1U << i : 0;
      return static_cast<std::int8_t>(bits);
    }

    /// The components in which the ground can only push, as in "+uz".
    std::string
    one_way_text(const std::array<int, 6> &signs)
    {
      std::string text;
      for (unsigned int i = 0; i < 6; ++i)
        if (signs[i] != 0)
          text += std::string(text.empty() ? "" : " ") +
                  std::string{signs[i] > 0 ? '+' : '-', "ur"[i / 3], "xyz"[i % 3]};
      return text;
    }

    /// What few supports and members have, by their indices.
    nlohmann::json
    describe_specials(const Model &model, const LoadSet &loads)
    {
      nlohmann::json all;
      for (const char *key : {"one_way", "support_axes", "foundations", "strains", "masses"})
        all[key] = nlohmann::json::object();
      for (std::size_t j = 0; j < model.joints.size(); ++j)
      {
        if (const std::string text = one_way_text(model.joints[j].one_way); !text.empty())
          all["one_way"][std::to_string(j)] = text;
        if (model.joints[j].has_inertia())
          all["masses"][std::to_string(j)] = model.joints[j].mass;
        for (const Vector3 &axis : model.joints[j].support_axes)
          all["support_axes"][std::to_string(j)].push_back({axis[0], axis[1], axis[2]});
      }
      for (std::size_t m = 0; m < model.members.size(); ++m)
      {
        const Member &member = model.members[m];
        if (const Foundation &ground = member.foundation; ground.exists())
          all["foundations"][std::to_string(m)] = {
            {"sprung",
             bits_where([&](const unsigned int i) { return ground.stiffness[i].has_value(); })},
            {"one_way", one_way_text(ground.one_way)}};
        const auto add = [&](const std::string &text)
        { all["strains"][std::to_string(m)].push_back(text); };
        if (member.pretension != 0)
          add(fmt::format("pretension {:.4g}", member.pretension));
        for (const MemberLoad &load : loads.on_member(m))
          if (load.has_temperature())
            add(load.temperature_profile || load.temperature.is_zero() ?
                  "uneven temperature" :
                  fmt::format("temperature {:+.4g}", load.temperature(1.)));
      }
      return all;
    }

    nlohmann::json
    describe_joints(const Model &model, LoadArrows &arrows, ReportData &data)
    {
      std::vector<std::string> names;
      std::vector<float> points;
      std::vector<std::int8_t> fixed;
      std::vector<std::int8_t> sprung;
      for (const Joint &joint : model.joints)
      {
        const Vector3 position = joint.position - report_center(model) + joint.imperfection;
        arrows.add_joint(joint, names.size(), position);
        names.push_back(joint.name);
        append_vector(points, position);
        fixed.push_back(bits_where([&](const unsigned int i) { return joint.fixed[i]; }));
        sprung.push_back(
          bits_where([&](const unsigned int i) { return joint.stiffness[i] || joint.damping[i]; }));
      }
      return {{"names", names},
              {"points", data.list(points)},
              {"fixed", data.list(fixed)},
              {"sprung", data.list(sprung)}};
    }

    /// The links are in the order of the results.
    nlohmann::json
    describe_links(const StateView &view, ReleaseTexts &texts, ReportData &data)
    {
      std::vector<std::uint32_t> joints;
      std::vector<float> arms;
      for (const LinkPlace &place : view.link_places())
      {
        joints.push_back(place.joint);
        append_vector(arms, place.arm);
      }

      std::vector<std::uint32_t> releases;
      const auto add_release = [&](const auto &link)
      {
        releases.push_back(link.link_type().has_releases() ?
                             std::max(texts.of(link.type), ReleaseTexts::unknown) :
                             0);
      };
      for (const Member &member : view.model().members)
        for (const Link *link : member.links())
          add_release(*link);
      for (const Solid &solid : view.model().solids)
        std::ranges::for_each(solid.links, add_release);
      AssertDimension(releases.size(), joints.size());
      return {{"joints", data.list(joints)},
              {"arms", data.list(arms)},
              {"releases", data.list(releases)}};
    }

    /// The axes of the members that are curved or twisted, along which the page draws diagrams.
    nlohmann::json
    describe_bent_axes(const StateView &view, ReportData &data)
    {
      const Model &model = view.model();
      const unsigned int n_intervals = model.members.size() > 1000 ? 4 : 32;
      std::vector<std::uint32_t> members;
      std::vector<float> points;
      std::vector<std::int8_t> directions;
      for (std::uint32_t m = 0; m < model.members.size(); ++m)
      {
        const Member &member = model.members[m];
        if (!member.through && !member.nurbs && member.twist == 0)
          continue;
        members.push_back(m);
        const Axis axis = view.geometry(m).axis;
        for (unsigned int i = 0; i <= n_intervals; ++i)
        {
          const double s = axis.length() * i / n_intervals;
          append_vector(points, model.origin_of(m) - report_center(model) + axis.position(s));
          const Matrix3 frame = axis.frame(s);
          append_vector(directions, 127 * frame[0]);
          append_vector(directions, 127 * frame[1]);
        }
      }
      return {{"n_intervals", n_intervals},
              {"members", data.list(members)},
              {"points", data.list(points)},
              {"directions", data.list(directions)}};
    }

    nlohmann::json
    describe_members(const StateView &view, LoadArrows &arrows, ReportData &data)
    {
      const Model &model = view.model();
      std::map<const Section *, std::uint32_t> section_numbers;
      for (const auto &section : model.sections)
        section_numbers.emplace(section.get(), section_numbers.size());

      std::vector<std::uint32_t> sections;
      std::vector<std::uint32_t> n_inner_links;
      std::vector<float> lengths;
      std::vector<float> middles;
      std::vector<std::int8_t> directions;
      for (std::uint32_t m = 0; m < model.members.size(); ++m)
      {
        const Member &member = model.members[m];
        const Axis axis = view.geometry(m).axis;
        const Vector3 origin = model.origin_of(m) - report_center(model);
        arrows.add_member(member, m, axis, origin, model.members.size() > 1000 ? 2 : 6);
        sections.push_back(
          section_numbers.emplace(member.section.get(), model.sections.size()).first->second);
        n_inner_links.push_back(member.inner_links.size());
        lengths.push_back(static_cast<float>(axis.length()));
        append_vector(middles, origin + axis.position(axis.length() / 2));
        const Matrix3 frame = axis.frame(axis.length() / 2);
        append_vector(directions, 127 * frame[0]);
        append_vector(directions, 127 * frame[1]);
      }
      return {{"sections", data.list(sections)},
              {"n_inner_links", data.list(n_inner_links)},
              {"lengths", data.list(lengths)},
              {"middles", data.list(middles)},
              {"directions", data.list(directions)}};
    }

    nlohmann::json
    describe_finding(const Finding &finding, const Model &model, ReportData &data)
    {
      std::vector<float> points;
      std::vector<std::vector<unsigned int>> joints;
      std::vector<std::vector<unsigned int>> parts;
      for (const Finding::Place &place : finding.places)
        if (!place.joints.empty() || !place.parts.empty())
        {
          append_vector(points, place.position - report_center(model));
          joints.push_back(place.joints);
          parts.push_back(place.parts);
        }
      return {{"kind", finding.kind},       {"is_warning", finding.is_warning},
              {"message", finding.message}, {"points", data.list(points)},
              {"joints", joints},           {"parts", parts}};
    }

    /// Each joint and each part gets six numbers. A part's motion is taken at the report's center.
    nlohmann::json
    describe_mechanism(const FreeMotion &motion, const Model &model, ReportData &data)
    {
      std::vector<float> joints;
      for (const auto &[displacement, rotation] : motion.joints)
      {
        append_vector(joints, displacement);
        append_vector(joints, rotation);
      }
      std::vector<float> parts;
      for (unsigned int part = 0; const auto &[displacement, rotation] : motion.parts)
      {
        const Vector3 arm = report_center(model) - model.origin_of(part++);
        append_vector(parts, displacement + cross_product_3d(rotation, arm));
        append_vector(parts, rotation);
      }
      return {{"joints", data.list(joints)}, {"parts", data.list(parts)}};
    }
  } // namespace

  void
  describe_model(const Simulation &simulation, ReportData &data)
  {
    const StateView view(simulation);
    const Model &model = view.model();
    nlohmann::json &tree = data.tree;
    LoadArrows arrows(simulation.loads());
    for (const JointLoad &load : simulation.loads().on_joints)
      arrows.add_joint_load(load, model.joints[load.joint].position - report_center(model) +
                                    model.joints[load.joint].imperfection);
    ReleaseTexts releases;
    tree["joints"] = describe_joints(model, arrows, data);
    tree["members"] = describe_members(view, arrows, data);
    tree["bent_axes"] = describe_bent_axes(view, data);
    tree["links"] = describe_links(view, releases, data);
    tree["loads"] = arrows.describe(data);
    tree["specials"] = describe_specials(model, simulation.loads());
    const Vector3 gravity = LoadArrows::peak_of(simulation.loads().gravity);
    tree["gravity"] = {gravity[0], gravity[1], gravity[2]};

    nlohmann::json &names = tree["part_names"] = nlohmann::json::array();
    for (unsigned int part = 0; part < model.n_parts(); ++part)
      names.push_back(model.part_name(part));

    tree["ties"] = nlohmann::json::array();
    for (const Tie &tie : model.ties)
      tree["ties"].push_back({{"name", tie.name},
                              {"from", tie.from},
                              {"to", tie.to},
                              {"release", tie.type ? releases.of(tie.type) : 0}});

    tree["release_texts"] = releases.texts;

    const Results &results = simulation.results();
    tree["findings"] = nlohmann::json::array();
    for (const Finding &finding : results.findings)
      tree["findings"].push_back(describe_finding(finding, model, data));
    if (results.mechanism)
      tree["mechanism"] = describe_mechanism(*results.mechanism, model, data);
  }
} // namespace Tenon::internal
