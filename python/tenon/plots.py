"""Matplotlib figures of the forces along members, and of paths."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError
from .optional import require
from .tables import Table
from .values import Name, name_from

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .results import Results

_FORCES = ("N", "V1", "V2", "T", "M1", "M2", "B")
_MOST_MEMBERS = 12

# Forces and moments below this share of the largest of their kind are round-off.
_NEGLIGIBLE = 1e-6


def _plain(text: str) -> str:
    """Matplotlib would read mathematics between dollar signs."""
    return text.replace("$", r"\$")


def _last_forces(run: "Results") -> Table:
    table = run.member_forces
    return table.where(step=table["step"].max(initial=0))


def _peaks(runs: Mapping[str, "Results"], force: str) -> dict[str, float]:
    peaks: dict[str, float] = {}
    for run in runs.values():
        for name, member in run.to_dict().get("members", {}).items():
            bounds = member.get("forces", {}).get(force, {}).values()
            peaks[name] = max([peaks.get(name, 0), *map(abs, bounds)])
    return peaks


def _acting_forces(runs: Mapping[str, "Results"]) -> list[str]:
    """Moments are compared with forces through the longest span."""
    members = [m for run in runs.values() for m in run.to_dict().get("members", {}).values()]
    span = max((member.get("span", 0) for member in members), default=0) or 1
    sizes = {
        force: max(_peaks(runs, force).values(), default=0) / span**power
        for force, power in zip(_FORCES, (0, 0, 0, 1, 1, 1, 2), strict=True)
    }
    return [force for force, size in sizes.items() if size > _NEGLIGIBLE * max(sizes.values())]


def _draw_diagram(
    axes: "Axes", runs: Mapping[str, "Results"], force: str, members: list[str] | None
) -> None:
    """The members lie side by side, each from its From to its To joint."""
    peaks = _peaks(runs, force)
    if members is None:
        largest = set(sorted(peaks, key=lambda name: -peaks[name])[:_MOST_MEMBERS])
        members = [name for name in peaks if name in largest]
    if unknown := [name for name in members if name not in peaks]:
        raise InputError(f'The results have no member "{unknown[0]}".')
    for k, (label, run) in enumerate(runs.items()):
        last = _last_forces(run)
        for i, name in enumerate(members):
            rows = last.where(member=name)
            places, colour = i + rows["at"], f"C{k % 10}"
            axes.plot(places, rows[force], color=colour, label=_plain(label) if i == 0 else None)
            axes.fill_between(places, rows[force], color=colour, alpha=0.2 / len(runs), linewidth=0)
    axes.axhline(0, color="black", linewidth=0.8)
    for boundary in range(1, len(members)):
        axes.axvline(boundary, color="lightgrey", linewidth=0.8)
    axes.set_xticks(np.arange(len(members)) + 0.5, [*map(_plain, members)])
    axes.tick_params("x", length=0, labelrotation=90 if len(members) > 4 else 0)
    axes.set_ylabel(force)
    if len(members) < len(peaks):
        axes.set_xlabel(f"{len(members)} of {len(peaks)} members")


def _liveliest_column(runs: Mapping[str, "Results"]) -> str:
    """The displacement of a joint that grows most, or a rotation if no joint moves."""
    for field in ("displacement", "rotation"):
        sizes = [
            (np.abs(column).max(initial=0), heading)
            for run in runs.values()
            for heading, column in run.history.items()
            if re.fullmatch(f"joint .* {field}_[xyz]", heading)
        ]
        if max(sizes, default=(0, ""))[0] > 0:
            return max(sizes)[1]
    return "step"


def _draw_path(axes: "Axes", runs: Mapping[str, "Results"], heading: str) -> None:
    heading = _liveliest_column(runs) if heading == "path" else heading
    for label, run in runs.items():
        history = run.history
        if heading not in history:
            raise InputError(
                f'There is nothing called "{heading}" to plot. Choose "path", one of '
                f"{', '.join(_FORCES)}, or a column of the history."
            )
        x, y = ("time", heading) if "time" in history else (heading, "load_factor")
        marker = "." if history.n_rows <= 100 else None
        axes.plot(history[x], history[y], marker=marker, label=_plain(label))
        axes.set_xlabel(_plain(x))
        axes.set_ylabel(_plain(y))
    axes.grid(color="lightgrey", linewidth=0.5)


def figure(
    runs: Mapping[str, "Results"], quantities: Sequence[str], members: Iterable[Name] | None
) -> "Figure":
    pyplot = require("matplotlib.pyplot", "plot()")
    if not quantities:
        has_path = any(run.get("steps", 0) > 1 for run in runs.values())
        quantities = ["path"] * has_path + _acting_forces(runs)
    if not quantities or not runs:
        raise InputError("These results have neither a path nor forces in members to plot.")
    chosen = [members] if isinstance(members, str) else members
    names = None if chosen is None else [*map(name_from, chosen)]

    n_columns = min(len(quantities), 2)
    n_rows = math.ceil(len(quantities) / n_columns)
    made: Figure = pyplot.figure(figsize=(5.5 * n_columns, 3.2 * n_rows), layout="constrained")
    try:
        for i, quantity in enumerate(quantities):
            axes: Any = made.add_subplot(n_rows, n_columns, i + 1)
            if quantity in _FORCES:
                _draw_diagram(axes, runs, quantity, names)
            else:
                _draw_path(axes, runs, quantity)
            if i == 0 and "" not in runs:
                axes.legend(fontsize="small")
    except Exception:
        pyplot.close(made)
        raise
    return made
