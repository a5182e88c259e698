#include <tenon/base/exceptions.h>

#include "section/drawing.h"
#include "section/taper.h"

#include <fmt/format.h>

namespace Tenon
{
  namespace
  {
    bool
    are_built_alike(const Shape::Patch &a, const Shape::Patch &b)
    {
      const auto has_same_basis = [&](const unsigned int d)
      {
        return a.surface.bases[d].degree() == b.surface.bases[d].degree() &&
               a.surface.bases[d].n_functions() == b.surface.bases[d].n_functions();
      };
      return a.name == b.name && has_same_basis(0) && has_same_basis(1) &&
             a.surface.weights.size() == b.surface.weights.size();
    }

    bool
    are_filled_alike(const Filling &a, const Filling &b)
    {
      return a.material == b.material && a.fibres.direction == b.fibres.direction &&
             a.fibres.ply_normal == b.fibres.ply_normal &&
             a.fibres.winding_angle == b.fibres.winding_angle;
    }

    /// The outline whose control points lie a fraction of the way between those of two others.
    class BlendedShape : public Shape
    {
    public:
      BlendedShape(std::vector<Patch> start, const std::vector<Patch> &end, const double fraction)
        : blended(std::move(start))
      {
        for (std::size_t p = 0; p < blended.size(); ++p)
        {
          NurbsPatch &own = blended[p].surface;
          const NurbsPatch &other = end[p].surface;
          for (std::size_t i = 0; i < own.control_points.size(); ++i)
            own.control_points[i] += fraction * (other.control_points[i] - own.control_points[i]);
          for (std::size_t i = 0; i < own.weights.size(); ++i)
            own.weights[i] = std::lerp(own.weights[i], other.weights[i], fraction);
        }
      }

      std::vector<Patch>
      patches() const override
      {
        return blended;
      }

    private:
      std::vector<Patch> blended;
    };
  } // namespace

  Section
  Section::towards(const Section &other, const double fraction) const
  {
    const auto require = [&](const bool condition, const char *cause)
    {
      if (!condition)
        throw InputError(
          fmt::format("no taper leads from section \"{}\" to \"{}\": {}", name, other.name, cause));
    };
    require(drawing && other.drawing,
            "a section without an outline has no dimensions that could vary. Divide the member "
            "into steps.");
    require(std::ranges::equal(drawing->patches, other.drawing->patches, are_built_alike),
            "they must have the same shape, with the same plates, fillets and rounded corners.");
    for (const Shape::Patch &patch : drawing->patches)
      require(
        are_filled_alike(drawing->fillings.of(patch.name), other.drawing->fillings.of(patch.name)),
        "they must have the same materials and fibres.");
    require(settings.origin == other.settings.origin, "they must have the same Origin.");
    require(!settings.residual_stress && !other.settings.residual_stress,
            "a Residual stress belongs to one size. Divide the member into steps.");

    Settings common = settings;
    common.degree = std::max(settings.degree, other.settings.degree);
    common.n_elements = std::max(settings.n_elements, other.settings.n_elements);
    const Section blended(name, BlendedShape(drawing->patches, other.drawing->patches, fraction),
                          drawing->fillings, common);
    return mesh->is_linear() && !mesh->can_yield() ? blended.linearized() : blended;
  }

  namespace internal
  {
    std::shared_ptr<const Taper>
    Taper::between(const std::shared_ptr<const Section> &start,
                   const std::shared_ptr<const Section> &end)
    {
      // A taper keeps its ends alive, so no other sections can take their addresses.
      static std::map<std::array<const Section *, 2>, std::weak_ptr<const Taper>> tapers;
      static std::mutex mutex;
      const std::lock_guard lock(mutex);
      std::weak_ptr<const Taper> &entry = tapers[{start.get(), end.get()}];
      std::shared_ptr<const Taper> taper = entry.lock();
      if (!taper)
        entry = taper = std::make_shared<Taper>(start, end);
      return taper;
    }

    Taper::Taper(std::shared_ptr<const Section> start, std::shared_ptr<const Section> end)
      : start(std::move(start))
      , end(std::move(end))
    {
      at(0.5);
    }

    const std::shared_ptr<const Section> &
    Taper::at(const double fraction) const
    {
      // Fractions that differ by round-off share a section.
      constexpr double resolution = 0x1p-30;
      const long key = std::lround(std::clamp(fraction, 0., 1.) / resolution);
      const std::lock_guard lock(mutex);
      std::shared_ptr<const Section> &section = known[key];
      if (!section)
        section =
          std::make_shared<Section>(start->towards(*end, resolution * static_cast<double>(key)));
      return section;
    }

    double
    Taper::share_of_node(const unsigned int node, const double fraction)
    {
      double share = 1;
      for (unsigned int i = 0; i < nodes.size(); ++i)
        if (i != node)
          share *= (fraction - nodes[i]) / (nodes[node] - nodes[i]);
      return share;
    }
  } // namespace internal
} // namespace Tenon
