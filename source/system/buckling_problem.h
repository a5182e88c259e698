#pragma once

#include "algebra/arnoldi.h"
#include "system/newton.h"

namespace Tenon::internal
{
  /**
   * The eigenproblem (K_0 + factor K_sigma) mode = 0 on the null space of the constraints at rest.
   * K_sigma is the geometric stiffness of the linear solution under the loads' initial rates.
   * K_0 includes that of the pretension and of constant loads.
   *
   * Arnoldi's method runs on -(K_0 + shift K_sigma)^-1 K_sigma, whose eigenvalues are
   * 1 / (factor - shift). For a symmetric tangent, the count of negative pivots at a factor is the
   * number of factors below it, which proves that none was missed. Calls are collective.
   */
  class BucklingProblem
  {
  public:
    struct Solution
    {
      double factor;

      /// The values of the relevant unknowns.
      std::vector<double> mode;
    };

    /// Gaps are open, and foundations bear, as in the state of first order @p contact.
    BucklingProblem(const Structure &structure,
                    ConstraintMethod method,
                    std::shared_ptr<const LoadSet> loads,
                    const State *contact = nullptr);

    /// Whether the constant loads and the pretension alone leave the structure stable.
    bool is_stable_without_load();

    /// The linear solution at a load factor, divided by that. Only its unknowns, its instant and
    /// its loads are set.
    State linear_solution(double factor) const;

    /// The @p n lowest positive real factors at which strains are below 1, or all of them.
    std::vector<Solution> lowest(unsigned int n);

    /// The largest strain under the loads that the factor multiplies, at the factor 1.
    double largest_strain = 0;

    /// Whether anything acts, or any gap has a travel, that the factor does not multiply.
    bool has_constants = false;

    /// Whether lowest() has passed over a complex factor.
    bool has_complex_factors = false;

  private:
    /// Set @p stiffness to K_sigma for a linear solution at an instant, and return its largest
    /// strain. The matrix elastic must be the tangent at rest.
    double find_geometric_stiffness(const Direction &solution,
                                    const Instant &instant,
                                    NullSpaceSolver::Matrix &stiffness);

    Inertia factorize(double factor);

    /// The values are the inverses of the factors less the shift.
    Spectrum spectrum_about(double shift, unsigned int n);

    /// Add the factors of a spectrum that no unconverged one precedes. False if it shows that there
    /// are no more.
    bool take_factors(const Spectrum &spectrum, double shift, unsigned int n);

    /// Decided by the count of negative pivots, so the tangent must be symmetric.
    bool are_all_found_below(double factor);

    /// A factor within @p ratio below the lowest missing one, which lies above @p low.
    double approach_missing(double low, double ratio);

    const Structure &structure;
    State at_rest;
    /// The results count the work on the path only.
    Effort uncounted;
    Newton newton;
    Assembler &system;
    NullSpaceSolver::Matrix elastic;
    NullSpaceSolver::Matrix geometric;

    /// The linear solutions per load factor, and under what is constant.
    Direction varying;
    Direction constant;

    std::vector<Solution> found;

    /// Beyond this, factors mean nothing or drown in round-off.
    double limit = std::numeric_limits<double>::infinity();
  };
} // namespace Tenon::internal
