"""The fully clamped frame against CalculiX, each within 0.3 % of its own finest mesh."""

import itertools
import math
import re
import tempfile
from pathlib import Path

from harness import PARAMETERS, Process, run_process, solve

Mesh = tuple[int, int, int]
# The nodes of a C3D20 element, in half steps.
CORNERS = [(0, 0), (2, 0), (2, 2), (0, 2)]
MIDDLES = [(1, 0), (2, 1), (1, 2), (0, 1)]
NODES = [
    (*p, k)
    for ring, k in ((CORNERS, 0), (CORNERS, 2), (MIDDLES, 0), (MIDDLES, 2), (CORNERS, 1))
    for p in ring
]


def deck(mesh: Mesh) -> str:
    """Nodes 1 to 4 carry the rigid bodies of C and E. Elements are finer towards the clamps."""
    n, width, height = mesh
    numbers: dict[tuple[int, ...], int] = {}
    elements: list[str] = []
    for member, i, j, k in itertools.product((0, 1), range(n), range(width), range(height)):
        places = [(member, 2 * i + a, 2 * j + b, 2 * k + c) for a, b, c in NODES]
        ids = [str(numbers.setdefault(place, len(numbers) + 5)) for place in places]
        elements.append(f"{len(elements) + 1},{','.join(ids[:15])},\n{','.join(ids[15:])}")

    def along(i: int) -> float:
        ends = [(1 - math.cos(math.pi * e / n)) / 4 + e / n / 2 for e in (i // 2, (i + 1) // 2)]
        return sum(ends) / 2

    lines = ["*NODE", "1,1,0,0", "2,1,0,0", "3,1.025,1,0", "4,1.025,1,0"]
    for (member, i, j, k), number in numbers.items():
        across, z = 0.025 * (j / width - 1), 0.05 * (k / height - 1)
        x, y = (along(i), across) if member == 0 else (1.025 - across, 0.2 + 0.8 * along(i))
        lines.append(f"{number},{x:.10f},{y:.10f},{z:.10f}")
    lines += ["*ELEMENT,TYPE=C3D20R,ELSET=ALL", *elements]
    for name, ends in (("D", [(0, 0)]), ("C", [(0, 2 * n), (1, 0)]), ("E", [(1, 2 * n)])):
        lines += [f"*NSET,NSET={name}", *(f"{v}," for p, v in numbers.items() if p[:2] in ends)]
    lines += ["*NSET,NSET=OUT", "1,4", "*RIGID BODY,NSET=C,REF NODE=1,ROT NODE=2"]
    lines += [
        "*RIGID BODY,NSET=E,REF NODE=3,ROT NODE=4",
        "*MATERIAL,NAME=M",
        "*ELASTIC",
        "1.2e8,0.3",
    ]
    lines += [
        "*SOLID SECTION,ELSET=ALL,MATERIAL=M",
        "*BOUNDARY",
        "D,1,3",
        "3,1,3",
        "4,1,1",
        "4,3,3",
    ]
    lines += ["*STEP,NLGEOM,INC=1000", "*STATIC", "0.1,1", "*BOUNDARY", f"4,2,2,{math.pi:.12f}"]
    return "\n".join([*lines, "*NODE PRINT,NSET=OUT", "U,RF", "*END STEP", ""])


def calculix(mesh: Mesh) -> tuple[float, float, Process]:
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "frame.inp").write_text(deck(mesh))
        process = run_process(["ccx", "frame"], directory=Path(name))
        rows = re.findall(r"^ +[14] +\S+ +(\S+)", (Path(name) / "frame.dat").read_text(), re.M)
        assert process.succeeded
        return float(rows[-1]), float(rows[-4]), process


def tenon(mesh: Mesh) -> tuple[float, float, Process]:
    n, degree, across = mesh
    keys = [f"Member {member}/Elements={n}" for member in ("one", "two")]
    keys += [f"Section bar/Degree={degree}", f"Section bar/Elements={across}", "Analysis/Steps=1"]
    keys += ["Analysis/Tolerance=1e-3", "Output/Postprocessors=none"]
    run = solve(PARAMETERS / "bricks" / "rigid_frame_bricks_clamped.prm", keys)
    moment = run.results["joints"]["E"]["reaction_moment"][1]
    return moment, run.results["links"]["one/C"]["displacement"][1], run.process


def compare() -> None:
    seconds = []
    for run, finest, meshes in (
        (
            tenon,
            (50, 3, 4),
            [(10, 3, 1), (10, 3, 2), (8, 3, 3), (10, 3, 3), (14, 3, 3), (20, 3, 3)],
        ),
        (
            calculix,
            (40, 3, 6),
            [(8, 1, 2), (12, 1, 2), (10, 2, 3), (14, 2, 3), (20, 2, 4), (30, 3, 5)],
        ),
    ):
        moment, deflection, _ = run(finest)
        print(f"{run.__name__} {finest}: M = {moment:.2f}, v = {deflection:.5f}", flush=True)
        for mesh in meshes:
            m, v, process = run(mesh)
            error = max(abs(m / moment - 1), abs(v / deflection - 1))
            print(f"{run.__name__} {mesh}: {100 * error:.2f} %, {process}", flush=True)
            if error < 3e-3:
                break
        seconds.append(process.seconds)
    print(f"Ratio of whole processes: {seconds[1] / seconds[0]:.1f}")
