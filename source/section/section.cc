#include <tenon/base/exceptions.h>
#include <tenon/section/section.h>

#include "section/drawing.h"
#include "section/given_shape.h"
#include "section/lazy.h"
#include "section/plastic/residual_stress.h"
#include "section/section_properties.h"

#include <fmt/format.h>

namespace Tenon
{
  namespace
  {
    /// A degree, and the elements per patch side.
    using Resolution = std::pair<unsigned int, unsigned int>;

    dealii::Point<2>
    centroid_of(const SectionMesh &mesh)
    {
      const Matrix3 moments = mesh.weighted_moments();
      return dealii::Point<2>(moments[0][1], moments[0][2]) / moments[0][0];
    }

    Enhancement
    enhancement_of(const SectionMesh &mesh, const Section::Settings &settings)
    {
      return settings.enhancement.value_or(
        mesh.is_homogeneous_and_isotropic() ? Enhancement::strains : Enhancement::displacements);
    }

    /// The enhancement that the section's constants need. With one isotropic material the in-plane
    /// strains are known in closed form, so only the warping must be solved for.
    std::optional<Enhancement>
    needed_for_constants(const SectionMesh &mesh, const Section::Settings &settings)
    {
      const Enhancement enhancement = enhancement_of(mesh, settings);
      return enhancement == Enhancement::strains && mesh.is_homogeneous_and_isotropic() ?
               std::nullopt :
               std::optional(enhancement);
    }

    SectionProperties
    constants_of(const std::shared_ptr<const SectionMesh> &mesh,
                 const Section::Settings &settings,
                 const dealii::Point<2> &origin)
    {
      const std::optional<Enhancement> enhancement = needed_for_constants(*mesh, settings);
      return !enhancement && internal::has_one_isotropic_material(*mesh) ?
               internal::isotropic_properties(*mesh, origin) :
               internal::compute_properties(internal::SectionLaws({mesh, enhancement}), origin);
    }

    /// Builds and keeps the meshes of one shape at several resolutions, each measured from its
    /// centroid, and finds the coarsest that is accurate enough.
    class MeshLadder
    {
    public:
      struct Rung
      {
        std::shared_ptr<SectionMesh> mesh;
        dealii::Point<2> centroid;
        std::optional<SectionProperties> properties = {};
      };

      MeshLadder(const std::vector<Shape::Patch> &patches,
                 const bool is_mesh,
                 const Fillings &fillings,
                 const Section::Settings &settings)
        : patches(patches)
        , is_mesh(is_mesh)
        , fillings(fillings)
        , settings(settings)
      {
      }

      Rung &
      at(const Resolution &resolution)
      {
        Rung &rung = rungs[resolution];
        if (!rung.mesh)
        {
          rung.mesh =
            std::make_shared<SectionMesh>(patches, fillings, resolution.first, resolution.second,
                                          settings.spacing.value(), last.get());
          last = rung.mesh;
          rung.mesh->move_origin_to(rung.centroid = centroid_of(*rung.mesh));
        }
        return rung;
      }

      /// The constants on one mesh, with the axis through the centroid.
      const SectionProperties &
      properties_at(const Resolution &resolution)
      {
        Rung &rung = at(resolution);
        if (!rung.properties)
          rung.properties = constants_of(rung.mesh, settings, rung.centroid);
        return *rung.properties;
      }

      /// The first of a series of resolutions whose constants a finer mesh hardly changes. The flag
      /// is false if the finer mesh was too large to try.
      std::pair<Resolution, bool>
      sufficient_resolution()
      {
        // A refinement removes two thirds of the error or more. So if it changes the constants by
        // less than this, the error of the coarser mesh is below 0.45 %.
        constexpr double tolerance = 0.003;
        constexpr double most_nodes = 150000;
        Resolution coarse(settings.degree.value_or(is_mesh ? degree_of_patches() : 3),
                          is_mesh ? 1 : 2);
        for (bool is_first = true;; is_first = false)
        {
          const auto [degree, n] = coarse;
          const bool raises_degree = !settings.degree && degree < 3;
          const Resolution fine =
            raises_degree ? Resolution(degree + 1, n) : Resolution(degree, 2 * n);
          const double growth = std::pow((fine.first + fine.second - 1.) / (degree + n - 1.), 2);
          if (growth * static_cast<double>(at(coarse).mesh->node_positions.size()) > most_nodes)
          {
            if (is_mesh || is_first)
              return {coarse, false};
            throw ValueError("Elements",
                             fmt::format("no mesh of up to {} nodes gave stiffnesses within 0.5 %. "
                                         "Raise the degree, or set this key.",
                                         most_nodes));
          }
          const auto change_to = [&](const Resolution &other)
          { return largest_change(properties_at(coarse), properties_at(other)); };

          // Two coarse meshes may agree because both miss the ends of a thin strip, so a third must
          // confirm them.
          if (change_to(fine) < tolerance &&
              (is_mesh || n > 3 || change_to({degree, 4 * n}) < 1.3 * tolerance))
            return {coarse, true};
          rungs.erase(coarse);
          coarse = raises_degree || n == 1 ? fine : Resolution(degree, n + std::bit_floor(n) / 2);
        }
      }

