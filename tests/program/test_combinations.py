"""Combinations of load cases and their envelope, against closed forms and runs of their own."""

import csv
import signal
import subprocess
import time

import numpy as np
from beams import DENSE_STEEL, SPAN, simple_beam, subsection
from cases import (
    BEAM_FACTORS,
    BRIEF,
    EULER_LOAD,
    LINEAR,
    FrameWithCases,
    column,
    combinations,
    in_case,
    midspan,
    roof_beam,
    second_order_moment,
)
from running import STEEL, ProgramTest

NO_DRAWINGS = "--set=Output/Postprocessors=history"
COLUMN_FACTORS = {
    "free": {"push": 1},
    "half": {"press": 0.5, "push": 1},
    "back": {"press": 0.25, "push": -2},
    "pulled": {"press": -1, "push": 1},
}


def bounds_of(envelope):
    return {
        (kind, name, quantity, side): bound
        for kind in ("joints", "members")
        for name, quantities in envelope[kind].items()
        for quantity, sides in quantities.items()
        for side, bound in sides.items()
    }


class CombinationTest(ProgramTest):
    def solve(self, text, *arguments, directory="out", **options):
        if text:
            (self.folder / "model.prm").write_text(text)
        self.last = self.tenon("model.prm", "--output", directory, *arguments, **options)
        return self.results(directory)

    def assert_close(self, found, expected, tolerance=1e-6):
        np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * np.abs(expected).max())

    def assert_same_envelope(self, found, expected, tolerance):
        """The stresses are left out, since superposed combinations have none."""
        found, expected = bounds_of(found["envelope"]), bounds_of(expected["envelope"])
        for family in ("N V1 V2 T M1 M2 B reaction", "deflection displacement rotation"):
            keys = [key for key in expected if key[2].split("_")[0] in family.split()]
            values = [[bounds[key]["value"] for key in keys] for bounds in (found, expected)]
            self.assert_close(*values, tolerance)


