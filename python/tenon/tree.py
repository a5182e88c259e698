"""The text of a parameter file as nested tuples, which is how the compiled part takes a model."""

from typing import NamedTuple

# The heading, the entries, the subsections, and the source and line of the heading.
Tree = tuple[str, list[tuple[str, str, str, int]], list["Tree"], str, int]


class Entry(NamedTuple):
    key: str
    value: str
    source: str
    line: int
