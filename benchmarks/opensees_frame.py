"""Solve the tables of frame_models.py with OpenSees's corotational beams. Runs among the peers."""

import csv
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import openseespy.opensees as ops


def element_arguments(settings: dict[str, Any]) -> Callable[[int], list[Any]]:
    """What follows an element's nodes, for the number of its transformation."""
    _, *rest = settings["element"]
    area, young, shear, torsion, *inertias = settings["section"]
    mass = ["-mass", settings["density"] * area] if "density" in settings else []
    if not rest:
        consistent = ["-cMass"] if mass else []
        return lambda frame: [area, young, shear, torsion, *inertias, frame, *mass, *consistent]
    rule, n_points, *flags = rest
    ops.section("Elastic", 1, young, area, *reversed(inertias), shear, torsion)
    ops.beamIntegration(rule, 1, 1, n_points)
    return lambda frame: [frame, 1, *mass, *flags]


def build(directory: Path, settings: dict[str, Any]) -> int:
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    positions = {}
    with (directory / "joints.csv").open() as file:
        for name, *cells in list(csv.reader(file))[1:]:
            positions[name] = [float(x) for x in cells[:3]]
            ops.node(int(name), *positions[name])
            if cells[3]:
                ops.fix(int(name), 1, 1, 1, 1, 1, 1)
            elif any(force := [float(x) for x in cells[4:]]):
                ops.load(int(name), *force, 0, 0, 0)

    transformation = settings.get("transformation", "Corotational")
    ops.geomTransf(transformation, 1, 0, 0, 1)
    ops.geomTransf(transformation, 2, 1, 0, 0)
    kind, arguments = settings["element"][0], element_arguments(settings)
    n, node, element = settings["elements"], len(positions), 0
    with (directory / "members.csv").open() as file:
        for _, start, end, *_ in list(csv.reader(file))[1:]:
            a, b = positions[start], positions[end]
            frame = 2 if a[:2] == b[:2] else 1
            chain = [int(start), *range(node + 1, node + n), int(end)]
            node += n - 1
            for i in range(n):
                if i > 0:
                    ops.node(chain[i], *(p + (q - p) * i / n for p, q in zip(a, b, strict=True)))
            for i in range(n):
                element += 1
                ops.element(kind, element, *chain[i : i + 2], *arguments(frame))
    return len(positions)


def main() -> int:
    directory, settings = Path(sys.argv[1]), json.loads(sys.argv[2])
    n_joints = build(directory, settings)
    start = time.perf_counter()
    ops.constraints("Plain")
    ops.numberer(settings["numberer"])
    ops.system(*settings["system"])
    ops.test("NormDispIncr", settings["tolerance"], 40, 0, 0)
    ops.algorithm(settings["algorithm"])
    ops.integrator("LoadControl", 1 / settings["steps"])
    ops.analysis("Static")
    if ops.analyze(settings["steps"]) != 0:
        return 1
    seconds = time.perf_counter() - start
    displacements = [ops.nodeDisp(joint + 1)[:3] for joint in range(n_joints)]
    (directory / "peer.json").write_text(json.dumps([seconds, displacements]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
