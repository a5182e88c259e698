"""Frames against OpenSees, each with its cheapest settings that reach 0.1 % of its own answer.

Elements, meshes, steps, tolerances and solvers are searched on the smallest model. On the larger
ones the best few are timed, and must be accurate there too.
"""

import itertools
import json
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from frame_models import Frame, open_rack, rack, vault
from harness import ROOT, Process, run_process, solve

Settings = dict[str, Any]
TOLERANCE = 1e-3

# Those that work with large rotations in space, with their integration rules and flags. The first
# two kinds bend within themselves under an axial force, so they need the fewest per member.
ELEMENTS: list[list[Any]] = [
    ["mixedBeamColumn", "Lobatto", 4, "-geomNonlinear"],
    ["mixedBeamColumn", "Legendre", 3, "-geomNonlinear"],
    ["forceBeamColumnCBDI", "Legendre", 3],
    ["forceBeamColumnCBDI", "Legendre", 4],
    ["dispBeamColumnNL", "Legendre", 3],
    ["elasticBeamColumn"],
    ["forceBeamColumn", "Lobatto", 3],
    ["dispBeamColumn", "Legendre", 2],
]
SYSTEMS: list[Settings] = [
    {"system": ["Mumps", "-matrixType", 2], "numberer": "Plain"},
    {"system": ["Mumps", "-matrixType", 1], "numberer": "Plain"},
    {"system": ["Mumps"], "numberer": "Plain"},
    {"system": ["UmfPack"], "numberer": "AMD"},
    {"system": ["SparseSYM"], "numberer": "Plain"},
    {"system": ["SuperLU"], "numberer": "AMD"},
    {"system": ["ProfileSPD"], "numberer": "RCM"},
    {"system": ["BandSPD"], "numberer": "RCM"},
]


@dataclass
class Answer:
    settings: Settings
    displacements: Any
    solve_seconds: float
    process: Process

    def __str__(self) -> str:
        return f"{self.solve_seconds:.2f} s with {self.settings}"

    def error_against(self, other: "Answer") -> float:
        difference = np.linalg.norm(self.displacements - other.displacements, axis=1).max()
        return float(difference / np.linalg.norm(other.displacements, axis=1).max())


Solver = Callable[[Settings], Answer | None]


def fastest(answers: Iterable[Answer]) -> Answer:
    return min(answers, key=lambda answer: answer.solve_seconds)


def accurate(run: Solver, candidates: Iterable[Settings], converged: Answer) -> Iterator[Answer]:
    for settings in candidates:
        answer = run(settings)
        if answer and answer.error_against(converged) < TOLERANCE:
            yield answer


