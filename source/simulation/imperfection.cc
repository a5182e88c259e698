#include <tenon/base/exceptions.h>

#include "body/axial_mesh.h"
#include "measure/modes.h"
#include "measure/section_motion.h"
#include "path/buckling.h"
#include "simulation/imperfection.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// The shifts and small turns of a member's sections, as six lists one after the other.
    std::vector<double>
    rigid_parts(const Structure &structure,
                const PlacedBody &placed,
                const State &state,
                const std::vector<double> &arc_lengths)
    {
      const std::vector<SectionMotion> motions =
        section_motions(structure, placed, state, arc_lengths, Bimoments::needless);
      std::vector<double> data(6 * motions.size());
      auto table = MatrixXd::Map(data.data(), length_of(motions), 6);
      for (Index i = 0; i < table.rows(); ++i)
      {
        const Eigen::Matrix3d frame =
          to_eigen(structure.geometries[placed.part].axis.frame(arc_lengths[i]));
        const Eigen::Matrix3d own = frame * motions[i].change;
        table.row(i) << motions[i].change.col(0).transpose(),
          Eigen::RowVector3d(own(2, 2), -own(2, 1), (own(1, 1) - own(0, 2)) / 2) * frame;
      }
      return data;
    }

    bool
    are_equal(const double lower_factor, const double higher_factor)
    {
      return higher_factor < (1 + 1e-4) * lower_factor;
    }

    /// The first @p n modes, and all others with the factor of the last.
    BucklingModes
    find_whole_groups(EquilibriumPath &path, const std::size_t n)
    {
      for (std::size_t wanted = n + 1;; wanted *= 2)
        if (BucklingModes found = find_buckling_modes(path, wanted).solution;
            found.factors.size() < wanted || !are_equal(found.factors[n - 1], found.factors.back()))
          return found;
    }

    /// Round-off picks the modes of equal factors. These combinations of them do not depend on it.
    void
    standardize(const Structure &structure, const std::span<ModeShape> group)
    {
      const auto n = static_cast<Index>(group.size());
      MatrixXd vectors(length_of(group[0].values), n);
      MatrixXd products(n, n);
      MatrixXd with_noise(n, n);
      for (Index j = 0; j < n; ++j)
      {
        vectors.col(j) = as_vector(group[j].values);
        const std::vector<double> noise = structure.random_pattern(j).values;
        for (Index i = 0; i < n; ++i)
        {
          products(i, j) = structure.scaled_dot(group[i].values, group[j].values);
          with_noise(i, j) = structure.scaled_dot(group[i].values, noise);
        }
      }

      // The projections of the noise, made orthogonal in turn.
      MatrixXd weights = solve_dense(products, with_noise);
      for (Index j = 0; j < n; ++j)
      {
        for (Index i = 0; i < j; ++i)
        {
          const VectorXd dual = products.lazyProduct(weights.col(i));
          weights.col(j) -= dual.dot(weights.col(j)) / dual.dot(weights.col(i)) * weights.col(i);
        }
        const VectorXd values = vectors.lazyProduct(weights.col(j));
        group[j] = ModeShape(structure, State(structure), {values.begin(), values.end()});
      }
    }

    std::vector<ModeShape>
    find_modes(EquilibriumPath &perfect, const std::size_t n, Log &log)
    {
      std::optional<FreeMotion> mechanism;
      perfect.check_supports(mechanism);
      BucklingModes found = find_whole_groups(perfect, n);
      const std::vector<double> &factors = found.factors;
      if (factors.size() < n)
        throw AnalysisError(fmt::format("The Imperfection needs {} buckling modes, but the loads "
                                        "that act from the load factor 0 on give {}.",
                                        n, factors.size()));
      log.print(fmt::format("The imperfection has the modes of the buckling factors {:.6g}.",
                            fmt::join(factors.data(), factors.data() + n, ", ")));
      std::vector<ModeShape> modes;
      for (Direction &mode : found.modes)
        modes.emplace_back(perfect.structure(), State(perfect.structure()), std::move(mode.values));
      for (std::size_t first = 0, end = 1; first < n; first = end++)
      {
        while (end < factors.size() && are_equal(factors[end - 1], factors[end]))
          ++end;
        if (end - first == 1)
          continue;
        standardize(perfect.structure(), std::span(modes).subspan(first, end - first));
        log.print(fmt::format("{} modes have the factor {:.6g}, so theirs is an arbitrary blend.",
                              end - first, factors[first]));
      }
      return modes;
    }
  } // namespace

  Model
  with_imperfection(EquilibriumPath &perfect, const std::vector<double> &sizes, Log &log)
  {
    const std::vector<ModeShape> modes = find_modes(perfect, sizes.size(), log);
    const Structure &structure = perfect.structure();

    Model model = structure.model;
    std::vector<SplineBasis> bases;
    std::vector<std::size_t> starts = {0};
    for (const MemberGeometry &geometry : structure.geometries)
      starts.push_back(
        starts.back() +
        6UL * bases.emplace_back(basis_on(spans_between_stations(geometry), geometry.degree))
                .n_functions());

    std::vector<double> data(starts.back());
    for (std::size_t k = 0; k < sizes.size(); ++k)
    {
      const Mode mode = modes[k].at_joints();
      for (std::size_t j = 0; j < model.joints.size(); ++j)
        model.joints[j].imperfection += sizes[k] * mode.joints[j].displacement;
      const State moved = modes[k].disturbed();
      for (const PlacedBody &placed : structure.bodies)
      {
        const std::vector<double> part =
          rigid_parts(structure, placed, moved, bases[placed.part].greville_points());
        if (placed.is_owned)
          VectorXd::Map(&data[starts[placed.part]], length_of(part)) +=
            sizes[k] / modes[k].tiny * as_vector(part);
      }
    }
    MPI_Allreduce(MPI_IN_PLACE, data.data(), static_cast<int>(data.size()), MPI_DOUBLE, MPI_SUM,
                  structure.communicator);

    for (std::size_t m = 0; m < bases.size(); ++m)
    {
      std::vector<double> coefficients(data.data() + starts[m], data.data() + starts[m + 1]);
      bases[m].interpolate(coefficients);
      model.members[m].degree = structure.geometries[m].degree;
      model.members[m].n_elements = structure.geometries[m].n_elements;
      model.members[m].imperfection =
        std::make_shared<Axis::Imperfection>(Axis::Imperfection{bases[m], coefficients});
    }
    return model;
  }
} // namespace Tenon::internal
