#include "output/section_moduli.h"
#include "output/section_picture.h"
#include "output/unknown_constants.h"
#include "report/axes.h"
#include "report/contents.h"

namespace Tenon::internal
{
  namespace
  {
    /// Describes the lines around a section and the quadrilaterals that fill it, measured from the
    /// axis.
    nlohmann::json
    describe_profile(const SectionMesh &mesh, ReportData &data)
    {
      std::vector<std::int8_t> divisions;
      std::vector<float> outline;
      for (const SectionMesh::Side &side : mesh.outline)
        divisions.push_back(static_cast<std::int8_t>(profile_divisions(mesh, side.patch)));
      for (const auto &[patch, parameters] : outline_places(mesh))
        append_vector(outline, mesh.patches[patch].evaluate(parameters).position);

      std::vector<float> tiles;
      for (unsigned int p = 0; p < mesh.patches.size(); ++p)
        for (unsigned int tile = 0, n = profile_divisions(mesh, p); tile < n * n; ++tile)
          for (unsigned int corner = 0; corner < 4; ++corner)
          {
            const NurbsPatch &patch = mesh.patches[p];
            const unsigned int i = tile % n + corner % 2;
            const unsigned int j = tile / n + corner / 2;
            append_vector(tiles,
                          patch.evaluate(patch.parameters_at(1. * i / n, 1. * j / n)).position);
          }
      return {{"divisions", data.list(divisions)},
              {"outline", data.list(outline)},
              {"tiles", data.list(tiles)}};
    }
  } // namespace

  void
  describe_sections(const Model &model, ReportData &data)
  {
    constexpr std::size_t most_picture_bytes = 3000000;
    std::size_t picture_bytes = 0;
    nlohmann::json &sections = data.tree["sections"] = nlohmann::json::array();
    for (const auto &section : model.sections)
    {
      const SectionProperties &p = section->properties();
      nlohmann::json described = {{"name", section->name},
                                  {"area", p.area},
                                  {"centroid", {p.centroid[0], p.centroid[1]}},
                                  {"shear_center", {p.shear_center[0], p.shear_center[1]}},
                                  {"origin", {section->origin[0], section->origin[1]}},
                                  {"second_moments", p.second_moments},
                                  {"principal_moments", p.principal_moments},
                                  {"principal_angle", p.principal_angle},
                                  {"elastic_moduli", elastic_moduli(*section)},
                                  {"plastic_moduli", plastic_moduli(*section)},
                                  {"torsion_constant", p.torsion_constant},
                                  {"warping_constant", p.warping_constant},
                                  {"shear_areas", p.shear_areas},
                                  {"axial_modulus", p.axial_modulus},
                                  {"shear_modulus", p.shear_modulus},
                                  {"stiffness", p.stiffness},
                                  {"picture_file", section_picture_file(*section)}};
      for (const std::string &field : unknown_constants(*section))
        described.erase(field);
      if (data.tree["beams"] == "axes")
        described["profile"] = describe_profile(*section->mesh, data);
      if (picture_bytes < most_picture_bytes)
      {
        const std::string picture = section_picture(*section);
        picture_bytes += picture.size();
        described["picture"] = picture;
      }
      sections.push_back(std::move(described));
    }
  }
} // namespace Tenon::internal
