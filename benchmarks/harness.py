"""Running the program from a benchmark script."""

import csv
import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PARAMETERS = ROOT / "parameters"
TENON = os.environ.get("TENON", str(ROOT / "build" / "bin" / "tenon"))


LAUNCHER = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-n")


@dataclass
class Process:
    succeeded: bool
    seconds: float
    peak_megabytes: float

    def __str__(self) -> str:
        return f"process {self.seconds:.2f} s, {self.peak_megabytes:,.0f} MB"


def run_process(
    command: list[str], most_seconds: float = 1e5, directory: Path | None = None
) -> Process:
    """The peak memory is that of the largest process, and so of the largest rank."""
    if not shutil.which("time"):
        subprocess.run([ROOT / "bootstrap", "install", "time"], check=True)
    with tempfile.NamedTemporaryFile("r") as peak:
        # A process that Python starts itself inherits Python's peak.
        launcher = ["time", "-f", "%M", "-o", peak.name, "timeout", "-s", "KILL", str(most_seconds)]
        quiet = subprocess.DEVNULL
        start = time.perf_counter()
        status = subprocess.call([*launcher, *command], stdout=quiet, stderr=quiet, cwd=directory)
        return Process(
            status == 0, time.perf_counter() - start, int(peak.read().split()[-1]) / 1024
        )


@dataclass
class Run:
    results: dict[str, Any]
    history: list[dict[str, str]]
    last_samples: list[dict[str, str]]
    process: Process

    @property
    def peak_megabytes(self) -> float:
        return self.process.peak_megabytes

    @property
    def seconds(self) -> float:
        return float(self.results["seconds"]["solve"])

    def column(self, heading: str) -> list[float]:
        return [float(row[heading]) for row in self.history]


def read_table(file: Path) -> list[dict[str, str]]:
    if not file.exists():
        return []
    with file.open(newline="") as stream:
        return list(csv.DictReader(stream))


def solve(
    model: Path,
    overrides: Iterable[str] = (),
    ranks: int = 1,
    draws: bool = False,
    threads: int = 1,
) -> Run:
    """Solve a model, by default on one core and without drawing it."""
    output = [] if draws else ["Output/Postprocessors=history, samples"]
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        command = [*LAUNCHER, str(ranks)] if ranks > 1 else []
        command += [TENON, str(model), "--output", name, "--threads", str(threads)]
        for assignment in (*output, *overrides):
            command += ["--set", assignment]
        process = run_process(command)
        if not process.succeeded:
            raise RuntimeError(f"This run failed: {command}")

        results = json.loads((directory / "results.json").read_text())
        samples = read_table(directory / "samples.csv")
        last = [row for row in samples if int(row["step"]) == results["steps"]]
        return Run(results, read_table(directory / "history.csv"), last, process)
