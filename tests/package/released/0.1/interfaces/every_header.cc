// Includes every public header of version 0.1.0 by the path that it had, and uses what has moved
// since. Each name is used before a later header could declare it.

#include <tenon/analysis/results.h>

using Measured = std::tuple<Tenon::JointResult, Tenon::LinkResult, Tenon::TieResult, Tenon::Mode,
                            Tenon::Mode::JointMotion, Tenon::CriticalPoint, Tenon::SectionForces,
                            Tenon::MemberForces, Tenon::LargestStress, Tenon::UnknownCounts,
                            Tenon::Balance, Tenon::Results, Tenon::NullSpaceSolver, Tenon::Joint>;
static_assert(sizeof(Measured) > 0);

#include <tenon/analysis/model.h>

using Described = std::tuple<Tenon::Link, Tenon::Member, Tenon::SolidLink, Tenon::Solid, Tenon::Tie,
                             Tenon::Model, Tenon::MemberLoad, Tenon::LinkGeometry, Tenon::Face>;
static_assert(sizeof(Described) > 0);

#include <tenon/analysis/analysis.h>

static_assert(sizeof(Tenon::Path) + sizeof(Tenon::Analysis) + sizeof(Tenon::Log) > 0);

#include <tenon/analysis/simulation.h>

static_assert(sizeof(Tenon::SolverSettings) + sizeof(Tenon::Simulation) > 0);

#include <tenon/input/job.h>

static_assert(sizeof(Tenon::Job) + sizeof(Tenon::Postprocessor) + sizeof(Tenon::Subsection) > 0);

#include <tenon/input/run.h>

static_assert(sizeof(Tenon::RunOptions) + sizeof(Tenon::Status) > 0);

#include <tenon/algebra/linear_solver.h>
#include <tenon/algebra/matrix_sum.h>
#include <tenon/algebra/null_space_solver.h>
#include <tenon/base/exceptions.h>
#include <tenon/base/log.h>
#include <tenon/base/parameter_set.h>
#include <tenon/base/parameter_values.h>
#include <tenon/base/plugin.h>
#include <tenon/base/rotation.h>
#include <tenon/base/schedule.h>
#include <tenon/base/subsection.h>
#include <tenon/base/version.h>
#include <tenon/body/axis.h>
#include <tenon/body/body.h>
#include <tenon/body/dof_handler_body.h>
#include <tenon/body/member_load.h>
#include <tenon/input/parameter_file.h>
#include <tenon/joint/constraint.h>
#include <tenon/joint/joint.h>
#include <tenon/joint/link.h>
#include <tenon/material/isotropic_material.h>
#include <tenon/material/material.h>
#include <tenon/output/postprocessor.h>
#include <tenon/section/filling.h>
#include <tenon/section/section.h>
#include <tenon/section/section_mesh.h>
#include <tenon/section/shape.h>
#include <tenon/spline/nurbs_patch.h>
#include <tenon/spline/spline_basis.h>
#include <tenon/tenon.h>

#include <iostream>

// Solves the parameter file that it is given twice: as a simulation, and as the program does.
int
main(int argc, char **argv)
{
  using namespace Tenon;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  const Job job = read_job(read_parameter_file(argv[1]));
  const SolverSettings settings{ConstraintMethod::saddle_point, {}, false, 1e-10, false, {}};
  Log log;
  Simulation simulation(job.model, settings, log, MPI_COMM_WORLD);
  simulation.check_supports();
  simulation.run(*job.analysis);

  const Results &results = simulation.results();
  const UnknownCounts &counts = results.unknowns;
  const std::vector<MemberForces> forces = simulation.member_forces();
  std::cout << "Tip: " << results.joints[1].displacement << '\n'
            << "Root moment: " << forces[0].sections[0].moment.norm() << '\n'
            << "Redundant: " << counts.constraints - counts.rank << '\n';

  const RunOptions options{"out", {"Analysis/Steps=2"}, false, false, {}};
  return static_cast<int>(run_files({argv[1]}, options, MPI_COMM_WORLD, std::cout, std::cerr));
}
