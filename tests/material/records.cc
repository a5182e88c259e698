#include <tenon/base/parameter_set.h>
#include <tenon/body/dof_handler_body.h>

#include "material/turned_material.h"
#include "support/models.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>

#include <numeric>

namespace Tenon::Testing::Records
{
  using Strain = dealii::SymmetricTensor<2, 3>;

  /// S = 100 E. Away from rest, only evaluate() answers. Its history sums the strain along its
  /// fibres.
  class RecordMaterial : public Material
  {
  public:
    RecordMaterial(const unsigned int n_history, const bool linear)
      : n_history(n_history)
      , linear(linear)
    {
    }

    Response
    respond(const Strain &strain) const override
    {
      if (strain.norm() > 0)
        throw Error("respond() was asked for a deformed state");
      return {{}, 100. * dealii::identity_tensor<3>()};
    }

    void
    evaluate(const Input &input, Output &output) const override
    {
      output.response = {100. * input.green_strain, 100. * dealii::identity_tensor<3>()};
      if (n_history > 0)
        output.history[0] = input.history[0] + input.green_strain[0][0];
    }

    unsigned int
    n_history_variables() const override
    {
      return n_history;
    }

    bool
    is_linear() const override
    {
      return linear;
    }

  private:
    unsigned int n_history;
    bool linear;
  };

  std::shared_ptr<const Section>
  square_of(const Filling &filling)
  {
    return std::make_shared<Section>(
      "s", *make_plugin<Shape>("rectangle", {{"Width", "1"}, {"Height", "1"}}), Fillings{filling},
      Section::Settings{.degree = 2, .n_elements = 1});
  }

  struct UnitCube
  {
    UnitCube()
      : mesh(MPI_COMM_WORLD)
      , fe(dealii::FE_Q<3>(1), 3)
      , dof_handler(mesh)
    {
      dealii::GridGenerator::hyper_cube(mesh);
      dof_handler.distribute_dofs(fe);
      constraints.close();
    }

    dealii::parallel::distributed::Triangulation<3> mesh;
    dealii::FESystem<3> fe;
    dealii::DoFHandler<3> dof_handler;
    dealii::AffineConstraints<double> constraints;
  };

  /// Stretch a unit cube of one cell by 10 % along x, and check its force and its stress.
  void
  expect_uniaxial_response(const Body &body)
  {
    ASSERT_EQ(body.n_cells(), 1);
    const std::vector<DofIndex> dofs = body.cell_dofs(0);
    std::vector<double> u(dofs.size());
    for (const Body::LinearFields &field : body.linear_fields(0))
      u[field.places[0]] = 0.1 * field.in_position[0];
    std::vector<double> variables(body.n_cell_variables(0));
    body.predict_variables(0, u, std::vector<double>(u.size()), variables);
    Body::CopyData copy{dealii::FullMatrix<double>(u.size()), dealii::Vector<double>(u.size())};
    std::any scratch;
    body.assemble_cell(0, u, variables, scratch, copy);

    // The Cauchy stress and the force are both the stretch times S.
    const double stress = 1.1 * 100 * (1.1 * 1.1 - 1) / 2;
    EXPECT_THAT(std::inner_product(u.begin(), u.end(), copy.internal_force.begin(), 0.),
                Within(1e-9, 0.1 * stress));
    const auto value_of = [&](const DofIndex dof)
    { return u[std::ranges::find(dofs, dof) - dofs.begin()]; };
    EXPECT_THAT(body.largest_stress(value_of).von_mises, Within(1e-6, stress));
  }

  TEST(MaterialRecords, MembersCallEvaluate)
  {
    const auto material = std::make_shared<RecordMaterial>(0, false);
    for (const Fibres &fibres : {Fibres{.direction = vec(1, 2, 3)}, Fibres{.winding_angle = 0.5}})
      for (const char *type : {"beam", "warping beam", "brick"})
        expect_uniaxial_response(*make_plugin<BodyType>(type, {})->create(
          {Axis({.start = {}, .end = vec(1, 0, 0)}), square_of({material, "", fibres}), 2, 1},
          MPI_COMM_SELF));
  }

  TEST(MaterialRecords, SolidsCallEvaluate)
  {
    const UnitCube cube;
    expect_uniaxial_response(DoFHandlerBody(cube.dof_handler, cube.constraints,
                                            std::make_shared<RecordMaterial>(0, false)));
  }

  TEST(MaterialRecords, ATurnedMaterialForwardsItsHistory)
  {
    for (const bool linear : {false, true})
    {
      const auto material = internal::turned(std::make_shared<RecordMaterial>(1, linear),
                                             Fibres{.direction = vec(3, 0, 4)}.axes());
      ASSERT_EQ(material->n_history_variables(), 1);
      const Strain strain({0.1, 0.2, 0.3, 0.04, 0.05, 0.06});
      const std::array<double, 1> before = {2};
      std::array<double, 1> after = before;
      Material::Output output{.history = after};
      material->evaluate({strain, before}, output);
      EXPECT_NEAR(after[0], 2 + 0.36 * 0.1 + 0.64 * 0.3 + 2 * 0.48 * 0.05, 1e-14);
      EXPECT_LT((output.response.stress - 100. * strain).norm(), 1e-12);
    }
  }
} // namespace Tenon::Testing::Records
