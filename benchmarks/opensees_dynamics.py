"""The frequencies of a frame, or its sway in an earthquake, by OpenSees. Runs among the peers."""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import openseespy.opensees as ops
from opensees_frame import build


def frequencies(settings: dict[str, Any]) -> list[float]:
    ops.algorithm("Linear")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    return [math.sqrt(value) / (2 * math.pi) for value in ops.eigen(settings["modes"])]


def sway(settings: dict[str, Any], joint: int) -> list[float]:
    ops.test("NormDispIncr", 1e-9, 40, 0, 0)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1)
    ops.analysis("Static")
    if ops.analyze(1) != 0:
        sys.exit(1)
    ops.loadConst("-time", 0)
    ops.wipeAnalysis()

    for loaded, mass in settings["masses"]:
        ops.mass(loaded, mass, mass, mass, 0, 0, 0)
    ops.timeSeries("Trig", 2, 0, 1e3, settings["period"], "-factor", settings["amplitude"])
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    ops.rayleigh(settings["damping"], 0, 0, 0)
    choose_solver(settings)
    ops.test("NormDispIncr", settings["tolerance"], 40, 0, 0)
    ops.algorithm(*settings["algorithm"])
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    history = []
    for _ in range(settings["steps"]):
        if ops.analyze(1, settings["step"]) != 0:
            sys.exit(1)
        history.append(ops.nodeDisp(joint, 1))
    return history


def choose_solver(settings: dict[str, Any]) -> None:
    ops.constraints("Plain")
    ops.numberer(settings["numberer"])
    ops.system(*settings["system"])


def main() -> None:
    directory, settings = Path(sys.argv[1]), json.loads(sys.argv[2])
    n_joints = build(directory, settings)
    start = time.perf_counter()
    choose_solver(settings)
    answer = frequencies(settings) if "modes" in settings else sway(settings, n_joints)
    (directory / "peer.json").write_text(json.dumps([time.perf_counter() - start, answer]))


if __name__ == "__main__":
    main()
