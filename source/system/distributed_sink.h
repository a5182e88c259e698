#pragma once

#include "system/system_layout.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

namespace Tenon::internal
{
  /// Gathers the terms of one constraint row by row, since Epetra adds a row much faster than its
  /// entries one by one.
  class ConstraintRows
  {
  public:
    explicit ConstraintRows(const SystemLayout &layout);

    void add_force(Terms terms, double force);
    void add_gradient(unsigned int equation, Terms terms, double derivative);
    void add_stiffness(const Unknown &row, Terms terms, double stiffness);

  protected:
    struct Row
    {
      void add(Terms terms, double factor);

      std::vector<DofIndex> columns;
      std::vector<double> values;
    };

    /// Hand the rows of K and of G on in the system's numbers, and forget all.
    using Receiver = std::function<void(DofIndex, Row &)>;
    void
    flush(const PlacedConstraint &placed, const Receiver &of_tangent, const Receiver &of_jacobian);

    const SystemLayout &layout;
    Row forces;

  private:
    std::map<DofIndex, Row> stiffnesses;
    std::map<unsigned int, Row> gradients;
  };

  /// Takes the places of constraints' entries into the patterns of K and G.
  class PatternSink : public ConstraintRows
  {
  public:
    PatternSink(const SystemLayout &layout,
                dealii::DynamicSparsityPattern &tangent,
                dealii::TrilinosWrappers::SparsityPattern &jacobian);

    static bool
    wants_tangent()
    {
      return true;
    }

    void finish_constraint(const PlacedConstraint &placed, const std::vector<double> &values);

    /// Complete the pattern of K, after the last constraint.
    void finish();

  private:
    /// The columns of each row of K. The pattern copies a row whenever it grows, which would take
    /// quadratic time for a joint that many ties share, so each row is added only once.
    std::map<DofIndex, std::vector<DofIndex>> couplings;
    dealii::DynamicSparsityPattern &tangent;
    dealii::TrilinosWrappers::SparsityPattern &jacobian;
  };

  /// Takes contributions into the distributed matrices. Its owner compresses them.
  class DistributedSink : public ConstraintRows
  {
  public:
    /// What is null is not wanted. The matrices have the system's numbers, the rest the
    /// structure's.
    struct Targets
    {
      dealii::TrilinosWrappers::SparseMatrix *K = nullptr;
      dealii::TrilinosWrappers::SparseMatrix *G = nullptr;
      dealii::TrilinosWrappers::MPI::Vector *forces = nullptr;

      /// The values of the owned constraint equations.
      std::span<double> values = {};
    };

    DistributedSink(const SystemLayout &layout, const Targets &targets);

    bool
    wants_tangent() const
    {
      return targets.K != nullptr;
    }

    void add_cell(const PlacedCell &cell, const Body::CopyData &system);

    /// Add forces on some unknowns, and their stiffness unless that is empty.
    void add_block(const std::vector<DofIndex> &dofs,
                   std::span<const double> block_forces,
                   const dealii::FullMatrix<double> &stiffness);

    void finish_constraint(const PlacedConstraint &placed, const std::vector<double> &values);

    ContributionStorage storage;

    const Targets targets;
  };
} // namespace Tenon::internal
