"""Tables as columns of NumPy arrays."""

import csv
import io
from collections.abc import Container, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import display
from .optional import require
from .values import name_from

if TYPE_CHECKING:
    import pandas

_TEXTS = {"member", "sample"}
_COUNTS = {"step", "iterations"}


class Table(Mapping[str, NDArray[Any]]):
    """An array for each heading. Unknown numbers are NaN."""

    def __init__(self, columns: dict[str, NDArray[Any]]) -> None:
        self._columns = columns

    def __getitem__(self, heading: str) -> NDArray[Any]:
        return self._columns[heading]

    def __getattr__(self, heading: str) -> NDArray[Any]:
        if heading.startswith("_") or heading not in self._columns:
            raise AttributeError(f'The table has no column "{heading}".')
        return self._columns[heading]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    @property
    def n_rows(self) -> int:
        return len(next(iter(self._columns.values())))

    def where(self, **values: object) -> "Table":
        """The rows that have these values, as in where(member="a", step=10)."""
        is_chosen = np.ones(self.n_rows, dtype=bool)
        for heading, value in values.items():
            column = self._columns[heading]
            is_chosen &= column == (name_from(value) if column.dtype.kind == "U" else value)
        return Table({heading: column[is_chosen] for heading, column in self._columns.items()})

    def to_pandas(self) -> "pandas.DataFrame":
        return require("pandas", "to_pandas()").DataFrame(self._columns)

    def __repr__(self) -> str:
        return f"<Table of {self.n_rows} rows: {', '.join(self._columns)}>"

    def _repr_html_(self) -> str:
        most = 30
        rows = zip(*(column[:most].tolist() for column in self._columns.values()), strict=True)
        rest = display.note(f"{most} of {self.n_rows} rows") if self.n_rows > most else ""
        return display.table([*self._columns], [*rows]) + rest


def _name_in(cell: str, names: Container[str]) -> str:
    """Take away the apostrophe that keeps a spreadsheet from reading a name as a formula."""
    is_guarded = cell.startswith(("'=", "'+", "'-", "'@")) and cell not in names
    return cell[1:] if is_guarded else cell


def from_csv(contents: bytes, names: Container[str]) -> Table:
    headings, *rows = csv.reader(io.StringIO(contents.decode(), newline=""))
    columns: dict[str, NDArray[Any]] = {}
    for i, heading in enumerate(headings):
        if heading in _TEXTS:
            columns[heading] = np.array([_name_in(row[i], names) for row in rows], dtype=str)
        else:
            numbers = np.array([float(row[i] or "nan") for row in rows])
            columns[heading] = numbers.astype(int) if heading in _COUNTS else numbers
    return Table(columns)
