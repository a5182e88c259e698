// This file finds joints and members that meet in space, but that the model does not join.

#include "body/bar/bar.h"
#include "model/model_check.h"
#include "model/segment_tree.h"
#include "section/law/section_law.h"

#include <fmt/format.h>

#include <set>

namespace Tenon::internal
{
  namespace
  {
    /// The steps that each search adds to the budget of the SegmentTree. Crossings get fewer, since
    /// they lead only to a note and can be very many.
    constexpr std::size_t allowance_of_point = 400;
    constexpr std::size_t allowance_of_crossing = 200;

    constexpr SegmentTree::Labels no_labels = {SegmentTree::no_label, SegmentTree::no_label};

    /// A straight capsule that stands for a stretch of a member in the search. It is thick enough
    /// to contain all that lies within the member's reach of that stretch.
    struct Chord
    {
      double
      arc_length_near(const Capsule &other) const
      {
        return std::lerp(start, end, shape.nearest_to(other)[0]);
      }

      Capsule shape;
      unsigned int member;

      /// The arc lengths at which the stretch starts and ends.
      double start;
      double end;

      /// Whether the chord runs from joint to joint, ignoring the member's offsets and trims.
      bool is_system_line = false;
    };

    /// Cover a member with chords: one if it is straight, and several if it is curved.
    void
    add_chords(const ModelSurvey &survey, const unsigned int m, std::vector<Chord> &chords)
    {
      const Member &member = survey.model.members[m];
      const double length = survey.axes[m].length();
      const double reach = survey.member_reaches[m];
      const std::size_t n = member.nurbs   ? 6 * (member.nurbs->inner_points.size() + 1) :
                            member.through ? 8 :
                                             1;
      const double step = length / static_cast<double>(n);
      for (unsigned int i = 0; i < n; ++i)
      {
        const double start = i * step;
        const double end = std::min(start + step, length);
        Capsule shape{survey.point_of(m, start), survey.point_of(m, end), reach};
        for (const double share : {0.25, 0.5, 0.75})
          if (n > 1)
            shape.radius = std::max(
              shape.radius,
              reach + 1.5 * (survey.point_of(m, start + share * step) - shape.at(share)).norm());
        chords.push_back({shape, m, start, end});
      }

      const Capsule line{survey.model.joints[member.from.joint].position,
                         survey.model.joints[member.to.joint].position, reach};
      if (const Capsule axis = chords.back().shape;
          n == 1 && (line.start - axis.start).norm() + (line.end - axis.end).norm() > reach)
        chords.push_back({line, m, 0, length, true});
    }

    /// Searches for coincident joints, joints on members, and overlapping and crossing members. The
    /// constructor does all the work.
    class ContactCheck
    {
    public:
      ContactCheck(const ModelSurvey &survey, Findings &findings)
        : touches(survey.model.joints.size())
        , survey(survey)
        , model(survey.model)
        , findings(findings)
        , chords(all_chords(survey))
        , tree(segments_of_chords())
      {
        find_coincident_joints();
        for (unsigned int j = 0; j < model.joints.size(); ++j)
          if (!touches[j])
            find_member_under(j);
        note_if_given_up(tree, "joints on members");
        for (unsigned int m = 0; m < model.members.size(); ++m)
          if (findings.wants(Slip::overlapping_members))
            find_overlap(m);
        note_if_given_up(tree, "overlapping members");
        for (const Chord &chord : chords)
          if (!chord.is_system_line && findings.wants(Slip::crossing_members))
            find_crossings(chord);
        note_if_given_up(tree, "crossing members");
      }

      /// For each joint, whether it lies on another joint or on a member.
      std::vector<bool> touches;

    private:
      static std::vector<Chord>
      all_chords(const ModelSurvey &survey)
      {
        std::vector<Chord> all;
        all.reserve(survey.axes.size());
        for (unsigned int m = 0; m < survey.axes.size(); ++m)
          add_chords(survey, m, all);
        return all;
      }

      /// Return the groups of a member's two joints. As labels, they let a search skip all members
      /// that meet at a hub in one step.
      SegmentTree::Labels
      groups_at_ends(const unsigned int m) const
      {
        return {survey.groups[model.members[m].from.joint],
                survey.groups[model.members[m].to.joint]};
      }

      std::vector<SegmentTree::Segment>
      segments_of_chords() const
      {
        std::vector<SegmentTree::Segment> segments(chords.size());
        for (unsigned int i = 0; i < chords.size(); ++i)
          segments[i] = {chords[i].shape, i, groups_at_ends(chords[i].member)};
        return segments;
      }

      void
      note_if_given_up(SegmentTree &searched, const char *kind)
      {
        if (std::exchange(searched.has_given_up, false))
          findings.add(Slip::crowded_members, {model.joints[0].position, {}, {}},
                       [&] { return fmt::format("that for {}", kind); });
      }

