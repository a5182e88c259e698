#include <tenon/joint/constraint.h>

#include <numbers>

namespace Tenon
{
  double
  Constraint::load_step_for_turning(const double rate)
  {
    return rate > 0 ? std::numbers::pi / 3 / rate : std::numeric_limits<double>::infinity();
  }

  Constraint::State
  Constraint::Layout::state_at_rest() const
  {
    return {0,
            std::vector<JointState>(joints.size()),
            std::vector<Vector3>(body_vectors.size()),
            std::vector<double>(own_unknowns.size()),
            std::vector<double>(n_equations),
            std::vector<double>(n_variables)};
  }

  void
  Constraint::Linearization::add_gradient(const unsigned int equation,
                                          const unsigned int column,
                                          const Vector3 &gradient)
  {
    for (unsigned int d = 0; d < 3; ++d)
      jacobian.push_back({equation, column + d, gradient[d]});
  }

  void
  Constraint::Linearization::add_symmetric_pair(const unsigned int row,
                                                const unsigned int column,
                                                const Matrix3 &block)
  {
    for (unsigned int d = 0; d < 3; ++d)
      add_symmetric_pair(row + d, column, block[d]);
  }

  void
  Constraint::Linearization::add_symmetric_pair(const unsigned int row,
                                                const unsigned int column,
                                                const Vector3 &part_of_row)
  {
    for (unsigned int d = 0; d < 3; ++d)
    {
      hessian.push_back({row, column + d, part_of_row[d]});
      hessian.push_back({column + d, row, part_of_row[d]});
    }
  }
} // namespace Tenon
