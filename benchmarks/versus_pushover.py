"""The collapse load of a steel building against OpenSees, each at its cheapest settings for 1 %."""

import csv
import itertools
import math
import tempfile
from pathlib import Path

from harness import solve
from versus_dynamics import Result, quickest, run_peer, within
from versus_opensees import Settings

YOUNG, YIELD = 210e9, 235e6
STOREYS, STOREY, BAY = 6, 3.5, 5.0

# The width, the height, and the thicknesses of the web and the flanges.
SECTIONS = {"column": [0.3, 0.3, 0.011, 0.019], "beam": [0.22, 0.21, 0.007, 0.011]}


def write_building(directory: Path, n_members: int) -> Path:
    """Rigid frames both ways, under weight and a skew sideways load that grows with the height."""
    n = round(math.sqrt(n_members / (3 * STOREYS)) + 1 / 3)
    places = list(itertools.product(range(n), range(n), range(STOREYS + 1)))
    numbers = {place: m + 1 for m, place in enumerate(places)}
    joints: list[list[object]] = [["name", "x", "y", "z", "fixed", "force x", "force y", "force z"]]
    members: list[list[object]] = [["name", "from", "to", "section"]]
    for (i, j, k), number in numbers.items():
        load = ["", 6e3 * k, 1.8e3 * k, -2e5] if k > 0 else ["all"]
        joints.append([number, BAY * i, BAY * j, STOREY * k, *load])
        for other in ((i + 1, j, k), (i, j + 1, k), (i, j, k + 1)):
            if other in numbers and other[2] > 0:
                kind = "beam" if other[2] == k else "column"
                members.append([len(members), number, numbers[other], kind])
    for name, rows in (("joints", joints), ("members", members)):
        with (directory / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)

    lines = ["set Joints file = joints.csv", "set Members file = members.csv"]
    lines += ["subsection Material steel", "set Model = plastic", f"set Yield stress = {YIELD}"]
    lines += [f"set Young's modulus = {YOUNG}", "set Poisson's ratio = 0.3", "end"]
    for name, plates in SECTIONS.items():
        keys = zip(("Width", "Height", "Web thickness", "Flange thickness"), plates, strict=True)
        lines += [f"subsection Section {name}", "set Shape = I", "set Material = steel"]
        lines += [*(f"set {key} = {value}" for key, value in keys), "end"]
    lines += ["subsection Analysis", "set Type = arc length", "set Limit points = 1", "end\n"]
    (directory / "building.prm").write_text("\n".join(lines))
    return directory / "building.prm"


def compare(python: Path, n_members: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        model = write_building(directory, n_members)

        def tenon(settings: Settings) -> Result:
            run = solve(model, [f"{key}={value}" for key, value in settings.items()])
            return Result(settings, run.results["largest_load_factor"], run.seconds)

        def opensees(settings: Settings) -> Result | None:
            shared = {"young": YOUNG, "yield": YIELD, "hardening": 1e-5, "sections": SECTIONS}
            answer = run_peer(python, "opensees_pushover.py", directory, shared | settings, 600)
            return Result(settings, float(answer[1]), answer[0]) if answer else None

        print(f"Tenon, no key set: the factor {(auto := tenon({})).values:.4g} in {auto}")

        # Like the fibres, plain beams leave out the stresses of warping.
        plain: Settings = {"Defaults/Type": "beam", "Defaults/Elements": 1}
        finest = tenon(plain | {"Defaults/Degree": 6})
        print(f"Tenon, finest: the factor {finest.values:.4g} in {finest}", flush=True)
        meshes = (
            plain | {"Defaults/Degree": degree, "Analysis/Steps": steps, "Analysis/Tolerance": 1e-2}
            for degree, steps in itertools.product((3, 4), (2, 3))
        )
        ours = quickest(within(tenon, meshes, lambda peak: abs(peak / finest.values - 1) < 0.01))
        print(f"Tenon: the factor {ours.values:.4g} in {ours}", flush=True)

        fine = {"fibres": [16, 2, 12], "points": 7, "step": 0.02, "tolerance": 1e-6}
        reference = opensees(fine | {"system": "Mumps", "transformation": "Corotational"})
        if reference is None:
            raise RuntimeError("OpenSees has not reached the peak on its finest settings.")
        print(f"OpenSees, finest: the factor {reference.values:.4g} in {reference}", flush=True)
        peak = reference.values
        candidates = (
            {"fibres": fibres, "points": points, "step": step, "tolerance": 1e-2}
            | {"system": system, "transformation": transformation}
            for fibres, points, step, system, transformation in itertools.product(
                ([4, 1, 2], [8, 1, 4]), (3, 4, 5), (0.1, 0.05), ("Mumps", "ProfileSPD"), ("PDelta",)
            )
        )
        theirs = quickest(within(opensees, candidates, lambda value: abs(value / peak - 1) < 0.01))
        print(f"OpenSees: the factor {theirs.values:.4g} in {theirs}")
        print(f"Ratio: {theirs.seconds / ours.seconds:.2g}")
