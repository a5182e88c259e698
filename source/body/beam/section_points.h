#pragma once

#include "section/plastic/fibre_law.h"

namespace Tenon::internal
{
  /// A set of places in a section at which beams are sampled again and again. It keeps the tables
  /// that make this cheap, and computes each on first use.
  class SectionPoints
  {
  public:
    SectionPoints(const SectionMesh &mesh, std::vector<SectionMesh::Place> places);

    /// The same places in another section of a taper.
    SectionPoints &on(const std::shared_ptr<const SectionMesh> &mesh);

    /// The values of the modes, a column per point.
    const MatrixXd &modes(const std::shared_ptr<const SectionLaws> &laws);

    /// The matrix from elastic beam strains to the Green strains, with six rows per point. @p law
    /// must be one of @p laws, and linear.
    const MatrixXd &strain_table(const std::shared_ptr<const SectionLaws> &laws,
                                 const SectionLaw &law);

    /// The places as FibreLaw::points_at() gives them. The @p law must belong to @p laws.
    const FibreSet &fibres(const std::shared_ptr<const SectionLaws> &laws, const FibreLaw &law);

    /// A cell with a single point for each place.
    std::vector<SectionMesh::Cell> cells;

  private:
    struct Tables
    {
      MatrixXd modes;
      std::map<const SectionLaw *, MatrixXd> strains;
      std::map<const FibreLaw *, FibreSet> fibres;
    };

    std::map<std::shared_ptr<const SectionLaws>, Tables> tables;
    std::vector<SectionMesh::Place> places;
    std::map<std::shared_ptr<const SectionMesh>, std::shared_ptr<SectionPoints>> on_other_meshes;
  };

  /// How often a beam's full drawing divides each side of its section's patches.
  unsigned int full_subdivisions(const SectionMesh &mesh);
} // namespace Tenon::internal
