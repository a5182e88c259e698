"""Push the frame of versus_pushover.py with OpenSees's force-based fibre beams, to its peak."""

import csv
import json
import sys
import time
from pathlib import Path
from typing import Any

import openseespy.opensees as ops


def add_section(tag: int, plates: list[float], settings: dict[str, Any]) -> None:
    """The local z runs along the web. Fibres know no torsion, so that stays elastic."""
    width, height, web, flange = plates
    torsion = (2 * width * flange**3 + (height - flange) * web**3) / 3
    ops.section("Fiber", tag, "-GJ", settings["young"] / 2.6 * torsion)
    across, through, along_web = settings["fibres"]
    inner = height / 2 - flange
    for low, high in ((inner, height / 2), (-height / 2, -inner)):
        ops.patch("rect", 1, across, through, -width / 2, low, width / 2, high)
    ops.patch("rect", 1, 1, along_web, -web / 2, -inner, web / 2, inner)
    ops.beamIntegration("Lobatto", tag, tag, settings["points"])


def build(directory: Path, settings: dict[str, Any]) -> int:
    """Return the last joint, which is at the top."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    with (directory / "joints.csv").open() as file:
        joints = list(csv.reader(file))[1:]
    for name, *cells in joints:
        ops.node(int(name), *map(float, cells[:3]))
        if cells[3]:
            ops.fix(int(name), 1, 1, 1, 1, 1, 1)
        else:
            ops.load(int(name), *map(float, cells[4:]), 0, 0, 0)

    ops.uniaxialMaterial("Steel01", 1, settings["yield"], settings["young"], settings["hardening"])
    for tag, (kind, up) in enumerate((("beam", (0, 0, 1)), ("column", (1, 0, 0))), 1):
        add_section(tag, settings["sections"][kind], settings)
        ops.geomTransf(settings["transformation"], tag, *up)
    with (directory / "members.csv").open() as file:
        for name, start, end, kind in list(csv.reader(file))[1:]:
            tag = 1 if kind == "beam" else 2
            ops.element("forceBeamColumn", int(name), int(start), int(end), tag, tag)
    return len(joints)


def main() -> int:
    directory, settings = Path(sys.argv[1]), json.loads(sys.argv[2])
    top = build(directory, settings)
    start = time.perf_counter()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system(settings["system"])
    ops.test("NormDispIncr", settings["tolerance"], 15, 0, 0)
    ops.algorithm("Newton")
    step, peak = settings["step"], 0.0
    ops.integrator("DisplacementControl", top, 1, step)
    ops.analysis("Static")
    while ops.getTime() >= peak:
        peak = ops.getTime()
        while ops.analyze(1) != 0:
            step /= 2
            if step < settings["step"] / 100:
                return 1
            ops.integrator("DisplacementControl", top, 1, step)
    seconds = time.perf_counter() - start
    (directory / "peer.json").write_text(json.dumps([seconds, peak]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