class FirstOrder(CombinationTest):
    def test_the_combinations_of_a_beam_match_the_closed_forms(self):
        results = self.solve(roof_beam() + combinations(BEAM_FACTORS))
        self.assertTrue(results["converged"])
        self.assertEqual((results["warnings"], results["factorizations"]), ([], 1))
        self.assertEqual(list(results["combinations"]), list(BEAM_FACTORS))
        self.assertEqual(list(results["cases"]), ["snow", "wind"])
        for name, own in (results["combinations"] | results["cases"]).items():
            factors = BEAM_FACTORS.get(name, {name: 1})
            moment, sag, reaction = midspan(factors)
            roof = own["members"]["roof"]
            self.assertEqual(own["factors"], factors)
            self.assert_close(roof["forces"]["M1"]["min" if moment > 0 else "max"], -moment)
            self.assert_close(roof["deflection"], abs(sag))
            self.assert_close(own["joints"]["roof A"]["reaction_force"][2], reaction)
            self.assertEqual(self.results(f"out/{own['folder']}")["joints"], own["joints"])
            self.assertEqual(len(self.history(f"out/{own['folder']}")), 1)

    def test_the_envelope_names_value_combination_and_place(self):
        down, up = midspan(BEAM_FACTORS["down"]), midspan(BEAM_FACTORS["up / lift"])
        for arguments in ([], [BRIEF], ["--set=Output/Detailed combinations=down"]):
            results = self.solve(roof_beam() + combinations(BEAM_FACTORS), *arguments)
            roof = results["envelope"]["members"]["roof"]
            reaction = results["envelope"]["joints"]["roof B"]["reaction_force_z"]
            for bound, value, name in (
                (roof["M1"]["min"], -down[0], "down"),
                (roof["M1"]["max"], -up[0], "up / lift"),
                (roof["deflection"]["max"], down[1], "down"),
                (reaction["max"], down[2], "down"),
                (reaction["min"], up[2], "up / lift"),
            ):
                self.assert_close(bound["value"], value)
                self.assertEqual(bound["combination"], name)
                self.assertAlmostEqual(bound.get("at", 0.5), 0.5, places=5)
            self.assertIn(f'{-down[0]:.5g} in "roof" under "down"', self.last.stdout)
            with (self.folder / "out/envelope_members.csv").open() as file:
                rows = {row["quantity"]: row for row in csv.DictReader(file)}
            self.assert_close(float(rows["M1"]["max"]), -up[0])
            self.assertEqual(rows["M1"]["max_combination"], "up / lift")
            if arguments:
                self.assertNotIn("von_mises", roof)
            else:
                self.assert_close(
                    roof["von_mises"]["max"]["value"], down[0] / (0.1 * 0.04 / 6), 1e-3
                )

    def test_without_combinations_each_case_is_one_and_other_loads_always_act(self):
        loads = in_case("snow", "Force = 0, 0, -300"), subsection("Load own", "Force = 0, 0, -50")
        text = "set Gravity = 0, 0, -10\nset Gravity case = dead\n" + DENSE_STEEL + LINEAR
        found = self.solve(text + simple_beam("roof", 0, *loads))["combinations"]
        self.assertEqual(list(found), ["dead", "snow"])
        self.assert_close(found["dead"]["total_reaction"], [0, 0, SPAN * (78500 * 0.02 + 50)])
        self.assert_close(found["snow"]["total_reaction"], [0, 0, SPAN * 350])

    def test_random_frames_match_the_direct_stiffness_method(self):
        for seed, ranks, arguments in ((0, 1, [BRIEF]), (1, 3, [BRIEF]), (2, 2, [NO_DRAWINGS])):
            with self.subTest(seed=seed):
                model = FrameWithCases(seed)
                model.write(self.folder)
                results = self.solve(None, *arguments, ranks=ranks)
                self.assertEqual((results["warnings"], results["factorizations"]), ([], 1))
                answers = [model.solve(factors) for factors in model.factors]
                self.check_envelope(results["envelope"], *map(np.array, zip(*answers, strict=True)))
                for own, (_, reactions, _) in zip(
                    results["combinations"].values(), answers, strict=True
                ):
                    self.assertEqual(own.get("superposed", False), BRIEF in arguments)
                    self.assert_close(own["total_reaction"], reactions[:3] + reactions[6:9], 1e-5)

    def check_envelope(self, envelope, displacements, reactions, moments):
        def at_joints(count, *vectors):
            names = [f"{vector}_{axis}" for vector in vectors for axis in "xyz"]
            return [envelope["joints"][str(j)][name] for j in range(count) for name in names]

        in_members = [member["M1"] for member in envelope["members"].values()]
        for side, pick in (("min", np.argmin), ("max", np.argmax)):
            places = pick(moments, axis=2)
            peaks = np.take_along_axis(moments, places[..., None], axis=2)[..., 0]
            for bounds, values in (
                (at_joints(9, "displacement", "rotation"), displacements),
                (at_joints(2, "reaction_force", "reaction_moment"), reactions),
                (in_members, peaks),
            ):
                columns = range(values.shape[1])
                named = [int(bound[side]["combination"][1:]) for bound in bounds]
                expected = values[pick(values, axis=0), columns]
                self.assert_close([bound[side]["value"] for bound in bounds], expected, 1e-5)
                self.assert_close(values[named, columns], expected, 1e-5)
            found = [bound[side]["at"] for bound in in_members]
            np.testing.assert_allclose(found, places[named, columns] / 2000, atol=1e-3)

    def test_superposing_equals_solving_where_cases_refine_the_meshes(self):
        keys = "Height = 0.2", "Width = 0.1", "Web thickness = 0.006", "Flange thickness = 0.009"
        text = STEEL + subsection("Section open", "Shape = I", "Material = steel", *keys)
        text += subsection("Analysis", "Type = linear")
        loads = [
            in_case("even", "Force = 0, 0, -1e3"),
            in_case("twist", "At = 0.3", "Moment = 200, 0, 0"),
            in_case("patch", "Start = 0.5", "End = 0.9", "Taper = 0, 1", "Force = 0, 400, 2e3"),
        ]
        text += simple_beam("open", 0, *loads).replace("Section = bar", "Section = open")
        text += simple_beam("arch", 2, "Through = 3, 2, 1", *loads)
        factors = np.random.default_rng(0).uniform(-1, 2, (8, 3))
        names = ("even", "twist", "patch")
        text += combinations({i: dict(zip(names, f, strict=True)) for i, f in enumerate(factors)})
        solved = self.solve(text, NO_DRAWINGS)
        for ranks in (1, 2):
            added = self.solve(text, BRIEF, directory=f"brief {ranks}", ranks=ranks)
            self.assert_same_envelope(added, solved, 1e-3)
            for name, own in added["combinations"].items():
                found = own["largest_displacement"]
                expected = solved["combinations"][name]["largest_displacement"]
                self.assertEqual(found["member"], expected["member"])
                self.assert_close(found["distance"], expected["distance"], 1e-3)
                self.assertAlmostEqual(found["at"], expected["at"], places=2)


