#include "support/models.h"

namespace Tenon::Testing
{
  using testing::Contains;
  using testing::ElementsAre;
  using testing::IsEmpty;
  using testing::Not;

  namespace
  {
    using Kinds = std::vector<std::string>;

    /// The section "s" is 0.05 wide and 0.1 high, and "round" a circle.
    const std::string steel =
      "subsection Material m\n set Young's modulus = 210e9\n set Poisson's ratio = 0.3\nend\n"
      "subsection Section s\n set Shape = rectangle\n set Width = 0.05\n set Height = 0.1\n"
      " set Elements = 1\n set Material = m\nend\n";
    const Overrides round_section = {"Section round/Shape=circle", "Section round/Diameter=0.1",
                                     "Section round/Material=m"};

    Overrides
    joint(const std::string &name, const Vector3 &position, const std::string &fixed = "none")
    {
      return {fmt::format("Joint {}/Position={}", name, text_of(position)),
              fmt::format("Joint {}/Fixed={}", name, fixed)};
    }

    Overrides
    member(const std::string &name, const std::string &from, const std::string &to)
    {
      return {fmt::format("Member {}/From={}", name, from),
              fmt::format("Member {}/To={}", name, to), fmt::format("Member {}/Section=s", name)};
    }

    const Overrides beam =
      joint("A", {}, "all") + joint("B", vec(4, 0, 0)) + member("beam", "A", "B");

    Overrides
    span_from(const Vector3 &gap)
    {
      return beam + joint("B2", vec(4, 0, 0) + gap) + joint("C", vec(8, 0, 0), "all") +
             member("span", "B2", "C");
    }

    Overrides
    prop_under(const Vector3 &point)
    {
      return joint("P", point) + joint("foot", point - vec(0, 0, 3), "all") +
             member("prop", "foot", "P");
    }

    Overrides
    column(const double x, const double y)
    {
      return joint("A", {}, "all") + joint("B", vec(x, y, 4)) + member("column", "A", "B") +
             Overrides{"Joint B/Force=100, 0, 0", "Analysis/Steps=1"};
    }

    std::vector<Finding>
    findings_of(const Model &model)
    {
      Log log;
      return Simulation(model, {}, log, MPI_COMM_WORLD).results().findings;
    }

    std::vector<Finding>
    findings_of(const Overrides &overrides, const std::string &text = steel)
    {
      return findings_of(job_of(text, overrides).model);
    }

    Kinds
    warned_of(const std::vector<Finding> &findings)
    {
      Kinds kinds;
      for (const Finding &finding : findings)
        if (finding.is_warning)
          kinds.push_back(finding.kind);
      return kinds;
    }

    Kinds
    warned_of(const Overrides &overrides, const std::string &text = steel)
    {
      return warned_of(findings_of(overrides, text));
    }

    /// The message of one kind, or nothing.
    std::string
    told(const std::string &kind, const Overrides &overrides, const std::string &text = steel)
    {
      const std::vector<Finding> findings = findings_of(overrides, text);
      const auto found = std::ranges::find(findings, kind, &Finding::kind);
      return found != findings.end() ? found->message : "";
    }

    /// Joints on a jittered grid, with members to their neighbours.
    Model
    random_frame(Random &random)
    {
      Model model = job_of(steel, round_section).model;
      constexpr unsigned int n = 3;
      const Rotation turn(3 * random.vector());
      const Vector3 shift = 1e6 * random.vector();
      for (unsigned int j = 0; j < n * n * n; ++j)
      {
        const std::array<unsigned int, 3> index = {j % n, j / n % n, j / n / n};
        const Vector3 place = 3 * vec(index[0], index[1], index[2]) + 0.4 * random.vector();
        model.joints.push_back({fmt::format("j{}", j), shift + turn(place)});
        for (unsigned int d = 0, stride = 1; d < 3; ++d, stride *= n)
          if (index[d] > 0)
            model.members.push_back(
              {fmt::format("m{}", model.members.size()), {j - stride}, {j}, model.sections[1]});
      }
      return model;
    }
  } // namespace

