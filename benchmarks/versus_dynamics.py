"""Frequencies and motions against OpenSees and Exudyn, each at its cheapest accurate settings."""

import itertools
import json
import math
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from frame_models import Frame, rack, vault
from harness import PARAMETERS, ROOT, Run, run_process, solve
from versus_opensees import ELEMENTS, SYSTEMS, Settings

DENSITY = 7850
ELASTIC, MIXED = ["elasticBeamColumn"], ELEMENTS[1]

# The earthquake: a sine along x, on the loaded rack whose top joints have the mass of their load.
QUAKE = {"period": 1.5, "amplitude": 1.0, "damping": 0.1, "step": 0.01}
TOP_MASS = 3500


@dataclass
class Result:
    settings: Settings
    values: Any
    seconds: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s with {self.settings}"


Runner = Callable[[Settings], Result | None]


def within(
    run: Runner, candidates: Iterable[Settings], is_close: Callable[[Any], bool]
) -> Iterator[Result]:
    for settings in candidates:
        result = run(settings)
        if result and is_close(result.values):
            yield result


def quickest(results: Iterable[Result]) -> Result:
    return min(results, key=lambda result: result.seconds)


def run_peer(
    python: Path, script: str, directory: Path, settings: Settings, limit: float
) -> tuple[float, Any] | None:
    answer = directory / "peer.json"
    answer.unlink(missing_ok=True)
    command = [str(python), str(ROOT / "benchmarks" / script), str(directory), json.dumps(settings)]
    if not run_process(command, limit).succeeded or not answer.exists():
        return None
    seconds, values = json.loads(answer.read_text())
    return seconds, np.array(values)


class MassiveFrame:
    """One frame of steel tubes for both programs."""

    def __init__(self, frame: Frame, directory: Path, python: Path) -> None:
        self.frame, self.directory, self.python = frame, directory, python
        self.shared: Settings = {"density": DENSITY}
        self.limit = 3600.0

    def tenon(self, settings: Settings, keys: list[str]) -> Run:
        """Without a degree, no key is set for the mesh."""
        model = self.frame.write(self.directory, settings.get("degree"))
        run = solve(model, [f"Material steel/Density={DENSITY}", *keys])
        bar = run.results["sections"]["bar"]
        moduli = [bar["axial_modulus"], bar["shear_modulus"]]
        constants = [bar["torsion_constant"], *bar["principal_moments"]]
        self.shared["section"] = [bar["area"], *moduli, *constants]
        return run

    def opensees(self, settings: Settings) -> Result | None:
        given = self.shared | settings
        found = run_peer(self.python, "opensees_dynamics.py", self.directory, given, self.limit)
        return Result(settings, found[1], found[0]) if found else None


def report(name: str, ours: Result, theirs: Result, other: str) -> None:
    difference = np.abs(ours.values - theirs.values).max() / np.abs(theirs.values).max()
    print(f"\n{name}\nTenon: {ours}\n{other}: {theirs}")
    print(f"Ratio {theirs.seconds / ours.seconds:.2g}, difference {difference:.2%}", flush=True)


def modes_of(case: MassiveFrame, name: str) -> None:
    def tenon(settings: Settings) -> Result:
        keys = ["Analysis/Type=frequencies", "Analysis/Modes=20", "Output/Postprocessors=none"]
        run = case.tenon(settings, keys)
        return Result(settings, np.array(run.results["frequencies"]), run.seconds)

    def close_to(converged: Result) -> Callable[[Any], bool]:
        return lambda values: bool(np.abs(values / converged.values - 1).max() < 1e-3)

    ours = next(
        within(tenon, ({"degree": p} for p in (2, 3, 4, 5)), close_to(tenon({"degree": 5})))
    )
    base = {"modes": 20, "element": ELASTIC, "transformation": "Linear"} | SYSTEMS[0]
    converged = case.opensees(base | {"elements": 3})
    if not converged:
        raise RuntimeError("OpenSees found no frequencies.")
    meshes = (base | {"elements": n} for n in (1, 2, 3))
    first = next(within(case.opensees, meshes, close_to(converged)))
    case.limit = 1.2 * first.seconds + 3
    solvers = (first.settings | system for system in SYSTEMS[1:])
    theirs = quickest([first, *within(case.opensees, solvers, close_to(converged))])
    report(name, ours, theirs, "OpenSees")
    print(f"Tenon with no key set: {tenon({})}", flush=True)


def modes(python: Path, n_members: int) -> None:
    """The lowest 20 frequencies of unloaded frames, to 0.1 %."""
    for generate in (vault, rack):
        frame = generate(n_members)
        frame.loads = [load and (0, 0, 0) for load in frame.loads]
        with tempfile.TemporaryDirectory() as directory:
            name = f"{generate.__name__}, {len(frame.members):,}"
            modes_of(MassiveFrame(frame, Path(directory), python), name)


