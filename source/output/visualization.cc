#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/simulation/stations.h>

#include "base/collective.h"
#include "base/threads.h"
#include "output/beam_sketches.h"
#include "output/framewise.h"
#include "output/vtu_series.h"

namespace Tenon::internal
{
  namespace
  {
    void
    add_state(const Vector3 &origin,
              const unsigned int part,
              const MaterialPoint &point,
              const bool can_yield,
              VtuPiece &piece)
    {
      piece.add_point(origin + point.position + point.displacement);
      piece.put(point.displacement);
      for (const Matrix3 &tensor : {Matrix3(point.green_strain), Matrix3(point.stress)})
        for (unsigned int d = 0; d < 3; ++d)
          piece.put(tensor[d]);
      piece.put(point.von_mises());
      piece.put(point.area_change);
      piece.put(part);
      if (can_yield)
        piece.put(point.plastic_strain);
    }

    void
    add_mode(const Vector3 &origin, const MaterialPoint &point, VtuPiece &piece)
    {
      piece.add_point(origin + point.position);
      piece.put(point.displacement);
    }

    /// Draw a member's axis with its displacements and number, or with a mode. @p state is the
    /// member in the state that is viewed, or from which the mode starts. The call is collective
    /// for a distributed member.
    void
    draw_line(const StateView &view,
              const PartView &part,
              const PartView &state,
              const std::vector<Yielding> &yielded,
              VtuPiece &piece)
    {
      constexpr unsigned int n_intervals = 8;
      const unsigned int member = part.index();
      const MemberGeometry geometry = view.geometry(member);
      const std::vector<double> stations = drawing_stations(geometry, n_intervals);
      const std::vector<SectionShift> shifts = state.section_shifts(stations);
      const std::vector<SectionShift> mode =
        view.is_mode() ? part.section_shifts(stations) : std::vector<SectionShift>();
      if (!part.is_owned())
        return;
      const Vector3 origin = view.model().origin_of(member);
      piece.join_line(shifts.size());
      for (std::size_t i = 0; i < shifts.size(); ++i)
      {
        const Vector3 &displacement = shifts[i].displacement;
        piece.add_point(origin + geometry.axis.position(stations[i] * geometry.axis.length()) +
                        displacement);
        if (mode.empty())
        {
          piece.put(displacement);
          piece.put(member);
          if (!yielded.empty())
            piece.put(yielded[member].plastic_strain);
        }
        else
          piece.put(mode[i].displacement);
      }
    }

    /// Draw the axes of all parts, which must be members, into an empty piece.
    void
    draw_lines(const StateView &view, const std::vector<Yielding> &yielded, VtuPiece &piece)
    {
      const std::vector<PartView> parts = view.parts();
      const std::vector<PartView> states = view.origin().parts();

      // Only beams are known to bear threads. Any other part is a share of its own.
      constexpr std::size_t most_in_share = 128;
      std::vector<std::size_t> starts;
      for (std::size_t i = 0; i < parts.size(); ++i)
        if (i == 0 || i == starts.back() + most_in_share || !parts[i].is_beam() ||
            !parts[starts.back()].is_beam())
          starts.push_back(i);
      std::vector<VtuPiece> shares(starts.size(), piece);
      starts.push_back(parts.size());
      const auto draw = [&](const std::size_t k)
      {
        // Neighbouring shares lie in one cache line, so each is filled elsewhere first.
        VtuPiece share = piece;
        share.reserve(9 * (starts[k + 1] - starts[k]));
        for (std::size_t i = starts[k]; i < starts[k + 1]; ++i)
          draw_line(view, parts[i], states[i], yielded, share);
        shares[k].append(std::move(share));
      };

      // Distributed members communicate, so they cannot be drawn inside collectively().
      std::vector<std::size_t> on_threads;
      std::vector<std::size_t> in_turn;
      for (std::size_t k = 0; k < shares.size(); ++k)
        if (const PartView &first = parts[starts[k]]; first.is_distributed())
          draw(k);
        else
          (first.is_beam() ? on_threads : in_turn).push_back(k);
      collectively(view.communicator(),
                   [&]
                   {
                     std::ranges::for_each(in_turn, draw);
                     for_each_index(on_threads.size(), 1,
                                    [&](const std::size_t k) { draw(on_threads[k]); });
                   });
      for (VtuPiece &share : shares)
        piece.append(std::move(share));
    }
  } // namespace