      void
      find_coincident_joints()
      {
        const unsigned int ground = model.joints.size();
        std::vector<SegmentTree::Segment> points(model.joints.size());
        for (unsigned int j = 0; j < points.size(); ++j)
          points[j] = {
            {model.joints[j].position, model.joints[j].position, survey.joint_reaches[j]},
            j,
            {survey.groups[j], is_clamped(model.joints[j]) ? ground : SegmentTree::no_label}};
        SegmentTree joints(points);

        std::vector<bool> is_told(points.size());
        for (unsigned int j = 0; j < points.size(); ++j)
        {
          const Vector3 &position = model.joints[j].position;
          const auto visit = [&](const unsigned int other)
          {
            const double gap = (model.joints[other].position - position).norm();
            if (gap > survey.joint_reaches[j])
              return false;
            touches[j] = touches[other] = true;
            const auto describe = [&]
            {
              return fmt::format("\"{}\" and \"{}\"{}", model.joints[j].name,
                                 model.joints[other].name,
                                 gap > 0 ? fmt::format(", {:.2g} apart", gap) : "");
            };
            if (findings.add(Slip::coincident_joints, {position, {j, other}, {}}, describe))
              is_told[j] = is_told[other] = true;
            return is_told[j] || !findings.wants(Slip::coincident_joints);
          };
          if (!is_told[j])
            joints.search({position, position}, points[j].labels, allowance_of_point, visit);
        }
        note_if_given_up(joints, "coincident joints");
      }

      double
      project(const Vector3 &point, const Chord &chord) const
      {
        const double s = chord.arc_length_near({point, point});
        return is_curved(model.members[chord.member]) || chord.is_system_line ?
                 survey.project(chord.member, point, s) :
                 s;
      }

      void
      find_member_under(const unsigned int j)
      {
        const Joint &joint = model.joints[j];
        const Capsule point{joint.position, joint.position};
        const auto visit = [&](const unsigned int number)
        {
          const Chord &chord = chords[number];
          const unsigned int m = chord.member;
          if (survey.is_linked(m, survey.groups[j]))
            return false;
          const double reach = std::min(survey.joint_reaches[j], survey.member_reaches[m]);
          const double s = project(joint.position, chord);
          const Vector3 nearest = chord.is_system_line ?
                                    chord.shape.at(chord.shape.nearest_to(point)[0]) :
                                    survey.point_of(m, s);
          const auto is_as_near = [&](const unsigned int linked)
          { return (model.joints[linked].position - joint.position).norm() <= reach; };
          if ((nearest - joint.position).norm() > reach ||
              (is_clamped(joint) && std::ranges::any_of(survey.joints_around(m, s), is_as_near)))
            return false;
          touches[j] = true;
          const auto describe = [&]
          {
            return fmt::format(
              "\"{0}\" on \"{1}\", which lacks a \"Link {0}\" with \"At = {2:.6g}\"", joint.name,
              model.members[m].name, s / survey.axes[m].length());
          };
          return findings.add(Slip::joints_on_members, {joint.position, {j}, {m}}, describe) ||
                 !findings.wants(Slip::joints_on_members);
        };
        tree.search(point, {survey.groups[j], SegmentTree::no_label}, allowance_of_point, visit);
      }

      /// Return whether two members lie inside one another around the given arc lengths.
      bool
      run_together(const unsigned int a,
                   const double on_a,
                   const unsigned int b,
                   const double on_b) const
      {
        // Members that fan out from a joint are close for a while, but not parallel.
        const double shorter = std::min(survey.axes[a].length(), survey.axes[b].length());
        const double reach = std::min(survey.member_reaches[a], survey.member_reaches[b]);
        const Vector3 gap = survey.point_of(a, on_a) - survey.point_of(b, on_b);
        if (gap.norm() > reach)
          return false;
        const Matrix3 frame_a = survey.axes[a].frame(on_a);
        const Matrix3 frame_b = survey.axes[b].frame(on_b);
        if (cross_product_3d(frame_a[2], frame_b[2]).norm() > reach / shorter)
          return false;

        // The parts of a composite girder share an axis, but their sections are drawn beside each
        // other. So the centroids must be close too.
        const Section &first = *model.members[a].section;
        const Section &second = *model.members[b].section;
        Vector3 between_centroids = gap;
        for (unsigned int d = 0; d < 2; ++d)
          between_centroids +=
            centroid_of(first)[d] * frame_a[d] - centroid_of(second)[d] * frame_b[d];
        return between_centroids.norm() <= reach + std::min(laws_of(first)->principal_radii[0],
                                                            laws_of(second)->principal_radii[0]);
      }

      /// Return whether a member runs through a joint of another, as in a telescope.
      bool
      slides_in(const unsigned int m, const unsigned int other) const
      {
        return std::ranges::any_of(model.members[m].inner_links,
                                   [&](const Link &link) {
                                     return link.link_type().slides() &&
                                            survey.is_linked(other, survey.groups[link.joint]);
                                   });
      }

