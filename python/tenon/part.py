"""One subsection of a model, with its keys and the subsections inside it."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from . import _core
from .errors import InputError
from .schema import Kind, Owner, bare, keyword_for
from .tree import Entry, Tree
from .values import caller, name_from, path_from, text_from

LIBRARIES = "Additional shared libraries"

# New texts by their bare keys. None takes a key away.
Changes = dict[str, str | None]


class Part:
    """A part of a model. Its class has a method for each kind of part that it can have."""

    _kind: ClassVar[Kind] = Kind("")
    _classes: ClassVar[dict[str, type["Part"]]] = {}

    def __init__(self, name: str = "", parent: "Part | None" = None) -> None:
        self.name = name
        self._parent = parent
        self._heading = f"{self._kind.name} {name}".strip()
        self._place = caller()
        self._entries: dict[str, Entry] = {}
        self._parts: dict[tuple[str, str], Part] = {}

    def get(self, keyword: str) -> str | None:
        """The text that a key is set to, or None if it is left to its default."""
        entry = self._entries.get(self._key_for(keyword, self._heading))
        return entry and entry.value

    def remove(self) -> None:
        """Take this part out of its model."""
        if self._parent is not None:
            del self._parent._parts[bare(self._kind.name), self.name]
            self._parent = None

    def __repr__(self) -> str:
        keys = (f" {keyword_for(key)}={value!r}" for key, value, _, _ in self._entries.values())
        return f"<{self._heading}{','.join(keys)}>"

    @classmethod
    def _key_for(cls, keyword: str, heading: str) -> str:
        if (key := bare(keyword)) not in cls._kind.keys:
            raise _refusal(heading, f'unknown keyword "{keyword}". {cls._kind.advice_on(keyword)}')
        return key

    @classmethod
    def _changes(cls, heading: str, keywords: Mapping[str, object]) -> Changes:
        """All values are converted before any is set, so a call that fails changes nothing."""
        changes: Changes = {}
        for keyword, value in keywords.items():
            key = cls._key_for(keyword, heading)
            convert = path_from if cls._kind.keys[key].is_path else text_from
            try:
                if key in changes:
                    raise InputError("it is given twice.")
                changes[key] = None if value is None else convert(value)
            except (InputError, OverflowError) as error:
                raise _refusal(heading, f"{keyword}: {error}") from None
        return changes

    def _apply(self, changes: Changes) -> None:
        for selector in self._kind.plugins:
            if (key := bare(selector)) in changes:
                self._choose(selector, changes[key] or self._kind.keys[key].default)
        place = caller()
        for key, text in changes.items():
            if text is None:
                self._entries.pop(key, None)
            else:
                self._entries[key] = Entry(self._kind.keys[key].name, text, *place)

    def _set(self, keywords: Mapping[str, object]) -> Self:
        self._apply(self._changes(self._heading, keywords))
        return self

    def _choose(self, selector: str, choice: str) -> None:
        """Drop the keys and parts that only other plugins than the chosen ones have."""
        if not self._entries and not self._parts:
            return
        chosen = {bare(name) for name in choice.split(",")}
        if not chosen <= {"none", *map(bare, self._kind.plugins[selector])}:
            return

        def is_idle(owners: list[Owner]) -> bool:
            return bool(owners) and all(
                owner and owner[0] == selector and bare(owner[1]) not in chosen for owner in owners
            )

        for key in [*self._entries]:
            if key in self._kind.keys and is_idle([*self._kind.keys[key].meanings]):
                del self._entries[key]
        for part in [*self._parts.values()]:
            if is_idle([*part._kind.owners]):
                part.remove()

    def _inner(self, kind: str, name: str) -> "Part":
        part = self._parts.get((kind, name))
        if part is None:
            part = self._parts[kind, name] = self._classes[kind](name, self)
        return part

    def _before_touching(self, kind: str) -> None:
        """Called before inner parts of a kind are added or changed."""

    def _call(
        self, kind: str, name: object, arguments: Sequence[object], keywords: dict[str, object]
    ) -> "Part":
        inner = self._classes[kind]
        own_name = _name_for(inner._kind, name)
        heading = f"{inner._kind.name} {own_name}".strip()
        changes = inner._changes(heading, _all_keywords(inner._kind, arguments, keywords))
        self._before_touching(kind)
        part = self._inner(kind, own_name)
        part._apply(changes)
        return part

    def _call_for_each(
        self, kind: str, names: object, arguments: Sequence[object], keywords: dict[str, object]
    ) -> list["Part"]:
        inner = self._classes[kind]
        method = f"{keyword_for(inner._kind.name)}s()"
        own_names = [_name_for(inner._kind, name) for name in _column(names, method)]
        if len(set(own_names)) < len(own_names):
            ordered = sorted(own_names)
            twice = next(a for a, b in zip(ordered, ordered[1:], strict=False) if a == b)
            raise _refusal(method, f'the name "{twice}" is given twice.')

        shared, columns = {}, {}
        for keyword, value in _all_keywords(inner._kind, arguments, keywords).items():
            if isinstance(value, str | tuple | Mapping) or not _is_column(value):
                shared[keyword] = value
                continue
            columns[keyword] = column = _column(value, method)
            if len(column) != len(own_names):
                raise _refusal(
                    method,
                    f"{keyword} has {len(column)} items for {len(own_names)} names. "
                    "Write a vector that all share as a tuple.",
                )
        common = inner._changes(method, shared)
        rows = [
            inner._changes(f"{inner._kind.name} {name}", {k: c[i] for k, c in columns.items()})
            for i, name in enumerate(own_names)
        ]
        self._before_touching(kind)
        parts = [self._inner(kind, name) for name in own_names]
        for part, row in zip(parts, rows, strict=True):
            part._apply(common | row)
        return parts

    def _tree(self) -> Tree:
        inner = [part._tree() for part in self._parts.values()]
        return (self._heading, [*self._entries.values()], inner, *self._place)

    def _read(self, tree: Tree) -> None:
        """Take in the text of a file. What only the library can judge is left for it."""
        _, entries, subsections, source, line = tree
        self._place = source, line
        for entry in map(Entry._make, entries):
            if first := self._entries.get(key := bare(entry.key)):
                raise InputError(
                    f'{entry.source}:{entry.line}: "{entry.key}" is set twice, '
                    f"first at {first.source}:{first.line}. Remove one."
                )
            is_path = key in self._kind.keys and self._kind.keys[key].is_path
            self._entries[key] = (
                entry._replace(value=beside(entry, entry.value)) if is_path else entry
            )
        for subsection in subsections:
            self._read_inner(subsection)

    def _read_inner(self, tree: Tree) -> None:
        heading, _, _, source, line = tree
        word, _, name = heading.partition(" ")
        kind = bare(word)
        if name and (first := self._parts.get((kind, name))):
            raise InputError(
                f'{source}:{line}: the name in "{heading}" is given twice, '
                f"first at {first._place[0]}:{first._place[1]}. Rename one."
            )
        if kind not in self._classes:
            self._parts.setdefault((kind, name), Part(name))._heading = heading
        self._inner(kind, name)._read(tree)

    def _unfold_tables(self) -> None:
        _, entries, rows, _, _ = _core.unfold(("", [*self._entries.values()], [], *self._place))
        # The rows are read on a trial first, so that a name that is taken changes nothing.
        trial = type(self)()
        trial._parts = dict(self._parts)
        for row in rows:
            trial._read_inner(row)
        for part in trial._parts.values():
            part._parent = self
        self._parts = trial._parts
        self._entries = {bare(entry[0]): Entry._make(entry) for entry in entries}


def beside(entry: Entry, path: str) -> str:
    """The absolute form of a path that an entry of a file gives."""
    folder = os.path.dirname(entry.source) if entry.line else ""
    return path and os.path.join(os.getcwd(), folder, path)


def _refusal(heading: str, cause: str) -> InputError:
    source, line = caller()
    return InputError(": ".join(filter(None, (f"{source}:{line}", heading, cause))))


def _name_for(kind: Kind, name: object) -> str:
    try:
        return name_from(name) if kind.is_named else ""
    except InputError as error:
        raise _refusal(kind.name, str(error)) from None


def _all_keywords(
    kind: Kind, arguments: Sequence[object], keywords: dict[str, object]
) -> dict[str, object]:
    if not arguments:
        return keywords
    positional = kind.positional()
    if len(arguments) > len(positional):
        raise _refusal(
            kind.name,
            f"too many values without keywords. It takes: {', '.join(positional) or 'none'}.",
        )
    given = dict(zip(positional, arguments, strict=False))
    if twice := given.keys() & keywords.keys():
        raise _refusal(kind.name, f"{min(twice)}: it is given twice.")
    return given | keywords


def _is_column(value: object) -> bool:
    return hasattr(value, "__iter__") and getattr(value, "ndim", 1) > 0


def _column(value: object, method: str) -> list[object]:
    if isinstance(value, str | bytes) or not _is_column(value):
        raise _refusal(method, f"expected a list or an array, but found {value!r}.")
    # A table of pandas would yield its headings.
    rows: Any = np.asarray(value).tolist() if hasattr(value, "__array__") else value
    return list(rows)
