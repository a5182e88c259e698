#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/text.h"
#include "section/given_shape.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Printed matrices are symmetric only to their digits. Entries may differ by this share of the
    /// mean of their diagonal entries.
    constexpr double printed_precision = 1e-3;

    Matrix6d
    parse_symmetric_matrix(const std::string &text)
    {
      std::vector<std::string> rows = split(text, ';');
      if (!rows.empty() && rows.back().empty())
        rows.pop_back();
      if (rows.size() != 6)
        throw InputError(
          fmt::format("expected 6 rows, parted by semicolons, but found {}.", rows.size()));
      Matrix6d matrix;
      for (Index i = 0; i < 6; ++i)
      {
        std::vector<double> row;
        parse_value(rows[i], row);
        if (row.size() != 6)
          throw InputError(fmt::format("row {} has {} numbers, not 6.", i + 1, row.size()));
        matrix.row(i) = as_vector(row);
      }
      for (Index i = 0; i < 6; ++i)
        for (Index j = 0; j < i; ++j)
          if (std::abs(matrix(i, j) - matrix(j, i)) >
              printed_precision * std::sqrt(std::abs(matrix(i, i) * matrix(j, j))))
            throw InputError(fmt::format("it is not symmetric: row {0} has {2} in column {1}, and "
                                         "row {1} has {3} in column {0}.",
                                         i + 1, j + 1, matrix(i, j), matrix(j, i)));
      return (matrix + matrix.transpose()) / 2;
    }

    Parameter &
    add_matrix(ParameterSet &parameters,
               const std::string &key,
               std::optional<Matrix6d> &matrix,
               const std::string &help)
    {
      const auto print = [&matrix]
      {
        std::vector<std::string> rows;
        for (Index i = 0; i < 6 && matrix; ++i)
          rows.push_back(
            print_value(std::vector<double>(matrix->col(i).begin(), matrix->col(i).end())));
        return fmt::format("{}", fmt::join(rows, "; "));
      };
      const auto parse = [&matrix](const std::string &text)
      { matrix = text.empty() ? std::nullopt : std::optional(parse_symmetric_matrix(text)); };
      return parameters.add_custom(key, help, parse, print);
    }

    /// The integrals of the density times pi_a pi_b that a mass matrix stands for.
    Eigen::Matrix3d
    products_in(const Matrix6d &M)
    {
      const double mass = M(0, 0);
      if (!(mass > 0) ||
          std::abs(M(1, 1) - mass) + std::abs(M(2, 2) - mass) > printed_precision * mass)
        throw ValueError("Mass",
                         "its first three diagonal entries must all be the mass per length.");
      const Eigen::Vector2d center = Eigen::Vector2d(-M(2, 4), M(2, 3)) / mass;
      const Eigen::Vector2d center_in_twist = Eigen::Vector2d(M(1, 5), -M(0, 5)) / mass;
      if ((center - center_in_twist).norm() >
          printed_precision * (center.norm() + center_in_twist.norm()))
        throw ValueError("Mass", "its couplings of u3 with r1 and r2, and of r3 with u1 and u2, "
                                 "give different centres of mass.");

      // The rotary inertia about the axis is the sum of the other two. It matters most, so they are
      // made to agree with it.
      Eigen::Matrix2d central = Eigen::Matrix2d{{M(4, 4), -M(3, 4)}, {-M(3, 4), M(3, 3)}} -
                                mass * center * center.transpose();
      const double polar = std::max(0., M(5, 5) - mass * center.squaredNorm());
      if (!(central.trace() > 0 && central.determinant() >= 0))
        central.setIdentity();
      const Eigen::Vector3d first(1, center[0], center[1]);
      Eigen::Matrix3d products = mass * first * first.transpose();
      products.bottomRightCorner<2, 2>() += polar / central.trace() * central;
      return products;
    }
  } // namespace

  /// The shape "stiffness". Its matrices refer to the origin as drawn.
  class StiffnessMatrix : public GivenShape
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      add_matrix(parameters, "Stiffness", stiffness,
                 "Six rows of six numbers, parted by semicolons, in the order u1, u2, u3, r1, r2, "
                 "r3: two shears, the stretch, two curvatures and the twist.")
        .required();
      add_matrix(parameters, "Mass", mass, "The mass matrix per length, written likewise.");
    }

    void
    initialize() override
    {
      if (!stiffness || stiffness->llt().info() != Eigen::Success)
        throw ValueError("Stiffness",
                         "it is not positive definite, so some deformation would cost no energy.");
      if (mass)
        mass_products = products_in(*mass);
    }

    Numbers
    numbers(const Material *material) const override
    {
      if (material != nullptr)
        throw ValueError(
          "Material",
          "a section that is given by its Stiffness has none. For a weight, set its Mass.");
      return {{.stiffness = stiffness.value(), .mass_products = mass_products},
              mass ? (*mass)(0, 0) : 0};
    }

  private:
    Eigen::Matrix3d
    axial_stiffness() const override
    {
      return inverse_of_definite(inverse_of_definite(stiffness.value()).block<3, 3>(2, 2));
    }

    std::optional<Matrix6d> stiffness;
    std::optional<Matrix6d> mass;
    std::optional<Eigen::Matrix3d> mass_products;
  };

  TENON_REGISTER_PLUGIN(
    Shape,
    StiffnessMatrix,
    "stiffness",
    "No outline, but a 6 x 6 matrix, as tools for blades and composites give it. The Origin is by "
    "default as drawn, which is the point that the matrix refers to.");
} // namespace Tenon::internal
