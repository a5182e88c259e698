#pragma once

#include <tenon/body/dof_handler_body.h>

#include "base/dense.h"
#include "body/yielding_points.h"

#include <deal.II/base/thread_local_storage.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>

namespace Tenon
{
  /// The data of a DoFHandlerBody: this rank's cells with their constraints resolved, and the means
  /// to evaluate fields on them.
  struct DoFHandlerBody::Implementation
  {
    /**
     * A cell whose constrained values, as at hanging nodes, are expressed by the unknowns that they
     * depend on. If T is the expansion, a force f of the element becomes T^T f and a matrix K
     * becomes T^T K T.
     */
    struct ResolvedCell
    {
      /// The element's values from those of the unknowns.
      internal::VectorXd expand(std::span<const double> values) const;

      /// A 64-bit FNV-1a hash of the cell's id and a number, which does not depend on the
      /// partition.
      std::uint64_t hash_with(std::size_t number) const;

      Cell iterator;
      /// It may be null if the user gives an assembler.
      const Material *material;
      std::vector<DofIndex> element_dofs;

      /// The cell's unknowns: those of the element, then any others that its constraints bring in.
      /// A constrained unknown stays zero.
      std::vector<DofIndex> dofs;
      /// The matrix from those unknowns to the element's values. It is empty if none is
      /// constrained.
      internal::MatrixXd expansion;

      /// The material with its history, if it has any. The other is then its law at rest.
      const Material *inelastic = nullptr;
    };

    Implementation(const dealii::DoFHandler<3> &dof_handler,
                   const dealii::AffineConstraints<double> &constraints,
                   AdditionalData given);

    /// The element of one component of the displacement, which has a shape function for each node.
    const dealii::FiniteElement<3> &scalar_element() const;

    /// This thread's FEValues of that element, set to the Gauss points of the cell until the next
    /// call.
    const dealii::FEValues<3> &values_on(const ResolvedCell &cell) const;

    /// The displacement gradient at a point, from the element's values.
    Eigen::Matrix3d gradient_at(const dealii::FEValues<3> &shapes,
                                unsigned int point,
                                const internal::VectorXd &values) const;

    /// For each node, its coefficients in the functions 1, x, y and z, measured from the center.
    internal::MatrixXd linear_coefficients(const ResolvedCell &cell) const;

    /// See Body::evaluate_cell().
    void assemble(const CellInput &input, CellOutput &output) const;

    /// The Green strains at the points, from the element's values.
    std::vector<internal::Voigt::Vector> strains_at(const dealii::FEValues<3> &shapes,
                                                    const internal::VectorXd &values) const;

    /// Nothing unless the cell's material has history. Without @p predicted strains, those of the
    /// unknowns count.
    std::optional<internal::YieldingPoints>
    yielding_points(const CellInput &input,
                    const dealii::FEValues<3> &shapes,
                    std::span<const double> predicted) const;

    /// Give the samples of a cell what its history says of the nearest Gauss points.
    void show_history(unsigned int cell,
                      const DofValues &displacement,
                      std::vector<MaterialPoint> &samples) const;

    double
    scale_of(const DofIndex dof) const
    {
      return other_fields.is_element(dof) ? unmeasured_scale : size;
    }

    const dealii::DoFHandler<3> &dof_handler;
    const dealii::AffineConstraints<double> &constraints;
    AdditionalData data;
    MPI_Comm communicator;

    /// For each shape function of the displacement, its three places in the element.
    std::vector<std::array<unsigned int, 3>> nodes;
    std::vector<ResolvedCell> cells;
    std::map<dealii::types::material_id, std::shared_ptr<const Material>> materials;
    /// The laws at rest of those that have history.
    std::map<dealii::types::material_id, std::shared_ptr<const Material>> laws_at_rest;
    /// The unknowns of this rank's cells that are not displacements.
    dealii::IndexSet other_fields;
    DofIndex n_constrained = 0;
    Vector3 center;
    double size = 0;
    double thermal_expansion = 0;
    bool can_yield = false;
    dealii::Quadrature<3> quadrature;

  private:
    void find_nodes();
    void add_cell(const Cell &iterator);
    /// Find the center and the size of the mesh's bounding box, over all ranks.
    void measure();

    mutable dealii::Threads::ThreadLocalStorage<std::shared_ptr<dealii::FEValues<3>>> fe_values;
  };
} // namespace Tenon
