"""The examples in the manual run, and print what it says they do."""

import math
import re
import shlex
import shutil

from running import ELASTICA, FRAME, PARAMETERS, ProgramTest

ROOT = PARAMETERS.parent
MATERIALS = "".join(
    f"subsection Material {name}\nset Young's modulus = {modulus}\nset Poisson's ratio = 0.3\nend\n"
    for name, modulus in (("steel", 2e11), ("foam", 1e8))
)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


def changed_cantilever(example):
    """The manual's cantilever, with these subsections in place of those of the same name."""
    text = blocks("doc/models.md", "prm")[0]
    for heading in re.findall(r"^subsection .*", example, re.M):
        text = re.sub(rf"^{heading}\n.*?^end\n", "", text, flags=re.M | re.S)
    return text + example


def tip(results):
    return results["joints"]["B"]


def sag(results):
    """In millimetres."""
    return -1e3 * tip(results)["displacement"][2]


class Manual(ProgramTest):
    def solve(self, text):
        (self.folder / "model.prm").write_text(text)
        self.tenon("model.prm", "--output", "out")
        return self.results("out")

    def assert_prints(self, page, printed):
        expected = [line for block in blocks(page, "text") for line in block.splitlines()]
        self.assertTrue(expected)
        for line in expected:
            self.assertIn(line, printed)

    def assert_states(self, page, *claims):
        """Solve each example. Its claim puts the results into words, which must follow it."""
        examples = blocks(page, "prm")
        passages = re.split(r"^```prm\n.*?^```", (ROOT / page).read_text(), flags=re.M | re.S)[1:]
        for example, passage, claim in zip(examples, passages, claims, strict=True):
            with self.subTest(example):
                results = self.solve(changed_cantilever(example))
                self.assertEqual(results["warnings"], [])
                if claim:
                    self.assertIn(claim(results), " ".join(passage.split()))

    def test_every_page_with_input_is_tested_here(self):
        counts = {
            page.stem: n
            for page in (ROOT / "doc").glob("*.md")
            if (n := len(blocks(page, "(?:prm|csv)")))
        }
        tested = {"analyses": 6, "first_model": 3, "joints": 9, "models": 9, "results": 1}
        tested |= {"coming_from": 1, "sliding": 2}
        tested |= {"dynamics": 4, "one_way": 4, "plasticity": 2, "temperature": 2, "bracket": 1}
        self.assertEqual(counts, tested | {"load_cases": 2, "sections": 3, "solids": 1})

    def test_links_lead_somewhere(self):
        for page in (*ROOT.glob("*.md"), *(ROOT / "doc").glob("*.md")):
            prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
            for link in re.findall(r"\]\(([^):]*)\)", prose):
                file, _, anchor = link.partition("#")
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), f"{page.name}: {link}")
                if anchor:
                    headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
                    anchors = [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
                    self.assertIn(anchor, anchors, f"{page.name}: {link}")

    def test_every_example_is_valid(self):
        files = sorted(PARAMETERS.rglob("*.prm"))
        run = self.tenon(*files, "--validate", "--set=Output/Postprocessors=samples")
        self.assertEqual(run.stdout.count("The model is valid"), len(files))
        self.assertNotIn("no effect", run.stdout)

    def test_readme(self):
        """Its first example is tested with the Python module."""
        printed = self.tenon(FRAME).stdout
        for line in blocks("README.md", "text")[1].splitlines():
            self.assertIn(line, printed)

    def test_first_model(self):
        page = "doc/first_model.md"
        (self.folder / "portal.prm").write_text("\n".join(blocks(page, "prm")))
        printed = "".join(self.tenon(*shlex.split(line)[1:]).stdout for line in blocks(page, "sh"))
        self.assert_prints(page, printed)
        self.assertNotIn("Warning", printed)

    def test_tables(self):
        for name, table in zip("jm", blocks("doc/models.md", "csv"), strict=True):
            (self.folder / f"{name}.csv").write_text(table)
        parts = blocks("doc/models.md", "prm")[0].partition("subsection Joint")[0]
        results = self.solve(f"set Joints file = j.csv\nset Members file = m.csv\n{parts}")
        self.assertAlmostEqual(sag(results), 3.054, places=3)

    def test_models(self):
        self.assert_states(
            "doc/models.md",
            lambda r: f"sinks by {sag(r):.3f} mm",
            lambda r: f"sinks by {sag(r):.1f} mm",
            lambda r: f"sinks by {sag(r):.2f} mm",
            lambda r: f"sinks by {sag(r):.3f} mm",
            lambda r: f"factor is {r['buckling_factors'][0]:.0f}",
            lambda r: f"turns by {tip(r)['rotation'][0]:.4f} radians",
            lambda r: f"sinks by {sag(r):.3f} mm",
        )

    def test_joints(self):
        self.assert_states(
            "doc/joints.md",
            lambda r: f"pushes with {-tip(r)['reaction_force'][2] / 1e3:.3f} kN",
            lambda r: f"carries {r['joints']['C']['reaction_force'][2] / 1e3:.2f} kN",
            lambda r: f"{-tip(r)['rotation'][0]:.5f} radians",
            lambda r: f"sinks by {sag(r):.2f} mm",
            lambda r: f"slides by {1e3 * r['links']['arm/A']['relative_displacement'][2]:.2f} mm",
            lambda r: f"sinks by {sag(r):.3f} mm",
            None,
            lambda r: f"{tip(r)['rotation'][1]:.5f} radians",
            lambda r: f"presses down with {r['joints']['A']['reaction_force'][2]:.0f} N",
        )

    def test_dynamics(self):
        def swing():
            """The largest deflection in the last fifth of the time, in millimetres."""
            rows = (self.folder / "out" / "history.csv").read_text().splitlines()
            column = rows[0].replace('"', "").split(",").index("joint B displacement_z")
            return 1e3 * max(float(row.split(",")[column]) for row in rows[-len(rows) // 5 :])

        self.assert_states(
            "doc/dynamics.md",
            lambda r: f"is {r['frequencies'][0]:.2f} Hz",
            lambda _: f"amplitude of {swing():.2f} mm",
            lambda _: f"swinging by {swing():.2f} mm",
            lambda r: f"or {r['base_shear'][2]:.0f} N",
        )

    def test_analyses(self):
        self.assert_states(
            "doc/analyses.md",
            lambda r: f"sinks by {sag(r) / 1e3:.3f} m",
            lambda r: f"sinks by {sag(r):.3f} mm",
            lambda r: f"at the load factor {r['critical_points'][0]['load_factor']:.4f}",
            lambda r: f"at the load factor {r['critical_points'][0]['load_factor']:.3f}",
            lambda r: "factors are {:.3f} and {:.3f}".format(*r["buckling_factors"]),
            lambda r: f"a further {1e3 * abs(tip(r)['displacement'][1]):.1f} mm",
        )

    def test_load_cases(self):
        page = "doc/load_cases.md"

        def claim(results):
            bounds = results["envelope"]["members"]["arm"]["M1"].values()
            return " and ".join(f"{b['value']:.0f} under `{b['combination']}`" for b in bounds)

        self.assert_states(page, claim)
        in_subsections = claim(self.results("out"))
        (self.folder / "loads.csv").write_text(blocks(page, "csv")[0])
        text = changed_cantilever(blocks(page, "prm")[0])
        text = re.sub(r"  subsection Load.*?  end\n", "", text, flags=re.S)
        self.assertEqual(claim(self.solve(f"set Loads file = loads.csv\n{text}")), in_subsections)

    def test_one_way(self):
        self.assert_states(
            "doc/one_way.md",
            lambda r: f"pulls with {r['members']['stay']['forces']['N']['max']:.0f} N",
            lambda r: f"rises by {-sag(r):.3f} mm",
            lambda r: f"sinks by {sag(r):.2f} mm",
            lambda r: f"carries {r['members']['arm']['foundation']['force'][2]:.0f} N",
        )

    def test_plasticity(self):
        self.assert_states(
            "doc/plasticity.md",
            lambda r: f"{r['first_yield']:.2f} and collapses at {r['collapse_factor']:.2f}",
            lambda r: f"carries {r['collapse_factor']:.2f} of its squash load",
        )

    def test_sliding(self):
        self.assert_states(
            "doc/sliding.md",
            lambda r: f"sinks by {sag(r):.2f} mm",
            lambda r: f"out with {r['links']['arm/C']['force'][0]:.2f} N",
        )

    def test_temperature(self):
        self.assert_states("doc/temperature.md", *[lambda r: f"sinks by {sag(r):.2f} mm"] * 2)

    def test_hall(self):
        page = "doc/hall.md"
        commands = [shlex.split(line)[1:] for line in blocks(page, "sh")]
        printed = "".join(self.tenon(ROOT / file, *rest).stdout for file, *rest in commands)
        self.assert_prints(page, printed)
        self.assertNotIn("Warning", printed)

    def test_bracket(self):
        page = "doc/bracket.md"
        check, *commands = (shlex.split(line)[1:] for line in blocks(page, "sh"))
        (self.folder / "part.prm").write_text(blocks(page, "prm")[0])
        shutil.copy(PARAMETERS / "solids" / "bracket.step", self.folder)
        checked = self.tenon(*check, status=3)
        self.assert_prints(page, checked.stdout)
        self.assertIn("mechanism", checked.stderr)
        for file, *rest in commands:
            run = self.tenon(ROOT / file, *rest, "--set=Output/Postprocessors=none")
            self.assertNotIn("Warning", run.stdout)

        runs = [self.results(f"output/{name}") for name in ("bracket", "finer", "plugged")]
        sags = [-1e3 * run["joints"]["tip"]["displacement"][2] for run in runs]
        peaks = [run["members"]["bracket"]["largest_stress"] for run in runs]
        post = runs[0]["members"]["post"]["largest_stress"]["von_mises"]
        self.assertAlmostEqual(post / (27 / (math.pi * 0.008**3 / 4) + 0.5e6), 1, places=3)
        self.assertLess(math.dist(peaks[0]["position"], (0.07, 0, 0.005)), 0.01)
        for claim in (
            f"sinks by {sags[0]:.2f} mm. It lies",
            f"moment of {runs[0]['links']['bracket/lower bolt']['moment'][1]:.1f} Nm",
            f"post's {post / 1e6:.1f} MPa",
            f"the bracket: {peaks[0]['von_mises'] / 1e6:.0f} MPa",
            f"sinks by {sags[1]:.2f} mm, and",
            f"largest stress is {peaks[1]['von_mises'] / 1e6:.0f} MPa",
            f"then sinks by {sags[2]:.2f} mm",
        ):
            self.assertIn(claim, (ROOT / page).read_text())

    def test_stages(self):
        self.solve(changed_cantilever(blocks("doc/joints.md", "prm")[-1]))
        pushes = [-float(row["joint A reaction_force_x"]) for row in self.history("out")]
        self.assertEqual([round(pushes[i]) for i in (1, 6, 9)], [0, 50, 0])

    def test_sections(self):
        sections = self.solve(MATERIALS + "".join(blocks("doc/sections.md", "prm")))["sections"]
        self.assertAlmostEqual(sections["filled"]["material_areas"]["foam"], 32)
        self.assertAlmostEqual(sections["angle"]["area"], 13)
        self.assertAlmostEqual(sections["rafter"]["area"], 53.81e-4, places=6)
        self.assertIn("Profiles: IPE 300", (self.folder / "out" / "log.txt").read_text())

    def test_samples(self):
        self.solve(ELASTICA.read_text() + blocks("doc/results.md", "prm")[0])
        self.assertIn("middle,1,", (self.folder / "out" / "samples.csv").read_text())

    def test_solid(self):
        mesh = (PARAMETERS / "solids" / "block.msh").read_text()
        mesh = mesh.replace('"base"', '"wall"').replace('"plate"', '"flange"')
        (self.folder / "bracket.msh").write_text(mesh)
        joint = "subsection Joint B\nset Position = 1.5, 1.5, 5\nset Force = 0, 0, 1e3\nend\n"
        joint += "subsection Analysis\nset Steps = 1\nend\n"
        results = self.solve(MATERIALS + joint + blocks("doc/solids.md", "prm")[0])
        self.assertAlmostEqual(results["links"]["bracket/B"]["force"][2], 1e3, places=4)
