#include "report/contents.h"
#include "report/diagrams.h"
#include "report/polyline.h"

namespace Tenon::internal
{
  namespace
  {
    /// Lists the least and the greatest bound of each quantity of each part in turn. One that is
    /// not known has the value NaN.
    nlohmann::json
    describe_bounds(const std::size_t n_parts,
                    const std::size_t n_quantities,
                    const auto &bound_of,
                    ReportData &data)
    {
      std::vector<float> values;
      std::vector<float> places;
      std::vector<std::uint32_t> combinations;
      for (std::size_t part = 0; part < n_parts; ++part)
        for (std::size_t q = 0; q < n_quantities; ++q)
          for (const Envelope::Side side : Envelope::sides)
          {
            const Envelope::Bound bound =
              bound_of(part, q, side).value_or(Envelope::Bound{std::nan(""), 0, 0});
            values.push_back(static_cast<float>(bound.value));
            places.push_back(static_cast<float>(bound.at));
            combinations.push_back(bound.combination);
          }
      return {{"values", data.list(values)},
              {"places", data.list(places)},
              {"combinations", data.list(combinations)}};
    }

    double
    size_of_resultant(const Envelope &envelope, const std::size_t member, const std::size_t r)
    {
      return std::max(-envelope.of_member(member, r, Envelope::least).value().value,
                      envelope.of_member(member, r, Envelope::greatest).value().value);
    }

    /// The layout is that of ReportDiagrams::gathered().
    std::vector<float>
    bounding_diagrams(const Model &model, const Envelope &envelope, const Envelope::Side side)
    {
      double extent = 0;
      for (const Joint &joint : model.joints)
        extent = std::max(extent, (joint.position - model.joints[0].position).norm());
      const auto lever = [&](const std::size_t r)
      { return std::pow(extent > 0 ? extent : 1, r / 3); };
      double largest_force = 0;
      for (std::size_t m = 0; m < model.members.size(); ++m)
        for (std::size_t r = 0; r < n_resultants; ++r)
          largest_force = std::max(largest_force, size_of_resultant(envelope, m, r) / lever(r));

      std::vector<float> values;
      Polyline line;
      for (std::size_t m = 0; m < model.members.size(); ++m)
        for (std::size_t r = 0; r < n_resultants; ++r)
        {
          const double size = size_of_resultant(envelope, m, r);
          const double round_off = std::max(1e-11 * largest_force * lever(r), 1e-7 * size);
          const Envelope::Bound bound = envelope.of_member(m, r, side).value();
          line.take(envelope.places_along(m), envelope.line_along(m, r, side));
          line.keep({bound.value, bound.at}, round_off);
          line.follow_within(std::max(ReportDiagrams::tolerance_for(model) * size, round_off));
          line.append_to(values, round_off);
        }
      return values;
    }
  } // namespace

  nlohmann::json
  describe_envelope(const Model &model, const Envelope &envelope, ReportData &data)
  {
    nlohmann::json described;
    described["members"] = describe_bounds(model.members.size(), Envelope::n_member_quantities,
                                           std::bind_front(&Envelope::of_member, &envelope), data);
    described["joints"] = describe_bounds(model.joints.size(), Envelope::n_joint_quantities,
                                          std::bind_front(&Envelope::of_joint, &envelope), data);
    described["lower_diagrams"] = data.list(bounding_diagrams(model, envelope, Envelope::least));
    described["upper_diagrams"] = data.list(bounding_diagrams(model, envelope, Envelope::greatest));
    return described;
  }
} // namespace Tenon::internal
