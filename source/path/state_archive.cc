#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "path/state_archive.h"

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
    Archive::Share share;
    visit_all(
      [&](const std::size_t place, double &value, const bool is_owned)
      {
        if (is_owned || archive.is_reading())
          share.add(place, value);
      });
    archive.keep(name, size, std::move(share));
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
  StateArchive::keep_time(const std::string &name, State &state)
  {
    archive.keep(name + "/time", state.instant.time);
    if (!state.instant.time)
      return;
    keep_unknowns(name + "/velocities", state.velocities);
    keep_unknowns(name + "/accelerations", state.accelerations);
  }

  void
  StateArchive::keep_variables(const std::string &name, std::vector<double> &variables)
  {
    variables.resize(structure.n_cell_variables);
    keep_by_cell(name, variables, &PlacedCell::first_variable, &PlacedCell::n_variables);
  }

  void
  StateArchive::keep_by_cell(const std::string &name,
                             std::vector<double> &numbers,
                             std::size_t PlacedCell::*const first,
                             std::size_t PlacedCell::*const count)
  {
    // The cells that have numbers are lined up by their part and their lasting number.
    using Key = std::array<std::size_t, 3>;
    const auto key_of = [count](const PlacedCell &cell) -> Key
    {
      return {cell.placed_body->part, cell.placed_body->body->lasting_cell_number(cell.index),
              cell.*count};
    };
    std::vector<Key> keys;
    for (const PlacedCell &cell : structure.cells)
      if (cell.*count > 0)
        keys.push_back(key_of(cell));
    keys = concatenate(structure.communicator, keys);
    if (keys.empty())
      return;
    std::ranges::sort(keys);

    std::vector<std::size_t> starts = {0};
    for (std::size_t i = 0; i < keys.size(); ++i)
    {
      if (i > 0 && keys[i][0] == keys[i - 1][0] && keys[i][1] == keys[i - 1][1])
        throw Error(
          fmt::format("The history of \"{}\" cannot be saved: two of its cells have the same "
                      "Body::lasting_cell_number().",
                      structure.model.part_name(keys[i][0])));
      starts.push_back(starts.back() + keys[i][2]);
    }
    keep_spread(name, starts.back(),
                [&](const Visitor &visit)
                {
                  for (const PlacedCell &cell : structure.cells)
                  {
                    const std::size_t start =
                      starts[std::ranges::lower_bound(keys, key_of(cell)) - keys.begin()];
                    for (std::size_t k = 0; k < cell.*count; ++k)
                      visit(start + k, numbers[cell.*first + k], true);
                  }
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
    archive.keep(name + "/load factor", state.instant.load_factor);
    if (archive.is_reading())
      state.instant.constant_factor = 1;
    if (archive.is_reading() ? archive.has(name + "/constant factor") :
                               state.instant.constant_factor != 1)
      archive.keep(name + "/constant factor", state.instant.constant_factor);
    if (archive.is_reading() ? archive.has(name + "/magnification") : state.is_first_order())
      archive.keep(name + "/magnification", state.magnification);
    keep_time(name, state);
    keep_by_cell(name + "/history", state.history, &PlacedCell::first_history,
                 &PlacedCell::n_history);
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