      /// Look for a member that overlaps member @p m. An overlap always includes an end of one of
      /// the two, so it is enough to test a point near each end.
      void
      find_overlap(const unsigned int m)
      {
        bool is_told = false;
        for (const double share : {0.07, 0.93})
        {
          const double s = share * survey.axes[m].length();
          const Vector3 position = survey.point_of(m, s);
          const Capsule point{position, position};
          const auto visit = [&](const unsigned int number)
          {
            const Chord &chord = chords[number];
            const unsigned int other = chord.member;
            if (other == m || chord.is_system_line)
              return false;
            const double on_other = project(position, chord);
            if (!is_inside(other, on_other, 0) || !run_together(m, s, other, on_other) ||
                slides_in(m, other) || slides_in(other, m))
              return false;
            is_told = !paired.insert(std::minmax(m, other)).second ||
                      add_pair(Slip::overlapping_members, position, m, other);
            return is_told;
          };
          if (!is_told)
            tree.search(point, no_labels, allowance_of_point, visit);
        }
      }

      bool
      is_inside(const unsigned int m, const double s, const double margin) const
      {
        return s > margin && s < survey.axes[m].length() - margin;
      }

      bool
      add_pair(const Slip slip, const Vector3 &position, const unsigned int a, const unsigned int b)
      {
        const unsigned int first = std::min(a, b);
        const unsigned int second = std::max(a, b);
        return findings.add(slip, {position, {}, {first, second}},
                            [&]
                            {
                              return fmt::format("\"{}\" and \"{}\"", model.members[first].name,
                                                 model.members[second].name);
                            });
      }

      /// Return the arc lengths at which the members of two chords pass closest to each other. On a
      /// curved member, the estimate from the chords is improved with the tangents of the axis.
      std::array<double, 2>
      closest_passage(const Chord &a, const Chord &b) const
      {
        const auto [on_a, on_b] = a.shape.nearest_to(b.shape);
        std::array<double, 2> s = {std::lerp(a.start, a.end, on_a),
                                   std::lerp(b.start, b.end, on_b)};
        const auto tangent_of = [&](const Chord &chord, const double at)
        {
          const Axis &axis = survey.axes[chord.member];
          const double step = chord.end - chord.start;
          const Vector3 point = survey.point_of(chord.member, at);
          const Vector3 direction = axis.frame(at)[2];
          const double start = std::max(at - step, 0.);
          const double end = std::min(at + step, axis.length());
          return Chord{{point + (start - at) * direction, point + (end - at) * direction},
                       chord.member,
                       start,
                       end};
        };
        for (unsigned int i = 0;
             i < 3 && (is_curved(model.members[a.member]) || is_curved(model.members[b.member]));
             ++i)
        {
          const Chord first = tangent_of(a, s[0]);
          const Chord second = tangent_of(b, s[1]);
          s = {first.arc_length_near(second.shape), second.arc_length_near(first.shape)};
        }
        return s;
      }

      void
      find_crossings(const Chord &chord)
      {
        const unsigned int m = chord.member;
        const auto visit = [&](const unsigned int number)
        {
          const unsigned int other = chords[number].member;
          // Crossed bars are the usual way to brace a bay, and a joint between them would change
          // nothing.
          if (other <= m || chords[number].is_system_line ||
              (is_bar(model.members[m].body_type()) && is_bar(model.members[other].body_type())))
            return false;
          const auto [s, on_other] = closest_passage(chord, chords[number]);
          const double reach = std::min(survey.member_reaches[m], survey.member_reaches[other]);
          const Vector3 position = survey.point_of(m, s);
          const auto joins = [&](const unsigned int joint)
          { return survey.is_linked(other, survey.groups[joint]); };
          if (is_inside(m, s, reach) && is_inside(other, on_other, reach) &&
              (survey.point_of(other, on_other) - position).norm() <= reach &&
              std::ranges::none_of(survey.joints_around(m, s), joins) &&
              !paired.contains({m, other}) && crossed.insert(other).second)
            add_pair(Slip::crossing_members, position, m, other);
          return false;
        };
        if (chord.start == 0)
          crossed.clear();
        tree.search(chord.shape, groups_at_ends(m), allowance_of_crossing, visit);
      }

      const ModelSurvey &survey;
      const Model &model;
      Findings &findings;
      std::vector<Chord> chords;
      SegmentTree tree;

      /// The pairs of members that overlap, each with the lower index first.
      std::set<std::pair<unsigned int, unsigned int>> paired;

      /// The members that the member being examined has been found to cross.
      std::set<unsigned int> crossed;
    };
  } // namespace

  std::vector<bool>
  check_contacts(const ModelSurvey &survey, Findings &findings)
  {
    return ContactCheck(survey, findings).touches;
  }
} // namespace Tenon::internal
