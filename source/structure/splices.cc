#include "body/beam/beam_types.h"
#include "section/law/mode_matching.h"
#include "section/taper.h"
#include "structure/splices.h"

#include <numbers>
#include <set>

namespace Tenon::internal
{
  namespace
  {
    /// Decides whether two ends of members form a splice.
    class SpliceFinder
    {
    public:
      SpliceFinder(const Model &model, const std::vector<MemberGeometry> &geometries)
        : model(model)
        , geometries(geometries)
      {
      }

      bool
      is_candidate(const Splice::End &end) const
      {
        const Member &member = model.members[end.member];
        const Link &link = link_of(end);
        return n_extra_modes(member.body_type()) > 0 && link.trim == 0 &&
               !link.link_type().has_releases();
      }

      const Link &
      link_of(const Splice::End &end) const
      {
        return end.link == 0 ? model.members[end.member].from : model.members[end.member].to;
      }

      /// Return the splice of two ends at one joint, if they form one. The extra modes of the
      /// @p first become the shared unknowns.
      std::optional<Splice>
      splice_of(Splice::End first, Splice::End second)
      {
        // Coordinates that are typed with a few digits leave small kinks, and so does a bow.
        double largest_kink = 0.01;
        for (const Splice::End *end : {&first, &second})
          largest_kink += std::numbers::pi * as_vector(model.members[end->member].bow).norm();
        const Matrix3 turn = frame_of(first) * transpose(frame_of(second));
        if (turn[2][2] * (first.link == second.link ? -1 : 1) < std::cos(largest_kink) ||
            (link_of(first).offset - link_of(second).offset).norm() >
              1e-6 * link_of(first).offset.norm() ||
            (link_of(first).link_type().holds_warping() &&
             link_of(second).link_type().holds_warping()))
          return {};

        // Matching the modes of two sections is done once for each pair and each rotation between
        // them, rounded to four digits.
        Eigen::Matrix2d in_plane;
        in_plane << turn[0][0], turn[0][1], turn[1][0], turn[1][1];
        in_plane.colwise().normalize();
        const Eigen::Array4i rounded = (1e4 * in_plane).reshaped().array().round().cast<int>();
        const auto [match, is_new] = matches.try_emplace(
          {&laws_of(first), &laws_of(second), rounded[0], rounded[1], rounded[2], rounded[3]});
        if (is_new)
          match->second = match_extra_modes(laws_of(first), laws_of(second), in_plane);
        if (!match->second)
        {
          // Two diaphragms stand for a plate between different sections, so that is no mismatch to
          // warn of.
          if (laws_of(second).strains.beam_strains.n_modes > 3 &&
              !(link_of(first).link_type().holds_shear() &&
                link_of(second).link_type().holds_shear()))
            mismatches.push_back(link_of(first).joint);
          return {};
        }
        second.combination = *match->second;
        first.combination.setIdentity(second.combination.cols(), second.combination.cols());
        return Splice{link_of(first).joint, {first, second}};
      }

      const SectionLaws &
      laws_of(const Splice::End &end)
      {
        const MemberGeometry &geometry = geometries[end.member];
        const Section &section =
          !geometry.end_section ?
            *geometry.section :
            *(*tapers.insert(Taper::between(geometry.section, geometry.end_section)).first)
               ->at(end.link);
        return *internal::laws_of(section)->with_extra_modes(
          n_extra_modes(model.members[end.member].body_type()));
      }

      std::vector<unsigned int> mismatches;

    private:
      Matrix3
      frame_of(const Splice::End &end) const
      {
        return geometries[end.member].axis.frame(geometries[end.member].stations[end.link]);
      }

      const Model &model;
      const std::vector<MemberGeometry> &geometries;

      /// These keep the sections of their ends alive.
      std::set<std::shared_ptr<const Taper>> tapers;
      std::map<std::tuple<const SectionLaws *, const SectionLaws *, int, int, int, int>,
               std::optional<MatrixXd>>
        matches;
    };
  } // namespace

  Splices
  find_splices(const Model &model, const std::vector<MemberGeometry> &geometries)
  {
    AssertDimension(geometries.size(), model.members.size());
    SpliceFinder finder(model, geometries);
    std::vector<Splice> splices;
    std::vector<std::vector<Splice::End>> open_ends(model.joints.size());
    for (unsigned int m = 0; m < model.members.size(); ++m)
      for (const Splice::End &end : {Splice::End{m, 0}, Splice::End{m, 1}})
      {
        if (!finder.is_candidate(end))
          continue;
        std::vector<Splice::End> &others = open_ends[finder.link_of(end).joint];
        std::optional<Splice> splice;
        const auto partner = std::ranges::find_if(
          others,
          [&](const Splice::End &other)
          {
            // The end with more modes gives the shared unknowns.
            const bool leads = finder.laws_of(end).strains.beam_strains.n_modes >
                               finder.laws_of(other).strains.beam_strains.n_modes;
            splice = leads ? finder.splice_of(end, other) : finder.splice_of(other, end);
            return splice.has_value();
          });
        if (splice)
        {
          splices.push_back(*splice);
          others.erase(partner);
        }
        else
          others.push_back(end);
      }
    return {splices, finder.mismatches};
  }
} // namespace Tenon::internal