class Nonlinear(CombinationTest):
    def test_each_combination_is_solved_by_itself_on_any_number_of_ranks(self):
        text = column("Steps = 2") + combinations(COLUMN_FACTORS)
        for ranks, arguments in ((1, []), (3, []), (5, [BRIEF])):
            results = self.solve(text, NO_DRAWINGS, *arguments, ranks=ranks, directory=str(ranks))
            moment = results["envelope"]["joints"]["column A"]["reaction_moment_y"]
            for side, name in (("max", "half"), ("min", "back")):
                self.assertEqual(moment[side]["combination"], name)
                self.assert_close(
                    moment[side]["value"], second_order_moment(COLUMN_FACTORS[name]), 2e-3
                )
            self.assert_same_envelope(results, self.results("1"), 1e-8)
            self.assertEqual(results["cases"], {})
            for name, factors in COLUMN_FACTORS.items():
                self.assertIn(f'Combination "{name}": load factor 1', self.last.stdout)
                if not arguments:
                    found = results["combinations"][name]["joints"]["column A"]["reaction_moment"]
                    self.assert_close(found[1], second_order_moment(factors), 2e-3)

    def test_the_lowest_buckling_factor_is_named(self):
        factors = {"light": {"press": 0.1}, "heavy": {"press": 0.4, "push": 1}}
        results = self.solve(column("Type = buckling", "Modes = 1") + combinations(factors))
        self.assert_close(results["combinations"]["light"]["buckling_factors"], [10], 2e-3)
        lowest = results["envelope"]["buckling_factor"]
        self.assertEqual(lowest["combination"], "heavy")
        self.assert_close(lowest["value"], 2.5, 2e-3)
        self.assertNotIn("members", results["envelope"])

    def test_an_imperfection_grows_with_the_load_of_each_combination(self):
        factors = {"a": {"press": 0.25}, "b": {"press": 0.5}}
        text = column("Steps = 2", "Imperfection = 0.001") + combinations(factors)
        for name, own in self.solve(text, NO_DRAWINGS)["combinations"].items():
            share = factors[name]["press"]
            sway = abs(own["joints"]["column B"]["displacement"][2])
            self.assert_close(sway, 0.001 * share / (1 - share), 5e-3)

    def test_a_linear_analysis_is_not_superposed_where_each_combination_has_its_own_shape(self):
        factors = {"a": {"press": 0.25}, "b": {"press": 0.5}, "c": {"press": 1}}
        text = column("Type = linear", "Imperfection = 0.001") + combinations(factors)
        results = self.solve(text, BRIEF, ranks=2)
        self.assertEqual(
            [own["superposed"] for own in results["combinations"].values()], [False] * 3
        )
        moment = results["envelope"]["joints"]["column A"]["reaction_moment_y"]
        sizes = sorted(abs(bound["value"]) for bound in moment.values())
        # The imperfection is that of the corners, which move 0.03 % farther than the axis.
        self.assert_close(sizes, [0.25e-3 * EULER_LOAD, 1e-3 * EULER_LOAD], 1e-3)

    def test_a_failure_is_named_and_loses_no_other(self):
        # St. Venant and Kirchhoff's material bears no pressure beyond a fifth of its modulus.
        text = STEEL + subsection("Analysis", "Steps = 2")
        text += subsection("Joint A", "Position = 0, 0, 0", "Fixed = all")
        load = in_case("down", "Force = 0, 0, -1e5")
        text += subsection("Joint B", "Position = 0, 0, 0.1", "Fixed = ux, uy, rx, ry, rz", load)
        text += subsection("Member stub", "From = A", "To = B", "Section = bar", "Elements = 1")
        text += combinations({"low": {"down": 0.5}, "crush": {"down": 2e4}, "up": {"down": -1}})
        for ranks in (1, 2):
            results = self.solve(text, status=3, ranks=ranks, directory=str(ranks))
            self.assertIn('The combination "crush" has failed', self.last.stderr)
            self.assertFalse(results["converged"])
            converged = [own["converged"] for own in results["combinations"].values()]
            self.assertEqual(converged, [True, False, True])
            self.assertIn(results["combinations"]["crush"]["error"], results["error"])
            self.assertEqual(results["envelope"]["left_out"], ["crush"])
            reaction = results["envelope"]["joints"]["A"]["reaction_force_z"]
            self.assert_close([reaction["min"]["value"], reaction["max"]["value"]], [-1e5, 5e4])
        self.solve(text, "--resume", status=3, directory="2")
        self.assertIn("Resuming with 2 of 3", self.last.stdout)
        self.assertNotIn('Combination "low"', self.last.stdout)

    def test_a_mechanism_is_refused_once_for_all(self):
        text = roof_beam().replace("Fixed = uy, uz", "Fixed = uy")
        self.assertIn("mechanism", self.solve(text, status=3))


