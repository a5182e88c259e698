// A plugin of each kind that the tutorial does not show, from the public headers alone.

#include <tenon/tenon.h>

#include <fstream>

namespace Tenon::Testing
{
  class Square : public Shape
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Side", side, "The length of a side.").required().above(0);
    }

    std::vector<Patch>
    patches() const override
    {
      return {{"square", NurbsPatch::bilinear({{{0, 0}, {side, 0}, {0, side}, {side, side}}})}};
    }

  private:
    double side = 0;
  };

  class OneElement : public BodyType
  {
  public:
    std::unique_ptr<MemberBody>
    create(const MemberGeometry &geometry, MPI_Comm communicator) const override
    {
      MemberGeometry coarse = geometry;
      coarse.n_elements = 1;
      return make_plugin<BodyType>("beam")->create(coarse, communicator);
    }
  };

  class Welded : public LinkType
  {
  public:
    std::unique_ptr<LinkConstraint>
    create(const LinkGeometry &geometry) const override
    {
      return make_plugin<LinkType>("full")->create(geometry);
    }
  };

  class Doubling : public Analysis
  {
  public:
    void
    run(Path &path) const override
    {
      for (const double load_factor : {0.25, 0.5, 1.})
      {
        path.advance_to(load_factor);
        path.report_step();
      }
    }
  };

  class Modest : public LinearSolver
  {
  public:
    Inertia
    factorize(const MatrixSum &matrix, const bool symmetric) override
    {
      mumps->factorize(matrix, symmetric);
      return {};
    }

    void
    solve(Epetra_Vector &vector, const bool transposed) override
    {
      mumps->solve(vector, transposed);
    }

  private:
    std::shared_ptr<LinearSolver> mumps = make_plugin<LinearSolver>("MUMPS");
  };

  class LoadFactors : public Postprocessor
  {
  public:
    void
    start(const Simulation &simulation, const std::filesystem::path &directory) override
    {
      if (dealii::Utilities::MPI::this_mpi_process(simulation.communicator()) > 0)
        return;
      file.open(directory / "load_factors.txt");
      if (!file)
        throw Error("Cannot list the load factors.");
    }

    void
    write_step(const Simulation &simulation) override
    {
      file << simulation.results().load_factor << std::endl;
    }

  private:
    std::ofstream file;
  };

  TENON_REGISTER_PLUGIN(Shape, Square, "square", "A square.");
  TENON_REGISTER_PLUGIN(BodyType, OneElement, "one element", "A beam of one element.");
  TENON_REGISTER_PLUGIN(LinkType, Welded, "welded", "A full clamp.");
  TENON_REGISTER_PLUGIN(Analysis, Doubling, "doubling", "Doubles the load factor.");
  TENON_REGISTER_PLUGIN(LinearSolver, Modest, "modest", "Tells nothing of the pivots.");
  TENON_REGISTER_PLUGIN(Postprocessor, LoadFactors, "load factors", "Lists the load factors.");
} // namespace Tenon::Testing
