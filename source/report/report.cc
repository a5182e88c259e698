#include <tenon/base/version.h>
#include <tenon/output/postprocessor.h>

#include "base/collective.h"
#include "output/combined_output.h"
#include "output/files.h"
#include "output/framewise.h"
#include "output/titled.h"
#include "report/contents.h"
#include "report/diagrams.h"
#include "report/drawing.h"
#include "report/time_curves.h"

#include <algorithm>

namespace Tenon::internal
{
  namespace
  {
    /// Counts the snapshots of @p size numbers that fit into some megabytes, within two bounds.
    std::size_t
    snapshots_within(const std::size_t megabytes,
                     const std::size_t size,
                     const std::size_t fewest,
                     const std::size_t most)
    {
      return std::clamp(megabytes * 1000000 / (sizeof(float) * size + 1), fewest, most);
    }

    /// Chooses the joints whose motions and reactions are recorded at every step. A small model
    /// records all of them, a large one the first few that are driven, loaded or supported.
    std::vector<std::uint32_t>
    joints_with_curves(const Model &model, const LoadSet &loads)
    {
      std::vector<bool> is_loaded(model.joints.size());
      for (const JointLoad &load : loads.on_joints)
        is_loaded[load.joint] = true;
      constexpr std::size_t most_of_each = 20;
      std::array<std::size_t, 3> counts = {};
      std::vector<std::uint32_t> chosen;
      for (std::uint32_t j = 0; j < model.joints.size(); ++j)
      {
        const Joint &joint = model.joints[j];
        const bool is_driven = !joint.displacement.is_zero() || !joint.rotation.is_zero();
        if (model.joints.size() <= counts.size() * most_of_each ||
            (is_driven && counts[0]++ < most_of_each) ||
            (is_loaded[j] && counts[1]++ < most_of_each) ||
            (joint.is_supported() && counts[2]++ < most_of_each))
          chosen.push_back(j);
      }
      return chosen;
    }

    nlohmann::json
    describe_snapshots(const std::vector<Snapshot> &snapshots,
                       const std::optional<Snapshot> &last,
                       ReportData &data)
    {
      std::vector<std::uint32_t> steps;
      std::vector<double> progress;
      std::vector<float> values;
      const auto add = [&](const Snapshot &snapshot)
      {
        steps.push_back(snapshot.step);
        progress.push_back(snapshot.progress);
        values.insert(values.end(), snapshot.values.begin(), snapshot.values.end());
      };
      std::ranges::for_each(snapshots, add);
      if (last)
        add(*last);
      return {{"steps", data.list(steps)},
              {"progress", data.list(progress)},
              {"values", data.list(values)}};
    }

    /// Diagrams differ in length from step to step, so each gets a list of its own.
    nlohmann::json
    describe_diagrams(const std::vector<Snapshot> &snapshots,
                      const std::uint32_t last_step,
                      ReportData &data)
    {
      nlohmann::json described = nlohmann::json::array();
      for (const Snapshot &snapshot : snapshots)
        if (snapshot.step != last_step)
          described.push_back({{"step", snapshot.step}, {"values", data.list(snapshot.values)}});
      return described;
    }
  } // namespace

