#pragma once

#include <tenon/analysis/model.h>
#include <tenon/analysis/results.h>

#include "analysis/partition.h"

namespace Tenon::internal
{
  /// An unknown by its global index, and by its place among the locally relevant ones.
  struct Unknown
  {
    DofIndex global;
    unsigned int local = 0;
  };

  struct PlacedBody
  {
    unsigned int member;
    std::unique_ptr<Body> body;
    DofIndex first_dof = 0;
  };

  struct PlacedCell
  {
    const PlacedBody *placed_body;
    unsigned int index;
    std::vector<DofIndex> dofs;
    std::vector<unsigned int> local_dofs;
    std::size_t first_variable;
    std::size_t n_variables;
  };

  struct PlacedConstraint
  {
    struct Term
    {
      Unknown unknown;
      double weight;
    };

    /// What the constraint is as a link; a support has none of it.
    struct LinkData
    {
      const LinkConstraint *constraint;
      unsigned int member;
      /// Among the links of all members.
      unsigned int index;
      Vector3 arm;
    };

    std::unique_ptr<Constraint> constraint;
    Constraint::Layout layout;
    std::optional<LinkData> link;
    DofIndex first_row = 0;
    unsigned int first_local_row = 0;
    /// Each of the constraint's coordinates as a combination of unknowns.
    std::vector<std::vector<Term>> coordinates = {};
  };

  /**
   * This rank's share of a discretized model, and the numbering of the whole.
   *
   * Unknowns are numbered in the order of the model whatever the partition: six per joint, the
   * bodies', the links'. Rows go likewise: the supports', then the links'.
   */
  class Structure
  {
  public:
    Structure(const Model &model, MPI_Comm communicator);

    /// Where the six unknowns of a locally relevant joint start, among the relevant ones.
    unsigned int first_local_dof(unsigned int joint) const;

    /// What a row of the constraints belongs to, in the user's words. Collective.
    std::string row_name(DofIndex row) const;

    /// The counts for constraints of this rank, supports included.
    UnknownCounts count_unknowns(DofIndex rank) const;

    const Model &model;
    MPI_Comm communicator;

    std::vector<PlacedBody> bodies;
    std::vector<PlacedCell> cells;
    std::vector<PlacedConstraint> constraints;
    std::vector<unsigned int> owned_joints;
    /// Ascending. Their unknowns are the first of the relevant ones.
    std::vector<unsigned int> relevant_joints;
    std::size_t n_cell_variables = 0;

    dealii::IndexSet owned_dofs;
    dealii::IndexSet relevant_dofs;
    dealii::IndexSet owned_rows;
    /// Those of the joints and the links, which stay in the reduced system if they can.
    dealii::IndexSet shared_dofs;

    /// For each owned unknown, the size that amounts to a large deformation.
    std::vector<double> scales;
    /// The mean length of the members.
    double typical_length = 1;

  private:
    void create_bodies(const std::vector<MemberGeometry> &geometries, const Partition &partition);
    void create_constraints(const std::vector<MemberGeometry> &geometries,
                            const Partition &partition);
    void number();
    void find_relevant_dofs();

    std::size_t n_links = 0;
    std::size_t n_support_rows = 0;
    std::size_t n_unreported_dofs = 0;
    std::size_t n_condensed_unknowns = 0;
  };
} // namespace Tenon::internal
