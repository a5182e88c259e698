"""Beams of the steel bar with closed-form answers."""

from running import STEEL

SPAN = 6
BENDING_STIFFNESS = 210e9 * 0.1 * 0.2**3 / 12
SHEAR_STIFFNESS = 210e9 / 2.6 * 5 / 6 * 0.1 * 0.2
DENSE_STEEL = STEEL.replace("0.3\n", "0.3\n  set Density = 7850\n")

# Timoshenko's sag of a simple beam under a uniform load of 1.
UNIT_SAG = 5 * SPAN**4 / (384 * BENDING_STIFFNESS) + SPAN**2 / (8 * SHEAR_STIFFNESS)


def subsection(heading, *lines):
    """Lines that are not subsections themselves are keys with their values."""
    body = "".join(line if line.startswith("subsection") else f"set {line}\n" for line in lines)
    return f"subsection {heading}\n{body}end\n"


def steps(count):
    return subsection("Analysis", f"Steps = {count}")


def beam(name, y, start, end, *lines):
    """A member along x, with the keys of its two joints and its own."""
    ends = f"From = {name} A", f"To = {name} B"
    return (
        subsection(f"Joint {name} A", f"Position = 0, {y}, 0", *start)
        + subsection(f"Joint {name} B", f"Position = {SPAN}, {y}, 0", *end)
        + subsection(f"Member {name}", *ends, "Section = bar", *lines)
    )


def simple_beam(name, y, *lines):
    return beam(name, y, ["Fixed = ux, uy, uz, rx"], ["Fixed = uy, uz"], *lines)


def load(size, *keys):
    return subsection("Load down", f"Force = 0, 0, {-size}", *keys)
