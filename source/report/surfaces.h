#pragma once

#include "output/beam_sketches.h"
#include "report/data.h"

namespace Tenon::internal
{
  /**
   * Samples the surfaces of parts for the 3D view: the sketches of beams, and the outer faces of
   * the patches of all others. The order of the vertices depends on neither the partition nor the
   * beams' meshes. Calls are collective, and only the first rank gets values.
   */
  class ReportSurfaces
  {
  public:
    ReportSurfaces(const Simulation &simulation,
                   const std::vector<bool> &is_drawn,
                   const Vector3 &center);

    /// Gives the displacement and the von Mises stress of each vertex. If the model can yield, the
    /// plastic strains of all vertices follow.
    std::vector<float> state(const Simulation &simulation) const;

    /// Gives the displacement of each vertex in a mode, followed by a zero.
    std::vector<float> mode(const Simulation &simulation, unsigned int index) const;

    /// Describes the vertices at rest, and how they are joined. This call is not collective.
    nlohmann::json describe(ReportData &data) const;

    std::size_t n_vertices = 0;

  private:
    using Measure = std::function<std::array<float, 5>(unsigned int, const MaterialPoint &)>;

    /// One of the six sides of a BodyPatch.
    struct Face
    {
      unsigned int part;
      /// Faces that coincide have the same fingerprint.
      std::uint64_t fingerprint;
      unsigned int rank;
      /// The index among that rank's patches of the part.
      unsigned int patch;
      unsigned int side;
      unsigned int n_subdivisions;
      /// The place among the face_names, from 1, or 0 if it has no name.
      unsigned int name;
      unsigned int first_vertex = 0;
    };

    struct SketchedBeam
    {
      std::vector<double> stations;
      unsigned int first_vertex;
    };

    /// Drop the faces that come in pairs, since they lie inside their part.
    static void keep_unmatched(std::vector<Face> &faces);

    void find_faces(const StateView &view, const std::vector<bool> &is_drawn);

    /// Collect four values for each vertex, and then the fifth of each if that is wanted.
    std::vector<float>
    sample(const StateView &view, const Measure &measure, bool with_fifth = false) const;

    MPI_Comm communicator;
    std::vector<Face> faces;
    /// The names that the faces of all solids have in their files.
    std::vector<std::string> face_names;
    /// For each part that this rank holds, or may come to hold, the faces that it samples.
    std::map<unsigned int, std::vector<Face>> own_faces;
    std::optional<BeamSketches> sketches;
    std::map<unsigned int, SketchedBeam> beams;
    std::vector<float> at_rest;
  };
} // namespace Tenon::internal