class Resuming(CombinationTest):
    def interrupt(self, number, file, *arguments):
        """Send a signal once a file has a few lines."""
        command = self.command(["model.prm", "--output=out", *arguments])
        options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, cwd=self.folder, **options) as process:
            path = self.folder / "out" / file
            while process.poll() is None and not (
                path.exists() and path.read_text().count("\n") > 9
            ):
                time.sleep(0.002)
            process.send_signal(number)
            return process.communicate(timeout=300)[1]

    def test_a_run_goes_on_within_the_combination_at_which_it_stopped(self):
        text = column("Steps = 200") + combinations(COLUMN_FACTORS)
        whole = self.solve(text, NO_DRAWINGS, directory="whole")
        errors = self.interrupt(signal.SIGTERM, "combinations/half/history.csv", NO_DRAWINGS)
        self.assertIn("--resume", errors)
        stopped = self.results("out")
        self.assertEqual(stopped["envelope"]["left_out"], ["half", "back", "pulled"])
        self.interrupt(signal.SIGKILL, "combinations/back/history.csv", NO_DRAWINGS, "--resume")

        resumed = self.solve(None, NO_DRAWINGS, "--resume", ranks=2)
        self.assertIn("Resuming with 2 of 4", self.last.stdout)
        log = (self.folder / "out/combinations/half/log.txt").read_text()
        self.assertIn("Resuming after step", log)
        self.assert_same_envelope(resumed, whole, 1e-8)
        for name in COLUMN_FACTORS:
            steps = [int(row["step"]) for row in self.history(f"out/combinations/{name}")]
            self.assertEqual(steps, [*range(1, 201)])

        self.solve(None, NO_DRAWINGS, "--resume")
        self.assertIn("has finished already", self.last.stdout)
        self.solve(text.replace("push: -2", "push: -3"), NO_DRAWINGS, "--resume", status=2)
        self.assertIn("Combination back / Factors was", self.last.stderr)

    def test_a_linear_run_keeps_the_combinations_that_it_has_written(self):
        factors = {f"C{i}": {"dead": 1, "snow": i / 50} for i in range(101)}
        (self.folder / "model.prm").write_text(roof_beam() + combinations(factors))
        self.assertIn("--resume", self.interrupt(signal.SIGTERM, "log.txt"))
        results = self.solve(None, "--resume", ranks=2)
        self.assertNotIn('Combination "C0"', self.last.stdout)
        self.assertIn("members", results["combinations"]["C0"])
        reaction = results["envelope"]["joints"]["roof A"]["reaction_force_z"]
        for side, name in (("min", "C0"), ("max", "C100")):
            self.assert_close(reaction[side]["value"], midspan(factors[name])[2])

    def test_the_files_of_an_earlier_run_are_not_taken_up(self):
        text = column("Steps = 200") + combinations(COLUMN_FACTORS)
        self.solve(text.replace("0, 0, 100", "0, 0, 300"), NO_DRAWINGS, ranks=3)
        (self.folder / "model.prm").write_text(text)
        (self.folder / "out/combinations/free/history.csv").unlink()
        self.interrupt(signal.SIGTERM, "combinations/free/history.csv", NO_DRAWINGS)
        results = self.solve(None, NO_DRAWINGS, "--resume")
        moment = results["envelope"]["joints"]["column A"]["reaction_moment_y"]["max"]
        self.assert_close(moment["value"], second_order_moment(COLUMN_FACTORS["half"]), 2e-3)
