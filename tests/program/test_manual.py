"""The examples in the manual run, and print what it says they do."""

import re
import shlex

from running import ELASTICA, FRAME, PARAMETERS, ProgramTest

ROOT = PARAMETERS.parent
MATERIALS = "".join(
    f"subsection Material {name}\nset Young's modulus = {modulus}\nset Poisson's ratio = 0.3\nend\n"
    for name, modulus in (("steel", 2e11), ("foam", 1e8))
)
TUBE = "subsection Section tube\nset Shape = tube\nset Diameter = 0.1\nset Thickness = 0.01\n"
TUBE += "set Material = steel\nend\n"
CANTILEVER = (
    MATERIALS
    + TUBE
    + "subsection Joint A\nset Position = 0, 0, 0\nset Fixed = all\nend\n"
    + "subsection Joint B\nset Position = 2, 0, 0\n{joint}\nend\n"
    + "subsection Member a\nset From = A\nset To = B\nset Section = tube\n{member}\nend\n"
)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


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

    def test_every_page_with_input_is_tested_here(self):
        counts = {
            page.stem: n
            for page in (ROOT / "doc").glob("*.md")
            if (n := len(blocks(page, "(?:prm|csv)")))
        }
        tested = {"first_model": 3, "joints": 2, "models": 2, "results": 1, "sections": 2}
        self.assertEqual(counts, tested | {"solids": 1})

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
        self.assert_prints("README.md", self.tenon(FRAME).stdout)

    def test_first_model(self):
        page = "doc/first_model.md"
        (self.folder / "portal.prm").write_text("\n".join(blocks(page, "prm")))
        printed = "".join(self.tenon(*shlex.split(line)[1:]).stdout for line in blocks(page, "sh"))
        self.assert_prints(page, printed)
        self.assertNotIn("Warning", printed)

    def test_tables(self):
        for name, table in zip("jm", blocks("doc/models.md", "csv"), strict=True):
            (self.folder / f"{name}.csv").write_text(table)
        results = self.solve(
            f"set Joints file = j.csv\nset Members file = m.csv\n{MATERIALS}{TUBE}"
        )
        self.assertAlmostEqual(results["joints"]["A"]["reaction_force"][2], 1e3, places=4)

    def test_loads(self):
        snow, stages = blocks("doc/joints.md", "prm")
        reaction = self.solve(CANTILEVER.format(joint="", member=snow))["joints"]["A"]
        self.assertAlmostEqual(reaction["reaction_force"][2], 4e3, delta=1)
        self.solve(CANTILEVER.format(joint=stages, member=""))
        pushes = [-float(row["joint A reaction_force_x"]) for row in self.history("out")]
        self.assertEqual([round(pushes[i]) for i in (1, 6, 9)], [0, 50, 0])

    def test_sections(self):
        sections = self.solve(MATERIALS + "".join(blocks("doc/sections.md", "prm")))["sections"]
        self.assertAlmostEqual(sections["filled"]["material_areas"]["foam"], 32)
        self.assertAlmostEqual(sections["angle"]["area"], 13)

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
