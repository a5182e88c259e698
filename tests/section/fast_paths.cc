#include "section/law/isotropic_law.h"
#include "section/law/problem_pool.h"
#include "section/section_properties.h"
#include "support/models.h"

#include <thread>

namespace Tenon::Testing
{
  namespace
  {
    using Eigen::MatrixXd;
    using Eigen::VectorXd;

    /// Rectangles, rational patches, a ring, skew patches, and a triangle with a collapsed side.
    std::vector<std::string>
    shapes_of_every_kind()
    {
      const std::string skew =
        "set Shape = patches\n set Origin = as drawn\n subsection Patch a\n set Control points = ";
      const std::string sizes = "set Width = 1\n set Height = 2\n";
      const std::string rounded = "set Fillet radius = 0.15\n set Origin = as drawn\n";
      const std::string tube = "set Shape = tube\n set Diameter = 1\n set Thickness = 0.2\n";
      return {sizes + "set Shape = I\n set Thickness = 0.1\n set Elements = 2",
              sizes + rounded +
                "set Shape = angle\n set Thickness = 0.2\n set Elements = 3\n set Spacing = graded",
              tube + "set Elements = 2\n set Degree = 2",
              skew + "0,0; 2,0.3; 0.2,1; 1.4,1.6\nend\n set Elements = 5\n set Degree = 1",
              skew + "0,0; 2,0.3; 0.5,1; 0.5,1\nend\n set Elements = 2\n set Degree = 4"};
    }

    double
    misfit(const MatrixXd &actual, const MatrixXd &expected)
    {
      return (actual - expected).norm() / expected.norm();
    }

    void
    expect_constants_of_general_law(const Section &section)
    {
      const SectionProperties &fast = section.properties();
      const SectionProperties general =
        internal::compute_properties(internal::SectionLaws({section.mesh, {}}), section.origin);
      EXPECT_LT(misfit(MatrixXd::Map(fast.stiffness[0].data(), 6, 6),
                       MatrixXd::Map(general.stiffness[0].data(), 6, 6)),
                1e-10);
      EXPECT_THAT(fast.torsion_constant, Within(1e-9, general.torsion_constant));
      EXPECT_NEAR(fast.warping_constant, general.warping_constant, 1e-10);
      EXPECT_LT(
        (internal::as_vector(fast.warping_function) - internal::as_vector(general.warping_function))
          .norm(),
        1e-8);
    }

    /// Sums of the squared stresses with weights by position, since tables differ in their order.
    MatrixXd
    moments_of_stress(const internal::ProbeTable &table, const MatrixXd &e)
    {
      MatrixXd weights(3, table.positions.size());
      for (Eigen::Index i = 0; i < weights.cols(); ++i)
        weights.col(i) << 1, std::sin(40 * table.positions[i][0]),
          std::sin(50 * table.positions[i][1]);
      return weights * table.squares(e);
    }

    void
    expect_general_law(const internal::SectionLaws &laws)
    {
      const internal::SectionLaw &fast = laws.at({});
      ASSERT_NE(fast.isotropic, nullptr);
      const internal::SectionLaw general(laws.strains, internal::SectionProblem(laws.strains), {},
                                         {}, nullptr);
      const Eigen::Index n = fast.tangent_at_rest.rows();
      // Some strains are relieved in full, so their stiffness needs a floor.
      const Eigen::ArrayXd diagonal = general.tangent_at_rest.diagonal();
      const VectorXd units = (diagonal + 1e-4 * diagonal.maxCoeff()).rsqrt();
      EXPECT_LT(
        (units.asDiagonal() * (fast.tangent_at_rest - general.tangent_at_rest) * units.asDiagonal())
          .norm(),
        1e-7);
      EXPECT_EQ(fast.n_redundant_parameters(), general.n_redundant_parameters());
      const MatrixXd e = internal::as_vector(Random(3).numbers(2 * n)).reshaped(n, 2);
      EXPECT_LT(misfit(fast.linear_parameters(e), general.linear_parameters(e)), 1e-8);

      const auto table = laws.probe_table();
      EXPECT_LT(misfit(moments_of_stress(*table, e),
                       moments_of_stress(internal::tabulate_probes(general, laws.probes()), e)),
                1e-6);
      const VectorXd components = table->deviators() * e.col(0);
      EXPECT_LT(
        misfit(components.reshaped(5, components.size() / 5).colwise().squaredNorm().transpose(),
               table->squares(e.col(0))),
        1e-10);
    }

    void
    expect_general_step(const internal::SectionStrains &strains,
                        internal::ProblemPool &pool,
                        const Vector3 &curvature)
    {
      const MatrixXd conditions = strains.orthogonality_conditions(curvature);
      const VectorXd e = internal::as_vector(Random(4).numbers(strains.beam_strains.size(), 1e-4));
      const VectorXd a = internal::as_vector(Random(5).numbers(strains.n_parameters(), 1e-5));
      const auto fast = pool.condense(curvature, conditions, e, a);
      const auto general = internal::SectionProblem(strains).condense(curvature, conditions, e, a);
      EXPECT_LT(misfit(fast.resultants, general.resultants), 1e-9);
      EXPECT_LT(misfit(fast.tangent, general.tangent), 1e-9);
      EXPECT_LT(misfit(fast.correction, general.correction), 1e-7);
      EXPECT_THAT(fast.correction_work, Within(1e-7, general.correction_work));
    }
  } // namespace

