#include <tenon/base/exceptions.h>

#include "model/model_survey.h"
#include "path/unit_advice.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// A cantilever that is rolled up twice has six times its length in the linear answer.
    constexpr double dwarfing_displacement = 10;
    /// A wire may hang far less than the linear answer says, but that answer strains it little.
    constexpr double unreal_strain = 0.5;
    constexpr double absurd_strain = 20;

    constexpr const char *advice =
      "so check the units: moduli, loads and lengths must be in one system, such as Pa, N and m.";

    /// The size of the response to the loads, by the tangent at rest.
    struct LinearAnswer
    {
      std::string
      text() const
      {
        return displacement > dwarfing_displacement ?
                 fmt::format("displacements of about {:.2g} times the size of the structure",
                             displacement) :
                 fmt::format("strains of about {:.2g}", strain);
      }

      /// Over the size of the structure.
      double displacement = 0;
      /// Zero if no body tells of its strains.
      double strain = 0;
    };

    LinearAnswer
    solve_at_rest(const EquilibriumPath &path, const unsigned int n_intervals)
    {
      // The gaps are taken as they are now, since those at rest may leave a mechanism.
      const Structure &structure = path.structure();
      Newton &newton = path.newton();
      State state(structure);
      path.switcher().gaps.set(state, path.switcher().gaps.settings(path.state()));
      path.switcher().prepare_for(state);

      if (!newton.has_tangent_at_rest())
        newton.factorize_at(state);
      std::vector<double> sum(state.values.size());
      std::vector<double> peak = sum;
      double largest = 0;
      for (unsigned int i = 0; i < n_intervals; ++i)
      {
        state.instant.load_factor = n_intervals == 1 ? 0 : (i + 0.5) / n_intervals;
        const Direction step = 1. / n_intervals * newton.rate(state);
        std::ranges::transform(sum, step.values, sum.begin(), std::plus());
        if (const double size = structure.largest_scaled(sum); size > largest)
        {
          largest = size;
          peak = sum;
        }
      }

      double strain = 0;
      state.predict_variables(peak);
      for (const PlacedCell &cell : structure.cells)
        strain = std::max(
          strain, cell.placed_body->body->largest_strain(cell.index, state.variables_of(cell)));
      const double size = std::max(structure.typical_length, extent_of_joints(structure.model));
      return {largest * structure.typical_length / size,
              dealii::Utilities::MPI::max(strain, structure.communicator)};
    }

    LinearAnswer
    linear_answer(EquilibriumPath &path)
    {
      // The counts in the results are those of the path alone.
      const unsigned int n_factorizations = path.effort.n_factorizations;
      LinearAnswer answer;
      try
      {
        answer = solve_at_rest(path, path.schedules().is_proportional ? 1 : 20);
      }
      catch (const AnalysisError &)
      {
        // What fails here fails in the analysis too, which tells why.
      }
      path.effort.n_factorizations = n_factorizations;

      // A crank goes round and round, while the linear answer flies off along its tangent.
      const double turning = std::max(1., 1 / path.schedules().largest_load_step);
      return {answer.displacement / turning, answer.strain / turning};
    }
  } // namespace

  void
  advise_on_units(EquilibriumPath &path, Log &log)
  {
    const LinearAnswer answer = linear_answer(path);
    const bool is_strained =
      answer.strain > unreal_strain || (answer.strain == 0 && path.structure().model.n_parts() > 0);
    if (answer.strain > absurd_strain ||
        (answer.displacement > dwarfing_displacement && is_strained))
      log.warn(fmt::format("a linear analysis gives {}, {}", answer.text(), advice));
  }

  std::string
  blame_units(EquilibriumPath &path)
  {
    const LinearAnswer answer = linear_answer(path);
    if (answer.strain > absurd_strain || answer.displacement > dwarfing_displacement)
      return fmt::format(" But a linear analysis gives {}, {}", answer.text(), advice);
    return "";
  }
} // namespace Tenon::internal
