"""What runs with yielding write and show, and how they resume."""

import json
import signal
import subprocess
import time

import numpy as np
from beams import subsection
from page import PageTest
from running import PARAMETERS, ProgramTest

WIDTH, HEIGHT, STRENGTH = 0.05, 0.1, 250e6
PLASTIC_MOMENT = STRENGTH * WIDTH * HEIGHT**2 / 4
MODEL = (
    subsection(
        "Material steel",
        "Model = plastic",
        "Young's modulus = 200e9",
        "Poisson's ratio = 0.3",
        f"Yield stress = {STRENGTH}",
    )
    + subsection(
        "Section s",
        "Shape = rectangle",
        f"Width = {WIDTH}",
        f"Height = {HEIGHT}",
        "Material = steel",
    )
    + subsection("Joint A", "Position = 0, 0, 0", "Fixed = all")
    + subsection("Member m", "From = A", "To = B", "Section = s")
)


def cantilever(*keys):
    return MODEL + subsection("Joint B", "Position = 1, 0, 0", *keys)


# Four times the curvature of first yield leaves the middle quarter of the height elastic.
BENT = cantilever("Fixed = rx, ry, rz", "Rotation = 0, 0.1, 0")


class PlasticOutput(ProgramTest):
    def test_results_and_files(self):
        (self.folder / "model.prm").write_text(BENT)
        self.tenon("model.prm", "--output", "out")
        results = self.results("out")
        section = results["sections"]["s"]
        products = np.array([WIDTH * HEIGHT**2, HEIGHT * WIDTH**2])
        np.testing.assert_allclose(section["plastic_moduli"], products / 4, rtol=1e-3)
        np.testing.assert_allclose(section["elastic_moduli"], products / 6, rtol=1e-3)
        np.testing.assert_allclose(results["first_yield"], 0.25, rtol=2e-3)
        strain = 0.75 * 0.1 * HEIGHT / 2
        np.testing.assert_allclose(results["members"]["m"]["plastic_strain"], strain, rtol=0.01)
        drawn = self.series("out")[-1][0].point_data["plastic_strain"]
        np.testing.assert_allclose(drawn.max(), strain, rtol=0.02)

    def test_a_load_above_collapse_keeps_its_results(self):
        (self.folder / "model.prm").write_text(cantilever(f"Force = 0, 0, {2 * PLASTIC_MOMENT}"))
        run = self.tenon("model.prm", "--output", "out", status=3)
        self.assertIn("collapses at the factor", run.stderr)
        np.testing.assert_allclose(self.results("out")["largest_load_factor"], 0.5, rtol=0.01)

    def test_history_resumes_on_other_ranks(self):
        words = [PARAMETERS / "portal_collapse.prm", "--set", "Analysis/Steps=30", "--output"]
        self.tenon(*words, "whole")
        expected = self.results("whole")
        table = self.folder / "parts" / "history.csv"
        n_rows = sum(
            float(row["load_factor"]) < 0.7 * expected["largest_load_factor"]
            for row in self.history("whole")
        )
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(self.command([*words, "parts"]), cwd=self.folder, **quiet) as process:
            while process.poll() is None:
                if table.exists() and table.read_bytes().count(b"\n") > n_rows:
                    process.send_signal(signal.SIGTERM)
                    break
                time.sleep(0.002)
        stopped = json.loads((self.folder / "parts" / "results.json").read_text())
        self.assertGreater(stopped["plastic_strain"], 0)
        self.tenon(*words, "parts", "--resume", ranks=2)
        for key in ("first_yield", "largest_load_factor", "plastic_work"):
            np.testing.assert_allclose(self.results("parts")[key], expected[key], rtol=1e-4)


class PlasticReport(PageTest):
    def test_shows_the_yielded_zone(self):
        self.show(BENT)
        self.browser.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        self.browser.settle()
        areas = self.browser.evaluate(
            """[...document.querySelectorAll("#yielded-section polygon")].map(tile => {
                const box = tile.getBBox();
                return [box.width * box.height, tile.classList.contains("yielded")];
            })"""
        )
        share = sum(area for area, yielded in areas if yielded) / sum(area for area, _ in areas)
        self.assertAlmostEqual(share, 0.75, delta=0.08)
        self.assertEqual(list(self.table("#yielding-table")), ["m"])