class Contest:
    """One frame for both programs. converge() finds the answers that others are held to."""

    def __init__(self, frame: Frame, directory: Path, python: Path) -> None:
        self.frame, self.directory, self.python = frame, directory, python
        self.section: list[float] = []
        self.most_seconds = 3600.0
        self.size = 1.0

    def converge(self) -> None:
        self.ours = self.tenon({"degree": 6, "elements": 1, "steps": 1, "tolerance": 1e-5})
        self.size = float(np.linalg.norm(self.ours.displacements, axis=1).max())
        fine = {"element": ELEMENTS[0], "elements": 3, "steps": 1, "tolerance": 1e-5}
        theirs = self.with_enough_steps(fine | SYSTEMS[0] | {"algorithm": "Newton"})
        if not theirs:
            raise RuntimeError("OpenSees found no converged answer to compare its others with.")
        self.theirs = theirs

    def tenon(self, settings: Settings) -> Answer:
        """Without settings, no key is set and all the default output is written."""
        if settings:
            model = self.frame.write(self.directory, settings["degree"], settings["elements"])
            keys = [f"Analysis/{key.title()}={settings[key]}" for key in ("steps", "tolerance")]
            run = solve(model, [*keys, "Output/Postprocessors=none"])
        else:
            run = solve(self.frame.write(self.directory), draws=True)
        bar = run.results["sections"]["bar"]
        moduli = [bar["axial_modulus"], bar["shear_modulus"]]
        self.section = [bar["area"], *moduli, bar["torsion_constant"], *bar["principal_moments"]]
        joints = [joint["displacement"] for joint in run.results["joints"].values()]
        return Answer(settings, np.array(joints), run.seconds, run.process)

    def opensees(self, settings: Settings) -> Answer | None:
        """The tolerance is a share of the largest displacement."""
        given = settings | {"section": self.section, "tolerance": self.size * settings["tolerance"]}
        command = [str(self.python), str(ROOT / "benchmarks" / "opensees_frame.py")]
        result = self.directory / "peer.json"
        result.unlink(missing_ok=True)
        process = run_process([*command, str(self.directory), json.dumps(given)], self.most_seconds)
        if not process.succeeded or not result.exists():
            return None
        seconds, displacements = json.loads(result.read_text())
        return Answer(settings, np.array(displacements), seconds, process)

    def with_enough_steps(self, settings: Settings) -> Answer | None:
        attempts = (self.opensees(settings | {"steps": settings["steps"] * n}) for n in (1, 2, 4))
        return next((answer for answer in attempts if answer), None)

    def give_up_beyond(self, answer: Answer) -> None:
        self.most_seconds = min(self.most_seconds, 2 * answer.process.seconds + 0.5)


def tenon_settings() -> Iterator[Settings]:
    """The cheapest first."""
    for degree, tolerance in itertools.product((2, 3, 4, 5), (0.1, 0.03, 0.01, 1e-3)):
        yield {"degree": degree, "elements": 1, "steps": 1, "tolerance": tolerance}


def coarsest_mesh(contest: Contest, element: list[Any]) -> Answer | None:
    """Nothing if the element fails, or gets far slower than another before it is accurate."""
    settings = contest.theirs.settings | {"element": element, "steps": 1, "tolerance": 1e-4}
    for n in (1, 2, 3, 4, 6, 8, 10, 12, 14, 16):
        answer = contest.with_enough_steps(settings | {"elements": n})
        if not answer or answer.error_against(contest.theirs) < TOLERANCE:
            return answer
        settings = answer.settings
    return None


def tuned(contest: Contest, start: Answer) -> Answer:
    """With the loosest tolerance of the fastest algorithm."""
    answers = [start]
    for algorithm in ("Newton", "KrylovNewton", "ModifiedNewton"):
        candidates = (
            start.settings | {"algorithm": algorithm, "tolerance": tolerance}
            for tolerance in (0.1, 0.03, 0.01, 1e-3)
        )
        answers += itertools.islice(accurate(contest.opensees, candidates, contest.theirs), 1)
    return fastest(answers)


def search_opensees(contest: Contest) -> list[Answer]:
    """The finalists: each element that comes close, and the winner with two more solvers."""
    kinds: dict[str, Answer] = {}
    for element in ELEMENTS:
        answer = coarsest_mesh(contest, element)
        print(f"- {element}: {answer or 'fails, or is far slower'}", flush=True)
        if answer:
            contest.give_up_beyond(answer)
            kinds[element[0]] = fastest([answer, kinds.get(element[0], answer)])
    ranking = [tuned(contest, answer) for answer in kinds.values()]
    best = fastest(ranking)
    ranking = [answer for answer in ranking if answer.solve_seconds < 3 * best.solve_seconds]
    candidates = (best.settings | system for system in SYSTEMS[1:])
    others = sorted(
        accurate(contest.opensees, candidates, contest.theirs), key=lambda a: a.solve_seconds
    )
    return sorted([*ranking, *others[:2]], key=lambda answer: answer.solve_seconds)


