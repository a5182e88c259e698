"""What runs with inertia write, against closed forms and against one another."""

import csv
import signal
import subprocess
import time
from xml.etree import ElementTree

import numpy as np
from beams import BENDING_STIFFNESS, DENSE_STEEL, SHEAR_STIFFNESS, SPAN, beam, subsection
from page import PageTest
from running import STEEL, ProgramTest

MASS = 500
FORCE = 100
STIFFNESS = 1 / (SPAN**3 / (3 * BENDING_STIFFNESS) + SPAN / SHEAR_STIFFNESS)
OMEGA = np.sqrt(STIFFNESS / MASS)
PERIOD = 2 * np.pi / OMEGA
SPECTRUM = subsection("Analysis", "Type = spectrum", "Spectrum = 3", "Direction = z")
FREQUENCIES = subsection("Analysis", "Type = frequencies", "Modes = 3")


def cantilever(*keys, name="arm", y=0):
    """A beam without mass that carries one at its tip, which makes an oscillator."""
    return beam(name, y, ["Fixed = all"], [f"Mass = {MASS}", *keys], "Elements = 1", "Degree = 3")


def motion(duration, steps):
    return subsection("Analysis", "Type = dynamic", f"Duration = {duration}", f"Steps = {steps}")


# A sudden load swings the tip to twice its static deflection, and back to rest.
SWING = STEEL + cantilever(f"Force = 0, 0, {FORCE}")
PEAK = 2 * FORCE / STIFFNESS

# A mass on a spring, whose circular frequency is 1, is struck at the speed 1.
STRUCK = subsection(
    "Joint m",
    "Position = 0, 0, 0",
    "Fixed = uy, uz, rx, ry, rz",
    "Mass = 1",
    "Stiffness = ux: 1",
    "Damping = ux: 0.1",
    "Velocity = 1, 0, 0",
)
DAMPED = np.sqrt(1 - 0.05**2)
FIRST_TURN = np.arccos(0.05) / DAMPED


def struck_motion(t):
    return np.exp(-0.05 * t) * np.sin(DAMPED * t) / DAMPED


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


