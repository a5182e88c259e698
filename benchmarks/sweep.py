"""Build and solve many small frames in one program: sweep.py tenon|opensees|pynite ANALYSIS COUNT

Each is a portal of tubes, fixed at its feet, with a span of its own. Prints the seconds, the
resident megabytes after a tenth of the frames and after all, and the sways, as JSON.
"""

import json
import math
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

YOUNG, SHEAR, HEIGHT, PUSH, WEIGHT = 210e9, 81e9, 4.0, 5e3, 20e3
DIAMETER, WALL = 0.2, 0.008
AREA = math.pi * (DIAMETER**2 - (DIAMETER - 2 * WALL) ** 2) / 4
INERTIA = math.pi * (DIAMETER**4 - (DIAMETER - 2 * WALL) ** 4) / 64
MEMBERS = ((0, 1), (1, 2), (3, 2))

# From the span to the sway of the loaded corner.
Solver = Callable[[float], float]


def corners(span: float) -> list[tuple[float, float, float]]:
    return [(0, 0, 0), (0, 0, HEIGHT), (span, 0, HEIGHT), (span, 0, 0)]


def with_tenon(is_linear: bool) -> Solver:
    import tenon

    def sway(span: float) -> float:
        # Its methods are known only from the stubs that the build writes.
        model: Any = tenon.Model()
        model.material("steel", youngs_modulus=YOUNG, shear_modulus=SHEAR)
        model.section("tube", "tube", diameter=DIAMETER, thickness=WALL, material="steel")
        model.joints(range(4), corners(span), fixed=["all", None, None, "all"])
        model.joint(1, force=(PUSH, 0, -WEIGHT))
        model.joint(2, force=(0, 0, -WEIGHT))
        for i, (start, end) in enumerate(MEMBERS):
            model.member(i, start, end, "tube")
        model.analysis(type="linear" if is_linear else "static", steps=None if is_linear else 1)
        # The beams of the other two do not shear.
        model.analysis(shear_deformation=False)
        return float(model.solve(threads=1).joints[1].displacement[0])

    return sway


def with_opensees(is_linear: bool) -> Solver:
    import openseespy.opensees as ops

    def sway(span: float) -> float:
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for i, position in enumerate(corners(span)):
            ops.node(i, *map(float, position))
        for foot in (0, 3):
            ops.fix(foot, *[1] * 6)
        ops.geomTransf("Linear" if is_linear else "Corotational", 1, 0, 1, 0)
        for i, ends in enumerate(MEMBERS):
            constants = AREA, YOUNG, SHEAR, 2 * INERTIA, INERTIA, INERTIA
            ops.element("elasticBeamColumn", i, *ends, *constants, 1)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(1, PUSH, 0, -WEIGHT, 0, 0, 0)
        ops.load(2, 0, 0, -WEIGHT, 0, 0, 0)
        ops.constraints("Plain")
        ops.numberer("Plain")
        ops.system("BandGeneral")
        ops.test("NormDispIncr", 1e-10, 20)
        ops.algorithm("Linear" if is_linear else "Newton")
        ops.integrator("LoadControl", 1)
        ops.analysis("Static")
        ops.analyze(1)
        return float(ops.nodeDisp(1, 1))

    return sway


def with_pynite(is_linear: bool) -> Solver:
    from Pynite import FEModel3D

    def sway(span: float) -> float:
        model = FEModel3D()
        model.add_material("steel", YOUNG, SHEAR, YOUNG / (2 * SHEAR) - 1, 0)
        model.add_section("tube", AREA, INERTIA, INERTIA, 2 * INERTIA)
        for i, position in enumerate(corners(span)):
            model.add_node(str(i), *position)
        for foot in "03":
            model.def_support(foot, *[True] * 6)
        for i, (start, end) in enumerate(MEMBERS):
            model.add_member(f"m{i}", str(start), str(end), "steel", "tube")
        for node, direction, force in (
            ("1", "FX", PUSH),
            ("1", "FZ", -WEIGHT),
            ("2", "FZ", -WEIGHT),
        ):
            model.add_node_load(node, direction, force)
        analyse = model.analyze_linear if is_linear else model.analyze_PDelta
        analyse(check_stability=False, sparse=not is_linear)
        return float(model.nodes["1"].DX["Combo 1"])

    return sway


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def main() -> None:
    program, analysis, count = sys.argv[1], sys.argv[2], int(sys.argv[3])
    makers = {"tenon": with_tenon, "opensees": with_opensees, "pynite": with_pynite}
    sway = makers[program](analysis == "linear")
    start, start_of_cpu = time.perf_counter(), time.process_time()
    sways, early = [], 0.0
    for i in range(count):
        sways.append(sway(4 + 4 * i / count))
        if i == count // 10:
            early = resident_megabytes()
    seconds = [time.perf_counter() - start, time.process_time() - start_of_cpu]
    print(json.dumps([seconds, [early, resident_megabytes()], sways]))


if __name__ == "__main__":
    main()
