"""Runs that meet another run, or the end of the memory."""

import contextlib
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

from running import ELASTICA, PARAMETERS, STEEL, ProgramTest

LONG_RUN = [PARAMETERS / "frictional_slider.prm", "--set=Analysis/Steps=3000"]
LONG_RUN += ["--set=Output/Postprocessors=history", "--output=out"]


def support(i):
    return f"subsection Joint a{i}\n set Position = {i}, 0, 0\n set Fixed = all\nend\n"


def tie(i, start):
    joint = f"subsection Joint b{i}\n set Position = {i}, 1, 0\n set Force = 0, 0, -1\nend\n"
    return joint + f"subsection Tie {i}\n set From = a{start}\n set To = b{i}\nend\n"


class Limits(ProgramTest):
    @contextlib.contextmanager
    def halted_run(self):
        """A run that has written some steps and stands still. It is killed afterwards."""
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(self.command(LONG_RUN), cwd=self.folder, **quiet) as process:
            try:
                table = self.folder / "out" / "history.csv"
                while not (table.exists() and table.read_bytes().count(b"\n") > 3):
                    self.assertIsNone(process.poll())
                    time.sleep(0.002)
                process.send_signal(signal.SIGSTOP)
                while "stopped" not in Path(f"/proc/{process.pid}/status").read_text():
                    time.sleep(0.002)
                yield process
            finally:
                process.kill()

    def files(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}

    def test_a_second_run_is_refused_until_the_first_has_ended(self):
        with self.halted_run():
            (self.folder / "alias").symlink_to("out")
            before = self.files()
            for ranks, words in (
                (1, [ELASTICA, "--output=out"]),
                (2, [ELASTICA, "--output=alias"]),
                (1, [*LONG_RUN, "--resume"]),
            ):
                run = self.tenon(*words, status=2, ranks=ranks)
                self.assertEqual(run.stderr.count("another run of Tenon is writing"), 1)
                self.assertEqual(self.files(), before)
            self.assertIn("preview", self.tenon(ELASTICA, "--output=out", "--validate").stdout)
        self.tenon(ELASTICA, "--output=out")
        self.assertTrue(self.results("out")["converged"])

    def test_only_the_main_thread_takes_sigterm(self):
        with self.halted_run() as process:
            for thread in Path(f"/proc/{process.pid}/task").iterdir():
                mask = int((thread / "status").read_text().split("SigBlk:")[1].split()[0], 16)
                is_blocked = bool(mask >> (signal.SIGTERM - 1) & 1)
                self.assertEqual(is_blocked, thread.name != str(process.pid))

    def run_within(self, megabytes, text, status):
        if "ASAN_OPTIONS" in os.environ:
            self.skipTest("AddressSanitizer cannot start within a limit on the address space.")

        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

        (self.folder / "model.prm").write_text(text)
        return self.tenon(
            "model.prm", "--output=out", "--threads=1", status=status, preexec_fn=limit
        )

    def refusal_within(self, megabytes, text):
        run = self.run_within(megabytes, text, status=2)
        self.assertEqual(list(self.files()), [self.folder / "model.prm"])
        return run.stderr

    def test_too_many_ties_are_refused(self):
        text = "".join(support(i) + tie(i, start=i) for i in range(50_000))
        self.assertIn("model would need about", self.refusal_within(1600, text))

    def test_ties_that_hang_together_need_no_dense_matrix(self):
        # A dense matrix of their 12,000 equations would take 1.15 GB.
        self.run_within(1600, support(0) + "".join(tie(i, start=0) for i in range(2000)), status=0)
        self.assertAlmostEqual(self.results("out")["joints"]["a0"]["reaction_force"][2], 2000, 5)

    def test_sections_that_would_each_fit_are_refused_together(self):
        material, section = STEEL.split("subsection Section bar")
        material = material.replace("end", "set Model = neo-Hooke\nend")
        section = section.replace("end", "set Elements = 60\nend")
        text = material + "subsection Joint 0\n set Position = 0, 0, 0\n set Fixed = all\nend\n"
        for i in range(1, 16):
            text += f"subsection Section {i}{section}"
            text += f"subsection Joint {i}\n set Position = {i}, 0, 0\nend\n"
            text += f"subsection Member {i}\n set From = {i - 1}\n set To = {i}\n"
            text += f" set Section = {i}\n set Type = beam\nend\n"
        self.assertRegex(self.refusal_within(2000, text), "would need about .* GB of memory")
