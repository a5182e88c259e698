#!/usr/bin/python3
"""What many combinations of a linear analysis cost, against a single one."""

import argparse
import csv
import json
import random
import tempfile
from pathlib import Path

import frame_models
from harness import TENON, run_process

FRAMES = {
    "vault": frame_models.vault,
    "rack": frame_models.rack,
    "open-rack": frame_models.open_rack,
}


def write_loads(frame: frame_models.Frame, n_cases: int, directory: Path) -> None:
    """Every other case loads a third of the members, and the rest all free joints."""
    numbers = random.Random(0)
    with (directory / "loads.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["case", "joint", "member", "force x", "force y", "force z"])
        for case in range(n_cases):
            carriers: list[tuple[int | str, int | str]]
            if case % 2 == 0:
                carriers = [("", m + 1) for m in range(case % 3, len(frame.members), 3)]
            else:
                carriers = [(j + 1, "") for j, load in enumerate(frame.loads) if load]
            for carrier in carriers:
                force = [round(numbers.uniform(-20, 60), 1) for _ in range(3)]
                table.writerow([f"case {case}", *carrier, *force])


def combinations(count: int, n_cases: int) -> str:
    numbers = random.Random(1)
    text = ""
    for c in range(count):
        terms = [f"case {case}: {numbers.uniform(0.5, 1.5):.2f}" for case in range(n_cases)]
        text += f"subsection Combination {c}\n  set Factors = {', '.join(terms)}\nend\n"
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("frames", nargs="*", default=list(FRAMES), help=", ".join(FRAMES))
    parser.add_argument("--members", type=int, default=10000)
    parser.add_argument("--cases", type=int, default=6)
    parser.add_argument("--combinations", type=int, default=200)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--set", action="append", default=[], help="passed on to Tenon")
    given = parser.parse_args()
    for name in given.frames:
        frame = FRAMES[name](given.members)
        with tempfile.TemporaryDirectory() as folder:
            directory = Path(folder)
            file = frame.write(directory)
            write_loads(frame, given.cases, directory)
            text = f"set Loads file = loads.csv\n{file.read_text()}"
            text += "subsection Analysis\n  set Type = linear\nend\n"
            seconds = []
            for count in (1, given.combinations):
                file.write_text(text + combinations(count, given.cases))
                output = directory / str(count)
                command = [TENON, str(file), f"--output={output}", f"--threads={given.threads}"]
                process = run_process(command + [f"--set={key}" for key in given.set])
                if not process.succeeded:
                    raise RuntimeError(f"This run failed: {command}")
                results = json.loads((output / "results.json").read_text())
                seconds.append(process.seconds)
                print(
                    f"{name}, {len(frame.members):,} members, {given.cases} cases, "
                    f"{count} combinations: {results['factorizations']} factorizations, {process}"
                )
        print(f"Ratio: {seconds[1] / seconds[0]:.2f}", flush=True)


if __name__ == "__main__":
    main()
