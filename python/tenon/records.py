"""The fields of results.json, with NumPy arrays for its lists of numbers."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from . import display
from .tables import Table
from .values import name_from

if TYPE_CHECKING:
    import pandas

# The fields whose keys are the user's names, and those that are arrays even when they are empty.
_NAMED = {"joints", "members", "links", "ties", "sections", "combinations", "cases"}
_NUMBERS = {"frequencies", "buckling_factors"}


def _is_numeric(items: list[Any]) -> bool:
    first = items[0] if items else None
    return _is_numeric(first) if isinstance(first, list) else isinstance(first, int | float)


def _converted(key: str, value: object) -> Any:  # noqa: ANN401
    if isinstance(value, dict):
        return Records(value) if key in _NAMED else Record(value)
    if not isinstance(value, list):
        return value
    if _is_numeric(value) or key in _NUMBERS:
        # These are the indices of a critical point's modes.
        return np.array(value, dtype=int if key == "modes" else float)
    return [_converted("", item) for item in value]


def _flattened(fields: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Single values, under headings such as displacement_x and forces_N_max."""
    for key, value in fields.items():
        if isinstance(value, dict) and key not in _NAMED:
            yield from _flattened(value, f"{prefix}{key}_")
        elif isinstance(value, list) and value and isinstance(value[0], int | float):
            is_local = key.startswith(("relative_", "offset_", "second_"))
            is_global = len(value) == 3 and not is_local
            labels = "wxyz" if key == "quaternion" else "xyz" if is_global else ""
            for i, item in enumerate(value):
                yield f"{prefix}{key}_{labels[i] if labels else i + 1}", item
        elif not isinstance(value, dict | list):
            yield prefix + key, value


class Record(Mapping[str, Any]):
    """Fields that can be read as attributes or as items."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def __getitem__(self, key: str) -> Any:  # noqa: ANN401
        return _converted(key, self._fields[key])

    def __getattr__(self, key: str) -> Any:  # noqa: ANN401
        if key.startswith("_"):
            raise AttributeError(key)
        if key not in self._fields:
            raise AttributeError(self._why_missing(key))
        return self[key]

    def _why_missing(self, key: str) -> str:
        return f'There is no field "{key}" here. There are: {", ".join(self._fields)}.'

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __eq__(self, other: object) -> bool:
        return self._fields == (other._fields if isinstance(other, Record) else other)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in self.items())})"

    def _repr_html_(self) -> str:
        return display.table(["field", "value"], list(_flattened(self._fields)))

    def to_dict(self) -> dict[str, Any]:
        """The fields as results.json has them, in plain lists and dictionaries."""
        return self._fields


class Records(Mapping[str, Any]):
    """A record for each name, in the order of the results.

    An attribute collects a field of all: `results.joints.displacement` has a row for each joint.
    """

    def __init__(self, records: dict[str, dict[str, Any]]) -> None:
        self._records = records

    def _record(self, fields: dict[str, Any]) -> Record:
        return Record(fields)

    def __getitem__(self, name: object) -> Any:  # noqa: ANN401
        is_exact = isinstance(name, str) and name in self._records
        try:
            fields = self._records[str(name) if is_exact else name_from(name)]
        except (KeyError, ValueError):
            raise KeyError(self._why_missing(name)) from None
        return self._record(fields)

    def _why_missing(self, name: object) -> str:
        return f'There is no "{name}" here. There are: {self._first_names() or "none"}.'

    def _first_names(self) -> str:
        return ", ".join(islice(self._records, 10)) + (", …" if len(self._records) > 10 else "")

    def __getattr__(self, key: str) -> Any:  # noqa: ANN401
        if key.startswith("_"):
            raise AttributeError(key)
        for name, fields in self._records.items():
            if key not in fields:
                raise AttributeError(f'"{name}" has no field "{key}". It has: {", ".join(fields)}.')
        values = {name: fields[key] for name, fields in self._records.items()}
        if any(isinstance(value, dict) for value in values.values()):
            return Records(values)
        return np.array([*values.values()])

    def __iter__(self) -> Iterator[str]:
        return iter(self._records)

    def __len__(self) -> int:
        return len(self._records)

    def __eq__(self, other: object) -> bool:
        return self._records == (other._records if isinstance(other, Records) else other)

    def __repr__(self) -> str:
        return f"<Records of {self._first_names()}>"

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()

    def table(self) -> Table:
        """A row for each name, and a column for each single number. Missing ones are NaN."""
        rows = [dict(_flattened(fields)) for fields in self._records.values()]
        columns = {"name": np.array([*self._records], dtype=str)}
        for heading in dict.fromkeys(heading for row in rows for heading in row):
            cells = [row.get(heading) for row in rows]
            gap = "" if any(isinstance(cell, str) for cell in cells) else np.nan
            columns[heading] = np.array([gap if cell is None else cell for cell in cells])
        return Table(columns)

    def to_pandas(self) -> "pandas.DataFrame":
        """The same as a DataFrame, with the names as its index."""
        return self.table().to_pandas().set_index("name")
