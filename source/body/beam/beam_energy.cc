// The energy whose derivatives beam_assembly.cc assembles.

#include "body/beam/beam.h"
#include "body/ray_quadrature.h"

namespace Tenon::internal
{
  bool
  Beam::follows_time_steps() const
  {
    return true;
  }

  EnergyTerms
  Beam::energy(const CellInput &input) const
  {
    const BeamCell &cell = cells[input.cell];
    BeamKernel &kernel = kernel_on(cell, input.displacement.data());
    MatrixXd end = kernel.point_strains;
    MatrixXd change = MatrixXd::Zero(end.rows(), end.cols());
    MatrixXd lag = change;
    if (input.step != nullptr)
    {
      kernel.set_start(&at_rest(cell.first_node, 0), input.step->start.data());
      change = end - kernel.start_strains;
      kernel.unpack_strains(input.step->lag.data(), lag);
    }

    // This projects a table, and returns the weighted squares of what the stabilization resists.
    const MatrixXd defect_root = root_of_defect_stiffness();
    const auto project = [&](MatrixXd &table)
    {
      const MatrixXd given = table;
      kernel.project(table);
      return cell.length() * (defect_root.transpose() * (given - table))
                               .colwise()
                               .squaredNorm()
                               .dot(cell.unit->weights);
    };
    EnergyTerms sum{project(end) / 2, project(change)};

    const MatrixXd free = free_strains(cell, input.heating, input.instant.constant_factor);
    const double spreading = squared_spreading_length(cell);
    for (Index q = 0; q < cell.n_points(); ++q)
    {
      const SectionLaw &law = law_at(cell, q);
      const double weight = cell.length() * cell.unit->weights[q];
      VectorXd e = end.col(q);
      if (free.size() > 0)
      {
        sum.stored += weight * (e - free.col(q) / 2).dot(law.spring_resultants(free.col(q)));
        e -= free.col(q);
      }

      MatrixXd D = law.tangent_at_rest;
      std::vector<double> stored_values(law.n_stored_values());
      if (stored_values.empty())
        sum.stored += weight * e.dot(D * e) / 2;
      else
        for (const double t : ray_points)
        {
          const SectionLaw::Response response = law.respond(t * e, stored_values);
          sum.stored += weight * e.dot(response.resultants) / 2;
          D = response.tangent;
        }
      if (spreading > 0)
      {
        sum.stored += weight * spreading * e.dot(laws->gradient_stiffness * e) / 2;
        D += spreading * laws->gradient_stiffness;
      }

      const VectorXd response = weight * D * change.col(q);
      sum.of_change += response.dot(change.col(q));
      sum.of_lag += response.dot(lag.col(q));
    }
    if (follows_yielding())
      sum += plastic_energy(input, free.size() > 0 ? end - free : end, change, lag);
    return sum;
  }
} // namespace Tenon::internal
