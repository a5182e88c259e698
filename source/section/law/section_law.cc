#include <tenon/base/exceptions.h>

#include "section/law/classical_law.h"
#include "section/law/isotropic_law.h"
#include "section/law/problem_pool.h"
#include "section/law/section_law.h"

namespace Tenon::internal
{
  SectionLaw::SectionLaw(const SectionStrains &strains)
    : strains(strains)
    , isotropic(std::make_shared<IsotropicLaw>(strains))
    , is_linear(true)
  {
    tangent_at_rest = isotropic->tangent;
  }

  SectionLaw::SectionLaw(const SectionStrains &strains,
                         const SectionProblem &problem,
                         const Vector3 &curvature,
                         const MatrixXd &added_compliance,
                         ProblemPool *pool)
    : strains(strains)
    , curvature(curvature)
    , is_linear(strains.mesh->is_linear())
    , pool(pool)
  {
    const MatrixXd conditions = strains.orthogonality_conditions(curvature);
    SectionProblem::Condensed at_rest =
      problem.condense(curvature, conditions, VectorXd::Zero(strains.beam_strains.size()),
                       VectorXd::Zero(strains.n_parameters()));
    tangent_at_rest = std::move(at_rest.tangent);
    solution = std::make_shared<Solution>(Solution{
      is_linear ? MatrixXd() : conditions, conditions.cols(), std::move(at_rest.sensitivities)});
    if (added_compliance.size() == 0)
      return;

    // With the tangent D and the classical strains U, the added compliance C makes the total strain
    // e = (I + U C U^T D) elastic. Woodbury's identity inverts that with 6 x 6 matrices.
    const MatrixXd U = strains.beam_strains.classical();
    const MatrixXd resultants = U.transpose() * tangent_at_rest;
    const MatrixXd compliance = inverse_of_definite(resultants * U);
    elastic_share = MatrixXd::Identity(U.rows(), U.rows()) -
                    U * added_compliance * inverse_of_definite(compliance + added_compliance) *
                      compliance * resultants;
    const MatrixXd softened = tangent_at_rest * elastic_share;
    tangent_at_rest = (softened + softened.transpose()) / 2;
  }

  void
  SectionLaw::make_classical(const MatrixXd &mode_products)
  {
    Assert(is_linear, dealii::ExcMessage("A classical law needs linear materials."));
    classical = std::make_shared<ClassicalLaw>(strains.beam_strains, tangent_at_rest, mode_products,
                                               curvature);
    tangent_at_rest = classical->tangent;
    rigid_share = classical->rigid_share;
    elastic_share = elastic_share.size() == 0 ? classical->projection :
                                                MatrixXd(elastic_share * classical->projection);
  }

  void
  SectionLaw::soften_directors(const double share)
  {
    tangent_at_rest -= (1 - share) * classical->rate_stiffness;
  }

  void
  SectionLaw::change_stiffness(const MatrixXd &U, const MatrixXd &stiffness)
  {
    // With K = U^T D U, the strains split into U S e for S = K^-1 U^T D, and a rest that does no
    // work on those. The material sees the strains that give it the new resultants.
    Assert(is_linear, dealii::ExcMessage("Only a linear law can be changed."));
    const MatrixXd resultants = U.transpose() * tangent_at_rest;
    const MatrixXd K = resultants * U;
    const MatrixXd compliance = inverse_of_definite(K);
    const MatrixXd S = compliance * resultants;
    const MatrixXd changed = tangent_at_rest + S.transpose() * (stiffness - K) * S;
    tangent_at_rest = (changed + changed.transpose()) / 2;
    const MatrixXd share =
      MatrixXd::Identity(U.rows(), U.rows()) + U * compliance * (stiffness - K) * S;
    elastic_share = elastic_share.size() == 0 ? share : MatrixXd(elastic_share * share);
  }

  void
  SectionLaw::add_springs(const MatrixXd &tangent)
  {
    tangent_at_rest += tangent;
    springs = springs.size() == 0 ? tangent : MatrixXd(springs + tangent);
  }

