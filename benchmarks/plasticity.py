#!/usr/bin/python3
"""Make the plots and figures of doc/plasticity.md: plasticity.py [columns] [torsion].

Needs Debian's python3-matplotlib.
"""

import math
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from harness import PARAMETERS, ROOT, solve

IMAGES = ROOT / "doc" / "images"
YOUNG, YIELD = 210e9, 235e6

# The imperfection factors of EN 1993-1-1, table 6.1.
CURVES = {"a": 0.21, "b": 0.34, "c": 0.49}

# The profile, the axis of buckling, the area, the radius of gyration, and the curve of table 6.2.
COLUMNS = (
    ("IPE 300", "strong", 53.81e-4, 0.1246, "a"),
    ("IPE 300", "weak", 53.81e-4, 0.0335, "b"),
    ("HEB 200", "strong", 78.08e-4, 0.0854, "b"),
    ("HEB 200", "weak", 78.08e-4, 0.0507, "c"),
)

COLUMN = """
set Length unit = m
set Plane = {plane}
subsection Material steel
  set Model = plastic
  set Young's modulus = {young}
  set Poisson's ratio = 0.3
  set Yield stress = {strength}
end
subsection Section s
  set Shape = profile
  set Profile = {profile}
  set Material = steel
  set Residual stress = rolled
end
subsection Joint A
  set Position = 0, 0, 0
  set Fixed = ux, uy, uz
end
subsection Joint B
  set Position = {length}, 0, 0
  set Fixed = uy, uz
  set Force = -{force}, 0, 0
end
subsection Member column
  set From = A
  set To = B
  set Section = s
  set Bow = {bow}
end
subsection Analysis
  set Type = arc length
end
"""


def reduction(slenderness: float, curve: str) -> float:
    phi = (1 + CURVES[curve] * (slenderness - 0.2) + slenderness**2) / 2
    return min(1, 1 / (phi + math.sqrt(phi**2 - slenderness**2)))


def collapse_of_column(profile: str, axis: str, area: float, length: float) -> float:
    """As a share of the squash load."""
    plane, bow = ("xz", "0, 0.001") if axis == "strong" else ("xy", "0.001, 0")
    sizes = {"young": YOUNG, "strength": YIELD, "length": length, "force": area * YIELD}
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "column.prm"
        model.write_text(COLUMN.format(plane=plane, bow=bow, profile=profile, **sizes))
        return float(solve(model).results["collapse_factor"])


def columns() -> None:
    figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
    colours = dict(zip(CURVES, ("C0", "C1", "C2"), strict=True))
    fine = np.linspace(0.2, 2.1, 100)
    for curve, colour in colours.items():
        axes.plot(fine, [reduction(x, curve) for x in fine], colour, lw=1, label=f"Curve {curve}")
    slendernesses = (0.4, 0.6, 0.8, 1, 1.2, 1.5, 2)
    for profile, axis, area, radius, curve in COLUMNS:
        unit = math.pi * math.sqrt(YOUNG / YIELD) * radius
        found = [collapse_of_column(profile, axis, area, x * unit) for x in slendernesses]
        marker = "o" if axis == "strong" else "x"
        axes.plot(slendernesses, found, colours[curve] + marker, label=f"{profile}, {axis} axis")
        gaps = (y / reduction(x, curve) - 1 for x, y in zip(slendernesses, found, strict=True))
        print(profile, axis, curve, *(f"{gap:+.1%}" for gap in gaps), flush=True)
    axes.set(xlabel="Relative slenderness", ylabel="Collapse load over squash load", ylim=(0, 1.05))
    axes.legend()
    figure.savefig(IMAGES / "buckling_curves.png", dpi=100)


def torsion() -> None:
    figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
    bricks = ["Member arm/Type=brick", "Member arm/Elements=12", "Defaults/Clamping=diaphragm"]
    share = 0.7
    bricks += ["Analysis/Type=static", "Analysis/Steps=7"]
    bricks += [
        f"Joint tip/Force=0, 0, {-97137 * share}",
        f"Joint tip/Moment={-9713.7 * share}, 0, 0",
    ]
    factors = (0.4, 0.5, 0.6, 0.7)
    for name, keys, scale, style in (("Beam", [], 1, "C0-"), ("Bricks", bricks, share, "C1o")):
        run = solve(PARAMETERS / "eccentric_cantilever.prm", keys)
        twist = [0, *(-angle for angle in run.column("joint tip rotation_x"))]
        factor = [0, *(scale * x for x in run.column("load_factor"))]
        axes.plot(twist, factor, style, ms=4, label=name)
        print(name, np.interp(factors, factor, twist), f"in {run.seconds:.2g} s", flush=True)
        print({key: run.results[key] for key in ("first_yield", "collapse_factor", "warnings")})
    axes.axhline(1, color="grey", ls="--", label="Collapse of fibres with axial stress alone")
    axes.set(xlabel="Twist of the tip in radians", ylabel="Load factor", ylim=(0, 1.1))
    axes.set_xlim(0, 0.6)
    axes.legend(loc="lower right")
    figure.savefig(IMAGES / "bending_and_torsion.png", dpi=100)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("columns", "torsion"):
        {"columns": columns, "torsion": torsion}[part]()
