"""One-way parts, temperature and constant cases, as the program combines and reports them."""

import math

from running import PARAMETERS, ProgramTest

STRIP = PARAMETERS / "bimetal_strip.prm"
MAST = PARAMETERS / "guyed_mast.prm"


def assignments(*texts):
    return [f"--set={text}" for text in texts]


class OneWay(ProgramTest):
    def test_a_foundation_is_among_the_reactions(self):
        run = self.tenon(PARAMETERS / "footing.prm", "--output", "out")
        results = self.results("out")
        ground = results["members"]["footing"]["foundation"]
        self.assertAlmostEqual(ground["force"][2], 300e3, places=3)
        self.assertAlmostEqual(ground["moment"][1], -300e3 * 3.2, places=2)
        self.assertAlmostEqual(ground["contact_length"], 3 * 0.8, delta=0.01)
        self.assertAlmostEqual(results["total_reaction"][2], 300e3, places=3)
        self.assertIn("Length of contact", run.stdout)

    def test_combinations_with_ties_are_not_superposed(self):
        text = MAST.read_text().partition("subsection Analysis")[0]
        (self.folder / "mast.prm").write_text(text.replace("Pretension = 5e3", "Pretension = 0"))
        keys = assignments(
            "Analysis/Type=linear",
            "Defaults/Elements=4",
            "Output/Detailed combinations=east",
            "Joint top/Load wind/Case=wind",
            "Joint top/Load wind/Force=3e3, 0, 0",
            "Combination east/Factors=wind: 1",
            "Combination west/Factors=wind: -2",
            "Combination calm/Factors=wind: 0",
        )
        self.tenon("mast.prm", "--output", "out", *keys, ranks=2)
        results = self.results("out")
        for guy, force in (("west guy", 5e3), ("east guy", 10e3), ("north guy", 0)):
            bounds = results["envelope"]["members"][guy]["N"]
            self.assertAlmostEqual(bounds["max"]["value"], force, places=4)
            self.assertAlmostEqual(bounds["min"]["value"], 0, places=4)
        self.assertIn({"member": "east guy"}, results["combinations"]["east"]["slack"])

    def test_temperatures_are_superposed(self):
        keys = ["Analysis/Type=linear", "Member strip/Load heat/Case=heat"]
        keys += [f"Combination c{f}/Factors=heat: {f}" for f in (-1, 1, 2)]
        for detail in ("all", "none"):
            choice = f"Output/Detailed combinations={detail}"
            self.tenon(STRIP, "--output", detail, *assignments(*keys, choice))
            bounds = self.results(detail)["envelope"]["joints"]["tip"]["rotation_y"]
            self.assertAlmostEqual(bounds["min"]["value"], -2 * 0.164, delta=1e-3)
            self.assertAlmostEqual(bounds["max"]["value"], 0.164, delta=1e-3)

    def test_a_constant_case_stays_out_of_the_buckling_factor(self):
        keys = assignments(
            "Analysis/Constant cases=dead",
            "Analysis/Shear deformation=false",
            "Joint top/Load antenna/Case=dead",
            "Joint top/Load antenna/Force=0, 0, -20e3",
        )
        self.tenon(MAST, "--output", "out", *keys)
        of_mast = 210e9 * math.pi * 0.095 * 0.005 / 8
        share = of_mast / (of_mast + 4 * 0.64 * 210e9 * math.pi * 0.005**2 / 10)
        euler = math.pi**3 * 210e9 * (0.1**4 - 0.09**4) / 64 / 64
        factor = self.results("out")["combinations"]["dead"]["buckling_factors"][0]
        self.assertAlmostEqual(factor, (euler / share - 16e3 - 20e3) / 10e3, delta=5e-3)