  void
  SectionLaw::substitute_strains(const MatrixXd &T)
  {
    Assert(is_linear, dealii::ExcMessage("Only a linear law can be changed."));
    tangent_at_rest = T.transpose() * tangent_at_rest * T;
    elastic_share = elastic_share.size() == 0 ? T : MatrixXd(elastic_share * T);
  }

  VectorXd
  SectionLaw::as_free_strains(const VectorXd &e) const
  {
    return rigid_share.size() == 0 ? e : rigid_share * e;
  }

  VectorXd
  SectionLaw::strains_per_axial_force() const
  {
    const BeamStrains &beam = strains.beam_strains;
    const Index axial = beam.between(beam.derivative(0), beam.derivative(0));
    const std::array<Index, 3> in_plane = {beam.between(0, 0), beam.between(0, 1),
                                           beam.between(1, 1)};
    VectorXd e = VectorXd::Unit(beam.size(), axial);
    e(in_plane) = -inverse_of_definite(MatrixXd(tangent_at_rest(in_plane, in_plane))) *
                  VectorXd(tangent_at_rest(in_plane, axial));
    return e / tangent_at_rest.row(axial).dot(e);
  }

  VectorXd
  SectionLaw::spring_resultants(const VectorXd &e) const
  {
    return springs.size() == 0 ? VectorXd::Zero(e.size()) : VectorXd(springs * e);
  }

  VectorXd
  SectionLaw::elastic_strains(const VectorXd &e) const
  {
    return elastic_share.size() == 0 ? e : elastic_share * e;
  }

  Index
  SectionLaw::n_stored_values() const
  {
    return is_linear ? 0 : strains.n_parameters();
  }

  Index
  SectionLaw::n_redundant_parameters() const
  {
    return isotropic ? isotropic->n_conditions : solution->n_conditions;
  }

  MatrixXd
  SectionLaw::linear_parameters(const MatrixXd &e) const
  {
    return isotropic ? isotropic->parameters(e) : solution->sensitivities * e;
  }

  SectionLaw::Response
  SectionLaw::respond(const VectorXd &e, const std::span<double> stored_values) const
  {
    AssertDimension(e.size(), strains.beam_strains.size());
    AssertDimension(stored_values.size(), n_stored_values());
    if (is_linear || e.isZero(0))
      return {tangent_at_rest * e, tangent_at_rest};

    // The stored values are the departure of the parameters from the linear solution. It changes
    // slowly with e, and so gives a good start.
    auto departure = VectorXd::Map(stored_values.data(), n_stored_values());
    const VectorXd linear = solution->sensitivities * e;
    VectorXd a = linear + departure;
    Response response = equilibrate(e, a);
    departure = a - linear;
    if (springs.size() > 0)
    {
      response.resultants += springs * e;
      response.tangent += springs;
    }
    return response;
  }

  VectorXd
  SectionLaw::enhanced_parameters(const VectorXd &e) const
  {
    VectorXd a = linear_parameters(e);
    if (!is_linear && !e.isZero(0))
      equilibrate(e, a);
    return a;
  }

  SectionLaw::Response
  SectionLaw::equilibrate(const VectorXd &e, VectorXd &a) const
  {
    // The resultants include the last correction, so their error is of the order of its square.
    // The next call starts from here, and takes that to round-off as the structure converges.
    constexpr double tolerance = 1e-6;
    constexpr unsigned int most_iterations = 25;

    const Index axial = strains.beam_strains.between(strains.beam_strains.derivative(0),
                                                     strains.beam_strains.derivative(0));
    // The work of a correction is of the order of its square. It is compared with the work of e,
    // times the tolerance over the size of the strain.
    VectorXd moduli = tangent_at_rest.diagonal();
    if (springs.size() > 0)
      moduli -= springs.diagonal();
    const double work = e.cwiseAbs2().dot(moduli.cwiseAbs());
    const double largest_work = tolerance * std::sqrt(work * tangent_at_rest(axial, axial));

    for (unsigned int iteration = 0; iteration < most_iterations; ++iteration)
    {
      SectionProblem::Condensed step = pool->condense(curvature, solution->conditions, e, a);
      a += step.correction;
      if (step.correction_work <= largest_work)
        return {std::move(step.resultants), std::move(step.tangent)};
    }
    throw StepFailure("the strains within a section did not converge");
  }
} // namespace Tenon::internal
