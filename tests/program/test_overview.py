"""The extremes along members, the totals and the elastic moduli, against closed forms."""

import math

import numpy as np
from beams import (
    BENDING_STIFFNESS,
    DENSE_STEEL,
    SHEAR_STIFFNESS,
    SPAN,
    UNIT_SAG,
    beam,
    load,
    simple_beam,
    steps,
    subsection,
)
from running import PARAMETERS, STEEL, ProgramTest

NO_FILES = "--set=Output/Postprocessors=none"


class Overview(ProgramTest):
    def solve(self, text, *arguments, **options):
        (self.folder / "model.prm").write_text(text)
        self.log = self.tenon("model.prm", "--output=out", NO_FILES, *arguments, **options).stdout
        return self.results("out")

    def assert_range(self, member, force, least, greatest):
        found = member["forces"][force]
        tolerance = 1e-6 * max(-least, greatest)
        np.testing.assert_allclose([found["min"], found["max"]], [least, greatest], 0, tolerance)

    def test_a_simple_beam_tells_its_sag(self):
        q = 0.0225 / UNIT_SAG
        results = self.solve(STEEL + steps(1) + simple_beam("beam", 0, load(q)))
        self.assertAlmostEqual(results["members"]["beam"]["deflection"], 0.0225, delta=5e-6)
        largest = results["largest_displacement"]
        self.assertEqual(largest["member"], "beam")
        np.testing.assert_allclose(largest["position"], [3, 0, 0], atol=1e-2)
        np.testing.assert_allclose(results["total_load"], [0, 0, -q * SPAN], atol=1e-3)
        np.testing.assert_allclose(results["total_reaction"], [0, 0, q * SPAN], atol=1e-3)
        sag = r"0\.022(5|49)\d*"
        self.assertRegex(self.log, rf'Largest displacement: {sag} in "beam" at 0\.5 of')
        self.assertRegex(self.log, rf'against the span: {sag} = span / 267 in "beam" at 0\.5 of')

    def test_peaks_between_the_sampled_sections(self):
        a = 0.55 * SPAN
        text = STEEL + steps(1) + simple_beam("partial", 0, load(1, "End = 0.55"))
        text += simple_beam("wedge", 1, load(1, "Taper = 0, 1"))
        text += simple_beam("point", 2, load(1, "At = 0.55"))
        couple = subsection("Load couple", "At = 0.3", "Moment = 0, 1, 0")
        text += simple_beam("couple", 3, couple)
        for ranks in (1, 3):
            members = self.solve(text, ranks=ranks)["members"]
            support = a * (1 - a / SPAN / 2)
            self.assert_range(members["partial"], "M1", -(support**2) / 2, 0)
            self.assert_range(members["wedge"], "M1", -(SPAN**2) / (9 * math.sqrt(3)), 0)
            self.assert_range(members["wedge"], "V2", -SPAN / 6, SPAN / 3)
            self.assert_range(members["point"], "V2", -0.45, 0.55)
            self.assert_range(members["point"], "M1", -0.45 * a, 0)
            self.assert_range(members["couple"], "M1", -0.7, 0.3)

            x = np.linspace(0, a, 10001)
            bending = (SPAN**2 - (SPAN - a) ** 2 - x**2) / (6 * BENDING_STIFFNESS)
            sag = 0.45 * x * (bending + 1 / SHEAR_STIFFNESS)
            self.assertAlmostEqual(members["point"]["deflection"] / sag.max(), 1, delta=1e-5)

    def test_deflection_is_measured_from_the_moving_chord(self):
        """A cantilever bends into a half circle, and an arch is turned rigidly."""
        moment = f"Moment = 0, {math.pi * BENDING_STIFFNESS / 1e4 / SPAN}, 0"
        text = STEEL.replace("0.1\n", "0.01\n").replace("0.2\n", "0.02\n") + steps(10)
        text += beam("rolled", 0, ["Fixed = all"], [moment])
        turned = ["Fixed = all", "Rotation = 1, 0.5, 0.3"]
        text += beam("arch", 9, turned, [], "Through = 3, 9, 2", "Twist = 1")
        members = self.solve(text)["members"]
        self.assertAlmostEqual(members["rolled"]["deflection"], SPAN / math.pi, delta=1e-3)
        self.assertLess(members["arch"]["deflection"], 1e-3)
        self.assertAlmostEqual(members["arch"]["span"], SPAN)

    def test_a_deflection_of_first_order_stays_linear(self):
        """However far the chord of a cantilever turns, and an arch as a whole."""
        text = STEEL + subsection("Analysis", "Type = linear")
        text += beam("bent", 0, ["Fixed = all"], [f"Moment = 0, {BENDING_STIFFNESS}, 0"])
        text += beam("arch", 9, ["Fixed = all", "Rotation = 1, 0.5, 0.3"], [], "Through = 3, 9, 2")
        members = self.solve(text, ranks=2)["members"]
        self.assertAlmostEqual(members["bent"]["deflection"], SPAN**2 / 8, delta=1e-5)
        self.assertLess(members["arch"]["deflection"], 1e-3)

    def test_a_half_circle_flattens_when_its_ends_are_pulled_apart(self):
        """By unit loads on the bending alone, its crown sinks by P R^3 / (2 E I)."""
        text = STEEL.replace("0.2\n", "0.02\n") + steps(1)
        held = ["Fixed = ux, uy, uz, rx"], ["Fixed = uy, uz", "Force = 0.01, 0, 0"]
        member = self.solve(text + beam("arch", 0, *held, "Through = 3, 0, 3"))["members"]["arch"]
        expected = 0.01 * 3**3 / (2 * BENDING_STIFFNESS / 1000)
        self.assertAlmostEqual(member["deflection"] / expected, 1, delta=2e-3)

    def test_mass_and_weight(self):
        text = "set Gravity = 0, 0, -10\n" + DENSE_STEEL + steps(1) + simple_beam("beam", 0)
        results = self.solve(text)
        mass = 7850 * 0.02 * SPAN
        self.assertAlmostEqual(results["mass"], mass)
        np.testing.assert_allclose(results["total_load"], [0, 0, -10 * mass], atol=1e-5)

    def test_a_solid_has_totals_unless_it_holds_itself(self):
        keys = ["Material concrete/Density=2", "Analysis/Linear solver=direct"]
        text = (PARAMETERS / "solids" / "block.prm").read_text().replace("set Smoother", "# ")
        text = text.replace("block.msh", str(PARAMETERS / "solids" / "block.msh"))
        arguments = [f"--set={key}" for key in (*keys, "Solid block/Refinements=0")]
        results = self.solve(text, *arguments)
        self.assertEqual([results["total_reaction"], results["mass"]], [None, None])

        text = text.replace("set Fixed faces = base", subsection("Link ground", "Face = base"))
        text += subsection("Joint ground", "Position = 2, 2, 0", "Fixed = all")
        results = self.solve(text, *arguments, ranks=2)
        self.assertAlmostEqual(results["mass"], 2 * (4 * 4 * 5 + 10 * math.pi / 4), places=4)
        np.testing.assert_allclose(results["total_load"], [1e5, 0, -1e6], atol=1e-2)

    def test_elastic_moduli(self):
        def section(name, shape, *keys):
            return subsection(f"Section {name}", f"Shape = {shape}", "Material = steel", *keys)

        text = STEEL + section("round", "circle", "Diameter = 2")
        text += section("wedge", "polygon", "Points = 0, 0; 2, 0; 1, 3")
        sections = self.solve(text)["sections"]
        for name, expected in {
            "bar": [0.1 * 0.2**2 / 6, 0.2 * 0.1**2 / 6],
            "round": [math.pi / 4] * 2,
            "wedge": [2 * 3**2 / 24, 3 * 2**2 / 24],
        }.items():
            np.testing.assert_allclose(sections[name]["elastic_moduli"], expected, 1e-5)
