#pragma once

#include "section/law/probe_table.h"

namespace Tenon::internal
{
  /**
   * The solution of the SectionProblem for a straight member of one linear isotropic material with
   * Enhancement::strains. It then falls apart into problems with one unknown per node.
   *
   * The strains 11, 22, 12 and 33 are sums of a few functions phi: the products of two modes, and
   * of two derivatives of modes. The enhanced in-plane strains are sums of the projections of these
   * functions on the splines. The shears 13 and 23 are vectors pi_b grad pi_a, and the warping that
   * relieves each solves Laplace's equation.
   */
  class IsotropicLaw
  {
  public:
    static bool applies_to(const SectionStrains &strains);

    explicit IsotropicLaw(const SectionStrains &strains);

    /// The enhanced parameters in equilibrium with each column of beam strains.
    MatrixXd parameters(const MatrixXd &e) const;

    ProbeTable probe_table() const;

    MatrixXd tangent;
    /// The number of independent orthogonality conditions.
    Index n_conditions = 0;

  private:
    /// The functions phi, and both components of the shears, with a row for each point of a grid.
    struct Functions
    {
      MatrixXd normal;
      std::array<MatrixXd, 2> shear;
    };

    Functions functions_on(const PatchGrid &grid) const;

    /// Fill the compatible coefficients and the shear strains.
    void sort_strains();

    /// Each of these two finds its enhanced fields, and adds its part of the tangent. The loads
    /// integrate the functions against the shape functions, and the products against each other.
    void relieve_in_plane(const std::vector<PatchGrid> &grids,
                          const MatrixXd &loads,
                          const MatrixXd &products);
    void relieve_shear(const std::vector<PatchGrid> &grids,
                       const MatrixXd &loads,
                       const MatrixXd &products);

    const SectionStrains &strains;
    Voigt::Matrix moduli;

    /// For the strains 11, 22, 12 and 33, the matrix from the beam strains to the coefficients of
    /// the functions phi. The enhanced ones are the coefficients of their projections.
    std::array<MatrixXd, 4> compatible;
    std::array<MatrixXd, 3> enhanced;
    MatrixXd projections;

    /// The beam strains between a director and a derivative, and the warping under each.
    std::vector<Index> shears;
    MatrixXd warping;
  };
} // namespace Tenon::internal
