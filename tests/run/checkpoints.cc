#include <tenon/run/run.h>

#include "support/gmsh_files.h"
#include "support/models.h"

#include <boost/serialization/string.hpp>
#include <nlohmann/json.hpp>

#include <fstream>

namespace Tenon::Testing
{
  namespace
  {
    namespace fs = std::filesystem;
    namespace MPI = dealii::Utilities::MPI;

    std::string
    contents_of(const fs::path &file)
    {
      std::ostringstream text;
      text << std::ifstream(file, std::ios::binary).rdbuf();
      return text.str();
    }

    /// An example that is run, stopped and resumed in a directory that all ranks share.
    class Runs
    {
    public:
      Runs(const std::string &stem, Overrides overrides, MPI_Comm ranks = MPI_COMM_SELF)
        : file(fs::path(TENON_PARAMETERS) / (stem + ".prm"))
        , overrides(std::move(overrides))
        , path(MPI::broadcast(ranks, directory.path.string()))
      {
      }

      /// Returns the errors. It is told to stop after this many iterations.
      std::string
      run(const std::string &name,
          const bool resume,
          const int n_iterations = -1,
          MPI_Comm ranks = MPI_COMM_SELF) const
      {
        std::ostringstream out;
        std::ostringstream errors;
        int n_asked = 0;
        run_files(
          {file},
          {.output_directory = path / name,
           .overrides = overrides,
           .resume = resume,
           .is_told_to_stop = [&] { return n_iterations >= 0 && n_asked++ > n_iterations; }},
          ranks, out, errors);
        return errors.str();
      }

      nlohmann::json
      results(const std::string &name) const
      {
        return nlohmann::json::parse(contents_of(path / name / "results.json"));
      }

      fs::path file;
      Overrides overrides;
      TemporaryDirectory directory;
      fs::path path;
    };

    /// Numbers are compared against the largest of their field.
    void
    expect_same_fields(const nlohmann::json &a, const nlohmann::json &b, const std::string &field)
    {
      const nlohmann::json expected = b.flatten();
      const nlohmann::json found = a.flatten();
      double largest = 0;
      for (const auto &[key, value] : expected.items())
        if (key.find(field) != std::string::npos && value.is_number())
          largest = std::max(largest, std::abs(value.get<double>()));

      // Among equal values, round-off decides the time of the extreme.
      for (const auto &[key, value] : expected.items())
        if (key.find(field) != std::string::npos && value.is_number() &&
            key.find("time_of") == std::string::npos)
        {
          EXPECT_NEAR(found.at(key).get<double>(), value.get<double>(), 1e-7 * largest + 1e-10)
            << key;
        }
    }

    /// Stop again and again, and go on with all ranks and with one in turn.
    void
    expect_the_same_end(const std::string &stem, const Overrides &overrides, int n_iterations)
    {
      const Runs runs(stem, overrides, MPI_COMM_WORLD);
      const bool is_first = MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
      int n_stops = 0;
      for (;; ++n_stops, ++n_iterations)
      {
        std::string errors;
        if (n_stops % 2 == 0 || is_first)
          errors = runs.run("parts", true, n_iterations,
                            n_stops % 2 == 0 ? MPI_COMM_WORLD : MPI_COMM_SELF);
        errors = MPI::broadcast(MPI_COMM_WORLD, errors);
        if (errors.empty())
          break;
        ASSERT_THAT(errors, HasSubstr("told to stop"));
      }
      EXPECT_GE(n_stops, 2);
      if (!is_first)
        return;

      ASSERT_EQ(runs.run("whole", false), "");
      const nlohmann::json parts = runs.results("parts");
      const nlohmann::json whole = runs.results("whole");
      for (const char *field : {"converged", "steps", "cuts", "warnings", "negative_pivots"})
        EXPECT_EQ(parts[field], whole[field]) << field;
      EXPECT_EQ(parts["critical_points"].size(), whole["critical_points"].size());
      for (const char *field :
           {"load_factor", "displacement", "rotation", "ion_force", "von_mises"})
        expect_same_fields(parts, whole, field);
      for (const char *table : {"history.csv", "member_forces.csv", "solution.pvd", "modes.pvd"})
        EXPECT_EQ(std::ranges::count(contents_of(runs.path / "parts" / table), '\n'),
                  std::ranges::count(contents_of(runs.path / "whole" / table), '\n'))
          << table;
    }
  } // namespace

