#include "body/beam/beam_error.h"

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    using Eigen::Matrix3d;
    using Eigen::Matrix3Xd;
    using Eigen::Vector3d;
    using std::numbers::pi;

    /// The length, over 2 pi, of the longest wave that a cell's projection cannot follow.
    double
    error_length(const BeamCell &cell)
    {
      return cell.length() / (pi * static_cast<double>(cell.n_nodes() - 1));
    }

    /// The phase of a wave over a cell, up to which splines of degree p - 1 follow it to @p error.
    double
    resolved_phase(const BeamCell &cell, const double error)
    {
      // One element misses the wave's Legendre term of degree p. Each further one adds what a
      // lattice of splines resolves before its first alias reaches the error.
      const auto p = static_cast<double>(cell.unit->degree);
      const double odd_factorial = std::tgamma(2 * p + 1) / (std::exp2(p) * std::tgamma(p + 1));
      const double alias = std::pow(error / std::numbers::sqrt2, 1 / p);
      return 2 * std::pow(error * odd_factorial * std::sqrt(p + 0.5), 1 / p) +
             (cell.n_elements - 1) * 2 * pi * alias / (1 + alias);
    }

    /// The error grows with the power p of the phase. This power law is fitted to resolved_phase()
    /// at an error of the size that decides on refinement.
    double
    error_in_wave(const BeamCell &cell, const double wave_number)
    {
      constexpr double typical_error = 0.01;
      return typical_error *
             std::pow(wave_number * cell.length() / resolved_phase(cell, typical_error),
                      cell.unit->degree);
    }
  } // namespace

  ErrorEstimator::ErrorEstimator(const MemberGeometry &geometry, const SectionLaw &law)
    : strains(law.strains.beam_strains)
    , has_lobatto_points(geometry.formulation == Formulation::classical)
    , gyration_radius(laws_of(*geometry.section)->gyration_radius)
  {
    const SectionProperties &section = geometry.section->properties();
    const MatrixXd U = strains.classical();
    measures = U.colwise().squaredNorm().cwiseInverse().asDiagonal() * U.transpose();
    moment_stiffness =
      inverse_of_definite(inverse_of_definite(MatrixXd::Map(section.stiffness[0].data(), 6, 6))
                            .bottomRightCorner<3, 3>());

    const dealii::Tensor<1, 2> center = section.shear_center - geometry.section->origin;
    shear_center = {center[0], center[1]};
    torsion_stiffness = section.shear_modulus * section.torsion_constant;
    warping_stiffness = strains.n_modes > 3 ? section.axial_modulus * section.warping_constant : 0;
    for (int i = 0; i < 2; ++i)
    {
      const double angle = section.principal_angle + i * pi / 2;
      flexures[i] = {section.axial_modulus * section.principal_moments[i],
                     {std::cos(angle), std::sin(angle)}};
    }

    if (geometry.plane)
    {
      const Eigen::Vector2d normal =
        to_eigen(geometry.axis.frame(0)).col(normal_of(*geometry.plane)).head<2>();
      stiffness_in_plane = normal.dot(moment_stiffness.topLeftCorner<2, 2>() * normal);
    }

    // The six resultants of the member stay as they are while an inner field varies, so the six
    // classical strains U are condensed out of the tangent.
    const MatrixXd &D = law.tangent_at_rest;
    const MatrixXd free =
      D - D * U * inverse_of_definite(U.transpose() * D * U) * U.transpose() * D;
    const Index tangent = strains.derivative(0);
    for (Index a = 3; a < strains.n_modes; ++a)
    {
      const Index value = strains.between(BeamStrains::director(a), tangent);
      const Index rate = strains.between(tangent, strains.derivative(a));
      inner_fields.push_back({value, free(value, value), free(rate, rate), true});
    }
    for (Index a = 0; a < 2 && geometry.formulation != Formulation::classical; ++a)
      for (Index b = a; b < tangent; ++b)
      {
        const Index value = strains.between(a, b);
        inner_fields.push_back({value, free(value, value), 0, false});
      }
  }

  Matrix3Xd
  ErrorEstimator::moment_residuals(const Beam::CellFields &fields) const
  {
    const BeamCell &cell = *fields.cell;
    const auto vector = [&](const Index i, const Index q) -> Vector3d
    { return fields.vectors.block<3, 1>(3 * i, q); };
    Matrix3Xd forces(3, cell.n_points());
    Matrix3Xd moments = Matrix3Xd::Zero(3, cell.n_points());
    Matrix3Xd conjugates(3, strains.n_vectors());
    for (Index q = 0; q < cell.n_points(); ++q)
    {
      conjugates.setZero();
      const double *resultant = &fields.resultants(0, q);
      for (const auto &[i, j] : strains.pairs)
      {
        conjugates.col(j) += *resultant * vector(i, q);
        if (i != j)
          conjugates.col(i) += *resultant * vector(j, q);
        ++resultant;
      }
      forces.col(q) = conjugates.col(strains.derivative(0));
      for (Index a = 1; a < strains.n_modes; ++a)
        moments.col(q) +=
          vector(BeamStrains::director(a), q).cross(conjugates.col(strains.derivative(a)));
    }

    // Equilibrium demands M' + x' x n = 0, apart from loads, whose moment is smooth. So the
    // residual is what the projection drops of M + int x' x n ds.
    const MatrixXd &projection = cell.unit->projections[1].matrix;
    Matrix3Xd levered = forces.lazyProduct(projection.transpose());
    for (Index q = 0; q < cell.n_points(); ++q)
      levered.col(q) =
        cell.length() * vector(strains.derivative(0), q).cross(levered.col(q)).eval();
    Matrix3Xd residuals = moments - moments.lazyProduct(projection.transpose()) +
                          levered.lazyProduct(cell.unit->missed_integral.transpose());
    for (Index q = 0; q < cell.n_points(); ++q)
    {
      Matrix3d frame;
      frame << vector(0, q), vector(1, q), vector(0, q).cross(vector(1, q));
      residuals.col(q) = (frame.transpose() * residuals.col(q)).eval();
    }
    return residuals;
  }

  BeamError
  ErrorEstimator::error_of(const Fields solution, const Fields stressed, const double factor) const
  {
    AssertDimension(stressed.size(), solution.size());
    Assert(!solution.empty(), dealii::ExcEmptyObject());
    const double length = solution.back().cell->end;
    const Index axial = strains.between(strains.derivative(0), strains.derivative(0));
    BeamError error;
    double twist = 0;
    double warping_energy = 0;
    for (std::size_t c = 0; c < solution.size(); ++c)
    {
      const Beam::CellFields &fields = solution[c];
      const BeamCell &cell = *fields.cell;
      const double l = error_length(cell);
      const Matrix3Xd residuals = moment_residuals(fields);

      // The energy of the stabilization grows with the power 2 p of an element's turn, and that of
      // bending with the square. So its share of the moment is p times its share of the energy.
      error.bending_energy += static_cast<double>(cell.unit->degree) * fields.defect_energy;

      // A beam that expands freely stores no energy, but its errors need something to be measured
      // by.
      constexpr double share_of_free_energy = 1e-6;
      error.energy += share_of_free_energy * fields.free_energy;

      // Lobatto's rule overrates the square of the Legendre polynomial of degree p by this much.
      const double overrating =
        has_lobatto_points ? 2 + 1. / static_cast<double>(cell.unit->degree) : 1;
      for (Index q = 0; q < cell.n_points(); ++q)
      {
        const double weight = cell.length() * cell.unit->weights[q];
        const Vector6d strain = measures.lazyProduct(fields.strains.col(q));
        error.deformation += weight * (strain.head<3>().norm() / length + strain.tail<3>().norm());
        twist += weight * std::abs(strain[5]);
        error.energy += weight * fields.strains.col(q).dot(fields.resultants.col(q));
        if (fields.free_strains.size() > 0)
          error.energy -= weight * fields.free_strains.col(q).dot(fields.resultants.col(q));

        // Over the length l, tension adds N l^2 to the bending stiffness, and warping adds E
        // I_w / l^2 to the torsional one.
        const double force = factor * stressed[c].resultants(axial, q);
        const double taut = std::max(force, 0.) * l * l;
        const Matrix3d stiffness =
          moment_stiffness +
          Matrix3d(Vector3d(taut, taut, warping_stiffness / (l * l)).asDiagonal());
        const Vector3d curvature = stiffness.inverse() * residuals.col(q);
        const Vector6d defect = measures.lazyProduct(fields.defects.col(q));
        const double share = weight / overrating;
        error.of_shape += share / length *
                          (defect.head<3>().squaredNorm() +
                           l * l * (curvature.squaredNorm() + defect.tail<3>().squaredNorm()));
        error.bending_energy += share * (curvature.dot(residuals.col(q)) +
                                         std::abs(force) * defect.head<2>().squaredNorm());

        for (const InnerField &field : inner_fields)
        {
          // A link that holds the field spreads its force over all polynomial degrees, of which the
          // highest has about a third. That gives the second term its factor.
          const auto resultant = fields.resultants.row(field.strain);
          const double residual =
            std::hypot(cell.length() * cell.unit->missed_integral.row(q).dot(resultant),
                       std::numbers::sqrt3 * l *
                         (resultant[q] - cell.unit->projections[1].matrix.row(q).dot(resultant)));
          const double energy =
            share * (residual * residual / (field.rate_stiffness + field.stiffness * l * l) +
                     field.stiffness * std::pow(fields.defects(field.strain, q), 2));
          error.layer_energy += energy;
          if (field.is_warping)
          {
            warping_energy += energy;
            error.of_shape += energy * l * l / (length * torsion_stiffness);
          }
        }
      }
    }
    error.of_shape = std::sqrt(error.of_shape);

    // A twist can be large and yet hold little of the energy, so its error is estimated separately.
    const double angle = std::sqrt(warping_energy * length /
                                   (torsion_stiffness + 3 * warping_stiffness / (length * length)));
    error.of_twist = angle > 0 ? angle * angle / (twist + angle) : 0;
    return error;
  }

  double
  ErrorEstimator::wave_number(const VectorXd &resultants) const
  {
    const auto of = [&](const Index a, const Index b)
    { return resultants[strains.between(strains.derivative(a), strains.derivative(b))]; };
    // These are the axial force N, the bending moments M about the shear centre, and Wagner's term,
    // by which the axial stress changes the torsional stiffness.
    const double force = of(0, 0);
    if (stiffness_in_plane)
      return std::min(std::sqrt(std::max(0., -force) / *stiffness_in_plane), 2 / gyration_radius);
    const Eigen::Vector2d about_axis(of(0, 1), of(0, 2));
    const Eigen::Vector2d moments = about_axis - force * shear_center;
    const double wagner = of(1, 1) + of(2, 2) - shear_center.dot(about_axis + moments);

    // Without a warping stiffness, all waves of pure twist buckle at the same load, so none of them
    // calls for a finer mesh. The torsional stiffness is then kept away from zero.
    const double torsion = warping_stiffness > 0 ?
                             torsion_stiffness + wagner :
                             std::max(torsion_stiffness + wagner, torsion_stiffness / 4);

    // By Vlasov's equations, k^2 is the larger root of (E I k^2 + N) (torsion + E I_w k^2) = M^2.
    double square = 0;
    for (const auto &[stiffness, across] : flexures)
    {
      const double a = stiffness * warping_stiffness;
      const double b = stiffness * torsion + force * warping_stiffness;
      const double c = force * torsion - std::pow(moments.dot(across), 2);
      const double root = std::sqrt(std::max(0., b * b - 4 * a * c));
      square = std::max(square, b > 0 ? -2 * c / (b + root) : (root - b) / (2 * a));
    }
    // A torque buckles the member into a helix, whose wave number is added.
    const double helix = std::abs(2 * measures.row(5).dot(resultants)) /
                         std::sqrt(flexures[0].stiffness * flexures[1].stiffness);

    // A beam's theory ends before waves get as short as its section is wide.
    return std::min(std::sqrt(square) + helix, 2 / gyration_radius);
  }

  double
  ErrorEstimator::wave_error(const Fields stressed, const double factor) const
  {
    double error = 0;
    for (const Beam::CellFields &fields : stressed)
    {
      const BeamCell &cell = *fields.cell;
      double largest = 0;
      for (Index q = 0; q < cell.n_points(); ++q)
        largest = std::max(largest, wave_number(factor * fields.resultants.col(q)));
      error = std::max(error, error_in_wave(cell, largest));
    }
    return error;
  }

  double
  vibration_error(const Beam &beam,
                  const MemberGeometry &geometry,
                  const ErrorEstimator::Fields stressed,
                  const double square)
  {
    // This is the k^2 for which a k^4 + b k^2 is the square of the frequency times an inertia.
    const auto root = [&](const double a, const double b, const double inertia)
    {
      const double c = square * inertia;
      const double discriminant = std::sqrt(b * b + 4 * a * c);
      return c == 0 ? 0 : b > 0 ? 2 * c / (b + discriminant) : (discriminant - b) / (2 * a);
    };
    const BeamStrains &strains = beam.first_law().strains.beam_strains;
    const Index axial = strains.between(strains.derivative(0), strains.derivative(0));

    double error = 0;
    for (const Beam::CellFields &fields : stressed)
      for (const double s : {fields.cell->start, fields.cell->end})
      {
        // The sections at the ends of a taper are known already.
        const double end = s < geometry.axis.length() / 2 ? 0 : geometry.axis.length();
        const SectionProperties &section = beam.section_laws().section_at(end).properties();
        const MatrixXd masses = beam.section_laws().mass_products(end, {});
        const double shear =
          geometry.has_shear_deformation && !geometry.section->is_rigid_in_shear() ?
            root(0, std::min(section.stiffness[0][0], section.stiffness[1][1]), masses(0, 0)) :
            0;
        const double bending = root(section.axial_modulus * section.principal_moments[1],
                                    fields.resultants.row(axial).minCoeff(), masses(0, 0));
        const double twist =
          geometry.plane ?
            0 :
            root(strains.n_modes > 3 ? section.axial_modulus * section.warping_constant : 0,
                 section.shear_modulus * section.torsion_constant, masses(1, 1) + masses(2, 2));
        error = std::max(
          error,
          error_in_wave(*fields.cell,
                        std::sqrt(std::max({bending + shear, twist,
                                            root(0, section.stiffness[2][2], masses(0, 0))}))));
      }
    return error;
  }
} // namespace Tenon::internal