  TEST(ParallelModelCheck, JointsAtOnePlaceNeedSomethingToJoinThem)
  {
    for (const double gap : {0., 1e-4, -1e-4, 2e-3})
    {
      const Overrides model = span_from(vec(gap, gap / 2, 0));
      EXPECT_THAT(warned_of(model), ElementsAre("coincident joints")) << gap;
      EXPECT_THAT(told("coincident joints", model), HasSubstr("\"B\" and \"B2\""));
    }
    EXPECT_THAT(warned_of(span_from(vec(0.1, 0, 0))), IsEmpty());

    const Overrides tie = {"Tie t/From=B", "Tie t/To=B2"};
    for (const Overrides &join :
         {tie, tie + Overrides{"Tie t/Release=r2"}, Overrides{"Member beam/Link B2/At=1"},
          Overrides{"Member beam/Link B2/At=1", "Member beam/Link B2/Release=r1"},
          Overrides{"Joint B/Fixed=all", "Joint B2/Fixed=all"},
          joint("M", vec(4, 2, 0)) +
            Overrides{"Tie a/From=M", "Tie a/To=B", "Tie b/From=M", "Tie b/To=B2"}})
      EXPECT_THAT(warned_of(span_from({}) + join), IsEmpty()) << join[0];

    const Overrides rods = {"Tie a/From=M", "Tie a/To=B",  "Tie a/Type=distance",
                            "Tie b/From=M", "Tie b/To=B2", "Tie b/Type=distance"};
    EXPECT_THAT(warned_of(span_from({}) + joint("M", vec(4, 2, 0), "all") + rods),
                ElementsAre("coincident joints"));
  }

  TEST(ParallelModelCheck, AJointOnAMemberIsToldItsLink)
  {
    const Overrides propped = beam + prop_under(vec(3, 0, 0));
    EXPECT_THAT(told("joints on members", propped),
                AllOf(HasSubstr("\"P\" on \"beam\""), HasSubstr("\"Link P\" with \"At = 0.75\"")));
    EXPECT_THAT(findings_of(propped + Overrides{"Member beam/Link P/At=0.75"}), IsEmpty());
    EXPECT_THAT(warned_of(beam + joint("S", vec(1, 0, 0), "all")),
                ElementsAre("joints on members"));

    // At is measured on what the trims leave, and along an arc.
    EXPECT_THAT(told("joints on members", propped + Overrides{"Member beam/Link A/Trim=2"}),
                HasSubstr("At = 0.5\""));
    EXPECT_THAT(told("joints on members", propped + Overrides{"Member beam/Link A/Offset=0,0,0.3",
                                                              "Member beam/Link B/Offset=0,0,0.3"}),
                HasSubstr("At = 0.75\""));
    const Overrides arc = beam + Overrides{"Member beam/Through=2, 2, 0"};
    const Vector3 on_arc = vec(2 - 2 * std::cos(0.3 * pi), 2 * std::sin(0.3 * pi), 0);
    EXPECT_THAT(told("joints on members", arc + prop_under(on_arc)), HasSubstr("At = 0.3\""));
    EXPECT_THAT(warned_of(arc + prop_under(vec(2, 0, 0))), IsEmpty());

    const Overrides loaded = beam + joint("L", vec(1, 0, 0)) + Overrides{"Joint L/Force=0, 0, 1"};
    EXPECT_THAT(warned_of(loaded), ElementsAre("joints on members"));
    EXPECT_THAT(message_of<AnalysisError>([&] { Solution(steel, loaded, MPI_COMM_WORLD); }),
                AllOf(HasSubstr("Link"), Not(HasSubstr("support"))));
    EXPECT_THAT(warned_of(beam + joint("S", vec(1, 1, 0), "all")), ElementsAre("loose joints"));
  }

  TEST(ParallelModelCheck, MembersGivenTwiceOverlap)
  {
    const Overrides halves =
      joint("M", vec(2, 0, 0)) + member("a", "A", "M") + member("b", "M", "B");
    const Overrides arc = {"Member beam/Through=2, 1, 0"};
    for (const Overrides &again :
         {member("again", "A", "B"), member("again", "B", "A"), halves,
          halves + Overrides{"Member beam/Link M/At=0.5"},
          member("again", "B", "A") + arc + Overrides{"Member again/Through=2, 1, 0"}})
      EXPECT_THAT(warned_of(beam + again), Contains("overlapping members")) << again[0];
    EXPECT_THAT(told("overlapping members", beam + halves), testing::StartsWith("2 pairs"));

    for (const Overrides &beside :
         {member("other", "A", "B") + arc,
          member("other", "A", "B") +
            Overrides{"Member other/Link A/Offset=0,0.06,0", "Member other/Link B/Offset=0,0.06,0"},
          joint("C", vec(4, 0.1, 0)) + member("other", "A", "C")})
      EXPECT_THAT(findings_of(beam + beside), IsEmpty()) << beside[0];
  }

