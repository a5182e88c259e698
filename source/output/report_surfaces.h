#pragma once

#include <tenon/analysis/simulation.h>

#include "output/report_data.h"

namespace Tenon::internal
{
  /**
   * The outer faces of some parts' patches, in an order that does not depend on the partition.
   * Calls are collective, and only the first rank gets values.
   */
  class ReportSurfaces
  {
  public:
    ReportSurfaces(const Simulation &simulation,
                   std::vector<bool> drawn_parts,
                   const Vector3 &center);

    /// For each vertex, the displacement and the von Mises stress.
    std::vector<float> state(const Simulation &simulation) const;

    /// The same with a mode for the displacement.
    std::vector<float> mode(const Simulation &simulation, unsigned int index) const;

    /// Not collective.
    nlohmann::json describe(ReportData &data) const;

    std::size_t n_vertices = 0;

  private:
    using Receiver = std::function<void(unsigned int, const BodyPatch &)>;

    struct Face
    {
      unsigned int part;
      /// Equal for faces that coincide.
      std::uint64_t fingerprint;
      unsigned int rank;
      /// Among that rank's patches of drawn parts.
      unsigned int patch;
      unsigned int side;
      unsigned int n_subdivisions;
      unsigned int first_vertex = 0;
    };

    static void keep_unmatched(std::vector<Face> &faces);

    /// Like Simulation::build_patches(), without the work for parts that are not drawn.
    void build_patches(const Simulation &simulation, const Receiver &receive) const;

    /// Collect four values for each vertex, from the patches that @p build passes on.
    std::vector<float>
    sample(const std::function<void(const Receiver &)> &build,
           const std::function<std::array<float, 4>(unsigned int, const MaterialPoint &)> &measure)
      const;

    MPI_Comm communicator;
    std::vector<bool> is_drawn;
    std::vector<Face> faces;
    /// By patch.
    std::vector<Face> own_faces;
    std::vector<float> at_rest;
  };
} // namespace Tenon::internal