def sway_of(case: MassiveFrame) -> None:
    """Settings are searched on the first 150 steps, and then timed on all."""
    frame = case.frame
    tops = [j + 1 for j, load in enumerate(frame.loads) if load and any(load)]
    case.shared |= QUAKE | {"masses": [[j, TOP_MASS] for j in tops], "steps": 150}

    def tenon(settings: Settings) -> Result:
        steps = case.shared["steps"]
        wave = f"{QUAKE['amplitude']}*sin({2 * math.pi / QUAKE['period']}*t)"
        given = {"Type": "dynamic", "Start": "equilibrium", "Steps": steps}
        given |= {"Duration": steps * QUAKE["step"], "Ground acceleration": f"{wave}, 0, 0"}
        given |= {"Rayleigh damping": f"{QUAKE['damping']}, 0"}
        given |= {"Tolerance": settings["tolerance"]} if settings else {}
        keys = [f"Analysis/{key}={value}" for key, value in given.items()]
        keys += [f"Joint {j}/Mass={TOP_MASS}" for j in tops]
        last = len(frame.positions)
        keys += ["Output/Postprocessors=history", f"Output/History joints={last}"]
        run = case.tenon(settings, keys)
        return Result(settings, np.array(run.column(f"joint {last} displacement_x")), run.seconds)

    def close_to(converged: Result) -> Callable[[Any], bool]:
        allowed = 5e-3 * np.abs(converged.values).max()
        return lambda values: bool(np.abs(values - converged.values).max() < allowed)

    grid = itertools.product((3, 4), (1e-2, 1e-3, 1e-5))
    candidates = ({"degree": p, "tolerance": tolerance} for p, tolerance in grid)
    ours = next(within(tenon, candidates, close_to(tenon({"degree": 5, "tolerance": 1e-7}))))

    base = {"tolerance": 1e-5, "algorithm": ["Newton"]} | SYSTEMS[0]
    converged = case.opensees(base | {"element": MIXED, "elements": 2})
    if not converged:
        raise RuntimeError("OpenSees found no converged motion.")
    finalists: list[Result] = []
    for element in (MIXED, ELASTIC):
        meshes = (base | {"element": element, "elements": n} for n in (1, 2, 3, 4, 6, 8))
        case.limit = 1.5 * converged.seconds + 3
        finalists += itertools.islice(within(case.opensees, meshes, close_to(converged)), 1)
    best = quickest(finalists)
    for options in (
        [{"tolerance": tolerance} for tolerance in (1e-1, 1e-2, 1e-3)],
        [{"algorithm": a} for a in (["ModifiedNewton"], ["KrylovNewton"], ["Linear"])],
        SYSTEMS[1:],
    ):
        case.limit = 1.2 * best.seconds + 2
        variants = [best.settings | option for option in options]
        best = quickest([best, *within(case.opensees, variants, close_to(converged))])

    case.shared["steps"], case.limit = 1000, 3600
    theirs = case.opensees(best.settings)
    if theirs:
        report(f"rack, {len(frame.members):,}", tenon(ours.settings), theirs, "OpenSees")
    print(f"Tenon with no key set: {tenon({})}", flush=True)


def earthquake(python: Path, n_members: int) -> None:
    """1,000 steps of a loaded rack, with the sway of its corner to 0.5 %."""
    with tempfile.TemporaryDirectory() as directory:
        sway_of(MassiveFrame(rack(n_members), Path(directory), python))


def slider_crank(python: Path) -> None:
    """The deflection of the rod's middle at 100 times, to 1 % of its largest."""

    def tenon(settings: Settings) -> Result:
        keys = [f"Analysis/{key.title()}={settings[key]}" for key in ("steps", "tolerance")]
        keys += [f"Member rod/Degree={settings['degree']}", "Member rod/Elements=2"]
        run = solve(PARAMETERS / "slider_crank.prm", keys)
        pin, middle, slider = (
            np.array([run.column(f"joint {name} displacement_{d}") for d in "xy"]) + [[x], [0]]
            for name, x in (("pin", 0.15), ("middle", 0.3), ("slider", 0.45))
        )
        chord, arm = slider - pin, middle - pin
        deflection = (chord[0] * arm[1] - chord[1] * arm[0]) / np.hypot(*chord)
        stride = settings["steps"] // 100
        return Result(settings, deflection[stride - 1 :: stride], run.seconds)

    def best(run: Runner, finest: Settings, key: str, meshes: Iterable[int]) -> Result:
        converged = run(finest)
        if not converged:
            raise RuntimeError("There is no converged motion.")
        allowed = 0.01 * np.abs(converged.values).max()
        found: list[Result] = []
        for mesh in meshes:
            steps = (800, 1200, 1600, 2400, 3200, 4800)
            candidates = ({key: mesh, "steps": n, "tolerance": 1e-6} for n in steps)
            found += itertools.islice(
                within(run, candidates, lambda v: np.abs(v - converged.values).max() < allowed), 1
            )
        return quickest(found)

    with tempfile.TemporaryDirectory() as directory:

        def exudyn(settings: Settings) -> Result | None:
            found = run_peer(python, "exudyn_slider_crank.py", Path(directory), settings, 600)
            return Result(settings, found[1], found[0]) if found else None

        theirs = best(exudyn, {"elements": 16, "steps": 9600}, "elements", (3, 4, 6, 8))
    ours = best(tenon, {"degree": 6, "steps": 9600, "tolerance": 1e-7}, "degree", (3, 4))
    report("slider-crank", ours, theirs, "Exudyn")
