"""Python's values as the text that a parameter file would have."""

import math
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np

from . import _core
from .errors import InputError

_PACKAGE = os.path.dirname(__file__) + os.sep
_UNWRITABLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufeff]|\\$")


@runtime_checkable
class Named(Protocol):
    """A part of the model, which stands for its name."""

    name: str

    def remove(self) -> None: ...


Name: TypeAlias = str | int | np.integer[Any] | Named
Value: TypeAlias = (
    Name | float | np.generic | os.PathLike[str] | Mapping[str, Any] | Iterable[Any] | None
)


def caller() -> tuple[str, int]:
    """The file and the line of the script that has called into this package."""
    frame = sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
    return frame.f_code.co_filename.encode(errors="replace").decode(), frame.f_lineno


def checked(text: str) -> str:
    if found := _UNWRITABLE.search(text):
        raise InputError(f"a parameter file cannot hold the {found[0]!r} in {text[:60]!r}.")
    return text


def tidy(text: str) -> str:
    """The text on one line, as it would be read from a file."""
    line = " ".join(checked(text).split())
    if not line.isascii():
        line = unicodedata.normalize("NFC", line).replace("\u2212", "-")
    return checked(line)


def name_from(name: object) -> str:
    if isinstance(name, str | Integral) and not isinstance(name, bool):
        if text := tidy(str(name)):
            return text
    elif isinstance(name, Named):
        return name.name
    raise InputError(f"a name must be a text that is not empty, or a whole number: {name!r}.")


def path_from(value: object) -> str:
    """Paths start from the working directory at the time of the call."""
    if not isinstance(value, str | os.PathLike) or not isinstance(path := os.fspath(value), str):
        raise InputError(f"expected a path, but found {value!r}.")
    if "\n" in path or "\r" in path:
        raise InputError(f"a parameter file cannot hold the line break in {path!r}.")
    return checked(os.path.join(os.getcwd(), path)) if path else ""


def _scalar(value: object) -> str | None:
    if isinstance(value, str):
        # The name of a record's file may have runs of spaces.
        if '"' in value:
            return _core.with_absolute_records(checked(" ".join(value.splitlines()).strip()))
        return tidy(value)
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, int | np.integer):
        return str(value)
    if isinstance(value, float | Real):
        if not math.isfinite(value):
            raise InputError(f"{value} is not a finite number.")
        return repr(float(value))
    if isinstance(value, tuple | list | dict):
        return None
    if isinstance(value, np.ndarray):
        return _scalar(value.item()) if value.ndim == 0 else None
    return value.name if isinstance(value, Named) else None


def _items(value: object) -> list[object]:
    if isinstance(value, bytes | Mapping) or not isinstance(value, Iterable):
        advice = ' Write a function as a text, such as "5e3 * sin(t)".' if callable(value) else ""
        raise InputError(f"a value of the type {type(value).__name__} has no meaning here.{advice}")
    # The order of a set differs from rank to rank.
    return sorted(value, key=str) if isinstance(value, set | frozenset) else list(value)


def _flat(value: object) -> str:
    text = _scalar(value)
    if text is None:
        _items(value)
        raise InputError("the lists are nested too deeply.")
    return text


def _component(value: object) -> str:
    """A number, or the two bounds of a range of which either may be None."""
    if (text := _scalar(value)) is not None:
        return text
    return " .. ".join("" if bound is None else _flat(bound) for bound in _items(value)).strip()


def text_from(value: object) -> str:
    """Lists get commas, lists of lists semicolons too, and a dictionary reads `key: value, …`."""
    if (text := _scalar(value)) is not None:
        return text
    if isinstance(value, Mapping):
        return ", ".join(f"{name_from(key)}: {_component(item)}" for key, item in value.items())
    items = _items(value)
    texts = [_scalar(item) for item in items]
    if None not in texts:
        return ", ".join(map(str, texts))
    return "; ".join(", ".join(map(_flat, _items(row))) for row in items)
