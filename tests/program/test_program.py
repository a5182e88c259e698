"""The program as its users see it: command line, exit status and files."""

import csv
import os
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
from running import ELASTICA, FRAME, PARAMETERS, ProgramTest, row_of_columns


class Program(ProgramTest):
    def test_member_forces_and_section_pictures(self):
        model = self.folder / "model.prm"
        name = "../<b>&"
        text = ELASTICA.read_text().replace("Section square", f"Section {name}")
        model.write_text(text.replace("= square", f"= {name}").replace("Member bar", "Member =1+1"))
        self.tenon(model, "--output", "out", ranks=2)
        results = self.results("out")
        picture = self.folder / "out" / results["sections"][name]["picture"]
        self.assertEqual(picture.parent.name, "sections")
        self.assertIn(name, ElementTree.parse(picture).getroot().itertext())
        self.assertEqual(results["largest_stress"]["member"], "=1+1")

        with (self.folder / "out" / "member_forces.csv").open(newline="") as file:
            rows = [row for row in csv.DictReader(file) if int(row["step"]) == results["steps"]]
        self.assertEqual(rows[0]["member"], "'=1+1")
        root = next(iter(results["joints"].values()))
        moment = np.linalg.norm([float(rows[0][key]) for key in ("T", "M1", "M2")])
        self.assertAlmostEqual(moment / np.linalg.norm(root["reaction_moment"]), 1)
        lines = meshio.read(max((self.folder / "out" / "member_forces").glob("*.vtu")))
        axial = [float(row["N"]) for row in rows]
        np.testing.assert_allclose(lines.point_data["N"].ravel(), axial, rtol=1e-6)

    def test_the_forces_of_many_members_are_all_there_in_order(self):
        count = 2100
        (self.folder / "model.prm").write_text(row_of_columns(count, (0, 0, 1e3)))
        self.tenon(
            "model.prm", "--output=out", "--set=Output/Postprocessors=member forces", ranks=3
        )
        with (self.folder / "out" / "member_forces.csv").open(newline="") as file:
            rows = list(csv.DictReader(file))
        members = np.repeat(range(count), 5)
        self.assertEqual([row["member"] for row in rows], [f"column {i}" for i in members])
        np.testing.assert_allclose([float(row["N"]) for row in rows], 1e3 * (1 + members / count))

    def test_plugins_of_every_kind_load_from_a_library(self):
        libraries = Path(os.environ["TENON_BUILD"]) / "lib"
        model = self.folder / "model.prm"
        text = ELASTICA.read_text().replace("= rectangle", "= square").replace("Width", "Side")
        lines = [line for line in text.splitlines() if "Height" not in line and "Steps" not in line]
        model.write_text("\n".join(["set Additional shared libraries = own.so", *lines]))
        self.assertIn('own.so": No such file', self.tenon(model, status=2).stderr)
        (self.folder / "own.so").symlink_to(libraries / "libother_build.so")
        self.assertRegex(self.tenon(model, status=2).stderr, "was built for (Debug|Release)")
        (self.folder / "own.so").unlink()
        (self.folder / "own.so").symlink_to(libraries / "libevery_kind.so")

        self.assertIn("set Side", self.tenon("--print-parameters", model).stdout)
        choices = ["Member bar/Type=one element", "Member bar/Link tip/Clamping=welded"]
        choices += ["Analysis/Type=doubling", "Analysis/Linear solver=modest"]
        choices += ["Output/Postprocessors=load factors"]
        self.tenon(model, "--output", "out", *(f"--set={choice}" for choice in choices))
        results = self.results("out")
        self.assertEqual((results["unknowns"]["reduced"], results["determinant_sign"]), (27, 0))
        self.assertEqual((self.folder / "out/load_factors.txt").read_text(), "0.25\n0.5\n1\n")

        # The plugin fails on the first rank alone.
        (self.folder / "blocked" / "load_factors.txt").mkdir(parents=True)
        run = self.tenon(model, "--output=blocked", f"--set={choices[-1]}", status=1, ranks=2)
        self.assertEqual(run.stderr.count("Cannot list the load factors"), 1)

    def test_flags_that_only_print(self):
        self.assertIn("--validate", self.tenon("--help").stdout)
        self.assertRegex(self.tenon("--version").stdout, r"^Tenon \d+\.\d+\.\d+")
        reference = (PARAMETERS.parent / "doc" / "parameters.prm").read_text()
        self.assertEqual(self.tenon("--print-parameters").stdout, reference)
        self.assertIn("--frobnicate", self.tenon("--frobnicate", status=2).stderr)

    def test_a_run_writes_every_file_and_its_parameters_run_again(self):
        printed = self.tenon(FRAME, "--set", "Analysis/Steps=4").stdout
        directory = self.folder / "output" / "prismatic_frame"
        results = self.results(directory)
        self.assertEqual((directory / "log.txt").read_text(), printed)
        self.assertEqual((results["converged"], results["steps"]), (True, 4))
        counts = {"free": 241, "constraints": 24, "rank": 24, "reduced": 217, "internal": 28680}
        self.assertEqual(results["unknowns"], counts)
        self.assertAlmostEqual(results["sections"]["bar"]["area"], 0.005)

        rows = self.history(directory)
        self.assertEqual([float(row["load_factor"]) for row in rows], [0.25, 0.5, 0.75, 1])
        self.assertEqual(sum(int(row["iterations"]) for row in rows), results["iterations"])
        moment = results["joints"]["E"]["reaction_moment"][1]
        self.assertEqual(float(rows[-1]["joint E reaction_moment_y"]), moment)

        self.tenon(directory / "parameters.prm", "--output", "again")
        self.assertEqual(self.results("again")["links"], results["links"])

    def test_the_series_shows_solid_members_on_any_number_of_ranks(self):
        for ranks in (1, 3):
            self.tenon(FRAME, "--output", ranks, "--set", "Analysis/Steps=2", ranks=ranks)
            steps = self.series(str(ranks))
            self.assertEqual(len(steps), 3)
            volume = 0
            for piece in steps[0]:
                corners = piece.points[piece.cells_dict["hexahedron"]]
                volume += np.linalg.det(corners[:, [1, 3, 4]] - corners[:, [0]]).sum()
            self.assertAlmostEqual(volume, 0.005 * 1.8, places=6)

            for rest, last in zip(steps[0], steps[-1], strict=True):
                fields = last.point_data
                np.testing.assert_allclose(
                    last.points - fields["displacement"], rest.points, atol=1e-6
                )
                strain = fields["strain"].reshape(-1, 3, 3)
                trace = np.trace(strain, axis1=1, axis2=2)[:, None, None]
                hooke = 1.2e8 / 1.3 * (strain + 0.75 * trace * np.eye(3))
                np.testing.assert_allclose(fields["stress"].reshape(-1, 3, 3), hooke, atol=30)
                self.assertGreater(fields["von_mises"].max(), 1e6)
                self.assertGreater(np.abs(fields["area_change"]).max(), 1e-5)

    def test_samples_of_beams_and_bricks_carry_the_bending_moment(self):
        assignments = [
            "Section square/Width=0.05",
            "Section square/Height=0.05",
            "Joint tip/Force=0, 10, 0",
        ]
        model = self.folder / "model.prm"
        sample = (
            "subsection Output\nsubsection Sample =a, b\nset Member = bar\nset At = 0.25\nend\nend"
        )
        model.write_text(f"include {ELASTICA}\n{sample}")
        for kind, ranks in (("beam", 1), ("brick", 2)):
            overrides = [*assignments, f"Member bar/Type={kind}"]
            self.tenon(model, *(f"--set={word}" for word in overrides), ranks=ranks)
            with (self.folder / "output/model/samples.csv").open(newline="") as file:
                rows = list(csv.DictReader(file))
            self.assertEqual((len(rows), rows[0]["sample"]), (121, "'=a, b"))
            expected = [-7.5 * float(row["zeta1"]) / (0.05**4 / 12) for row in rows]
            np.testing.assert_allclose([float(row["S33"]) for row in rows], expected, atol=1e3)
            self.assertGreater(max(float(row["E13"]) for row in rows), 3e-8)
            self.assertEqual(len(self.series("output/model")[-1]), ranks)

    def test_wrong_input_is_reported_once_and_writes_nothing(self):
        wrong = self.folder / "wrong.prm"
        wrong.write_text(ELASTICA.read_text().replace("0.3", "0.5"))
        for ranks in (1, 2):
            message = self.tenon("wrong.prm", status=2, ranks=ranks).stderr
            self.assertEqual(message.count("wrong.prm:8: Material steel: Poisson's ratio"), 1)
        self.assertEqual(list(self.folder.iterdir()), [wrong])
        self.assertIn("valid", self.tenon(ELASTICA, "--validate").stdout)
        self.tenon(ELASTICA, "--validate", "--set", "Joint root/Fixed=none", status=3)
        twin = ["Position=0, 1, 0", "Fixed=all", "Displacement=0, 0, 1"]
        words = [*(f"--set=Joint twin/{key}" for key in twin), "--set=Member bar/Link twin/At=0"]
        self.assertIn("contradict", self.tenon(ELASTICA, "--validate", *words, status=3).stderr)
        self.assertEqual(list(self.folder.rglob("results.json")), [])

    def test_a_failed_analysis_keeps_its_converged_steps(self):
        crushed = [
            "Joint tip/Position=5e-4, 0, 0",
            "Joint tip/Fixed=uy, uz, rx, ry, rz",
            "Joint tip/Force=-1e5, 0, 0",
            "Member bar/Elements=1",
            "Analysis/Steps=10",
        ]
        arguments = [word for assignment in crushed for word in ("--set", assignment)]
        run = self.tenon(ELASTICA, *arguments, status=3, ranks=2)
        self.assertEqual(run.stderr.count("No equilibrium"), 1)
        results = self.results("output/elastica")
        self.assertFalse(results["converged"])
        self.assertAlmostEqual(results["load_factor"], 2 / 27**0.5, places=3)
        self.assertEqual(len(self.history("output/elastica")), 4)
        self.assertEqual(len(self.series("output/elastica")), 5)

    def test_a_falling_load_keeps_the_steps_in_order(self):
        self.tenon(PARAMETERS / "lee_frame.prm", "--set=Analysis/Limit points=1", "--output=out")
        steps = ElementTree.parse(self.folder / "out" / "solution.pvd").iter("DataSet")
        times = [float(step.get("timestep")) for step in steps]
        self.assertEqual(times, [*range(self.results("out")["steps"] + 1)])

    def test_a_solid_without_density_is_warned_of(self):
        words = ["--validate", "--set=Gravity=0, 0, -10"]
        run = self.tenon(PARAMETERS / "solids" / "block.prm", *words, ranks=2)
        self.assertIn('no Density gives a weight to: "mast", "block"', run.stdout)

    def test_several_files_are_separate_runs_with_the_worst_status(self):
        self.tenon("missing.prm", ELASTICA, FRAME, "--output", "all", status=2)
        self.assertTrue(self.results("all/elastica")["converged"])
        self.assertTrue(self.results("all/prismatic_frame")["converged"])
        self.assertIn("overwrite", self.tenon(ELASTICA, ELASTICA, status=2).stderr)

    def test_an_unwritable_directory_is_an_error(self):
        (self.folder / "file").touch()
        run = self.tenon(ELASTICA, "--output", "file/results", status=1, ranks=2)
        self.assertEqual(run.stderr.count("Cannot write"), 1)

    def test_names_stay_text_in_any_encoding(self):
        name = '=pointe, "é" <b>'
        text = ELASTICA.read_text().replace("Joint tip", f"Joint {name}")
        text = text.replace("= tip", f"= {name}").replace("\n", "\r\n")
        encodings = ("utf-8-sig", "utf-16", "cp1252")
        for encoding in encodings:
            (self.folder / f"{encoding}.prm").write_bytes(text.encode(encoding))
        self.tenon(*(f"{encoding}.prm" for encoding in encodings))
        for encoding in encodings:
            deflection = self.results(f"output/{encoding}")["joints"][name]["displacement"][1]
            row = self.history(f"output/{encoding}")[0]
            self.assertEqual(float(row[f"joint {name} displacement_y"]), deflection)
