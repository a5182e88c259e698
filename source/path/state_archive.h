#pragma once

#include "base/archive.h"
#include "structure/state.h"

namespace Tenon::internal
{
  /**
   * Keeps distributed states in an Archive, in an order that does not depend on the partition.
   * Each rank writes and reads its own share. Collective.
   */
  class StateArchive
  {
  public:
    StateArchive(const Structure &structure, Archive &archive);

    /// Without the cells' variables: a state that is read must be unpacked.
    void keep(const std::string &name, State &state);
    void keep(const std::string &name, Direction &direction);
    void keep_unknowns(const std::string &name, std::vector<double> &relevant_values);

    /// Numbers that are laid out like the cells' variables.
    void keep_variables(const std::string &name, std::vector<double> &variables);

    Archive &archive;

  private:
    /// Takes a number's place in the whole, this rank's copy, and whether this rank owns it.
    using Visitor = std::function<void(std::size_t, double &, bool)>;

    void keep_spread(const std::string &name,
                     std::size_t size,
                     const std::function<void(const Visitor &)> &visit_all);
    void keep_time(const std::string &name, State &state);

    /// Keep numbers of which each cell has a range, given by two of its members.
    void keep_by_cell(const std::string &name,
                      std::vector<double> &numbers,
                      std::size_t PlacedCell::*first,
                      std::size_t PlacedCell::*count);
    void keep_multipliers(const std::string &name, std::vector<double> &multipliers);

    const Structure &structure;
    /// The solids' unknowns follow each other from this one on. Each has a place in the archive
    /// that does not depend on how p4est has spread the cells.
    DofIndex first_solid_dof = 0;
    std::vector<DofIndex> solid_places;
  };
} // namespace Tenon::internal