    private:
      unsigned int
      degree_of_patches() const
      {
        unsigned int degree = 1;
        for (const Shape::Patch &patch : patches)
          degree =
            std::max({degree, patch.surface.bases[0].degree(), patch.surface.bases[1].degree()});
        return degree;
      }

      /// The largest relative change of a stiffness between two meshes.
      static double
      largest_change(const SectionProperties &coarse, const SectionProperties &fine)
      {
        double change = std::abs(coarse.torsion_constant / fine.torsion_constant - 1);
        for (unsigned int i = 0; i < 6; ++i)
          change = std::max(change, std::abs(coarse.stiffness[i][i] / fine.stiffness[i][i] - 1));

        // The warping constant vanishes for a round section, so it is measured with a floor.
        const double floor = 1e-3 * fine.torsion_constant * fine.principal_moments[0] / fine.area;
        return std::max(change, std::abs(coarse.warping_constant - fine.warping_constant) /
                                  (fine.warping_constant + floor));
      }

      const std::vector<Shape::Patch> &patches;
      bool is_mesh;
      const Fillings &fillings;
      const Section::Settings &settings;
      std::map<Resolution, Rung> rungs;
      /// A mesh that has passed the checks of the shape.
      std::shared_ptr<const SectionMesh> last;
    };
  } // namespace

  Section::Section(std::string name,
                   const Shape &shape,
                   const Fillings &fillings,
                   const Settings &given)
    : name(std::move(name))
    , settings(given)
    , known_properties(std::make_shared<internal::Lazy<SectionProperties>>())
  {
    if (const auto *without_outline = dynamic_cast<const internal::GivenShape *>(&shape))
    {
      take_given(*without_outline, fillings);
      return;
    }
    settings.spacing =
      given.spacing.value_or(given.n_elements ? Spacing::uniform : Spacing::graded);
    drawing = std::make_shared<Drawing>(Drawing{shape.patches(), fillings});
    MeshLadder ladder(drawing->patches, shape.is_mesh(), fillings, settings);
    Resolution resolution(given.degree.value_or(3), given.n_elements.value_or(0));
    if (!given.n_elements)
      std::tie(resolution, is_verified) = ladder.sufficient_resolution();

    const MeshLadder::Rung &rung = ladder.at(resolution);
    if (given.origin != Origin::as_drawn)
      origin = given.origin == Origin::centroid ? rung.centroid :
                                                  ladder.properties_at(resolution).shear_center;
    rung.mesh->move_origin_to(dealii::Point<2>(origin - rung.centroid));
    mesh = rung.mesh;
    if (given.origin == Origin::centroid && rung.properties)
      known_properties->get([&] { return *rung.properties; });

    std::tie(settings.degree, settings.n_elements) = resolution;
    settings.enhancement = enhancement_of(*mesh, given);
    laws = std::make_shared<internal::SectionLaws>(
      internal::SectionStrains(mesh, settings.enhancement), nullptr,
      given.residual_stress ?
        std::make_shared<internal::ResidualStress>(given.residual_stress, *mesh, origin) :
        nullptr);
    constexpr double most_radii_from_axis = 3e4;
    laws->require_axis_within(most_radii_from_axis);
  }

  const SectionProperties &
  Section::properties() const
  {
    return known_properties->get(
      [this]
      {
        return needed_for_constants(*mesh, settings) ? internal::compute_properties(*laws, origin) :
                                                       constants_of(mesh, settings, origin);
      });
  }

  double
  Section::residual_imbalance() const
  {
    return laws->residual_stress ? laws->residual_stress->imbalance : 0;
  }

  Section
  Section::linearized() const
  {
    Section copy = *this;
    if (!mesh->is_linear() || mesh->can_yield())
    {
      copy.settings.residual_stress = {};
      copy.mesh = std::make_shared<SectionMesh>(mesh->linearized());
      copy.laws = std::make_shared<internal::SectionLaws>(
        internal::SectionStrains(copy.mesh, laws->strains.enhancement));
      if (!known_properties->is_known())
        copy.known_properties = std::make_shared<internal::Lazy<SectionProperties>>();
    }
    return copy;
  }

  const std::shared_ptr<const internal::SectionLaws> &
  internal::laws_of(const Section &section)
  {
    return section.laws;
  }
} // namespace Tenon
