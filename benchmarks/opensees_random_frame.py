"""Solve a frame of random_frames.py with OpenSees. Runs among the peers."""

import json
import math
import sys
from pathlib import Path
from typing import Any

import openseespy.opensees as ops

YOUNG, SHEAR = 210e9, 210e9 / 2.6


def add_beam(frame: dict[str, Any], number: int, n_elements: int, is_linear: bool) -> None:
    """The section's direction 2 is OpenSees's z, so Inertia 1 is the one about its y."""
    member = frame["members"][number]
    start, end = (frame["joints"][j]["position"] for j in member["joints"])
    first = 1000 * (number + 1)
    for i in range(1, n_elements):
        ops.node(
            first + i, *(a + (b - a) * i / n_elements for a, b in zip(start, end, strict=True))
        )
    nodes = [member["joints"][0] + 1, *range(first + 1, first + n_elements)]
    nodes.append(member["joints"][1] + 1)
    ops.geomTransf("Linear" if is_linear else "Corotational", number + 1, *member["up"])
    area, strong, weak, torsion = member["constants"]
    for i in range(n_elements):
        constants = (area, YOUNG, SHEAR, torsion, strong, weak)
        ops.element("elasticBeamColumn", first + i, *nodes[i : i + 2], *constants, number + 1)


def solve(frame: dict[str, Any], n_elements: int, is_linear: bool) -> list[list[float]]:
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for j, joint in enumerate(frame["joints"], 1):
        ops.node(j, *joint["position"])
        if joint["is_fixed"]:
            ops.fix(j, 1, 1, 1, 1, 1, 1)
        ops.load(j, *joint["force"], 0, 0, 0)
    ops.uniaxialMaterial("Elastic", 1, YOUNG, 0, 0)
    for number, member in enumerate(frame["members"]):
        if member["is_tie"]:
            kind, ends = "Truss" if is_linear else "corotTruss", (j + 1 for j in member["joints"])
            ops.element(kind, 1000 * (number + 1), *ends, member["constants"][0], 1)
        else:
            add_beam(frame, number, n_elements, is_linear)

    n_steps = 1 if is_linear else 10
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-11, 100)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1 / n_steps)
    ops.analysis("Static")
    if ops.analyze(n_steps) != 0:
        return [[math.nan] * 3 for _ in frame["joints"]]
    return [ops.nodeDisp(j + 1)[:3] for j in range(len(frame["joints"]))]


if __name__ == "__main__":
    given = json.loads(Path(sys.argv[1]).read_text())
    answers = [solve(given, 1, True), solve(given, 16, False), solve(given, 32, False)]
    Path(sys.argv[2]).write_text(json.dumps(answers))
