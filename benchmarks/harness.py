"""Running the program from a benchmark script."""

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
    peak_megabytes: float

    @property
    def seconds(self) -> float:
        return float(self.results["seconds"]["solve"])


def solve(model: Path, overrides: Iterable[str] = (), ranks: int = 1) -> Run:
    """Solve a model without writing more than its results. The peak is of the largest rank."""
    with tempfile.TemporaryDirectory() as directory:
        command = ["mpirun", "--allow-run-as-root", "-n", str(ranks)] if ranks > 1 else []
        command += [TENON, str(model), "--output", directory]
        for assignment in ("Output/Postprocessors=none", *overrides):
            command += ["--set", assignment]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise RuntimeError(f"This run failed: {command}")
        results = json.loads((Path(directory) / "results.json").read_text())
    return Run(results, usage.ru_maxrss / 1024)
