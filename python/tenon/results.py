"""What a solve returns."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import display, plots
from .errors import Error
from .files import OF_POSTPROCESSORS, Files
from .records import Record, Records
from .tables import Table, from_csv
from .values import Name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A notebook solves again for the 3D view only if that takes no longer than this.
_MOST_SECONDS_TO_DISPLAY = 10


class Results(Record):
    """The fields of results.json, and the tables of a run. See doc/results.md for their meaning."""

    def __init__(
        self,
        fields: dict[str, Any],
        files: Files,
        with_report: Callable[[], Files],
        folder: str = "",
    ) -> None:
        super().__init__(fields)
        self._files = files
        self._with_report = with_report
        self._folder = folder

    def __getitem__(self, key: str) -> Any:  # noqa: ANN401
        if key == "combinations":
            return _Loadings(self._fields[key], self)
        if key == "cases":
            return _Cases(self._fields[key] | self._cases_among_combinations(), self)
        return super().__getitem__(key)

    def _cases_among_combinations(self) -> dict[str, dict[str, Any]]:
        """The file does not repeat a case that is a combination by itself."""
        cases: dict[str, dict[str, Any]] = {}
        for fields in self._fields["combinations"].values():
            acting = {case: factor for case, factor in fields["factors"].items() if factor != 0}
            if list(acting.values()) == [1]:
                cases.setdefault(next(iter(acting)), fields)
        return cases

    def _why_missing(self, key: str) -> str:
        if "combinations" in self._fields:
            return (
                f'The model has load cases, so "{key}" is not here. Look in .envelope, or in '
                f'.combinations["{next(iter(self._fields["combinations"]))}"] and the others.'
            )
        if self._fields.get("detailed") is False:
            return f'"{key}" is not kept of this combination. Name it in detailed_combinations.'
        return super()._why_missing(key)

    def _table(self, postprocessor: str) -> Table:
        file = OF_POSTPROCESSORS[postprocessor]
        if "joints" not in self._fields and "members" not in self._fields:
            raise Error(self._why_missing(file))
        if (contents := self._files.get(self._folder + file)) is None:
            raise Error(
                f'There is no {file}: it needs "{postprocessor}" among the postprocessors, '
                "and something to list."
            )
        return from_csv(contents, self._fields.get("members", {}))

    @cached_property
    def history(self) -> Table:
        """A row for each step, with the columns of history.csv."""
        return self._table("history")

    @cached_property
    def member_forces(self) -> Table:
        """The forces along all members at each step, with the columns of member_forces.csv."""
        return self._table("member forces")

    @cached_property
    def samples(self) -> Table:
        """The strains and stresses over the sections that output().sample() has chosen."""
        return self._table("samples")

    @property
    def log(self) -> str:
        """What the program would have printed."""
        return (self._files.get(self._folder + "log.txt") or b"").decode(errors="replace")

    def report(self) -> str:
        """The text of report.html, with the 3D view.

        Unless the solve has recorded it, the model is solved again as it was then, on this rank.
        """
        if self._fields.get("detailed") is False:
            raise Error(self._why_missing("report.html"))
        file = self._folder + "report.html"
        page = self._files.get(file) or self._with_report().get(file)
        if page is None:
            raise Error("The run has ended before it could write a report.")
        return page.decode()

    def plot(self, *quantities: str, members: Iterable[Name] | None = None) -> "Figure":
        """A Matplotlib figure with a panel for each quantity.

        A quantity is "path", a column of the history, or one of N, V1, V2, T, M1, M2 and B, which
        is drawn along the members at the last step. By default there are the path and all forces
        that are not zero, on the twelve members where each is largest. Combinations are overlaid.
        """
        runs = {"": self}
        if "combinations" in self._fields:
            runs = {name: run for name, run in self["combinations"].items() if run.detailed}
        return plots.figure(runs, quantities, members)

    def __repr__(self) -> str:
        state = "converged" if self._fields["converged"] else "not converged"
        return f"<Results, {state}: {', '.join(self._fields)}>"

    def _repr_html_(self) -> str:
        seconds = self._fields.get("seconds", {}).get("total", 0)
        if seconds > _MOST_SECONDS_TO_DISPLAY and not self._files.get(self._folder + "report.html"):
            reason = "For the 3D view, pass report=True to solve()."
        else:
            try:
                return display.frame(self.report())
            except Error as error:
                reason = str(error)
        return super()._repr_html_() + display.note(reason)


class _Loadings(Records):
    """The results of each combination or case."""

    def __init__(self, records: dict[str, dict[str, Any]], whole: Results) -> None:
        super().__init__(records)
        self._whole = whole

    def _record(self, fields: dict[str, Any]) -> Results:
        folder = fields.get("folder", "nowhere") + "/"
        return Results(fields, self._whole._files, self._whole._with_report, folder)


class _Cases(_Loadings):
    def _why_missing(self, name: object) -> str:
        return (
            f"{super()._why_missing(name)} A case is solved by itself if a combination has it "
            "alone with the factor 1, or if all combinations are linear and written in full."
        )