class DynamicOutput(ProgramTest):
    def solve(self, model, *arguments, directory="out", **options):
        (self.folder / "model.prm").write_text(model)
        self.printed = self.tenon("model.prm", "--output", directory, *arguments, **options).stdout
        return self.results(directory)

    def interrupt(self, words, number, n_rows):
        """Send a signal once the history in "parts" has this many rows, and return the errors."""
        table = self.folder / "parts" / "history.csv"
        options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(self.command(words), cwd=self.folder, **options) as process:
            while process.poll() is None:
                if table.exists() and table.read_bytes().count(b"\n") > n_rows:
                    process.send_signal(number)
                    break
                time.sleep(0.002)
            return process.communicate(timeout=300)[1]

    def assert_close(self, found, expected, rtol=2e-3, atol=0):
        np.testing.assert_allclose(found, expected, rtol=rtol, atol=atol)

    def test_extremes_span_all_steps(self):
        results = self.solve(SWING + motion(PERIOD, 251))
        self.assert_close(results["time"], PERIOD, 1e-12)
        self.assertEqual((results["total_load"], results["mass"]), (None, MASS))
        largest = results["largest_displacement"]
        self.assert_close([largest["distance"], largest["time"]], [PEAK, PERIOD / 2], 5e-3)
        tip, root = (results["joints"][f"arm {end}"]["extremes"] for end in "BA")
        self.assert_close(tip["displacement"]["max"][2], PEAK)
        self.assertNotIn("reaction_force", tip)
        self.assert_close(root["reaction_force"]["min"][2], -2 * FORCE)
        forces = results["members"]["arm"]["forces"]
        moment = max(abs(forces[key][side]) for key in ("M1", "M2") for side in ("min", "max"))
        self.assert_close(moment, 2 * FORCE * SPAN)
        sag = 2 * FORCE * SPAN**3 / (9 * np.sqrt(3) * BENDING_STIFFNESS)
        self.assert_close(results["members"]["arm"]["deflection"], sag)
        self.assertRegex(self.printed, r"displacement_z .* arm B\n")

        rows = self.history("out")
        t = column(rows, "time")
        self.assert_close(t, PERIOD * np.arange(1, 252) / 251, 1e-12)
        speed = PEAK / 2 * OMEGA
        velocity = column(rows, "joint arm B velocity_z")
        self.assert_close(velocity, speed * np.sin(OMEGA * t), atol=2e-3 * speed)
        self.assert_close(column(rows, "kinetic_energy"), MASS * velocity**2 / 2, atol=1e-6)
        self.assert_close(column(rows, "momentum_z"), MASS * velocity, atol=1e-6)
        self.assert_close(column(rows, "work"), FORCE * column(rows, "joint arm B displacement_z"))

        for name in ("solution.pvd", "member_forces.pvd"):
            frames = ElementTree.parse(self.folder / "out" / name).iter("DataSet")
            times = [float(frame.get("timestep")) for frame in frames]
            self.assertLessEqual(len(times), 102)
            self.assert_close(times[-1], PERIOD, 1e-5)
        with (self.folder / "out/member_forces.csv").open(newline="") as file:
            self.assert_close(np.unique(column(csv.DictReader(file), "time")), times, 1e-5)

    def test_a_long_history_is_thinned_and_resumes(self):
        model = STRUCK + motion(30, 20011)
        whole = self.solve(model, "--set=Output/Postprocessors=history", directory="whole")
        rows = self.history("whole")
        self.assertLess(len(rows), 5100)
        self.assertEqual(rows[-1]["step"], "20011")
        self.assertTrue(np.all(np.diff(column(rows, "step")) > 0))
        x = column(rows, "joint m displacement_x")
        extremes = whole["joints"]["m"]["extremes"]["displacement"]
        self.assertEqual([x.min(), x.max()], [extremes["min"][0], extremes["max"][0]])
        self.assert_close(x, struck_motion(column(rows, "time")), atol=1e-4)
        self.assert_close(extremes["time_of_max"][0], FIRST_TURN, atol=30 / 20011, rtol=0)

        words = ["model.prm", "--output=parts", "--set=Output/Postprocessors=history", "--resume"]
        self.assertIn("goes on from the time", self.interrupt(words, signal.SIGTERM, 500))
        self.interrupt(words, signal.SIGKILL, 1500)
        self.assertRegex(self.tenon(*words).stdout, r"Resuming after step \d+, at the time")
        self.assertEqual(self.history("parts"), rows)
        for field in ("joints", "largest_displacement", "energy"):
            self.assertEqual(self.results("parts")[field], whole[field])

    def test_extremes_survive_resuming_on_other_ranks(self):
        # The swing dies away, so its peak lies before the stop.
        damping = f"Damping = uz: {0.2 * MASS * OMEGA}"
        model = STEEL + cantilever(f"Force = 0, 0, {FORCE}", damping) + motion(8 * PERIOD, 1000)
        (self.folder / "model.prm").write_text(model + cantilever(name="idle", y=2))
        words = ["model.prm", "--output=parts", "--resume"]
        self.assertIn("told to stop", self.interrupt(words, signal.SIGTERM, 300))
        self.tenon(*words, ranks=2)
        results = self.results("parts")
        overshoot = 1 + np.exp(-0.1 * np.pi / np.sqrt(1 - 0.1**2))
        self.assert_close(results["largest_displacement"]["distance"], overshoot * PEAK / 2)
        forces = results["members"]["arm"]["forces"].values()
        moment = max(abs(value) for sides in forces for value in sides.values())
        self.assert_close(moment, overshoot * FORCE * SPAN)
        self.assertEqual([int(row["step"]) for row in self.history("parts")], [*range(1, 1001)])

    def test_the_envelope_spans_all_steps_on_several_ranks(self):
        loads = [subsection("Load push", f"Force = 0, 0, {k * FORCE}", "Case = Q") for k in (1, 2)]
        model = STEEL + cantilever(loads[0]) + cantilever(loads[1], name="other", y=2)
        model += subsection("Combination down", "Factors = Q: -1.5") + motion(PERIOD, 100)
        results = self.solve(model, "--set=Output/Postprocessors=history", ranks=3)
        own = results["combinations"]["down"]
        for k, name in ((1, "arm"), (2, "other")):
            bounds = results["envelope"]["joints"][f"{name} B"]["displacement_z"]
            self.assert_close(bounds["min"]["value"], -1.5 * k * PEAK)
            bounds = results["envelope"]["members"][name]
            self.assertNotIn("von_mises", bounds)
            for key, sides in own["members"][name]["forces"].items():
                self.assertEqual({side: bounds[key][side]["value"] for side in sides}, sides)
            shear = max(abs(bounds[v][side]["value"]) for v in ("V1", "V2") for side in sides)
            self.assert_close(shear, 3 * k * FORCE)

    def test_frequencies(self):
        results = self.solve(STEEL + cantilever() + FREQUENCIES)
        self.assert_close(results["frequencies"][1], 1 / PERIOD)
        self.assertEqual([mode["frequency"] for mode in results["modes"]], results["frequencies"])
        self.assert_close(results["modes"][1]["effective_mass"], [0, 0, MASS], atol=1e-6)
        self.assert_close(results["modes"][2]["cumulative_effective_mass"], [MASS] * 3)
        self.assertRegex(self.printed, r"\n +2 .* 0.0 +0.0 +100.0 +0.0 +100.0 +100.0\n")

    def test_the_mass_of_a_static_run_has_all_parts(self):
        model = DENSE_STEEL + beam("arm", 0, ["Fixed = all"], ["Mass = 7"], "Added mass = 5")
        results = self.solve(model + subsection("Analysis", "Type = linear"))
        self.assert_close(results["mass"], 7 + SPAN * (5 + 7850 * 0.02), 1e-9)
        self.assertEqual(results["frequencies"], [])

    def test_a_spectrum_has_peaks_and_no_envelope(self):
        load = subsection("Load push", "Force = 1, 0, 0", "Case = Q")
        model = STEEL + cantilever(load) + SPECTRUM
        for name in ("full", "brief"):
            model += subsection(f"Combination {name}", "Factors = Q: 1")
        results = self.solve(model, "--set=Output/Detailed combinations=full")
        self.assertNotIn("members", results["envelope"])
        self.assertIn("There is no envelope", self.printed)
        for own in results["combinations"].values():
            self.assert_close(own["frequencies"][1], 1 / PERIOD)
            self.assert_close(own["base_shear"], [0, 0, 3 * MASS], atol=1e-2)
            self.assert_close(own["base_moment"][1], 3 * MASS * SPAN)
            self.assert_close(own["largest_displacement"]["distance"], 3 / OMEGA**2)
            self.assertIsNone(own["total_reaction"])
        full = results["combinations"]["full"]
        member = full["members"]["arm"]
        self.assertTrue(all(force["min"] == -force["max"] for force in member["forces"].values()))
        self.assert_close(max(force["max"] for force in member["forces"].values()), 3 * MASS * SPAN)
        self.assertFalse({"deflection", "largest_stress"} & member.keys())
        self.assertIsNone(full["balance"])


