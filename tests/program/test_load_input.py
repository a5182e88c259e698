"""Load cases in parameter files and tables, and what is said of wrong ones."""

from beams import subsection
from cases import BEAM_FACTORS, combinations, midspan, roof_beam
from running import STEEL, ProgramTest

LOADS = "set Loads file = loads.csv\n"
HEADER = "case,joint,member,at,force z\n"


class LoadInput(ProgramTest):
    def run_with(self, text, *arguments, status=0, **tables):
        (self.folder / "model.prm").write_text(text)
        for name, table in tables.items():
            (self.folder / f"{name}.csv").write_text(table)
        return self.tenon("model.prm", "--output=out", *arguments, status=status)

    def test_wrong_combinations_are_refused_with_place_and_cause(self):
        line = roof_beam().count("\n") + 2
        for factors, cause in (
            ("dead: 1, snwo: 1.5", 'no load case "snwo". Choose from: dead, snow, wind.'),
            ("dead: 1,35", "the decimal mark is a point"),
            ("dead 1.35", 'as in "dead: 1.35"'),
            ("dead: 1, dead: 2", "listed twice"),
            ("dead: much", "much"),
        ):
            text = roof_beam() + subsection("Combination ULS", f"Factors = {factors}")
            errors = self.run_with(text, status=2).stderr
            self.assertIn(f"model.prm:{line}", errors)
            self.assertIn(cause, errors)
        for keys, cause in (
            (["Output/Detailed combinations=sno"], 'no combination "sno"'),
            (["Analysis/Type=buckling", "Analysis/Constant cases=ded"], 'no load case "ded"'),
            (["Combination empty/Factors="], "Factors"),
        ):
            arguments = [f"--set={key}" for key in keys]
            self.assertIn(cause, self.run_with(roof_beam(), *arguments, status=2).stderr)

    def test_wrong_rows_of_loads_are_refused_with_their_line(self):
        for row, cause in (
            ("ice,,rof,0.5,-1", 'Did you mean "roof"'),
            ("ice,roof A,roof,,-1", "names both"),
            ("ice,,,,-1", "no joint and no member"),
            ("ice,,roof,1.5,-1", "at most 1"),
            ("ice,roof A,,0.5,-1", "at"),
        ):
            table = f"{HEADER}ice,,roof,0.25,-2\n{row}\n"
            errors = self.run_with(LOADS + roof_beam(), status=2, loads=table).stderr
            self.assertIn("loads.csv:3", errors)
            self.assertIn(cause, errors)

    def test_a_case_that_no_combination_has_is_warned_of(self):
        self.run_with(roof_beam() + combinations({"down": BEAM_FACTORS["down"]}))
        (warning,) = self.results("out")["warnings"]
        self.assertIn('no combination has the load case, so it has no effect: "wind"', warning)

    def test_constant_cases_without_a_combination_are_warned_of(self):
        keys = "--set=Analysis/Type=buckling", "--set=Analysis/Constant cases=dead"
        self.assertIn(
            "unless a Combination", self.run_with(roof_beam(), *keys, "--validate").stdout
        )

    def test_a_load_of_the_table_can_be_set_and_the_record_runs_again(self):
        text = LOADS + roof_beam() + combinations({"one": {"dead": 1, "ice": 2}})
        table = f"{HEADER}ice,,roof,0.25,-2\nice,roof A,,,-7\n"
        self.run_with(text, "--set=Member roof/Load ice/Force=0,0,-400", loads=table)
        self.tenon("out/parameters.prm", "--output=again")
        for directory in ("out", "again"):
            joint = self.results(directory)["combinations"]["one"]["joints"]["roof A"]
            expected = midspan({"dead": 1})[2] + 2 * (0.75 * 400 + 7)
            self.assertAlmostEqual(joint["reaction_force"][2], expected, places=5)

    def test_setting_a_load_by_a_misspelt_name_is_warned_of(self):
        table = f"{HEADER}frost,,roof,0.25,-2\n"
        for name, meant in (("Wind", "wind"), ("frots", "frost"), ("crane", None), ("wind", None)):
            with self.subTest(name):
                key = f"--set=Member roof/Load {name}/Force=0,0,-400"
                log = self.run_with(LOADS + roof_beam(), key, "--validate", loads=table).stdout
                if meant:
                    self.assertIn(f'adds a load, and the load "{meant}" acts as before', log)
                else:
                    self.assertNotIn("adds a load", log)

    def test_tables_have_columns_for_the_keys_of_frames(self):
        """Setting a key turns the rows into the subsections that parameters.prm then records."""
        text = "set Joints file = joints.csv\nset Members file = members.csv\n" + LOADS + STEEL
        self.run_with(
            text.replace("0.3\n", "0.3\nset Thermal expansion = 1e-5\n"),
            "--set=Member m/Load sun/Start=0",
            "--set=Joint B/Force=0,0,-1",
            joints="name,x,y,z,fixed,one way,support axes\nA,0,0,0,all\n"
            'B,3,0,0,uz,+uz,"0,1,0;-1,0,0"',
            members="name,from,to,section,end section,pretension,foundation stiffness,"
            "foundation one way\nm,A,B,bar,bar,500,uz: 2e3,+uz\n",
            loads="case,member,temperature [K],temperature gradient 2\nsun,m,20,-5\n",
        )
        record = " ".join((self.folder / "out/parameters.prm").read_text().split())
        for entry in (
            "One way = +uz set Support axes = 0, 1, 0; -1, 0, 0",
            "End section = bar set Pretension = 500",
            "Foundation set Stiffness = uz: 2000 set One way = +uz",
            "Temperature = 20 set Temperature gradient = 0, -5",
        ):
            self.assertIn(entry, record)
