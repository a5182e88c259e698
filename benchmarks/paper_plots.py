"""The paper's plots: equilibrium paths, refinement studies, condition numbers and strains."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from harness import Run
from paper_models import DOME, EXAMPLES, PRISMATIC, RIGID, TWISTED, Example, Z

PATH_MESH = (20, 2)
SECTION_ELEMENTS = {RIGID: (2, 4, 6, 10, 20, 40), DOME: (2, 3, 4, 6)}
AXIAL_ELEMENTS = {RIGID: (3, 5, 10, 20, 40), DOME: (3, 5, 10, 20)}
REFINED = {RIGID: RIGID, PRISMATIC: RIGID, DOME: DOME, TWISTED: DOME}

Curves = dict[str, Callable[[], Run]]


def paths(example: Example) -> Curves:
    curves: Curves = {
        "bricks, fully clamped": partial(example.bricks, PATH_MESH, True, 10),
        "bricks": partial(example.bricks, PATH_MESH, False, 10),
        "beams": example.beams,
    }
    if example is DOME:
        curves["beams without offsets"] = partial(example.run, "dome_without_offsets.prm", None)
    return curves


def refinement(example: Example, along_axis: bool) -> Curves:
    """The section is of degree 1, as in the paper."""
    if along_axis:
        section = example.linear_section(10 if REFINED[example] is RIGID else 2)
        return {
            str(n): partial(example.beams, n, *section) for n in AXIAL_ELEMENTS[REFINED[example]]
        }
    counts = SECTION_ELEMENTS[REFINED[example]]
    return {str(n): partial(example.beams, None, *example.linear_section(n)) for n in counts}


def with_condition_numbers(example: Example) -> Run:
    section = example.linear_section(2) if example is DOME else ()
    asked = ("Analysis/Report condition numbers=true", "Analysis/Steps=20")
    return example.beams(None, *section, *asked)


def sampled_beam() -> Run:
    return Z.beams(None, "Output/Sample middle/Member=bar")


def runs() -> list[Callable[[], Run]]:
    """Everything that the plots need, so that it can be run side by side first."""
    curves = [paths(example) for example in EXAMPLES]
    curves += [refinement(example, along) for example in REFINED for along in (False, True)]
    conditions = [partial(with_condition_numbers, example) for example in (Z, PRISMATIC, DOME)]
    return [*(run for group in curves for run in group.values()), *conditions]


def draw_paths() -> None:
    panels = [(example, quantity) for example in EXAMPLES for quantity in example.quantities]
    _, grid = plt.subplots(5, 2, figsize=(9, 12))
    for axes, (example, quantity) in zip(grid.flat, panels, strict=True):
        for (label, run), style in zip(
            paths(example).items(), ("k-", "b*-", "ro", "g--"), strict=False
        ):
            factors, values = [0, *run().column("load_factor")], [0, *quantity.path(run())]
            axes.plot(factors, values, style, label=label, fillstyle="none", linewidth=1)
        axes.set(title=example.title, xlabel="load factor", ylabel=quantity.name)
    grid.flat[-2].legend(fontsize=8)


def draw_refinement() -> None:
    _, grid = plt.subplots(4, 2, figsize=(9, 10))
    for row, example in zip(grid, REFINED, strict=True):
        quantity = example.quantities[1 if example is PRISMATIC else 0]
        for axes, along_axis in zip(row, (False, True), strict=True):
            curve = refinement(example, along_axis)
            values = [quantity.path(run())[-1] for run in curve.values()]
            axes.plot([int(n) for n in curve], values, "ro-", label="beams")
            axes.axhline(quantity.full[2], color="k", label="the paper's bricks, fully clamped")
            axes.axhline(quantity.partial[2], color="b", label="the paper's bricks")
            where = "along the axis" if along_axis else "per side of the section"
            axes.set(title=example.title, xlabel=f"elements {where}", ylabel=quantity.name)
    grid.flat[0].legend(fontsize=8)


def draw_condition_numbers() -> None:
    _, row = plt.subplots(1, 3, figsize=(9, 3))
    for axes, example in zip(row, (Z, PRISMATIC, DOME), strict=True):
        run = with_condition_numbers(example)
        for kind in ("saddle_point", "reduced"):
            numbers = run.column(f"condition_{kind}")
            axes.semilogy(run.column("load_factor"), numbers, ".-", label=kind.replace("_", " "))
        axes.set(title=example.title, xlabel="load factor")
    row[0].legend()


def draw_strains() -> None:
    components = ("E33", "E13", "E23", "E11", "E22", "E12")
    models = {"beam": sampled_beam().last_samples, "bricks": Z.bricks((30, 3), False).last_samples}
    figure, grid = plt.subplots(2, 6, figsize=(12, 3.4))
    for column, component in zip(grid.T, components, strict=True):
        limit = max(abs(float(row[component])) for row in models["bricks"])
        for axes, (name, rows) in zip(column, models.items(), strict=True):
            table = [[float(row[key]) for key in ("zeta1", "zeta2", component)] for row in rows]
            for patch in np.reshape(table, (-1, 11, 11, 3)):
                shown = axes.pcolormesh(
                    *patch.T, shading="gouraud", cmap="RdBu_r", vmin=-limit, vmax=limit
                )
            axes.set(title=f"{component}, {name}", aspect="equal", xticks=[], yticks=[])
        figure.colorbar(shown, ax=column[1], orientation="horizontal")


def draw_all(directory: Path) -> None:
    plt.rcParams["figure.constrained_layout.use"] = True
    for draw in (draw_paths, draw_refinement, draw_condition_numbers, draw_strains):
        draw()
        plt.savefig(directory / f"paper_{draw.__name__.removeprefix('draw_')}.png", dpi=80)
        plt.close()
