#pragma once

#include <tenon/body/dof_handler_body.h>

#include "base/dense.h"

#include <deal.II/base/thread_local_storage.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>

namespace Tenon
{
  /// The cells of this rank, with their constraints resolved.
  struct DoFHandlerBody::Implementation
  {
    struct ResolvedCell
    {
      /// The element's values from those of the unknowns.
      internal::VectorXd expand(std::span<const double> values) const;

      Cell iterator;
      const Material *material;
      std::vector<DofIndex> element_dofs;

      /// The element's, then any others that constraints bring in. A constrained one stays zero.
      std::vector<DofIndex> dofs;
      /// From those to the element's values. Empty without constraints.
      internal::MatrixXd expansion;
    };

    Implementation(const dealii::DoFHandler<3> &dof_handler,
                   const dealii::AffineConstraints<double> &constraints,
                   AdditionalData given);

    /// With gradients and weights at the Gauss points.
    const dealii::FEValues<3> &values_on(const ResolvedCell &cell) const;

    /// The displacement gradient at a point, from the element's values.
    Eigen::Matrix3d gradient_at(const dealii::FEValues<3> &shapes,
                                unsigned int point,
                                const internal::VectorXd &values) const;

    /// For each node, its coefficients in the functions 1, x, y and z, measured from the center.
    internal::MatrixXd linear_coefficients(const ResolvedCell &cell) const;

    const dealii::DoFHandler<3> &dof_handler;
    const dealii::AffineConstraints<double> &constraints;
    AdditionalData data;
    MPI_Comm communicator;

    /// For each shape function of the displacement, its three places in the element.
    std::vector<std::array<unsigned int, 3>> nodes;
    std::vector<ResolvedCell> cells;
    std::map<dealii::types::material_id, std::shared_ptr<const Material>> materials;
    dealii::IndexSet other_fields;
    DofIndex n_constrained = 0;
    Vector3 center;
    double size = 0;
    dealii::Quadrature<3> quadrature;

  private:
    void find_nodes();
    void add_cell(const Cell &iterator);
    void measure();

    mutable dealii::Threads::ThreadLocalStorage<std::shared_ptr<dealii::FEValues<3>>> fe_values;
  };
} // namespace Tenon