  TEST(ParallelCheckpoints, KeepFriction)
  {
    expect_the_same_end("frictional_slider", {}, 14);
  }

  TEST(ParallelCheckpoints, KeepJointsThatSlide)
  {
    expect_the_same_end("telescopic_boom", {"Analysis/Steps=5"}, 10);
  }

  TEST(ParallelCheckpoints, KeepAnArcLengthPathWithItsLimitPoints)
  {
    expect_the_same_end("lee_frame", {"Analysis/Limit points=1", "Section bar/Elements=1"}, 20);
  }

  TEST(ParallelCheckpoints, KeepOneWayPartsPretensionAndTemperature)
  {
    for (const std::string analysis : {"Analysis/Type=static", "Analysis/Type=arc length"})
    {
      expect_the_same_end("footing", {analysis}, 8);
      expect_the_same_end("bimetal_strip",
                          {analysis, "Joint tip/Fixed=uz", "Joint tip/One way=-uz",
                           "Member strip/Pretension=1", "Member strip/Link root/Release=r1",
                           "Member strip/Link root/Stops=r1: -0.03 .. 0.03"},
                          8);
    }
    expect_the_same_end("tapered_portal",
                        {"Member tie/From=B", "Member tie/To=C", "Member tie/Section=shallow",
                         "Member tie/Type=bar", "Member tie/Carries=tension",
                         "Member tie/Pretension=-1e6", "Section shallow/Elements=1",
                         "Section deep/Elements=1"},
                        8);
  }

  TEST(ParallelCheckpoints, KeepAMotion)
  {
    expect_the_same_end("slider_crank", {"Analysis/Duration=0.002", "Analysis/Steps=20"}, 5);
    expect_the_same_end(
      "frictional_slider",
      {"Analysis/Type=dynamic", "Analysis/Duration=1", "Analysis/Steps=30", "Joint block/Mass=2"},
      10);
    expect_the_same_end("roll_up",
                        {"Analysis/Type=dynamic", "Analysis/Duration=1", "Analysis/Steps=40",
                         "Material steel/Density=1", "Analysis/Rayleigh damping=0, 1e-3",
                         "Joint tip/Moment=0, 0, 0.1*t*t"},
                        14);
  }

  TEST(ParallelCheckpoints, KeepMeshesThatWereRefinedOnTheWay)
  {
    expect_the_same_end("roll_up", {}, 20);
  }

  TEST(ParallelCheckpoints, KeepAClampedSolidAndWholeTurns)
  {
    expect_the_same_end("solids/frame_with_solid",
                        {"Solid two/Refinements=0", "Solid two/Link E/Clamping=full",
                         "Member one/Elements=3", "Analysis/Steps=4"},
                        7);
  }

  TEST(ParallelCheckpoints, KeepTetrahedraFromAStepFile)
  {
    expect_the_same_end("solids/bracket",
                        {"Solid bracket/Mesh size=0.05",
                         "Solid bracket/Link lower bolt/Clamping=full", "Analysis/Type=static",
                         "Analysis/Steps=3"},
                        2);
  }

  TEST(ParallelCheckpoints, KeepBricksThatBeamsGuide)
  {
    expect_the_same_end("rigid_frame",
                        {"Section bar/Degree=2", "Section bar/Elements=1", "Member one/Type=brick",
                         "Member two/Type=brick", "Analysis/Steps=4"},
                        5);
  }