  /// Writes the steps and every mode as VTU files, with the members as solids or as lines.
  class Visualization : public Framewise
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add_choice(
        "Draw members as", style, {"solids", "lines"},
        "By default solids, unless there are more than 500 members and all parts are beams.");
      parameters.add_choice(
        "Drawing detail", detail, {"automatic", "full"},
        "How finely beams are drawn as solids: within a budget of points that grows with their "
        "number, or on the meshes of their sections, which can take gigabytes. The results are the "
        "same.");
    }

    void
    check(const Model &model) const override
    {
      if (style == Style::lines && !model.solids.empty())
        throw ValueError("Draw members as", "a Solid has no axis to draw as a line.");
    }

  protected:
    void
    write_frame(const Simulation &simulation) override
    {
      if (simulation.model().n_parts() == 0)
        return;
      const Results &results = simulation.results();
      if (results.dynamics && !std::exchange(is_in_time, true) && sketches)
        sketches.emplace(simulation);
      if (results.plasticity)
        yielded = results.plasticity->parts;

      solution.write(draw(solution, StateView(simulation)), results.steps, progress_of(results));
      for (; n_modes < results.modes.size(); ++n_modes)
        modes.write(draw(modes, StateView(simulation, n_modes)), n_modes, n_modes);
    }

    std::size_t
    most_frames(const Model &model) const override
    {
      // No budget bounds the size of what is drawn on its mesh.
      const bool has_meshes = !has_lines && (has_volumes || detail == Detail::full);
      return std::min<std::size_t>(Framewise::most_frames(model), has_meshes ? 20 : 100);
    }

    bool
    prepare(const Simulation &simulation, const std::filesystem::path &directory) override
    {
      const Model &model = simulation.model();
      has_volumes = !model.solids.empty() ||
                    std::ranges::any_of(model.members, [](const Member &member)
                                        { return member.body_type().is_distributed(); });
      has_lines = style ? style == Style::lines && !model.members.empty() :
                          model.members.size() > 500 && !has_volumes;
      VtuFields fields = {{"displacement", 3}, {"member", 1}};
      if (!has_lines)
        fields.insert(fields.begin() + 1,
                      {{"strain", 9}, {"stress", 9}, {"von_mises", 1}, {"area_change", 1}});
      if (simulation.results().plasticity)
        fields.push_back({"plastic_strain", 1});
      yielded.clear();
      solution = {"solution", std::move(fields)};
      solution.start(directory, simulation.communicator());
      modes.start(directory, simulation.communicator());
      n_modes = 0;
      sketches.reset();
      if (!has_lines && detail == Detail::automatic)
        sketches.emplace(simulation);
      is_in_time = false;
      return model.n_parts() > 0;
    }

    void
    begin(const Simulation &simulation) override
    {
      write_frame(simulation);
    }

    void
    keep(Archive &archive) override
    {
      solution.keep(archive);
      modes.keep(archive);
      archive.keep("modes", n_modes);
    }

  private:
    enum class Style
    {
      solids,
      lines
    };

    enum class Detail
    {
      automatic,
      full
    };

    /// Draw this rank's share of a state or a mode.
    VtuPiece
    draw(const VtuSeries &files, const StateView &view) const
    {
      VtuPiece piece =
        files.new_piece(has_lines ? VtuPiece::Cells::lines : VtuPiece::Cells::hexahedra);
      if (has_lines)
      {
        draw_lines(view, yielded, piece);
        return piece;
      }
      collectively(view.communicator(),
                   [&]
                   {
                     for (const PartView &part : view.parts())
                       draw_solid(view, part, piece);
                   });
      return piece;
    }

    void
    draw_solid(const StateView &view, const PartView &part, VtuPiece &piece) const
    {
      const Vector3 origin = view.model().origin_of(part.index());
      const auto add = [&](const std::vector<MaterialPoint> &points)
      {
        for (const MaterialPoint &point : points)
          if (view.is_mode())
            add_mode(origin, point, piece);
          else
            add_state(origin, part.index(), point, !yielded.empty(), piece);
      };
      if (sketches && sketches->has(part.index()))
      {
        const SectionSketch &section = sketches->section_of(part.index());
        const std::vector<double> stations = sketches->stations(view, part.index(), part.turning());
        piece.join_layers(section.tiles, section.corners.size(), stations.size());
        add(sketches->sample(part, stations));
        return;
      }

      // No budget bounds the size of patches, so their bytes matter more than the time.
      piece.is_in_haste = false;
      for (const BodyPatch &patch : part.patches())
      {
        piece.join_lattice(patch.n_subdivisions);
        add(patch.points);
      }
    }

    std::optional<Style> style;
    Detail detail = Detail::automatic;
    std::optional<BeamSketches> sketches;
    bool is_in_time = false;
    bool has_volumes = false;
    bool has_lines = false;
    VtuSeries solution{"solution", {}};

    /// That of each part, if any can yield.
    std::vector<Yielding> yielded;

    unsigned int n_modes = 0;
    VtuSeries modes{"modes", {{"mode", 3}}};
  };

  TENON_REGISTER_PLUGIN(Postprocessor,
                        Visualization,
                        "visualization",
                        "Writes solution.pvd and its VTU files, which show the deformed members as "
                        "solids in ParaView, and modes.pvd if there are modes.");
} // namespace Tenon::internal
