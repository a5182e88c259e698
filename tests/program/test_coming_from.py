"""What the page for users of other programs says of Tenon's axes, signs and defaults."""

import math

import numpy as np
from beams import subsection
from running import ProgramTest
from test_manual import ROOT, blocks

PAGE = "doc/coming_from.md"
FORCES = ("N", "V1", "V2", "T", "M1", "M2")
# The page's cantilever runs along y, so its direction 1 is -x. It has these stiffnesses.
STRONG, WEAK, LENGTH = 8e5, 2e5, 2


class ComingFrom(ProgramTest):
    def solve(self, *changes, section=None):
        text = blocks(PAGE, "prm")[0]
        if section:
            start, end = text.index("subsection Section"), text.index("subsection Joint A")
            text = (
                text[:start] + subsection("Section bar", "Material = steel", *section) + text[end:]
            )
        (self.folder / "model.prm").write_text(text)
        changes = [f"--set={change}" for change in ("Output/Postprocessors=none", *changes)]
        self.tenon("model.prm", "--output", "out", *changes)
        return self.results("out")

    def load(self, force, *changes, **options):
        return self.solve(f"Member arm/Load uniform/Force={force}", *changes, **options)

    def assert_near(self, found, expected):
        np.testing.assert_allclose(found, expected, atol=1e-3 * np.abs(expected).max())

    def test_the_beam_in_both(self):
        results = self.solve()
        tip = 1e3 * np.array(results["joints"]["B"]["displacement"])
        self.assert_near(
            tip, [-1e5 * LENGTH**4 / (8 * WEAK), 6e-4, -2e5 * LENGTH**4 / (8 * STRONG)]
        )
        forces = results["members"]["arm"]["forces"]
        at_clamp = [round(max(forces[name].values(), key=abs)) for name in FORCES]
        self.assertEqual(at_clamp, [600, 200, -400, 0, 400, 200])
        self.assert_near(results["joints"]["A"]["reaction_force"], [200, -600, 400])

        page = (ROOT / PAGE).read_text()
        self.assertIn("({:.3g}, {:.3g}, {:.3g}) mm".format(*tip), page)
        for name, value in zip(FORCES, at_clamp, strict=True):
            self.assertIn(f"{name} = {value}", page)

    def test_a_hinge_r1_lets_a_beam_sag_with_a_negative_m1(self):
        results = self.load("0,-200,0", "Joint B/Fixed=uz", "Member arm/Link A/Release=r1")
        self.assert_near(list(results["members"]["arm"]["forces"]["M1"].values()), [-100, 0])

    def test_a_section_turned_by_thirty_degrees(self):
        along_x = ("Joint B/Position=2,0,0", "Member arm/Up=0, -sin(pi/6), cos(pi/6)")
        tip = self.load("0,200,0", *along_x)["joints"]["B"]["displacement"]
        self.assert_near(tip, 5e-4 * np.array([0, -0.5, math.sqrt(0.75)]))

    def test_a_mass_has_weight_along_any_gravity(self):
        results = self.load("0,0,0", "Joint B/Mass=10", "Gravity=0,-10,0")
        self.assert_near(results["joints"]["A"]["reaction_force"], [0, 100, 0])

    def test_frequencies_are_in_cycles(self):
        results = self.load(
            "0,0,0", "Joint B/Mass=10", "Analysis/Type=frequencies", "Analysis/Modes=1"
        )
        self.assert_near(results["frequencies"], [math.sqrt(3 * WEAK / LENGTH**3 / 10) / math.tau])

    def test_members_shear_unless_that_is_switched_off(self):
        deep = ("Shape = rectangle", "Width = 0.1", "Height = 0.5")
        bending = 200 * LENGTH**4 / (8 * 200e9 * 0.1 * 0.5**3 / 12)
        shear = 200 * LENGTH**2 / (2 * 80e9 * 0.05 * 5 / 6)
        for changes, expected in (
            ((), bending + shear),
            (["Analysis/Shear deformation=false"], bending),
        ):
            results = self.load("0,200,0", *changes, section=deep)
            self.assert_near(results["joints"]["B"]["displacement"][2], expected)

    def test_an_angle_twists_and_bends_sideways_but_constants_do_not(self):
        angle = ("Shape = angle", "Width = 0.1", "Height = 0.1", "Thickness = 0.01")
        tip = self.load("0,200,0", section=angle)["joints"]["B"]
        self.assertGreater(abs(tip["displacement"][0]), 0.5 * tip["displacement"][2])
        self.assertGreater(abs(tip["rotation"][1]), 1e-3)
        tip = self.load("0,200,0")["joints"]["B"]
        np.testing.assert_allclose([tip["displacement"][0], tip["rotation"][1]], 0, atol=1e-12)