class DynamicReport(PageTest):
    def test_a_motion(self):
        self.show(SWING + motion(PERIOD, 100), "--set=Output/Postprocessors=report")
        self.assert_shown([self.texts("#step-text")[0].split()[-1]], [PERIOD])
        np.testing.assert_allclose(float(self.texts("#curve .mark-name")[1]), PEAK, rtol=2e-3)
        self.assertEqual(len(self.texts("#energy-chart polyline")), 4)
        before = self.pixels()
        self.enter("step", 40)
        self.assertNotEqual(self.pixels(), before)

    def test_thinned_curves_keep_their_peaks(self):
        self.show(STRUCK + motion(300, 6000), "--set=Output/Postprocessors=report")
        extremes = self.results("out")["joints"]["m"]["extremes"]["displacement"]
        self.assertIn("the least and the greatest", self.texts("#curve .note")[0])
        self.assert_shown(self.texts("#curve .mark-name"), [extremes["min"][0], extremes["max"][0]])

    def test_modes_swing(self):
        self.show(STEEL + cantilever() + SPECTRUM, "--set=Output/Postprocessors=report")
        np.testing.assert_allclose(float(self.table("#frequency-table")["2"][1]), PERIOD, rtol=2e-3)
        self.assert_shown(self.table("#base-shear")["Base shear"], [0, 0, 3 * MASS], atol=1e-2)
        before = self.pixels()
        self.click("#play")
        time.sleep(0.3)
        self.browser.settle()
        self.assertNotEqual(self.pixels(), before)
        self.click("#play")
        self.assertEqual(self.pixels(), before)