def race(contest: Contest, finalists: list[Answer]) -> Answer | None:
    """One that misses the accuracy on this frame gets a tighter tolerance, then more mesh."""
    answers: list[Answer] = []
    for finalist in finalists:
        tighter = finalist.settings | {"tolerance": finalist.settings["tolerance"] / 10}
        candidates = [finalist.settings, tighter, tighter | {"elements": tighter["elements"] + 1}]
        for settings in candidates:
            answer = contest.with_enough_steps(settings)
            if not answer:
                break
            if answer.error_against(contest.theirs) < TOLERANCE:
                contest.give_up_beyond(answer)
                answers.append(answer)
                break
    return fastest(answers) if answers else None


def in_ten_steps(contest: Contest, settings: Settings) -> Answer | None:
    """Smaller steps have smaller increments, and so need a tighter tolerance."""
    contest.most_seconds = 3600
    tolerances = (settings["tolerance"] / factor for factor in (10, 30, 100))
    candidates = (settings | {"steps": 10, "tolerance": tolerance} for tolerance in tolerances)
    return next(accurate(contest.opensees, candidates, contest.theirs), None)


def row(name: str, contest: Contest, ours: Answer, theirs: Answer | None) -> str:
    cells = [name]
    for answer, converged in ((ours, contest.ours), (theirs, contest.theirs)):
        cells.append(
            f"{answer.solve_seconds:.2f}; {answer.process.seconds:.2f}; "
            f"{answer.process.peak_megabytes:,.0f}; {100 * answer.error_against(converged):.3f} %"
            if answer
            else "failed"
        )
    if theirs:
        solve_ratio = theirs.solve_seconds / ours.solve_seconds
        cells.append(f"{solve_ratio:.1f}; {theirs.process.seconds / ours.process.seconds:.1f}")
        cells.append(f"{100 * ours.error_against(theirs):.2f} %")
    return "| " + " | ".join(cells) + " |"


def compare(python: Path, sizes: list[int]) -> None:
    rows = [
        "| Model | Tenon: solve; process; MB; error | OpenSees | Ratios | Difference |",
        "|---|---|---|---|---|",
    ]
    for generate in (vault, rack, open_rack):
        finalists: list[Answer] = []
        start: Settings = next(tenon_settings())
        for n_members in sorted(sizes):
            with tempfile.TemporaryDirectory() as directory:
                contest = Contest(generate(n_members), Path(directory), python)
                contest.converge()
                name = f"{generate.__name__}, {len(contest.frame.members):,}"
                print(f"\n{name}", flush=True)
                settings = list(tenon_settings())
                ours = next(
                    accurate(contest.tenon, settings[settings.index(start) :], contest.ours),
                    contest.ours,
                )
                if not finalists:
                    finalists = search_opensees(contest)
                    start = ours.settings if ours.settings in settings else start
                theirs = race(contest, finalists)
                print(f"Tenon: {ours}\nOpenSees: {theirs}", flush=True)
                rows.append(row(f"{name}, tuned", contest, ours, theirs))

                # By default Tenon reports ten steps, so OpenSees takes ten with its best settings.
                in_steps = theirs and in_ten_steps(contest, theirs.settings)
                rows.append(row(f"{name}, no key set", contest, contest.tenon({}), in_steps))
    print("", *rows, sep="\n", flush=True)


def memory(python: Path, sizes: list[int]) -> None:
    """With the settings that win the race at 10,000 members."""
    winner = {"element": ELEMENTS[1], "elements": 1, "steps": 1, "algorithm": "Newton"} | SYSTEMS[0]
    for (generate, degree), n_members in itertools.product(((vault, 2), (rack, 3)), sizes):
        with tempfile.TemporaryDirectory() as directory:
            contest = Contest(generate(n_members), Path(directory), python)
            ours = contest.tenon({"degree": degree, "elements": 1, "steps": 1, "tolerance": 0.03})
            contest.size = float(np.linalg.norm(ours.displacements, axis=1).max())
            theirs = contest.opensees(winner | {"tolerance": 0.03})
        print(
            f"{generate.__name__}, {len(contest.frame.members):,}: Tenon {ours.process}; "
            f"OpenSees {theirs.process if theirs else 'failed'}",
            flush=True,
        )