  /// Records a bounded number of steps and modes during the run, and writes report.html at its end.
  class Report : public Postprocessor,
                 public Titled,
                 public CombinedOutput,
                 public ShowsExtremesInTime
  {
  public:
    void
    start(const Simulation &simulation, const std::filesystem::path &directory) override
    {
      prepare(simulation, directory);
      write_step(simulation);
    }

    void
    write_step(const Simulation &simulation) override
    {
      const Results &results = simulation.results();
      if (results.dynamics)
        return write_step_in_time(simulation);
      const bool is_critical =
        !results.critical_points.empty() && results.critical_points.back().step == results.steps;
      if (record.frames.wants(results.steps, is_critical))
      {
        record.frames.add(snapshot_of(results, drawing->frame(simulation), is_critical));
        record_diagrams(simulation);
      }
      if (record.curves.wants(results.steps, is_critical))
        record.curves.add(snapshot_of(results, curve_values(results), is_critical));

      // A mode is drawn on the state in which it was found.
      for (; n_modes_seen < results.modes.size(); ++n_modes_seen)
        if (n_modes_seen == record.modes.size() && n_modes_seen < most_modes)
          record.modes.push_back(snapshot_of(results, drawing->mode(simulation, n_modes_seen)));
    }

    void
    finish(const Simulation &simulation, const Ending &ending) override
    {
      const Results &results = simulation.results();
      const auto lacks_last = [&](const SnapshotSeries &series)
      { return series.snapshots.empty() || series.snapshots.back().step != results.steps; };
      std::optional<Snapshot> last_frame;
      std::optional<Snapshot> last_values;
      if (lacks_last(record.frames))
        last_frame = snapshot_of(results, drawing->frame(simulation));
      if (lacks_last(record.curves))
        last_values = snapshot_of(results, curve_values(results));

      ReportData data;
      nlohmann::json answer = describe_answer(simulation, in_time, data);
      answer["outline_stresses"] = data.list(drawing->outline_stresses(simulation));
      on_first_rank(simulation.communicator(),
                    [&]
                    {
                      describe(simulation, data, answer, last_frame, last_values);
                      write(ending, data);
                    });
    }

    void
    preview(const Simulation &simulation,
            const std::filesystem::path &directory,
            const Ending &ending) override
    {
      start_combined(simulation, directory);
      on_first_rank(simulation.communicator(), [&] { write(ending, at_rest); });
    }

    void
    start_combined(const Simulation &simulation, const std::filesystem::path &directory) override
    {
      start(simulation, directory);
      on_first_rank(simulation.communicator(),
                    [&] { describe(simulation, at_rest = {}, nullptr, {}, {}); });
    }

    void
    finish_combined(const Model &model,
                    const CombinedResults &results,
                    const Ending &ending) override
    {
      describe_loadings(results, file.parent_path(), at_rest);
      if (results.has_envelope())
        at_rest.tree["envelope"] = describe_envelope(model, results.envelope, at_rest);
      write(ending, at_rest);
    }

    std::string
    save() override
    {
      return record.save();
    }

    void
    resume(const Simulation &simulation,
           const std::filesystem::path &directory,
           const std::string &saved) override
    {
      prepare(simulation, directory);
      n_modes_seen = simulation.results().modes.size();
      ReportRecord earlier = record;
      if (!saved.empty())
        collectively(simulation.communicator(), [&] { earlier.load(saved); });

      // The earlier run may have had no report, or have been of a version that draws otherwise.
      const auto fits = [](const std::vector<Snapshot> &snapshots, const std::size_t size)
      {
        return std::ranges::all_of(snapshots, [&](const Snapshot &snapshot)
                                   { return snapshot.values.size() == size; });
      };
      if (!saved.empty() && fits(earlier.frames.snapshots, drawing->frame_size()) &&
          fits(earlier.modes, drawing->mode_size()) &&
          fits(earlier.curves.snapshots, values_per_joint * curve_joints.size()))
        record = std::move(earlier);
      else
        write_step(simulation);
    }

  private:
    static constexpr std::size_t values_per_joint = 12;

    static Snapshot
    snapshot_of(const Results &results, std::vector<float> values, const bool is_pinned = false)
    {
      return {results.steps, progress_of(results), is_pinned, std::move(values)};
    }

    void
    prepare(const Simulation &simulation, const std::filesystem::path &directory)
    {
      // The report of an earlier run must not pass for that of this one, should it be killed.
      file = directory / "report.html";
      on_first_rank(simulation.communicator(),
                    [&]
                    {
                      replace_file(file, "<!DOCTYPE html>\n<title>Tenon</title>\n<p>The run has "
                                         "not ended. See log.txt for how far it has come.</p>\n");
                    });

      drawing.emplace(simulation);
      curve_joints = joints_with_curves(simulation.model(), simulation.loads());
      time_curves.emplace(simulation);
      is_in_time = simulation.results().dynamics.has_value();
      record = {};
      record.frames.capacity = snapshots_within(6, drawing->frame_size(), 3, 64);
      record.curves.capacity =
        snapshots_within(2, values_per_joint * curve_joints.size(), 500, 5000);
      most_modes = snapshots_within(4, drawing->mode_size(), 3, 24);
      n_modes_seen = 0;
    }

    /// The number of steps is known, so the frames need no thinning.
    void
    write_step_in_time(const Simulation &simulation)
    {
      const Results &results = simulation.results();
      time_curves->add_step(results, record);

      // A motion is drawn with fewer points, and need not start from the shape at rest.
      if (!std::exchange(is_in_time, true))
      {
        drawing.emplace(simulation);
        record.frames.snapshots.clear();
        record.diagrams.snapshots.clear();
      }
      const std::size_t n_frames = snapshots_within(5, drawing->frame_size(), 3, 300);
      record.frames.capacity = n_frames + 2;
      record.frames.stride =
        std::max<std::size_t>(1, (results.dynamics.value().n_steps + n_frames - 1) / n_frames);
      record.diagrams.stride = std::max(record.diagrams.stride, record.frames.stride);
      if (results.steps == 1 || record.frames.wants(results.steps, false))
      {
        record.frames.snapshots.push_back(snapshot_of(results, drawing->frame(simulation)));
        record_diagrams(simulation);
      }
    }

    /// A pass over all members at every step would slow a large frame, so that has the diagrams of
    /// its last step only.
    void
    record_diagrams(const Simulation &simulation)
    {
      const Results &results = simulation.results();
      if (simulation.model().members.size() > 1000 || !record.diagrams.wants(results.steps, false))
        return;
      ReportDiagrams diagrams(simulation);
      measure_member_extremes(simulation, diagrams.observer());
      std::vector<float> values = diagrams.gathered();

      // All ranks must thin alike, or they would not agree on the next step to record.
      const std::size_t size =
        dealii::Utilities::MPI::max(values.size(), simulation.communicator());
      record.diagrams.capacity = snapshots_within(3, size, 3, 2 * record.frames.capacity);
      record.diagrams.add(snapshot_of(results, std::move(values)));
      std::erase_if(
        record.diagrams.snapshots, [&](const Snapshot &old)
        { return std::ranges::count(record.frames.snapshots, old.step, &Snapshot::step) == 0; });
    }

    std::vector<float>
    curve_values(const Results &results) const
    {
      std::vector<float> values;
      for (const std::uint32_t j : curve_joints)
      {
        const JointResult &joint = results.joints[j];
        for (const Vector3 &vector :
             {joint.displacement, joint.rotation, joint.reaction_force, joint.reaction_moment})
          append_vector(values, vector);
      }
      return values;
    }

    /// Only the first rank calls this, and write().
    void
    describe(const Simulation &simulation,
             ReportData &data,
             const nlohmann::json &answer,
             const std::optional<Snapshot> &last_frame,
             const std::optional<Snapshot> &last_values) const
    {
      drawing->describe(simulation.model(), data);
      describe_model(simulation, data);
      describe_sections(simulation.model(), data);

      nlohmann::json &set = data.tree["result_set"];
      set["answer"] = answer;
      set["frames"] = describe_snapshots(record.frames.snapshots, last_frame, data);
      set["curves"] = describe_snapshots(record.curves.snapshots, last_values, data);
      set["curves"]["joints"] = curve_joints;
      if (simulation.results().dynamics)
      {
        for (const auto &[key, series] : {std::pair("histories", &record.histories),
                                          std::pair("other_histories", &record.other_histories)})
        {
          set[key] = describe_snapshots(series->snapshots, {}, data);
          set[key]["stride"] = series->stride;
        }
        set["histories"]["joints"] = time_curves->joints;
      }
      set["modes"] = describe_snapshots(record.modes, {}, data);
      set["diagrams"] =
        describe_diagrams(record.diagrams.snapshots, simulation.results().steps, data);
    }

    void
    write(const Ending &ending, ReportData &data) const
    {
      data.tree["title"] = title;
      data.tree["version"] = version();
      data.tree["warnings"] = ending.warnings;
      data.tree["error"] = ending.error;
      replace_file(file, data.page());
    }

    std::filesystem::path file;
    std::optional<ReportDrawing> drawing;
    std::vector<std::uint32_t> curve_joints;
    std::optional<TimeCurves> time_curves;
    bool is_in_time = false;
    ReportRecord record;
    std::size_t most_modes = 0;
    std::size_t n_modes_seen = 0;

    /// The model without an answer, for a preview or for the envelope.
    ReportData at_rest;
  };

  TENON_REGISTER_PLUGIN(Postprocessor,
                        Report,
                        "report",
                        "Writes report.html, which shows the structure in 3D, curves, reactions, "
                        "member forces and sections in a browser, without a network.");
} // namespace Tenon::internal
