"""The tutorial of an analysis outside the library, against the closed form of its truss."""

import csv
import json
import math
import signal
import subprocess
import time

from installed import InstalledTest, run, run_on


class DisplacementControl(InstalledTest):
    def setUp(self):
        super().setUp()
        self.model = self.build("displacement_control") / "shallow_truss.prm"
        self.out = self.folder / "out"

    def rows(self):
        with (self.out / "history.csv").open() as file:
            return [row for row in csv.DictReader(file) if row["step"] != "0"]

    def expect_closed_form(self, n_steps):
        rise, stiffness = 0.08, 210e9 * 0.01 / math.hypot(2, 0.08) ** 3
        rows = self.rows()
        self.assertEqual([int(row["step"]) for row in rows], list(range(1, n_steps + 1)))
        for step, row in enumerate(rows, start=1):
            w = 0.2 * step / n_steps
            load = stiffness * w * (rise - w) * (2 * rise - w) / 2
            self.assertAlmostEqual(float(row["load_factor"]), load / 1e4, places=6)
        results = json.loads((self.out / "results.json").read_text())
        self.assertAlmostEqual(results["joints"]["crown"]["displacement"][2], -0.2, places=12)
        self.assertEqual(results["warnings"], [])

    def test_it_passes_both_limit_points(self):
        run(self.tenon, self.model, "--output", self.out)
        self.expect_closed_form(20)

    def test_it_refuses_a_joint_that_is_not_there(self):
        said = run(self.tenon, self.model, "--set", "Analysis/Joint=top", cwd=self.folder, status=2)
        self.assertIn('"top" does not exist', said)

    def test_it_resumes_on_other_ranks(self):
        command = [self.tenon, self.model, "--output", self.out, "--set", "Analysis/Steps=800"]
        command += ["--set", "Output/Postprocessors=history"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as first:
            history = self.out / "history.csv"
            while first.poll() is None and not (history.exists() and len(self.rows()) > 20):
                time.sleep(0.01)
            first.send_signal(signal.SIGTERM)
            self.assertIn(b"told to stop", first.stderr.read())
        self.assertRegex(run_on(2, *command, "--resume"), r"Resuming after step [1-9]\d")
        self.expect_closed_form(800)
