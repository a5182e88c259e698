"""Large steel frames, as tables that Tenon and its peer both read."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path

Vector = tuple[float, float, float]
LENGTH = 2.0

PARAMETER_FILE = """set Joints file = joints.csv
set Members file = members.csv
subsection Material steel
  set Young's modulus = 210e9
  set Poisson's ratio = 0.3
end
subsection Section bar
  set Material = steel
{}end
"""
TUBE = {"Shape": "tube", "Diameter": 0.06, "Thickness": 0.004}
I_SECTION = {
    "Shape": "I",
    "Height": 0.1,
    "Width": 0.055,
    "Web thickness": 0.0041,
    "Flange thickness": 0.0057,
}


@dataclass
class Frame:
    """Joints are numbered from 1. A joint without a load is clamped."""

    positions: list[Vector]
    loads: list[Vector | None]
    members: list[tuple[int, int]]
    is_open: bool = False

    def write(self, directory: Path, degree: int | None = None, elements: int = 1) -> Path:
        """Without a degree, the members have no key but their section."""
        kind = "automatic" if self.is_open else "beam"
        keys = {"type": kind, "degree": degree, "elements": elements} if degree else {}
        with (directory / "joints.csv").open("w", newline="") as file:
            table = csv.writer(file)
            table.writerow(["name", "x", "y", "z", "fixed", "force x", "force y", "force z"])
            for i, (position, load) in enumerate(zip(self.positions, self.loads, strict=True)):
                table.writerow([i + 1, *position, *(["", *load] if load else ["all"])])
        with (directory / "members.csv").open("w", newline="") as file:
            table = csv.writer(file)
            table.writerow(["name", "from", "to", "section", *keys])
            for i, ends in enumerate(self.members):
                table.writerow([i + 1, *ends, "bar", *keys.values()])
        shape = I_SECTION if self.is_open else TUBE
        section = "".join(f"  set {key} = {value}\n" for key, value in shape.items())
        (directory / "frame.prm").write_text(PARAMETER_FILE.format(section))
        return directory / "frame.prm"


def dome(n_members: int) -> Frame:
    """A triangulated cap of a sphere of 80 member lengths, under loads that go up and down."""
    rings = round(math.sqrt(n_members / 9))
    radius = 80 * LENGTH
    span = range(-rings, rings + 1)
    places = [(i, j) for i in span for j in span if abs(i + j) <= rings]
    numbers = {place: k + 1 for k, place in enumerate(places)}
    frame = Frame([], [], [])
    for i, j in places:
        x, y = LENGTH * (i + j / 2), LENGTH * j * math.sqrt(0.75)
        angle, azimuth = math.hypot(x, y) / radius, math.atan2(y, x)
        across = radius * math.sin(angle)
        frame.positions.append(
            (across * math.cos(azimuth), across * math.sin(azimuth), radius * math.cos(angle))
        )
        force = -1e4 * ((1, 0, -1, 0)[i % 4] * (1, 0, -1, 0)[j % 4])
        is_edge = max(abs(i), abs(j), abs(i + j)) == rings
        frame.loads.append(None if is_edge else (0, 0, force))
        for other in ((i + 1, j), (i, j + 1), (i - 1, j + 1)):
            if other in numbers:
                frame.members.append((numbers[i, j], numbers[other]))
    return frame


def vault(n_members: int) -> Frame:
    """A triangulated barrel, 16 members around and clamped at its eaves, under uneven snow."""
    bays, angle = 16, 1.6
    rows = max(2, round(n_members / (3 * bays - 2)))
    radius = bays * LENGTH / angle
    places = [(i, j) for j in range(rows + 1) for i in range(j % 2, 2 * bays + 1, 2)]
    numbers = {place: k + 1 for k, place in enumerate(places)}
    frame = Frame([], [], [])
    for i, j in places:
        turn = angle * (i / (2 * bays) - 0.5)
        along = LENGTH * j * math.sqrt(0.75)
        frame.positions.append((radius * math.sin(turn), along, radius * math.cos(turn)))
        is_eave = min(i, 2 * bays - i) <= 1
        frame.loads.append(None if is_eave else (0, 0, -420 if i < bays else -280))
        for other in ((i + 2, j), (i + 1, j + 1), (i - 1, j + 1)):
            if other in numbers and not (is_eave and min(other[0], 2 * bays - other[0]) <= 1):
                frame.members.append((numbers[i, j], numbers[other]))
    return frame


def rack(n_members: int) -> Frame:
    """An unbraced rack of six storeys, pushed sideways under half its buckling load."""
    storeys = 6
    n = round(math.sqrt(n_members / (3 * storeys)) + 1 / 3)
    places = [(i, j, k) for i in range(n) for j in range(n) for k in range(storeys + 1)]
    numbers = {place: m + 1 for m, place in enumerate(places)}
    frame = Frame([], [], [])
    for i, j, k in places:
        frame.positions.append((LENGTH * i, LENGTH * j, LENGTH * k))
        frame.loads.append(None if k == 0 else (2000, 1000, -35000) if k == storeys else (0, 0, 0))
        for other in ((i + 1, j, k), (i, j + 1, k), (i, j, k + 1)):
            if other in numbers and other[2] > 0:
                frame.members.append((numbers[i, j, k], numbers[other]))
    return frame


def open_rack(n_members: int) -> Frame:
    """The same of I-sections, which are warping beams in Tenon."""
    frame = rack(n_members)
    frame.is_open = True
    return frame