  TEST(SectionFastPaths, AnIsotropicSectionHasTheConstantsAndTheLawsOfTheGeneralProblem)
  {
    for (const std::string &keys : shapes_of_every_kind())
    {
      SCOPED_TRACE(keys);
      const auto section = section_of(keys);
      EXPECT_TRUE(internal::RowEnvelope(*section->mesh, 4).is_narrow());
      expect_constants_of_general_law(*section);
      expect_general_law(*internal::laws_of(*section));
      for (const unsigned int n_modes : {1, 4})
        expect_general_law(*internal::laws_of(*section)->with_extra_modes(n_modes));
    }
  }

  TEST(SectionFastPaths, AWideEnvelopeGoesToTheSparseSolver)
  {
    // The patches come in an order in which neighbours lie far apart.
    std::string keys = "set Shape = patches\n set Elements = 1\n set Degree = 1\n";
    constexpr int n = 30;
    for (int i = 0; i < n * n; ++i)
    {
      const auto [y, x] = std::div(i * 371 % (n * n), n);
      keys += patch_text(fmt::format("p{}", i), x / 20., (x + 1) / 20., y / 30., (y + 1) / 30.);
    }
    const auto section = section_of(keys);
    ASSERT_FALSE(internal::RowEnvelope(*section->mesh, 4).is_narrow());
    expect_constants_of_general_law(*section);
    expect_general_law(*internal::laws_of(*section));
    internal::ProblemPool pool(internal::laws_of(*section)->strains);
    EXPECT_FALSE(pool.uses_envelope());
    expect_general_step(internal::laws_of(*section)->strains, pool, {});
  }

  TEST(SectionFastPaths, ANonlinearStepInTheEnvelopeIsTheGeneralOne)
  {
    for (const std::string &keys : shapes_of_every_kind())
      for (const std::string enhancement : {"strains", "displacements"})
      {
        SCOPED_TRACE(keys + enhancement);
        const auto section =
          section_of(keys, {"Material m/Model=neo-Hooke", "Section s/Enhancement=" + enhancement});
        for (const auto &laws :
             {internal::laws_of(*section), internal::laws_of(*section)->with_extra_modes(2)})
        {
          internal::ProblemPool pool(laws->strains);
          ASSERT_TRUE(pool.uses_envelope());
          expect_general_step(laws->strains, pool, {});
          expect_general_step(laws->strains, pool, vec(0.1, -0.2, 0.15));
        }
      }
  }

  TEST(SectionFastPaths, ThreadsGetTheSameResponsesFromOneNonlinearLaw)
  {
    const auto section =
      section_of(angle_keys(1), {"Material m/Model=neo-Hooke", "Section s/Elements=2"});
    const auto respond_often = [&](MatrixXd &resultants)
    {
      resultants.resize(15, 40);
      for (unsigned int i = 0; i < resultants.cols(); ++i)
      {
        const internal::SectionLaw &law = internal::laws_of(*section)->at(vec(0.1 * (i % 3), 0, 0));
        std::vector<double> stored(law.n_stored_values());
        resultants.col(i) =
          law.respond(internal::as_vector(Random(i).numbers(15, 0.03)), stored).resultants;
      }
    };
    std::array<MatrixXd, 4> results;
    {
      const std::array threads = {std::jthread(respond_often, std::ref(results[1])),
                                  std::jthread(respond_often, std::ref(results[2])),
                                  std::jthread(respond_often, std::ref(results[3]))};
    }
    respond_often(results[0]);
    for (const MatrixXd &result : results)
      EXPECT_EQ(result, results[0]);
  }

  TEST(SectionFastPaths, ThePointsOfACellOutliveTheirMeshAndAgreeWithItsArea)
  {
    double area = 0;
    const SectionMesh::Cell copy = [&]
    {
      const auto section = section_of(shapes_of_every_kind()[1]);
      area = section->mesh->cells[4].area();
      return section->mesh->cells[4];
    }();
    const std::vector<SectionMesh::Sample> &points = copy.points;
    EXPECT_EQ(points.size(), 16);
    EXPECT_THAT(copy.area(), Within(1e-12, area));
  }

  TEST(SectionFastPaths, SectionsThatAreBuiltTogetherKeepTheirPlacesAndTheirRecords)
  {
    const std::string text =
      section_text("set Shape = rectangle\n set Width = 1\n set Height = 2") +
      "subsection Section t\n set Material = m\n"
      "set Shape = circle\n set Diameter = 1\n set Degree = 2\nend\n";
    EXPECT_THAT(
      message_of<InputError>([&] { job_of(text, {"Section t/Degree=1"}); }),
      AllOf(HasSubstr("Section t/Degree=1"), HasSubstr(": Section t: Degree: the patch")));
    const Job job = job_of(text);
    for (const auto &section : job.model.sections)
    {
      const auto used = std::ranges::find(job.parameters.subsections, "Section " + section->name,
                                          &Subsection::heading);
      const auto degree = std::ranges::find(used->entries, "Degree", &Subsection::Entry::key);
      ASSERT_GE(used->entries.end() - degree, 5);
      EXPECT_EQ(degree[0].value, section->name == "t" ? "2" : "3");
      EXPECT_EQ(degree[1].value, std::to_string(section->mesh->patches[0].bases[0].n_elements()));
      EXPECT_EQ(degree[2].value, "graded");
      EXPECT_EQ(degree[4].value, "strains");
    }
  }
} // namespace Tenon::Testing
