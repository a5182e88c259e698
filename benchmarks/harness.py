"""Running the program from a benchmark script."""

import csv
import json
import os
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PARAMETERS = ROOT / "parameters"
TENON = os.environ.get("TENON", str(ROOT / "build" / "bin" / "tenon"))


@dataclass
class Run:
    results: dict[str, Any]
    history: list[dict[str, str]]
    last_samples: list[dict[str, str]]
    peak_megabytes: float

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


def solve(model: Path, overrides: Iterable[str] = (), ranks: int = 1) -> Run:
    """Solve a model without drawing it. The peak memory is that of the largest rank."""
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        command = ["mpirun", "--allow-run-as-root", "-n", str(ranks)] if ranks > 1 else []
        command += [TENON, str(model), "--output", name]
        for assignment in ("Output/Postprocessors=history, samples", *overrides):
            command += ["--set", assignment]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise RuntimeError(f"This run failed: {command}")

        results = json.loads((directory / "results.json").read_text())
        samples = read_table(directory / "samples.csv")
        last = [row for row in samples if int(row["step"]) == results["steps"]]
        return Run(results, read_table(directory / "history.csv"), last, usage.ru_maxrss / 1024)
