"""Frames against OpenSees, each with its cheapest settings that reach 0.1 % of its own answer.

Settings are searched on the smallest model. On the larger ones, steps are added if it fails.
"""

import itertools
import json
import math
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from frame_models import Frame, dome, lattice
from harness import ROOT, Process, run_process, solve

Settings = dict[str, Any]
TOLERANCE = 1e-3


@dataclass
class Answer:
    settings: Settings
    displacements: Any
    solve_seconds: float
    process: Process

    def error_against(self, other: "Answer") -> float:
        difference = np.linalg.norm(self.displacements - other.displacements, axis=1).max()
        return float(difference / np.linalg.norm(other.displacements, axis=1).max())


Solver = Callable[[Settings], Answer | None]


class Contest:
    def __init__(self, frame: Frame, directory: Path, python: Path) -> None:
        self.frame, self.directory, self.python = frame, directory, python
        self.section: list[float] = []
        self.most_seconds = 3600.0

    def tenon(self, settings: Settings) -> Answer | None:
        model = self.frame.write(self.directory, settings["degree"], settings["elements"])
        keys = [f"Analysis/{key.title()}={settings[key]}" for key in ("steps", "tolerance")]
        run = solve(model, [*keys, "Output/Postprocessors=none"])
        tube = run.results["sections"]["tube"]
        moduli = [tube["axial_modulus"], tube["shear_modulus"]]
        self.section = [tube["area"], *moduli, tube["torsion_constant"], *tube["principal_moments"]]
        joints = [joint["displacement"] for joint in run.results["joints"].values()]
        return Answer(settings, np.array(joints), run.seconds, run.process)

    def opensees(self, settings: Settings) -> Answer | None:
        command = [str(self.python), str(ROOT / "benchmarks" / "opensees_frame.py")]
        command += [str(self.directory), json.dumps(settings | {"section": self.section})]
        process = run_process(command, self.most_seconds)
        if not process.succeeded:
            return None
        seconds, displacements = json.loads((self.directory / "peer.json").read_text())
        return Answer(settings, np.array(displacements), seconds, process)


def accurate(run: Solver, candidates: Iterable[Settings], converged: Answer) -> Iterator[Answer]:
    for settings in candidates:
        answer = run(settings)
        if answer and answer.error_against(converged) < TOLERANCE:
            yield answer


def search_tenon(contest: Contest) -> tuple[Answer, Answer]:
    converged = contest.tenon({"degree": 5, "elements": 3, "steps": 2, "tolerance": 1e-9})
    assert converged
    meshes = [(2, 1), (3, 1), (4, 1), (5, 1), (4, 2), (5, 2)]
    candidates = (
        {"degree": degree, "elements": elements, "steps": 1, "tolerance": tolerance}
        for (degree, elements), tolerance in itertools.product(meshes, (0.1, 0.03, 0.01, 1e-3))
    )
    return next(accurate(contest.tenon, candidates, converged)), converged


def search_opensees(contest: Contest, size: float) -> tuple[list[Answer], Answer]:
    """The accurate settings, fastest first, and the converged answer."""
    base: Settings = {"system": ["Mumps"], "numberer": "Plain", "algorithm": ["Newton"]}
    base |= {"tolerance": 1e-7 * size}
    for steps in (1, 2, 3, 4, 6, 10, 20):
        if coarse := contest.opensees(base | {"elements": 6, "steps": steps}):
            break
    fine = contest.opensees(base | {"elements": 12, "steps": steps})
    assert coarse and fine
    # The error goes with the square of the element's length.
    fine.displacements += (fine.displacements - coarse.displacements) / 3

    meshes = (base | {"elements": n, "steps": steps} for n in (*range(1, 17), 20, 24))
    best = next(accurate(contest.opensees, meshes, fine))
    contest.most_seconds = 2 * best.process.seconds + 1
    for change in (
        [{"tolerance": size * factor} for factor in (3e-2, 1e-2, 1e-3, 1e-4)],
        [{"algorithm": ["KrylovNewton"], "tolerance": size * factor} for factor in (1e-3, 1e-4)],
    ):
        found = next(accurate(contest.opensees, (best.settings | c for c in change), fine), best)
        best = min(best, found, key=lambda answer: answer.solve_seconds)
    systems = [
        (["Mumps"], "Plain"),
        (["Mumps", "-matrixType", 1], "Plain"),
        (["Mumps", "-matrixType", 2], "Plain"),
        (["UmfPack"], "AMD"),
        (["SparseSYM"], "Plain"),
        (["SuperLU"], "AMD"),
        (["ProfileSPD"], "RCM"),
        (["BandSPD"], "RCM"),
    ]
    candidates = (best.settings | {"system": s, "numberer": n} for s, n in systems)
    answers = [best, *accurate(contest.opensees, candidates, fine)]
    return sorted(answers, key=lambda answer: answer.solve_seconds), fine


def with_enough_steps(run: Solver, settings: Settings) -> Answer | None:
    attempts = (run(settings | {"steps": settings["steps"] * n}) for n in (1, 2))
    return next((answer for answer in attempts if answer), None)


def print_row(name: str, ours: Answer, theirs: Answer | None) -> None:
    cells = [name]
    for answer in (ours, theirs):
        cells.append(
            f"{answer.solve_seconds:.2f}; {answer.process.seconds:.2f}; "
            f"{answer.process.peak_megabytes:,.0f}"
            if answer
            else "failed"
        )
    if theirs:
        solve_ratio = theirs.solve_seconds / ours.solve_seconds
        cells.append(f"{solve_ratio:.1f}; {theirs.process.seconds / ours.process.seconds:.1f}")
        cells.append(f"{100 * ours.error_against(theirs):.2f} %; {theirs.settings['system']}")
    print("| " + " | ".join(cells) + " |", flush=True)


def compare(python: Path, sizes: list[int]) -> None:
    print("| Model | Tenon: solve; process; MB | OpenSees | Ratios | Difference; solver |")
    for generate in (dome, lattice):
        with tempfile.TemporaryDirectory() as name:
            contest = Contest(generate(1000), Path(name), python)
            ours, converged = search_tenon(contest)
            size = float(np.linalg.norm(converged.displacements, axis=1).max())
            ranking, _ = search_opensees(contest, size)
            print(f"Tenon: {ours.settings}\nOpenSees: {ranking[0].settings}", flush=True)

            # The fastest solver on the small model need not be on a large one.
            sparse = [
                a for a in ranking if a.settings["system"][0] not in ("ProfileSPD", "BandSPD")
            ]
            for n_members in sizes:
                contest = Contest(generate(n_members), Path(name), python)
                answer = contest.tenon(ours.settings)
                assert answer
                rivals = ranking[:1] if n_members <= 1000 else sparse[: 1 if n_members > 3e4 else 2]
                results = [with_enough_steps(contest.opensees, rival.settings) for rival in rivals]
                best = min(results, key=lambda a: a.solve_seconds if a else math.inf)
                print_row(f"{generate.__name__}, {len(contest.frame.members):,}", answer, best)