  TEST(ParallelCheckpoints, KeepTheImperfectionOfARoundColumn)
  {
    const TemporaryDirectory directory;
    const std::string file = MPI::broadcast(MPI_COMM_WORLD, (directory.path / "round").string());
    std::ofstream(directory.path / "round.prm")
      << section_text("set Shape = circle\n set Diameter = 0.05")
      << cantilever().substr(cantilever().find("subsection Joint"));
    MPI_Barrier(MPI_COMM_WORLD);
    expect_the_same_end(file,
                        {"Joint B/Position=0.48, 0.6, 0.64",
                         "Joint B/Force=-4.8e-4, -6e-4, -6.4e-4", "Analysis/Imperfection=0.01"},
                        14);
  }

  TEST(Checkpoints, KeepNeoHookeBeamsAtLargeStrains)
  {
    expect_the_same_end("prismatic_frame",
                        {"Material rubber/Model=neo-Hooke", "Section bar/Elements=2"}, 12);
  }

  TEST(Checkpoints, DamagedAndForeignOnesAreRefusedAndNothingIsLost)
  {
    Runs runs("frictional_slider", {});
    ASSERT_THAT(runs.run("out", false, 20), HasSubstr("told to stop"));
    const fs::path file = runs.path / "out" / "checkpoint.tenon";
    const std::string intact = contents_of(file);
    const std::string results = contents_of(runs.path / "out" / "results.json");

    std::mt19937 engine(8);
    for (int trial = 0; trial < 20; ++trial)
    {
      std::string bytes = intact;
      const std::size_t place = trial < 2 ? 0 : engine() % bytes.size();
      if (trial % 2 == 0)
        bytes.resize(place);
      else
        bytes[place] ^= 1;
      std::ofstream(file, std::ios::binary) << bytes;
      EXPECT_THAT(runs.run("out", true), AllOf(HasSubstr(file.string()), HasSubstr("damaged")));
    }

    std::ofstream(file, std::ios::binary) << intact;
    for (const auto &[change, message] :
         {std::pair("Material m/Young's modulus=2e7", "Material m / Young's modulus was"),
          std::pair("Member bar/Up=0,1,0", "Member bar / Up was not set"),
          std::pair("Member bar/Link block/Trim=1", "Link block")})
    {
      runs.overrides = {change};
      EXPECT_THAT(runs.run("out", true), AllOf(HasSubstr("another model"), HasSubstr(message)));
    }
    EXPECT_EQ(contents_of(runs.path / "out" / "results.json"), results);

    runs.overrides = {"Material m/young's  modulus=10e6", "Output/Checkpoint interval=0"};
    const fs::path history = runs.path / "out" / "history.csv";
    const std::string rows = contents_of(history);
    fs::resize_file(history, 10);
    EXPECT_THAT(runs.run("out", true), HasSubstr("history.csv\" has been changed"));
    std::ofstream(history, std::ios::binary) << rows;
    EXPECT_EQ(runs.run("out", true), "");
  }

  TEST(Checkpoints, KnowAMeshByItsContentsAndNotItsPath)
  {
    Runs runs("solids/block", {"Solid block/Refinements=0"});
    ASSERT_EQ(runs.run("out", false), "");
    const fs::path mesh = runs.path / "moved.msh";
    fs::copy_file(runs.file.parent_path() / "block.msh", mesh);
    runs.overrides.push_back("Solid block/File=" + mesh.string());
    EXPECT_EQ(runs.run("out", true), "");
    std::ofstream(mesh, std::ios::app) << '\n';
    EXPECT_THAT(runs.run("out", true), HasSubstr("moved.msh\" has changed"));
  }

  /// The stored run was stopped while the slider slipped. Every later version must finish it.
  TEST(Checkpoints, OfFormat1StillResume)
  {
    Runs runs("", {});
    fs::copy(fs::path(TENON_PARAMETERS).parent_path() / "tests/run/format_1", runs.path / "out",
             fs::copy_options::recursive);
    runs.file = runs.path / "out" / "model.prm";
    ASSERT_EQ(runs.run("out", true), "");
    EXPECT_THAT(contents_of(runs.path / "out" / "log.txt"), HasSubstr("Resuming after step 12"));
    EXPECT_THAT(runs.results("out")["joints"]["block"]["displacement"][0].get<double>(),
                Within(1e-3, 0.02));
  }
} // namespace Tenon::Testing
