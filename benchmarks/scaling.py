#!/usr/bin/python3
"""How the cost of a Newton iteration grows with elements, links and the section's mesh."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import PARAMETERS, Run, solve

CANTILEVER = PARAMETERS / "elastica.prm"
STOCKY = ["Section square/Width=0.01", "Section square/Height=0.01", "Joint tip/Force=0, 500, 0"]


def with_elements(n: int) -> Run:
    return solve(CANTILEVER, [*STOCKY, f"Member bar/Elements={n}"])


def with_links(n: int) -> Run:
    """A continuous beam of n / 2 members on rollers, with a torque at its end."""
    lines = [f"include {CANTILEVER}"]
    previous = "tip"
    for i in range(2, n // 2 + 1):
        lines += [f"subsection Joint {i}", f"set Position = {i}, 0, 0", "set Fixed = uy, uz", "end"]
        lines += [f"subsection Member {i}", f"set From = {previous}", f"set To = {i}"]
        lines += ["set Section = square", "set Elements = 1", "end"]
        previous = str(i)
    with tempfile.TemporaryDirectory() as directory:
        model = Path(directory) / "chain.prm"
        model.write_text("\n".join(lines))
        return solve(model, STOCKY)


def with_section_elements(n: int) -> Run:
    """Enough steps that the one-off condensation of the section does not count."""
    mesh = ["Section square/Degree=1", f"Section square/Elements={n}"]
    few, many = (
        solve(CANTILEVER, [*STOCKY, *mesh, "Member bar/Elements=40", f"Analysis/Steps={steps}"])
        for steps in (1, 100)
    )
    many.results["seconds"]["solve"] -= few.seconds
    many.results["iterations"] -= few.results["iterations"]
    return many


def report(title: str, sizes: list[int], run: Callable[[int], Run], per_unit: bool) -> None:
    print(f"\n| {title} | ms per iteration | relative{' per unit' if per_unit else ''} | MB |")
    print("|---|---|---|---|")
    first = 0.0
    for size in sizes:
        result = run(size)
        milliseconds = 1e3 * result.seconds / result.results["iterations"]
        cost = milliseconds / (size if per_unit else 1)
        first = first or cost
        print(f"| {size} | {milliseconds:.1f} | {cost / first:.2f} | {result.peak_megabytes:.0f} |")


if __name__ == "__main__":
    report("Elements", [100, 1000, 4000], with_elements, per_unit=True)
    report("Links", [200, 2000, 8000], with_links, per_unit=True)
    report("Section elements per side", [2, 16, 64], with_section_elements, per_unit=False)
