#include <tenon/base/exceptions.h>

#include "base/dense.h"
#include "path/path_checkpoints.h"

namespace Tenon::internal
{
  namespace
  {
    /// The imperfection is computed anew on resuming, and must come out the same.
    void
    keep_imperfection(const Model &model, Archive &archive)
    {
      std::vector<double> now;
      for (const Member &member : model.members)
        if (member.imperfection)
          std::ranges::copy(member.imperfection->coefficients, std::back_inserter(now));
      std::vector<double> then = now;
      archive.keep("imperfection", std::span(then));
      if ((as_vector(now) - as_vector(then)).norm() > 1e-5 * as_vector(then).norm())
        throw InputError("the buckling modes of its Imperfection come out differently now. Resume "
                         "on as many ranks as it was started with");
    }
  } // namespace

  PathCheckpoints::PathCheckpoints(EquilibriumPath &path,
                                   Recorder &recorder,
                                   PathWarnings &warnings,
                                   Stopwatch &stopwatch)
    : PathObserver(path)
    , recorder(recorder)
    , warnings(warnings)
    , stopwatch(stopwatch)
  {
  }

  void
  PathCheckpoints::watch(Occasions given)
  {
    occasions = std::move(given);
  }

  void
  PathCheckpoints::keep_analysis(Keeper keeper)
  {
    analysis = std::move(keeper);
    if (restored && analysis)
    {
      StateArchive states(path.structure(), *restored);
      analysis(states);
      restored.reset();
    }
  }

  bool
  PathCheckpoints::can_be_saved() const
  {
    return static_cast<bool>(analysis);
  }

  void
  PathCheckpoints::before_iteration()
  {
    if (occasions.within_solve && !has_new_meshes)
      occasions.within_solve();
  }

  void
  PathCheckpoints::meshes_changed(const StateTransfer & /*transfer*/)
  {
    has_new_meshes = true;
  }

  void
  PathCheckpoints::paused()
  {
    has_new_meshes = false;
    at_last_pause = path.effort;
    const Stopwatch::Scope saving = stopwatch.stopped();
    if (occasions.at_pause)
      occasions.at_pause();
  }

  void
  PathCheckpoints::save(Archive &archive)
  {
    Assert(can_be_saved(), dealii::ExcMessage("The analysis has not said what it must keep."));
    keep(archive);
    StateArchive states(path.structure(), archive);
    analysis(states);
  }

  void
  PathCheckpoints::restore(Archive archive)
  {
    keep(archive);
    restored = std::move(archive);
  }

  void
  PathCheckpoints::keep(Archive &archive)
  {
    keep_imperfection(path.structure().model, archive);
    path.keep(archive);
    warnings.keep(archive);

    double seconds = stopwatch.seconds();
    archive.keep("iterations", at_last_pause.n_iterations);
    archive.keep("factorizations", at_last_pause.n_factorizations);
    archive.keep("cuts", at_last_pause.n_cuts);
    archive.keep("seconds/solve", seconds);
    archive.keep("seconds/assembly", at_last_pause.assembly_seconds);
    archive.keep("seconds/factorization", at_last_pause.factorization_seconds);
    if (archive.is_reading())
    {
      at_last_pause.null_space_seconds = path.effort.null_space_seconds;
      path.effort = at_last_pause;
      stopwatch.set_seconds(seconds);
    }

    StateArchive states(path.structure(), archive);
    recorder.keep(states);
  }
} // namespace Tenon::internal
