#include "section/law/extra_modes.h"
#include "section/law/free_section.h"
#include "section/section_properties.h"

namespace Tenon::internal
{
  namespace
  {
    using Eigen::Vector3d;

    /// The nodal displacements, with a column per direction, under a force per volume that is
    /// @p density times the axial modulus.
    MatrixXd
    response_to_force(const FreeSection &section,
                      const std::function<Vector3d(const SectionMesh::Cell &,
                                                   const SectionMesh::Sample &)> &density)
    {
      const SectionMesh &mesh = *section.strains.mesh;
      Eigen::Matrix3Xd load = Eigen::Matrix3Xd::Zero(3, length_of(mesh.node_positions));
      for (const SectionMesh::Cell &cell : mesh.cells)
        for (const SectionMesh::Sample &point : cell.points)
        {
          const Vector3d force = cell.region->axial_modulus * point.area * density(cell, point);
          for (std::size_t i = 0; i < cell.nodes.size(); ++i)
            load.col(cell.nodes[i]) += point.values[i] * force;
        }
      return section.strains.nodal_displacements(section.solve(load.reshaped())).transpose();
    }

    /// The same under the axial strain |zeta|^2 + linear . (1, zeta1, zeta2).
    MatrixXd
    response_to_quadratic_strain(const FreeSection &section, const Vector3d &linear)
    {
      const BeamStrains &beam = section.strains.beam_strains;
      VectorXd e = VectorXd::Zero(beam.size());
      for (Index a = 0; a < 3; ++a)
        e[beam.between(beam.derivative(0), beam.derivative(a))] = linear[a];
      for (Index a = 1; a < 3; ++a)
        e[beam.between(beam.derivative(a), beam.derivative(a))] = 1;
      return section.strains.nodal_displacements(section.at_rest.sensitivities * e).transpose();
    }

    /// Collects functions on the section, and makes each orthogonal to the earlier ones under the
    /// weight of the axial modulus.
    class OrthogonalModes
    {
    public:
      explicit OrthogonalModes(const SectionLaws &laws)
        : modes(laws.strains.nodal_modes())
        , laws(laws)
        , weighted(laws.strains.weighted_modes())
      {
      }

      /// Add what is new about a function. Returns false if that is negligible against @p size.
      bool
      add(VectorXd function, const double size)
      {
        // A second pass of Gram and Schmidt's method removes the round-off of the first.
        for (unsigned int pass = 0; pass < 2; ++pass)
          function -=
            modes * solve_dense(weighted.transpose() * modes, weighted.transpose() * function);
        const VectorXd own_weights =
          SectionStrains(laws.strains.mesh, {}, function).weighted_modes().col(3);
        const double norm = std::sqrt(own_weights.dot(function) / laws.mode_products(0, 0));
        constexpr double negligible_share = 1e-6;
        if (!(norm > negligible_share * size))
          return false;
        modes.conservativeResize(Eigen::NoChange, modes.cols() + 1);
        weighted.conservativeResizeLike(modes);
        modes.rightCols<1>() = laws.gyration_radius / norm * function;
        weighted.rightCols<1>() = laws.gyration_radius / norm * own_weights;
        return true;
      }

      /// Add the two in-plane components of a displacement field.
      void
      add_components(const MatrixXd &displacements, const double size)
      {
        add(displacements.col(0), size);
        add(displacements.col(1), size);
      }

      MatrixXd
      extra() const
      {
        return modes.rightCols(modes.cols() - 3);
      }

    private:
      MatrixXd modes;
      const SectionLaws &laws;
      MatrixXd weighted;
    };

    /// The linear function that leaves the axial strain |zeta|^2 of a twisted bar without
    /// resultant.
    Vector3d
    balancing_strain(const SectionLaws &laws)
    {
      Vector3d moments = Vector3d::Zero();
      for (const SectionMesh::Cell &cell : laws.strains.mesh->cells)
        for (const SectionMesh::Sample &point : cell.points)
          moments += cell.region->axial_modulus * point.area * point.position.norm_square() *
                     Vector3d(1, point.position[0], point.position[1]);
      return -solve_dense(laws.mode_products, moments);
    }
  } // namespace

  MatrixXd
  find_extra_modes(const SectionLaws &laws, const unsigned int n)
  {
    const double radius = laws.gyration_radius;
    const SectionProperties properties = laws.strains.enhancement == Enhancement::strains &&
                                             has_one_isotropic_material(*laws.strains.mesh) ?
                                           isotropic_properties(*laws.strains.mesh, {}) :
                                           compute_properties(laws, {});
    const auto warping = as_vector(properties.warping_function);
    OrthogonalModes found(laws);
    const bool warps = found.add(warping, radius * radius);

    if (n == 1)
      return found.extra();
    const FreeSection section(*laws.strains.mesh);

    // Secondary warping comes from the shear that a changing bimoment causes. It is the response to
    // an axial force that is distributed like the warping function.
    if (warps)
    {
      const VectorXd secondary =
        response_to_force(section,
                          [&](const SectionMesh::Cell &cell, const SectionMesh::Sample &point) {
                            return Vector3d(0, 0, warping(cell.nodes).dot(as_vector(point.values)));
                          })
          .col(2);
      found.add(secondary, secondary.lpNorm<Eigen::Infinity>());
    }

    // Distortion: the fibres of a twisted bar are helices, and their stress pulls them inwards.
    const Vector3d linear = balancing_strain(laws);
    if (n >= 4)
      found.add_components(
        response_to_force(section,
                          [&](const SectionMesh::Cell &, const SectionMesh::Sample &point)
                          {
                            const dealii::Tensor<1, 2> r = point.position - properties.shear_center;
                            const double strain =
                              point.position.norm_square() +
                              linear.dot(Vector3d(1, point.position[0], point.position[1]));
                            return Vector3d(strain * r[0], strain * r[1], 0);
                          }),
        std::pow(radius, 5));

    // The same stress makes the section contract, by Poisson's effect.
    if (n >= 6)
      found.add_components(response_to_quadratic_strain(section, linear), std::pow(radius, 3));
    return found.extra();
  }
} // namespace Tenon::internal
