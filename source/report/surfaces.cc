#include "base/collective.h"
#include "base/named_faces.h"
#include "report/surfaces.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace Tenon::internal
{
  namespace
  {
    /// Returns the point (i, j) of a side that is divided into @p n by @p n squares.
    const MaterialPoint &
    on_side(const BodyPatch &patch,
            const unsigned int side,
            const unsigned int n,
            const unsigned int i,
            const unsigned int j)
    {
      const unsigned int last = patch.n_subdivisions;
      Assert(side < 6 && i <= n && j <= n, dealii::ExcInternalError());
      AssertDimension(patch.points.size(), (last + 1) * (last + 1) * (last + 1));
      std::array<unsigned int, 3> place = {};
      place[side / 2] = side % 2 * last;
      place[(side / 2 + 1) % 3] = i * last / n;
      place[(side / 2 + 2) % 3] = j * last / n;
      return patch.points[place[0] + (last + 1) * (place[1] + (last + 1) * place[2])];
    }

    /// Hashes a side's bounding box and the mean of its distinct corners, which its neighbour
    /// shares however it is numbered. A side that has collapsed to a line has no fingerprint.
    std::optional<std::uint64_t>
    fingerprint_of(const BodyPatch &patch, const unsigned int side)
    {
      const unsigned int n = patch.n_subdivisions;
      const auto at = [&](const unsigned int i, const unsigned int j)
      { return on_side(patch, side, n, i, j).position; };
      Vector3 lower = at(0, 0);
      Vector3 upper = lower;
      for (unsigned int i = 0; i < (n + 1) * (n + 1); ++i)
      {
        const Vector3 point = at(i % (n + 1), i / (n + 1));
        for (unsigned int d = 0; d < 3; ++d)
        {
          lower[d] = std::min(lower[d], point[d]);
          upper[d] = std::max(upper[d], point[d]);
        }
      }
      const double size = (upper - lower).norm();
      if (!(cross_product_3d(at(1, 1) - at(0, 0), at(1, 0) - at(0, 1)).norm() > 1e-9 * size * size))
        return {};

      // The odd factor and shift keep round coordinates away from where the rounding jumps.
      const double grain = std::ldexp(1., std::ilogb(1.37e-5 * size));
      std::vector<Vector3> corners;
      Vector3 sum;
      for (const Vector3 &corner : {at(0, 0), at(n, 0), at(0, n), at(n, n)})
        if (std::ranges::none_of(corners, [&](const Vector3 &other)
                                 { return (corner - other).norm() < grain; }))
          sum += corners.emplace_back(corner);

      std::uint64_t hash = 0;
      for (const Vector3 &point : {lower, upper, sum / static_cast<double>(corners.size())})
        for (unsigned int d = 0; d < 3; ++d)
        {
          hash += static_cast<std::uint64_t>(std::llround(point[d] / grain + 0.137));
          hash *= 0x9e3779b97f4a7c15U;
          hash ^= hash >> 29U;
        }
      return hash;
    }

    std::array<float, 5>
    vertex_values(const Vector3 &vector, const double fourth = 0, const double fifth = 0)
    {
      return {static_cast<float>(vector[0]), static_cast<float>(vector[1]),
              static_cast<float>(vector[2]), static_cast<float>(fourth), static_cast<float>(fifth)};
    }
  } // namespace

  ReportSurfaces::ReportSurfaces(const Simulation &simulation,
                                 const std::vector<bool> &is_drawn,
                                 const Vector3 &center)
    : communicator(simulation.communicator())
  {
    if (std::ranges::count(is_drawn, true) == 0)
      return;
    const StateView view(simulation);
    const BeamSketches &sketched = sketches.emplace(simulation);
    std::vector<bool> has_patches = is_drawn;
    for (unsigned int part = 0; part < is_drawn.size(); ++part)
      has_patches[part] = is_drawn[part] && !sketched.has(part);
    find_faces(view, has_patches);
    for (unsigned int part = 0; part < is_drawn.size(); ++part)
      if (is_drawn[part] && sketched.has(part))
      {
        beams[part] = {sketched.stations(view, part), static_cast<unsigned int>(n_vertices)};
        n_vertices += beams[part].stations.size() * sketched.section_of(part).corners.size();
      }

    at_rest =
      sample(view, [&](const unsigned int part, const MaterialPoint &point)
             { return vertex_values(view.model().origin_of(part) - center + point.position); });
  }

  void
  ReportSurfaces::find_faces(const StateView &view, const std::vector<bool> &is_drawn)
  {
    const unsigned int rank = dealii::Utilities::MPI::this_mpi_process(communicator);
    const auto add_faces = [&](const PartView &part)
    {
      const std::vector<BodyPatch> patches = part.patches();
      const auto *named = dynamic_cast<const NamedFaces *>(&part.body());
      const auto name_of = [&](const unsigned int patch, const unsigned int side) -> unsigned int
      {
        const auto index = named != nullptr ? named->face_at(patch, side) : std::nullopt;
        return index ? face_names.size() + 1 + *index : 0;
      };
      for (unsigned int p = 0; p < patches.size(); ++p)
        for (unsigned int side = 0; side < 6; ++side)
          if (const auto fingerprint = fingerprint_of(patches[p], side))
            faces.push_back({part.index(), *fingerprint, rank, p, side, patches[p].n_subdivisions,
                             name_of(p, side)});
      if (named != nullptr)
        std::ranges::copy(named->face_names(), std::back_inserter(face_names));
    };
    collectively(communicator,
                 [&]
                 {
                   for (const PartView &part : view.parts())
                     if (is_drawn[part.index()])
                       add_faces(part);
                 });
    keep_unmatched(faces);
    faces = concatenate(communicator, faces);
    keep_unmatched(faces);

    // On a fine mesh, the corners of the faces are enough to show the shape.
    constexpr std::size_t most_vertices = 150000;
    std::size_t n_available = 0;
    for (const Face &face : faces)
      n_available += (face.n_subdivisions + 1) * (face.n_subdivisions + 1);
    for (Face &face : faces)
    {
      if (n_available > most_vertices)
        face.n_subdivisions = 1;
      face.first_vertex = n_vertices;
      n_vertices += (face.n_subdivisions + 1) * (face.n_subdivisions + 1);

      // A member that one rank holds whole may move to another when beams are refined.
      const std::vector<Member> &members = view.model().members;
      if (face.rank == rank ||
          (face.part < members.size() && !members[face.part].body_type().is_distributed()))
        own_faces[face.part].push_back(face);
    }
  }

  void
  ReportSurfaces::keep_unmatched(std::vector<Face> &faces)
  {
    const auto key = [](const Face &face) { return std::tuple(face.part, face.fingerprint); };
    std::ranges::sort(faces, {}, key);
    std::vector<Face> unmatched;
    for (const Face &face : faces)
      if (!unmatched.empty() && key(unmatched.back()) == key(face))
        unmatched.pop_back();
      else
        unmatched.push_back(face);
    faces = std::move(unmatched);
  }

  std::vector<float>
  ReportSurfaces::sample(const StateView &view, const Measure &measure, const bool with_fifth) const
  {
    if (!sketches)
      return {};
    const BeamSketches &sketched = *sketches;
    std::vector<Numbered<std::array<float, 5>>> local;
    const auto sample_beam = [&](const PartView &part, const SketchedBeam &beam)
    {
      unsigned int vertex = beam.first_vertex;
      for (const MaterialPoint &point : sketched.sample(part, beam.stations))
        local.push_back({vertex++, measure(part.index(), point)});
    };
    const auto sample_faces = [&](const PartView &part, const std::vector<Face> &of_body)
    {
      const std::vector<BodyPatch> patches = part.patches();
      for (const Face &face : of_body)
        for (unsigned int i = 0, n = face.n_subdivisions; i < (n + 1) * (n + 1); ++i)
          local.push_back(
            {face.first_vertex + i, measure(part.index(), on_side(patches.at(face.patch), face.side,
                                                                  n, i % (n + 1), i / (n + 1)))});
    };
    collectively(communicator,
                 [&]
                 {
                   for (const PartView &part : view.parts())
                     if (beams.contains(part.index()))
                       sample_beam(part, beams.at(part.index()));
                     else if (own_faces.contains(part.index()))
                       sample_faces(part, own_faces.at(part.index()));
                 });

    const auto all = gather(communicator, local);
    Assert(all.empty() || all.size() == n_vertices,
           dealii::ExcMessage("Exactly one rank must sample each vertex."));
    std::vector<float> values((with_fifth ? 5 : 4) * all.size());
    for (const auto &[vertex, own] : all)
    {
      std::copy_n(own.begin(), 4, &values[4UL * vertex]);
      if (with_fifth)
        values[4 * all.size() + vertex] = own[4];
    }
    return values;
  }

  std::vector<float>
  ReportSurfaces::state(const Simulation &simulation) const
  {
    return sample(
      StateView(simulation),
      [](unsigned int, const MaterialPoint &point)
      { return vertex_values(point.displacement, point.von_mises(), point.plastic_strain); },
      simulation.results().plasticity.has_value());
  }

  std::vector<float>
  ReportSurfaces::mode(const Simulation &simulation, const unsigned int index) const
  {
    return sample(StateView(simulation, index), [](unsigned int, const MaterialPoint &point)
                  { return vertex_values(point.displacement); });
  }

  nlohmann::json
  ReportSurfaces::describe(ReportData &data) const
  {
    std::vector<std::uint32_t> parts;
    std::vector<std::uint32_t> names;
    std::vector<std::int8_t> subdivisions;
    for (const Face &face : faces)
    {
      parts.push_back(face.part);
      if (!face_names.empty())
        names.push_back(face.name);
      subdivisions.push_back(static_cast<std::int8_t>(face.n_subdivisions));
    }

    // A beam's vertices are listed as faces without subdivisions, and joined by quadrilaterals.
    std::vector<std::uint32_t> quads;
    for (const auto &[part, beam] : beams)
    {
      const SectionSketch &section = sketches.value().section_of(part);
      const std::uint32_t n = section.corners.size();
      const std::uint32_t last = beam.first_vertex + n * (beam.stations.size() - 1);
      parts.resize(parts.size() + n * beam.stations.size(), part);
      for (const std::uint32_t end : {beam.first_vertex, last})
        for (const auto &[a, b, c, d] : section.tiles)
          quads.insert(quads.end(), {end + a, end + b, end + d, end + c});
      for (std::uint32_t ring = beam.first_vertex; ring < last; ring += n)
        for (const auto &[a, b] : section.outline)
          quads.insert(quads.end(), {ring + a, ring + b, ring + n + a, ring + n + b});
    }
    subdivisions.resize(parts.size());
    return {{"parts", data.list(parts)},
            {"names", data.list(names)},
            {"face_names", face_names},
            {"quads", data.list(quads)},
            {"subdivisions", data.list(subdivisions)},
            {"points", data.list(at_rest)}};
  }
} // namespace Tenon::internal