  TEST(ParallelModelCheck, CrossingsAndPiecesAreOnlyNoted)
  {
    const Overrides crossed = beam + joint("C", vec(1, -2, 0), "all") + joint("D", vec(1, 2, 0)) +
                              member("across", "C", "D");
    const std::vector<Finding> findings = findings_of(crossed);
    ASSERT_EQ(findings.size(), 2U);
    EXPECT_THAT(warned_of(findings), IsEmpty());
    EXPECT_EQ(findings[0].kind, "crossing members");
    EXPECT_THAT(findings[0].places.at(0).position, Near(vec(1, 0, 0), 1e-12));
    EXPECT_EQ(findings[1].kind, "separate pieces");
    EXPECT_EQ(findings[1].count, 2U);
    EXPECT_THAT(
      findings_of(crossed + Overrides{"Member beam/Through=2, 2, 0"})[0].places.at(0).position,
      Near(vec(1, std::sqrt(3.), 0), 1e-6));
    EXPECT_THAT(findings_of(crossed + joint("X", vec(1, 0, 0)) +
                            Overrides{"Member beam/Link X/At=0.25", "Member across/Link X/At=0.5"}),
                IsEmpty());
  }

  TEST(ParallelModelCheck, ShortPiecesInLineAreOneMember)
  {
    // Two long members, and between them pieces far shorter than the section is deep.
    Overrides pieces = beam;
    for (unsigned int i = 1; i <= 20; ++i)
      pieces = pieces + joint(fmt::format("B{}", i), vec(4 + (i < 20 ? 0.003 * i : 4), 0, 0)) +
               member(fmt::format("p{}", i), i == 1 ? "B" : fmt::format("B{}", i - 1),
                      fmt::format("B{}", i));
    EXPECT_THAT(findings_of(pieces), IsEmpty());
    EXPECT_THAT(
      told("deep sections", beam + joint("C", vec(4, 0.05, 0)) + member("stub", "B", "C")),
      HasSubstr("\"stub\" is 0.05 long and 0.1 deep"));
    EXPECT_THAT(
      told("deep sections", pieces + Overrides{"Section s/Width=50", "Section s/Height=100"}),
      AllOf(testing::StartsWith("21 members"), HasSubstr("and 16 more"), HasSubstr("units")));
  }

  TEST(ParallelModelCheck, SolidsLieAtTheirJoints)
  {
    const std::string frame = example("solids/frame_with_solid");
    const Overrides coarse = {"Solid two/Refinements=0", "Solid two/Degree=1"};
    const auto placed = [&](const double scale, const Vector3 &shift)
    {
      return coarse + joint("D", shift, "all") + joint("C", shift + scale * vec(1.025, 0, 0)) +
             joint("E", shift + scale * vec(1.025, 1, 0), "all") +
             Overrides{"Member one/Link C/Trim=0"};
    };
    EXPECT_THAT(findings_of(placed(1, {}), frame), IsEmpty());
    EXPECT_THAT(told("scaled solids", placed(1e-3, {}), frame),
                AllOf(HasSubstr("1000 times smaller"), HasSubstr("units")));
    EXPECT_THAT(told("scaled solids", placed(1e3, {}), frame), HasSubstr("1000 times larger"));
    EXPECT_THAT(warned_of(placed(1, vec(0, 0, 5)), frame), ElementsAre("distant solids"));
  }

