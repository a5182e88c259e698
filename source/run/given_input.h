#pragma once

#include <tenon/run/job.h>
#include <tenon/run/run.h>

#include "input/section_cache.h"

namespace Tenon::internal
{
  /// The same as read_job(), with the sections in a @p cache if there is one.
  Job read_job_with(SectionCache *cache,
                    const Subsection &input,
                    const std::string &default_output_directory,
                    const Log &progress);

  /// Input that stands in for the text of a file.
  struct GivenInput
  {
    const Subsection &input;
    const std::string &title;
    SectionCache &sections;
  };

  /// Do for it what run_files() does for a file, but let an Error pass. @p has_written then tells
  /// whether the output directory has changed.
  void run_given(const GivenInput &given,
                 const RunOptions &options,
                 MPI_Comm communicator,
                 std::ostream &out,
                 bool &has_written);
} // namespace Tenon::internal
