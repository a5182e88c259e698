// A frame without a parameter file: the right-angle frame of parameters/prismatic_frame.prm.

#include <tenon/tenon.h>

#include <iostream>
#include <numbers>

int
main(int argc, char **argv)
{
  using namespace Tenon;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  // Plugins take their own keys as in a file. A material's density is a member.
  const auto rubber = make_plugin<Material>(
    "St. Venant-Kirchhoff", {{"Young's modulus", "1.2e8"}, {"Poisson's ratio", "0.3"}});
  const auto shape = make_plugin<Shape>("rectangle", {{"Width", "0.05"}, {"Height", "0.1"}});
  const auto bar = std::make_shared<Section>("bar", *shape, Fillings{{rubber}},
                                             Section::Settings{.degree = 1, .n_elements = 10});
  const auto slider = make_plugin<LinkType>("partial", {{"Release", "u3"}});

  // Links name their joints by index.
  constexpr std::array<bool, 6> all = {true, true, true, true, true, true};
  Model model;
  model.sections = {bar};
  model.joints = {{.name = "D", .position = {}, .fixed = all},
                  {.name = "C", .position = Vector3({1.025, 0., 0.})},
                  {.name = "E",
                   .position = Vector3({1.025, 1., 0.}),
                   .fixed = all,
                   .rotation = Vector3({0., std::numbers::pi, 0.})}};
  model.members = {{.name = "one",
                    .from = {0},
                    .to = {.joint = 1, .trim = 0.025},
                    .section = bar,
                    .n_elements = 10},
                   {.name = "two",
                    .from = {.joint = 1, .type = slider, .trim = 0.2},
                    .to = {2},
                    .section = bar,
                    .n_elements = 10}};

  Log log;
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    log.attach(std::cout);
  try
  {
    Simulation simulation(model, {}, log, MPI_COMM_WORLD);
    simulation.run(*make_plugin<Analysis>("static", {{"Steps", "4"}}));
    log.print("Moment at E: " + std::to_string(simulation.results().joints[2].reaction_moment[1]));
  }
  catch (const Error &error)
  {
    log.print(error.what());
    return static_cast<int>(error.status);
  }
}
