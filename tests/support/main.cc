#include "support/gmock.h"

#include <deal.II/base/mpi.h>

int
main(int argc, char **argv)
{
  testing::InitGoogleMock(&argc, argv);
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return dealii::Utilities::MPI::max(RUN_ALL_TESTS(), MPI_COMM_WORLD);
}