  TEST(ParallelModelCheck, WhatIsMeantIsPassedOver)
  {
    const Overrides slips =
      span_from({}) + prop_under(vec(3, 0, 0)) + joint("S", vec(6, 0, 0), "uz");
    const auto meant = [&](const std::string &text) { return slips + Overrides{"Meant=" + text}; };
    EXPECT_THAT(warned_of(meant("Coincident Joints")), ElementsAre("joints on members"));
    EXPECT_THAT(warned_of(meant("coincident joints: B2; joints on members: P, span")), IsEmpty());
    EXPECT_THAT(warned_of(meant("coincident joints: A; joints on members")),
                ElementsAre("coincident joints"));
    EXPECT_THAT(told("joints on members", meant("joints on members: P")),
                AllOf(HasSubstr("\"S\""), Not(HasSubstr("\"P\""))));

    const auto refusal = [&](const std::string &text)
    { return message_of<InputError>([&] { job_of(steel, meant(text)); }); };
    EXPECT_THAT(refusal("coincidnet joints"), HasSubstr("Did you mean \"coincident joints\""));
    EXPECT_THAT(refusal("loose joints: nobody"), HasSubstr("is named \"nobody\""));
    EXPECT_THAT(refusal("loose joints:"), HasSubstr("no name follows"));
  }

  TEST(ModelCheck, FindsASlipPlantedInARandomFrame)
  {
    for (unsigned int seed = 0; seed < 6; ++seed)
    {
      Random random(seed);
      const Model sound = random_frame(random);
      EXPECT_THAT(findings_of(sound), IsEmpty()) << seed;
      const auto m = static_cast<unsigned int>(std::abs(random()) * 50);
      const Member &picked = sound.members[m];
      const unsigned int added = sound.joints.size();
      const Vector3 start = sound.joints[picked.from.joint].position;
      const Vector3 end = sound.joints[picked.to.joint].position;

      Model split = sound;
      split.joints.push_back({"new", end + 1e-3 * random.vector()});
      split.members[m].to.joint = added;
      Model touched = sound;
      touched.joints.push_back({"new", start + (0.5 + 0.4 * random()) * (end - start)});
      Model doubled = sound;
      doubled.members.push_back({"new", picked.to, picked.from, picked.section});
      using Indices = std::vector<unsigned int>;
      for (const auto &[model, kind, joints, parts] :
           {std::tuple(&split, "coincident joints", Indices{picked.to.joint, added}, Indices{}),
            std::tuple(&touched, "joints on members", Indices{added}, Indices{m}),
            std::tuple(&doubled, "overlapping members", Indices{}, Indices{m, 54})})
      {
        const std::vector<Finding> findings = findings_of(*model);
        ASSERT_EQ(findings.size(), 1U) << seed << kind;
        EXPECT_EQ(findings[0].kind, kind);
        EXPECT_EQ(findings[0].count, 1U);
        EXPECT_EQ(findings[0].places.at(0).joints, joints);
        EXPECT_EQ(findings[0].places.at(0).parts, parts);
      }
    }
  }

  TEST(ModelCheck, ANearlyVerticalColumnSwaysLikeAVerticalOne)
  {
    const auto sway = [](const Overrides &model)
    { return Solution(steel, model).joint("B").displacement[0]; };
    const double strong = 100 * 64 / (3 * 210e9 * 0.05 * 1e-3 / 12);
    for (const Overrides &model : {column(0, 1e-5), column(0.02, 0), column(0.02, -0.02),
                                   column(0, 0) + Overrides{"Member column/Through=0, 4/200, 2"}})
    {
      EXPECT_THAT(sway(model), Within(3e-3, strong));
      EXPECT_THAT(findings_of(model), IsEmpty());
    }
    EXPECT_THAT(sway(column(0, 1e-5) + Overrides{"Vertical tolerance=1e-6"}),
                Within(3e-3, 4 * strong));
  }

  TEST(ModelCheck, AGuessedDirectionIsWarnedOfWhereItMatters)
  {
    const Overrides round = round_section + Overrides{"Member column/Section=round"};
    const Overrides hinge = {"Member column/Link A/Release=r1"};
    for (const Overrides &model :
         {column(0, 0.1), column(0.2, 0.2), column(0, 0.1) + round + hinge})
      EXPECT_THAT(warned_of(model), ElementsAre("leaning members"));
    for (const Overrides &model :
         {column(0, 1), column(0.1, 0) + hinge, column(-0.1, 0), column(0, 0.1) + round,
          column(0, 0.1) + Overrides{"Member column/Up=1, 0, 0"},
          column(0, 0.1) + Overrides{"Section s/Width=0.1"}})
      EXPECT_THAT(warned_of(model), IsEmpty()) << model.back();
  }

