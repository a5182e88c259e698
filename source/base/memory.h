#pragma once

#include <mpi.h>

#include <string>

namespace Tenon::internal
{
  /**
   * Throw an InputError on all ranks if @p bytes, spread evenly over them, exceed what their
   * machines, control groups or address-space limits allow. @p subject begins the message.
   */
  void require_memory(double bytes, const std::string &subject, MPI_Comm communicator);
} // namespace Tenon::internal
