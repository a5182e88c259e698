"""Code that was written for version 0.1.0 still builds against the package, and is still right."""

import json
import math
import re

from installed import CHECKOUT, InstalledTest, built, run, run_on

RELEASED = CHECKOUT / "tests" / "package" / "released" / "0.1"

# Where the tip of the elastica moves under the force 10 E I / L^2, from elliptic integrals.
ELASTICA_TIP = (-0.554996, 0.810609, 0)


def contents(folder):
    files = filter(lambda path: path.is_file(), folder.rglob("*"))
    return {file.relative_to(folder): file.read_bytes() for file in files}


class Released(InstalledTest):
    def build_released(self, project):
        """A tutorial that has not changed since its release shares the build of today's."""
        if contents(RELEASED / project) == contents(self.tutorials / project):
            return self.build(project)
        return built(RELEASED / project)

    def results(self):
        return json.loads((self.folder / "out" / "results.json").read_text())

    def assert_at_the_tip_of_the_elastica(self, displacement, delta):
        for value, exact in zip(displacement, ELASTICA_TIP, strict=True):
            self.assertAlmostEqual(float(value), exact, delta=delta)

    def test_the_frame_in_code(self):
        program = self.build_released("frame_in_code") / "frame_in_code"
        self.assertIn("Moment at E: 423.9", run(program))

    def test_the_own_assembly(self):
        program = self.build_released("own_assembly") / "own_assembly"
        moment = float(run_on(2, program).split("Moment:")[1])
        self.assertAlmostEqual(moment / (210e9 * 0.1 * 0.2**3 / 12 * 1e-3), 1, places=5)

    def test_the_screw_plugin(self):
        model = self.build_released("screw_plugin") / "screw_jack.prm"
        run(self.tenon, model, "--output", "out", cwd=self.folder)
        spindle = self.results()["joints"]["spindle"]
        strain = (1.1**2 - 1) / 2
        force = 1.1 * 0.01 * 1e6 * strain * (1 + 1e-4 * 1e6 * strain**2)
        self.assertAlmostEqual(spindle["displacement"][2], 0.1, places=10)
        self.assertAlmostEqual(spindle["reaction_moment"][2], force * 0.02 / (2 * math.pi), 6)

    def test_plugins_of_every_kind(self):
        library = self.build_released("interfaces") / "libevery_kind.so"
        text = (RELEASED / "interfaces" / "elastica.prm").read_text()
        text = re.sub(r".*(Height|Steps).*\n", "", text)
        text = text.replace("= rectangle", "= square").replace("Width", "Side")
        model = self.folder / "model.prm"
        model.write_text(f"set Additional shared libraries = {library}\n{text}")
        choices = ["Member bar/Link tip/Clamping=welded", "Output/Postprocessors=load factors"]
        choices += ["Analysis/Type=doubling", "Analysis/Linear solver=modest"]
        command = [self.tenon, model, "--output=out", *(f"--set={choice}" for choice in choices)]

        run(*command, cwd=self.folder)
        results = self.results()
        self.assert_at_the_tip_of_the_elastica(results["joints"]["tip"]["displacement"], 1e-3)
        self.assertEqual(results["determinant_sign"], 0)
        self.assertEqual((self.folder / "out/load_factors.txt").read_text(), "0.25\n0.5\n1\n")

        # One cubic element has four nodes of nine unknowns. The clamp at the root takes six, and
        # the full one at the tip takes three more than its joint brings.
        run(*command, "--set=Member bar/Type=one element", cwd=self.folder)
        self.assertEqual(self.results()["unknowns"]["reduced"], 4 * 9 - 6 - 3)

    def test_every_header_by_its_old_path(self):
        program = self.build_released("interfaces") / "every_header"
        printed = run(program, RELEASED / "interfaces" / "elastica.prm", cwd=self.folder)
        self.assert_at_the_tip_of_the_elastica(re.search("Tip: (.*)", printed)[1].split(), 1e-3)
        moment = 10 * 200e9 * 1e-3**4 / 12 * (1 + ELASTICA_TIP[0])
        self.assertAlmostEqual(float(re.search("Root moment: (.*)", printed)[1]) / moment, 1, 2)
        self.assertIn("Redundant: 0\n", printed)
        results = self.results()
        self.assertEqual(results["steps"], 2)
        self.assert_at_the_tip_of_the_elastica(results["joints"]["tip"]["displacement"], 1e-3)
