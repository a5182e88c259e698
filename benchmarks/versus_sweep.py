"""A sweep of small frames from Python, in Tenon, OpenSeesPy and PyNite."""

import json
import os
import subprocess
from pathlib import Path

from harness import ROOT

SWEEP = ROOT / "benchmarks" / "sweep.py"


def compare(python: Path, count: int = 1000) -> None:
    subprocess.run([ROOT / "bootstrap", "python"], check=True, stdout=subprocess.DEVNULL)
    environment = os.environ | {"PYTHONPATH": str(ROOT / "build" / "python")}
    interpreters = {"tenon": Path("/usr/bin/python3"), "opensees": python, "pynite": python}
    print(
        "| Analysis | Program | Seconds | Of the CPU | MB at a tenth, at the end | Sway differs |"
    )
    for analysis in ("linear", "nonlinear"):
        own: list[float] = []
        for program, interpreter in interpreters.items():
            command = [str(word) for word in (interpreter, SWEEP, program, analysis, count)]
            run = subprocess.run(command, env=environment, check=True, capture_output=True)
            (seconds, of_cpu), (early, late), sways = json.loads(run.stdout.splitlines()[0])
            own = own or sways
            difference = max(abs(a / b - 1) for a, b in zip(sways, own, strict=True))
            print(
                f"| {analysis} | {program} | {seconds:.2f} | {of_cpu:.2f} "
                f"| {early:.1f}, {late:.1f} | {difference:.2%} |",
                flush=True,
            )
