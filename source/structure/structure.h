#pragma once

#include <tenon/model/member_mesh.h>
#include <tenon/model/model.h>
#include <tenon/structure/direction.h>
#include <tenon/structure/motions.h>
#include <tenon/structure/unknown_counts.h>

#include "structure/partition.h"
#include "structure/placed_constraint.h"

namespace Tenon::internal
{
  class Beam;
  class Masses;

  /// A body that this rank holds, wholly or in part, with its place in the structure.
  struct PlacedBody
  {
    const MemberBody &
    as_member() const
    {
      return dynamic_cast<const MemberBody &>(*body);
    }

    unsigned int part;
    std::shared_ptr<const Body> body;
    /// Whether this rank holds the member's links.
    bool is_owned;
    DofIndex first_dof = 0;

    /// Whether one of the model's own loads gives it a temperature. No others may.
    bool is_heated = false;

    /// Its first place among the cells of this rank.
    std::size_t first_cell = 0;
  };

  /// Return the body if it is a beam of linear materials, and null otherwise. Several threads may
  /// measure such beams at once, which nothing promises of other bodies.
  const Beam *as_linear_beam(const PlacedBody &placed);

  /// Return whether a model's own loads give a part a temperature.
  bool is_heated(const Model &model, unsigned int part);

  /// A cell of this rank, with the numbers of its unknowns and its ranges within a State.
  struct PlacedCell
  {
    const PlacedBody *placed_body;
    unsigned int index;
    std::vector<DofIndex> dofs;
    std::vector<unsigned int> local_dofs;
    std::size_t first_variable;
    std::size_t n_variables;
    std::size_t first_history;
    std::size_t n_history;
  };

  /**
   * This rank's share of a discretized model, and the numbering of the whole.
   *
   * The numbers do not depend on the partition. Unknowns come in the order of the model: six per
   * joint, then those of the bodies, then the constraints' own. Constraints are numbered by role,
   * and every joint has a number for a support, whether it has one or not. The rows of the
   * constraint equations follow that order.
   *
   * The relevant unknowns of a rank are those that its cells and constraints touch. Each unknown
   * is owned by exactly one rank.
   */
  class Structure
  {
  public:
    Structure(const Model &model, MPI_Comm communicator);

    /// The same with other meshes for some beams. Every part stays on its rank.
    Structure(const Structure &other, const std::vector<MemberMesh> &meshes);

    /// The meshes of all members.
    std::vector<MemberMesh> meshes() const;

    /// Where the six unknowns of a locally relevant joint start, among the relevant ones.
    unsigned int first_local_dof(unsigned int joint) const;

    /// A part's body, which this rank must hold.
    const PlacedBody &body_of(unsigned int part) const;

    /// The bodies without the solids, which come last.
    std::span<const PlacedBody> member_bodies() const;

    /// From a joint to the axis point of a part's link, at rest.
    Vector3 arm_of(unsigned int part, unsigned int link) const;

    /// From a tie's first joint to its second, at rest.
    Vector3 arm_of(const Tie &tie) const;

    /// The scalar product and the maximum norm of relevant values, each divided by its scale.
    /// Collective.
    double scaled_dot(std::span<const double> a, std::span<const double> b) const;
    double largest_scaled(std::span<const double> values) const;

    /// Add up on their owners the shares that ranks have of the relevant unknowns, and the way back
    /// from the owners to all that know them. Collective.
    std::vector<double> sum_on_owners(std::span<const double> shares) const;
    std::vector<double> spread_from_owners(std::span<const double> owned) const;

    /// The first call is collective, unless the model spins.
    const Masses &masses() const;

    /// A number between -1 and 1 for each owned unknown, which does not depend on the partition.
    std::vector<double> noise(std::size_t seed) const;

    Direction zero_direction() const;

    /// The noise times the scales. It is zero on what other ranks own, so it serves in products
    /// only.
    Direction random_pattern(std::size_t seed) const;

    /// What rows of the constraints belong to, in the user's words. Collective.
    std::vector<std::string> row_names(const std::vector<DofIndex> &rows) const;

    /// The counts for the results, given the rank of all constraint equations, supports included.
    UnknownCounts count_unknowns(DofIndex rank) const;

    const Model &model;
    MPI_Comm communicator;

    std::vector<MemberGeometry> geometries;
    std::vector<std::shared_ptr<const DoFHandlerBody>> solids;
    /// For each solid, the faces of its links.
    std::vector<std::vector<Face>> faces;
    std::vector<PlacedBody> bodies;
    std::vector<PlacedCell> cells;
    std::vector<PlacedConstraint> constraints;
    /// For each part, the number of the constraint of its first link.
    std::vector<unsigned int> first_links;
    /// Where warping beams meet in line, but their sections differ.
    std::vector<unsigned int> unspliced_joints;
    std::vector<unsigned int> owned_joints;
    /// Ascending. Their unknowns are the first of the relevant ones.
    std::vector<unsigned int> relevant_joints;
    std::size_t n_cell_variables = 0;
    std::size_t n_history = 0;
    std::size_t n_constraint_variables = 0;
    /// The count for the whole model.
    unsigned int n_constraints = 0;
    /// The number of the first tie's constraint.
    unsigned int first_tie = 0;
    /// Whether any constraint of the model depends on the path, as friction does.
    bool is_path_dependent = false;

    /// Whether any part of the model has one of these.
    bool is_heated = false;
    bool has_pretension = false;
    bool has_one_way_foundation = false;
    bool can_yield = false;
    bool has_sliding_links = false;

    /// Whether any of the parts that can yield has history, which beams get only once they need it.
    bool keeps_yield_history = false;

    /// See find_truss_joints().
    std::vector<bool> is_truss_joint;

    dealii::IndexSet owned_dofs;
    dealii::IndexSet relevant_dofs;
    dealii::IndexSet owned_rows;
    /// The unknowns of the joints and the links, which stay in the reduced system if they can.
    dealii::IndexSet shared_dofs;

    /// For each owned unknown, the size that amounts to a large deformation.
    std::vector<double> scales;
    /// For each owned unknown, its place among the relevant ones.
    std::vector<unsigned int> owned_places;
    /// The mean size of the parts, or without any, of the ties.
    double typical_length = 1;

  private:
    void create_solids();
    void require_memory_for_members(double besides = 0) const;
    void place_bodies();

    /// Create the bodies that are still missing and the constraints, and number them.
    void discretize();
    void create_constraints();
    void create_links();
    void create_foundations();

    /// Set the flags that tell what the model has, and refuse a temperature that a body ignores.
    void survey();
    void number();
    void find_relevant_dofs();

    std::shared_ptr<const Partition> partition;
    mutable std::shared_ptr<const Masses> known_masses;
    std::size_t n_support_rows = 0;
    std::size_t n_unreported_dofs = 0;
    std::size_t n_condensed_unknowns = 0;
  };
} // namespace Tenon::internal
