// This file finds sections that are too deep for their members, or whose directions are a guess.

#include "base/parameters/plugin_keys.h"
#include "body/bar/bar.h"
#include "model/model_check.h"
#include "section/law/section_law.h"

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Return the larger of a section's width and height.
    double
    depth_of(const Section &section)
    {
      double depth = 0;
      for (unsigned int d = 0; d < 2; ++d)
      {
        const auto [lowest, highest] = std::ranges::minmax(
          laws_of(section)->outermost_points, {}, [d](const dealii::Point<2> &p) { return p[d]; });
        depth = std::max(depth, highest[d] - lowest[d]);
      }
      return depth;
    }

    /// For each member, return the total length of the members that continue each other in line
    /// with it. A short member is no mistake if it is a piece of a long run.
    std::vector<double>
    run_lengths(const ModelSurvey &survey)
    {
      // A curve may be entered as a polygon, whose sides meet at up to 30 degrees.
      constexpr double least_cosine = 0.86;

      // An end is compared with at most this many others, which keeps the work at a hub linear.
      constexpr std::size_t most_compared = 32;

      struct End
      {
        std::size_t member;
        Vector3 inwards;
      };
      const std::vector<Member> &members = survey.model.members;
      std::vector<std::vector<End>> ends_at(survey.nodes.size());
      boost::disjoint_sets_with_storage<> runs(members.size());
      const auto add = [&](const Link &link, const End &end)
      {
        std::vector<End> &earlier = ends_at[survey.nodes[link.joint]];
        for (const End &other : earlier)
          if (-(other.inwards * end.inwards) > least_cosine)
            runs.union_set(other.member, end.member);
        if (earlier.size() < most_compared)
          earlier.push_back(end);
      };
      for (std::size_t m = 0; m < members.size(); ++m)
      {
        const Axis &axis = survey.axes[m];
        add(members[m].from, {m, axis.frame(0)[2]});
        add(members[m].to, {m, -axis.frame(axis.length())[2]});
      }

      std::vector<double> totals(members.size());
      for (std::size_t m = 0; m < members.size(); ++m)
        totals[runs.find_set(m)] += survey.axes[m].length();
      std::vector<double> lengths(members.size());
      for (std::size_t m = 0; m < members.size(); ++m)
        lengths[m] = totals[runs.find_set(m)];
      return lengths;
    }

    void
    check_depths(const ModelSurvey &survey, Findings &findings)
    {
      // A brick can model a block or a plate as well as a bar, so it may be this many times deeper
      // than it is long.
      constexpr double deepest_brick = 5;
      std::vector<double> lengths;
      for (unsigned int m = 0; m < survey.axes.size(); ++m)
      {
        const Member &member = survey.model.members[m];
        const double depth = depth_of(*member.section);
        const double least_length =
          0.999 * depth / (member.body_type().is_distributed() ? deepest_brick : 1);
        if (survey.axes[m].length() >= least_length)
          continue;
        if (lengths.empty())
          lengths = run_lengths(survey);
        if (lengths[m] < least_length)
          findings.add(Slip::deep_sections, {survey.middle_of(m), {}, {m}},
                       [&]
                       {
                         return fmt::format("\"{}\" is {:.3g} long and {:.3g} deep", member.name,
                                            survey.axes[m].length(), depth);
                       });
      }
    }

    /// Return whether turning a section about the axis changes its stiffness by more than 2 %.
    bool
    changes_stiffness(const Section &section, const Eigen::Matrix2d &turn)
    {
      const MatrixXd stiffness = MatrixXd::Map(section.properties().stiffness[0].data(), 6, 6);
      MatrixXd both = MatrixXd::Identity(6, 6);
      both.block<2, 2>(0, 0) = both.block<2, 2>(3, 3) = turn;
      const VectorXd scales = stiffness.diagonal().cwiseSqrt();
      const MatrixXd change =
        both.lazyProduct(stiffness).eval().lazyProduct(both.transpose()) - stiffness;
      return (change.cwiseAbs().array() > 0.02 * scales.lazyProduct(scales.transpose()).array())
        .any();
    }

    /// Return whether a load depends on how the section is turned about the axis.
    bool
    uses_directions(const MemberLoad &load)
    {
      const auto is_across = [](const VectorSchedule &vector)
      { return !vector.components[0].is_zero() || !vector.components[1].is_zero(); };
      return load.point || !std::ranges::all_of(load.director_couples, &VectorSchedule::is_zero) ||
             (load.directions == MemberLoad::Directions::section &&
              (is_across(load.force) || is_across(load.moment)));
    }

    /// Return whether a link releases just one of the section's directions 1 and 2, as a hinge
    /// does.
    bool
    uses_directions(const Link &link)
    {
      if (!link.type || !link.type->has_releases() ||
          !value_of_key(*link.type, "Release axes").value_or("").empty())
        return false;
      const std::string released = value_of_key(*link.type, "Release").value_or("");
      const auto has = [&](const char *name) { return released.find(name) != std::string::npos; };
      return has("r1") != has("r2") || has("u1") != has("u2");
    }

    /// Return whether the member would behave differently with the other default of Up, x or z.
    bool
    up_matters(const Member &member, const Matrix3 &frame)
    {
      return std::ranges::any_of(
        std::array{Vector3({1., 0., 0.}), Vector3({0., 0., 1.})},
        [&](const Vector3 &up)
        {
          const Eigen::Vector2d other = Eigen::Vector2d(up * frame[0], up * frame[1]).normalized();
          if (other[1] > 0.999)
            return false;
          Eigen::Matrix2d turn;
          turn << other[1], other[0], -other[0], other[1];
          return changes_stiffness(*member.section, turn) ||
                 std::ranges::any_of(member.loads, [](const MemberLoad &load)
                                     { return uses_directions(load); }) ||
                 (std::abs(other[0]) > 0.05 &&
                  std::ranges::any_of(member.links(),
                                      [](const Link *link) { return uses_directions(*link); }));
        });
    }

    double
    sine_from_vertical(const Vector3 &v)
    {
      return std::hypot(v[0], v[1]) / v.norm();
    }

    void
    check_directions(const ModelSurvey &survey, Findings &findings)
    {
      // A member that leans more than this is inclined on purpose, and its direction 2 is rightly
      // in the plane of the lean.
      constexpr double clearly_inclined = 0.1;

      // An arch whose start leans less than this is vertical but for rounded coordinates.
      constexpr double rounding = 1e-3;

      const double tolerance = std::max(survey.model.vertical_tolerance, 1e-6);
      for (unsigned int m = 0; m < survey.axes.size(); ++m)
      {
        const Member &member = survey.model.members[m];
        if (member.up || is_bar(member.body_type()))
          continue;
        const Axis &axis = survey.axes[m];
        const Matrix3 frame = axis.frame(0);
        const double lean = sine_from_vertical(frame[2]);
        const double of_chord = sine_from_vertical(axis.position(axis.length()) - axis.position(0));
        const bool is_guess =
          of_chord <= clearly_inclined ?
            lean <= clearly_inclined && lean > (of_chord <= tolerance ? 10 : 1) * tolerance :
            lean <= Axis::usual_vertical_tolerance && lean > std::min(rounding, tolerance);
        if (is_guess && up_matters(member, frame))
          findings.add(Slip::leaning_members, {survey.middle_of(m), {}, {m}},
                       [&]
                       {
                         const auto rounded = [&](const unsigned int d)
                         { return std::round(100 * frame[1][d]) / 100 + 0.; };
                         return fmt::format(
                           "\"{}\" leans by 1 in {:.0f} and has direction 2 along ({}, {}, {})",
                           member.name, 1 / lean, rounded(0), rounded(1), rounded(2));
                       });
      }
    }
  } // namespace

  void
  check_sections(const ModelSurvey &survey, Findings &findings)
  {
    check_depths(survey, findings);
    if (findings.wants(Slip::leaning_members))
      check_directions(survey, findings);
  }
} // namespace Tenon::internal
