#include "analysis/state_archive.h"

#include <algorithm>
#include <numeric>

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  StateArchive::StateArchive(const Structure &structure, Archive &archive)
    : archive(archive)
    , structure(structure)
  {
    for (std::size_t i = 0; i < structure.solids.size(); ++i)
    {
      const DofIndex first = structure.body_of(structure.model.members.size() + i).first_dof;
      first_solid_dof = i == 0 ? first : first_solid_dof;
      for (const DofIndex number : structure.solids[i]->lasting_numbers())
        solid_places.push_back(first + number);
    }
  }

  void
  StateArchive::keep_spread(const std::string &name,
                            const std::size_t size,
                            const std::function<void(const Visitor &)> &visit_all)
  {
    std::vector<double> whole(size);
    if (archive.is_reading())
    {
      archive.keep(name, std::span(whole));
      return visit_all([&](const std::size_t i, double &value, bool) { value = whole[i]; });
    }
    visit_all([&](const std::size_t i, const double &value, const bool is_owned)
              { whole[i] = is_owned ? value : 0; });
    const bool is_first = MPI::this_mpi_process(structure.communicator) == 0;
    MPI_Reduce(is_first ? MPI_IN_PLACE : whole.data(), whole.data(), static_cast<int>(size),
               MPI_DOUBLE, MPI_SUM, 0, structure.communicator);
    if (is_first)
      archive.keep(name, whole);
  }

  void
  StateArchive::keep_unknowns(const std::string &name, std::vector<double> &relevant_values)
  {
    std::vector<bool> is_owned(structure.relevant_dofs.n_elements());
    for (const unsigned int place : structure.owned_places)
      is_owned[place] = true;
    relevant_values.resize(is_owned.size());
    keep_spread(name, structure.owned_dofs.size(),
                [&](const Visitor &visit)
                {
                  std::size_t i = 0;
                  for (const DofIndex dof : structure.relevant_dofs)
                  {
                    const bool is_solid =
                      dof >= first_solid_dof && dof - first_solid_dof < solid_places.size();
                    visit(is_solid ? solid_places[dof - first_solid_dof] : dof, relevant_values[i],
                          is_owned[i]);
                    ++i;
                  }
                });
  }

  void
  StateArchive::keep_multipliers(const std::string &name, std::vector<double> &multipliers)
  {
    multipliers.resize(structure.owned_rows.n_elements());
    keep_spread(name, structure.owned_rows.size(),
                [&](const Visitor &visit)
                {
                  auto next = multipliers.begin();
                  for (const DofIndex row : structure.owned_rows)
                    visit(row, *next++, true);
                });
  }

  void
  StateArchive::keep(const std::string &name, Direction &direction)
  {
    archive.keep(name + "/load factor", direction.load_factor);
    keep_unknowns(name + "/unknowns", direction.values);
    keep_multipliers(name + "/multipliers", direction.multipliers);
  }

  void
  StateArchive::keep(const std::string &name, State &state)
  {
    archive.keep(name + "/load factor", state.load_factor);
    keep_unknowns(name + "/unknowns", state.values);
    keep_multipliers(name + "/multipliers", state.multipliers);

    keep_spread(name + "/rotations", 7 * structure.model.joints.size(),
                [&](const Visitor &visit)
                {
                  for (std::size_t i = 0; i < structure.relevant_joints.size(); ++i)
                  {
                    const std::size_t joint = structure.relevant_joints[i];
                    const bool is_owned = std::ranges::binary_search(structure.owned_joints, joint);
                    visit(7 * joint, state.rotations[i].scalar_part, is_owned);
                    for (unsigned int d = 0; d < 3; ++d)
                    {
                      visit(7 * joint + 1 + d, state.rotations[i].vector_part[d], is_owned);
                      visit(7 * joint + 4 + d, state.rotation_vectors[i][d], is_owned);
                    }
                  }
                });

    std::vector<std::size_t> starts(structure.n_constraints + 1);
    for (const PlacedConstraint &placed : structure.constraints)
      starts[placed.number] = placed.layout.n_variables;
    MPI::max(starts, structure.communicator, starts);
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::size_t(0));
    keep_spread(name + "/constraint variables", starts.back(),
                [&](const Visitor &visit)
                {
                  for (const PlacedConstraint &placed : structure.constraints)
                    for (unsigned int k = 0; k < placed.layout.n_variables; ++k)
                      visit(starts[placed.number] + k,
                            state.constraint_variables[placed.first_variable + k], true);
                });
  }
} // namespace Tenon::internal
