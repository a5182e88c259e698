"""Models with load cases, and their answers."""

import copy

import numpy as np
from beams import BENDING_STIFFNESS, SPAN, beam, simple_beam, subsection
from direct_stiffness import RandomFrame
from running import STEEL

BRIEF = "--set=Output/Detailed combinations=none"
LINEAR = subsection("Analysis", "Type = linear", "Shear deformation = false")

DEAD, SNOW, WIND = 2e3, 8e3, 3e3
BEAM_FACTORS = {
    "down": {"dead": 1.35, "snow": 1.5},
    "light": {"dead": 1},
    "up / lift": {"dead": 0.9, "wind": 1.5},
    "all": {"dead": 1.35, "snow": 0.75, "wind": 0.9},
}


def combinations(factors):
    terms = {name: ", ".join(f"{c}: {f}" for c, f in of.items()) for name, of in factors.items()}
    return "".join(subsection(f"Combination {n}", f"Factors = {t}") for n, t in terms.items())


def in_case(case, *keys):
    return subsection(f"Load {case}", f"Case = {case}", *keys)


def roof_beam():
    """Dead load all along, snow at the middle, and wind that lifts."""
    loads = [
        in_case("dead", f"Force = 0, 0, {-DEAD}"),
        in_case("snow", "At = 0.5", f"Force = 0, 0, {-SNOW}"),
        in_case("wind", f"Force = 0, 0, {WIND}"),
    ]
    return STEEL + LINEAR + simple_beam("roof", 0, *loads)


def midspan(factors):
    """The sagging moment, the sag, and the reaction of the roof beam."""
    q = factors.get("dead", 0) * DEAD - factors.get("wind", 0) * WIND
    force = factors.get("snow", 0) * SNOW
    sag = (5 * q * SPAN**4 / 384 + force * SPAN**3 / 48) / BENDING_STIFFNESS
    return q * SPAN**2 / 8 + force * SPAN / 4, sag, (q * SPAN + force) / 2


# The cantilever is held in the plane xz, and so buckles about its strong axis.
EULER_LOAD = np.pi**2 * BENDING_STIFFNESS / (2 * SPAN) ** 2
PUSH = 100


def column(*analysis):
    """The case "press" is Euler's load, and "push" a small force across the tip."""
    loads = (
        in_case("press", f"Force = {-EULER_LOAD}, 0, 0"),
        in_case("push", f"Force = 0, 0, {PUSH}"),
    )
    text = "set Plane = xz\n" + STEEL + beam("column", 0, ["Fixed = all"], loads)
    return text + subsection("Analysis", "Shear deformation = false", *analysis)


def second_order_moment(factors):
    """At the clamp of that column, after Timoshenko and Gere."""
    k = np.sqrt(complex(factors.get("press", 0) * EULER_LOAD / BENDING_STIFFNESS))
    return (
        factors["push"] * PUSH * (np.tan(k * SPAN) / k).real if k else factors["push"] * PUSH * SPAN
    )


class FrameWithCases:
    """A random frame with loads and a settlement that always act, and cases from a table."""

    def __init__(self, seed, n_cases=4, n_combinations=12):
        self.frame = RandomFrame(seed, is_plane=False)
        random = self.frame.random
        n_members = len(self.frame.members)
        self.on_joints = random.normal(0, 2e4, (n_cases, *self.frame.loads.shape))
        self.on_joints[:, :2] = 0
        self.on_members = random.normal(0, 5e3, (n_cases, n_members, 3))
        self.on_members *= random.random((n_cases, n_members, 1)) < 0.6
        self.factors = random.uniform(-2, 2, (n_combinations, n_cases))
        self.factors *= random.random(self.factors.shape) < 0.8

    def write(self, folder):
        rows = ["case,joint,member,fx,fy,fz,mx,my,mz"]
        for case, (joints, members) in enumerate(zip(self.on_joints, self.on_members, strict=True)):
            for start, loads in ((f"c{case},{{}},", joints), (f"c{case},,{{}}", members)):
                rows += [
                    ",".join([start.format(i), *map(repr, map(float, load))])
                    for i, load in enumerate(loads)
                    if load.any()
                ]
        (folder / "loads.csv").write_text("\n".join(rows))
        factors = {
            f"C{i}": {f"c{case}": float(factor) for case, factor in enumerate(row)}
            for i, row in enumerate(self.factors)
        }
        text = "set Loads file = loads.csv\n" + self.frame.text() + combinations(factors)
        (folder / "model.prm").write_text(text)

    def solve(self, factors):
        """The displacements, the reactions, and the moments about 1 along each member."""
        frame = copy.deepcopy(self.frame)
        frame.loads += np.tensordot(factors, self.on_joints, 1)
        added = np.tensordot(factors, self.on_members, 1)
        for member, load in zip(frame.members, added, strict=True):
            member.load += load
        displacements, reactions = frame.solve()
        return displacements, reactions, [m.moments_about_1(displacements) for m in frame.members]
