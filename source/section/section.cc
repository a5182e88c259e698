#include <tenon/base/exceptions.h>
#include <tenon/section/section.h>

#include "section/section_properties.h"

#include <fmt/format.h>

namespace Tenon
{
  namespace
  {
    dealii::Point<2>
    centroid_of(const SectionMesh &mesh)
    {
      const Matrix3 moments = mesh.weighted_moments();
      return dealii::Point<2>(moments[0][1], moments[0][2]) / moments[0][0];
    }

    SectionProperties
    properties_about_centroid(SectionMesh as_drawn)
    {
      const dealii::Point<2> centroid = centroid_of(as_drawn);
      as_drawn.move_origin_to(centroid);
      return internal::compute_properties(
        internal::SectionLaws(std::make_shared<SectionMesh>(std::move(as_drawn))), centroid);
    }

    double
    largest_change(const SectionProperties &coarse, const SectionProperties &fine)
    {
      double change = std::abs(coarse.torsion_constant / fine.torsion_constant - 1);
      for (unsigned int i = 0; i < 6; ++i)
        change = std::max(change, std::abs(coarse.stiffness[i][i] / fine.stiffness[i][i] - 1));
      return change;
    }

    /// The fewest elements of a short series that twice as many hardly improve on.
    unsigned int
    sufficient_elements(const std::function<SectionMesh(unsigned int)> &mesh_with)
    {
      // Doubling a graded mesh removes three quarters of the error or more, which leaves 0.4 %.
      constexpr double tolerance = 0.003;
      constexpr std::size_t most_nodes = 20000;
      std::map<unsigned int, SectionProperties> known;
      for (unsigned int n = 2;; n += std::bit_floor(n) / 2)
      {
        for (const unsigned int elements : {n, 2 * n})
          if (!known.contains(elements))
          {
            const SectionMesh mesh = mesh_with(elements);
            if (mesh.node_positions.size() > most_nodes)
              throw ValueError("Elements",
                               fmt::format("no mesh of up to {} nodes gave stiffnesses within 0.5 "
                                           "%. Raise the degree, or set this key.",
                                           most_nodes));
            known[elements] = properties_about_centroid(mesh);
          }
        if (largest_change(known[n], known[2 * n]) < tolerance)
          return n;
      }
    }
  } // namespace

  Section::Section(std::string name,
                   const Shape &shape,
                   const std::shared_ptr<const Material> &material,
                   const Settings &settings)
    : name(std::move(name))
    , spacing(settings.spacing.value_or(settings.n_elements ? Spacing::uniform : Spacing::graded))
  {
    const std::vector<Shape::Patch> patches = shape.patches();
    const auto mesh_with = [&](const unsigned int n)
    { return SectionMesh(patches, material, settings.degree, n, spacing); };
    n_elements = settings.n_elements ? *settings.n_elements : sufficient_elements(mesh_with);

    SectionMesh drawn = mesh_with(n_elements);
    if (settings.origin != Origin::as_drawn)
      origin = settings.origin == Origin::centroid ? centroid_of(drawn) :
                                                     properties_about_centroid(drawn).shear_center;
    drawn.move_origin_to(origin);
    mesh = std::make_shared<SectionMesh>(std::move(drawn));
    laws = std::make_shared<internal::SectionLaws>(mesh);
  }

  SectionProperties
  Section::properties() const
  {
    return internal::compute_properties(*laws, origin);
  }
} // namespace Tenon