  TEST(ParallelModelCheck, AMechanismNamesTheFramesThatTopple)
  {
    Overrides hall;
    for (const unsigned int f : {1, 2})
    {
      const auto name = [f](const std::string &stem) { return fmt::format("{}{}", stem, f); };
      hall = hall + joint(name("a"), vec(0, 5 * f, 0), "ux, uy, uz") +
             joint(name("b"), vec(0, 5 * f, 3)) + joint(name("c"), vec(6, 5 * f, 3)) +
             joint(name("d"), vec(6, 5 * f, 0), "ux, uy, uz") +
             member(name("left"), name("a"), name("b")) +
             member(name("top"), name("b"), name("c")) +
             member(name("right"), name("d"), name("c"));
    }
    for (const std::string side : {"b", "c"})
    {
      hall = hall + member(side, side + "1", side + "2");
      for (const unsigned int f : {1, 2})
        hall.push_back(fmt::format("Member {0}/Link {0}{1}/Release=r1, r2, r3", side, f));
    }

    const Job job = job_of(steel, hall);
    Log log;
    const Simulation simulation(job.model, {}, log, MPI_COMM_WORLD);
    EXPECT_THAT(message_of<AnalysisError>([&] { simulation.check_supports(); }),
                AllOf(HasSubstr("mechanism: member \"left1\", member \"top1\""),
                      HasSubstr("along (1, 0, 0) through (0, 5, 0)"), HasSubstr("member \"top2\""),
                      HasSubstr("one of 3 free motions")));

    // The frames turn about their feet, and the purlins go along without spinning.
    const FreeMotion motion = simulation.results().mechanism.value();
    const double sway = motion.joints[1].displacement[1];
    ASSERT_NE(sway, 0);
    for (unsigned int j = 0; j < 8; ++j)
      EXPECT_THAT(motion.joints[j].displacement / sway,
                  Near(vec(0, job.model.joints[j].position[2] / 3, 0), 1e-8));
    for (const unsigned int purlin : {6, 7})
    {
      EXPECT_THAT(motion.parts[purlin].displacement / sway, Near(vec(0, 1, 0), 1e-8));
      EXPECT_THAT(motion.parts[purlin].rotation / sway, Near(Vector3(), 1e-8));
    }
  }

  TEST(ParallelModelCheck, AModulusInTheWrongUnitIsTold)
  {
    const auto all_said = [](const Overrides &overrides)
    {
      const Job job = job_of(steel, beam + overrides);
      Log log;
      Simulation simulation(job.model, {}, log, MPI_COMM_WORLD);
      const std::string error = message_of<AnalysisError>([&] { simulation.run(*job.analysis); });
      return std::pair(fmt::format("{}", fmt::join(log.warnings(), "\n")), error);
    };
    const Overrides megapascals = {"Material m/Young's modulus=210e3"};
    const auto says_units = HasSubstr("check the units");

    // P L^2 / 3 E I is 61.
    EXPECT_THAT(all_said(megapascals + Overrides{"Joint B/Force=0, 0, -10"}).first, says_units);
    EXPECT_THAT(all_said(megapascals + Overrides{"Joint B/Force=0, 0, -10*t^2"}).first, says_units);
    // The automatic mesh follows a crushed column far, which takes several ranks long.
    Overrides crushed = megapascals + Overrides{"Joint B/Force=-1e5, 0, 0"};
    if (dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
      crushed.emplace_back("Member beam/Elements=4");
    EXPECT_THAT(all_said(crushed).second, says_units);
    for (const Overrides &sound : {Overrides{"Joint B/Moment=0, 4*pi*875e3/4, 0"},
                                   Overrides{"Joint A/Rotation=0, 0, 12*pi"}})
      EXPECT_THAT(all_said(sound).first, Not(HasSubstr("units")));
  }

  TEST(ModelCheck, AnEndlessRotationIsRefused)
  {
    for (const Overrides &turn :
         {Overrides{"Joint A/Rotation=0, 1e7, 0"},
          Overrides{"Member beam/Link A/Release=r3", "Member beam/Link A/Motion=r3: -1e7"}})
      EXPECT_THAT(message_of<InputError>([&] { job_of(steel, beam + turn); }),
                  HasSubstr("1e+07 radians"));
  }
} // namespace Tenon::Testing
