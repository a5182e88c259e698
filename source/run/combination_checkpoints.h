#pragma once

#include "output/combined_results.h"
#include "run/model_identity.h"

namespace Tenon::internal
{
  /**
   * What lets a run of combinations resume. The checkpoint in its directory names the model and the
   * run. Each group of ranks keeps what it has finished in a file of its own, and a combination
   * that is under way has an ordinary checkpoint in its folder. Those count only if they name the
   * same run, since files of earlier ones are never deleted.
   */
  class CombinationCheckpoints
  {
  public:
    /// Only the first rank's @p identity is used. It must outlive this.
    CombinationCheckpoints(std::filesystem::path directory,
                           ModelIdentity &identity,
                           MPI_Comm communicator);

    /// Begin a new run. The call is collective.
    void start();

    /// Return whether there is a run to go on with. Throws an InputError if its checkpoint is
    /// damaged or belongs to another model. The call is collective.
    bool find_run();

    /**
     * After that, read the loadings that were solved, and the meshes on which they have ended if
     * they share a structure. The others are left to be done. The call is collective.
     */
    void restore(CombinedResults &results, std::vector<MemberMesh> &meshes) const;

    /// Save what a group knows. Only its first rank calls this.
    void save(unsigned int group, CombinedResults &results, std::vector<MemberMesh> meshes) const;

    /// Return what the checkpoint of one loading names in place of the model.
    ModelIdentity identity_of(const Loading &loading) const;

  private:
    std::filesystem::path directory;
    ModelIdentity &identity;
    MPI_Comm communicator;
    std::string run;
  };
} // namespace Tenon::internal
