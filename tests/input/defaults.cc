#include <tenon/input/parameter_file.h>

#include "body/beam/beam_types.h"
#include "input/recorded_parameters.h"
#include "run/chosen_meshes.h"
#include "support/frames.h"
#include "support/gmsh_files.h"

#include <fstream>

namespace Tenon::Testing
{
  namespace
  {
    const std::string two_members = straight_run(profile("bar"), 2, 2);

    std::string
    written(const Subsection &parameters)
    {
      std::ostringstream out;
      parameters.write_contents(out);
      return out.str();
    }
  } // namespace

  TEST(Defaults, AMemberThatNamesItsTypeHasEightElementsAndPartialClamps)
  {
    const Model model = job_of(two_members, {"Member m1/Type=beam"}).model;
    EXPECT_EQ(model.members[0].refinement, Refinement::degree_and_elements);
    EXPECT_EQ(model.members[0].formulation, Formulation::classical);
    EXPECT_TRUE(model.members[0].to.link_type().holds_shear());
    EXPECT_EQ(model.members[1].refinement, Refinement::none);
    EXPECT_EQ(model.members[1].n_elements, 8);
    EXPECT_EQ(model.members[1].formulation, Formulation::locking_free);
    EXPECT_FALSE(model.members[1].from.link_type().holds_shear());
  }

  TEST(Defaults, OpenSectionsGetWarpingBeams)
  {
    for (const std::string kind : {"box", "bar", "tube", "I", "channel", "angle"})
      EXPECT_EQ(
        job_of(straight_run(profile(kind), 2)).model.members[0].body_type().restrains_warping(),
        kind == "I" || kind == "channel" || kind == "angle")
        << kind;
  }

  TEST(Defaults, GiveWayToAMembersOwnKeys)
  {
    const Model model =
      job_of(two_members + member_text("third", "A", "B", ""),
             {"Defaults/Section=s", "Defaults/Elements=16", "Defaults/Up=0,1,1",
              "Defaults/Clamping=full", "Defaults/Type=warping beam", "Defaults/Section modes=2",
              "Member m1/Elements=automatic", "Member m1/Type=beam",
              "Member m1/Link B/Clamping=partial", "Member m0/Link A/Trim=0.1"})
        .model;
    EXPECT_EQ(model.members[2].n_elements, 16);
    EXPECT_EQ(internal::n_extra_modes(model.members[2].body_type()), 2);
    EXPECT_EQ(model.members[2].up, vec(0, 1, 1));
    EXPECT_TRUE(model.members[0].from.link_type().holds_warping());
    EXPECT_EQ(model.members[1].refinement, Refinement::degree_and_elements);
    EXPECT_EQ(internal::n_extra_modes(model.members[1].body_type()), 0);
    EXPECT_TRUE(model.members[1].from.link_type().holds_warping());
    EXPECT_FALSE(model.members[1].to.link_type().holds_warping());
  }

  TEST(Defaults, ReachTheRowsOfATableUnlessTheFirstReleaseRecordedIt)
  {
    const TemporaryDirectory directory;
    std::ofstream(directory.path / "members.csv") << "name,from,to\na,A,j1\nb,j1,B\n";
    const std::string table =
      fmt::format("set Members file = {}/members.csv\n", directory.path.string());
    const Member row =
      job_of(two_members + table, {"Defaults/Section=s", "Defaults/Up=0,1,0"}).model.members.at(3);
    EXPECT_EQ(row.up, vec(0, 1, 0));
    EXPECT_EQ(row.formulation, Formulation::classical);

    const Job old = job_of(fmt::format("{}\n{}{}", internal::record_heading, two_members, table),
                           {"Defaults/Section=s"});
    for (const Job &job : {old, job_of(written(old.parameters))})
    {
      EXPECT_EQ(job.model.members.at(3).n_elements, 8);
      EXPECT_FALSE(job.model.members.at(3).to.link_type().holds_shear());
    }
  }

  TEST(Defaults, WhatWasChosenIsRecordedAndGivesTheSameAgain)
  {
    const Solution first(straight_run(profile("I"), 20),
                         {"Joint A/Fixed=all", "Joint B/Force=0,4e3,10"});
    const std::string recorded =
      internal::with_chosen_meshes(written(first.job.parameters), first.results);
    EXPECT_THAT(recorded, AllOf(HasSubstr("= warping beam"), HasSubstr("= diaphragm"),
                                HasSubstr("= classical")));
    const Solution again(recorded);
    EXPECT_EQ(again.job.model.members[0].refinement, Refinement::none);
    expect_same_results(again.results, first.results, 1e-8);
    EXPECT_EQ(again.log.warnings(), first.log.warnings());
  }

  TEST(Defaults, AProgramGetsThemWithOneCall)
  {
    const Overrides loads = {"Joint A/Fixed=all", "Joint B/Moment=100,200,0"};
    const std::string beam = straight_run(profile("channel"), 3);
    Job job = job_of(beam, loads + Overrides{"Defaults/Type=beam"});
    job.model.members[0].make_automatic();
    Log log;
    Simulation simulation(job.model, {}, log, MPI_COMM_SELF);
    simulation.run(*job.analysis);
    expect_same_results(simulation.results(), Solution(beam, loads).results, 1e-12);
  }

  TEST(Defaults, WhatCannotBeChosenIsRefused)
  {
    const auto refusal = [](const Overrides &overrides)
    { return message_of<InputError>([&] { job_of(two_members, overrides); }); };
    EXPECT_THAT(refusal({"Member m0/Type=brick", "Member m0/Elements=automatic"}),
                HasSubstr("Give a number"));
    EXPECT_THAT(refusal({"Defaults/Formulation=classical", "Material steel/Model=neo-Hooke"}),
                HasSubstr("linear materials"));
    EXPECT_THAT(refusal({"Defaults/Elements=0"}),
                AllOf(HasSubstr("Defaults"), HasSubstr("at least 1")));
    EXPECT_THAT(refusal({"Defaults/From=A"}), HasSubstr("unknown key"));
    EXPECT_EQ(job_of(two_members, {"Defaults/Elements=automatic", "Member m0/Type=brick"})
                .model.members[0]
                .n_elements,
              8);
    EXPECT_EQ(
      job_of(two_members, {"Member m0/Formulation=displacement"}).model.members[0].n_elements, 8);
  }
} // namespace Tenon::Testing
