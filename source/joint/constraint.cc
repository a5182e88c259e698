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

  Constraint::State
  Constraint::Step::middle(const State &end) const
  {
    State halfway = end;
    for (std::size_t j = 0; j < end.joints.size(); ++j)
      halfway.joints[j] = {(start.joints[j].displacement + end.joints[j].displacement) / 2,
                           start.joints[j].rotation.halfway_to(end.joints[j].rotation)};
    for (std::size_t v = 0; v < end.body_vectors.size(); ++v)
      halfway.body_vectors[v] = (start.body_vectors[v] + end.body_vectors[v]) / 2;
    for (std::size_t k = 0; k < end.own_unknowns.size(); ++k)
      halfway.own_unknowns[k] = (start.own_unknowns[k] + end.own_unknowns[k]) / 2;
    halfway.time = end.time.value_or(0) - weights.length / 2;
    return halfway;
  }
} // namespace Tenon
