"""A class for each kind of part, made from the declared keys. tenon.stubs writes their types."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, Self

from . import _core, library
from .errors import InputError
from .help_texts import FOR_EACH, help_for, summary_of
from .part import LIBRARIES, Part, beside
from .schema import Kind, bare, keyword_for, parse
from .sections import SectionPart
from .tree import Entry, Tree
from .values import caller, path_from


class TopLevel(Part):
    """The keys and the parts at the top level of a parameter file."""

    def __init__(self, **keywords: object) -> None:
        super().__init__()
        self._set(keywords)

    def _set(self, keywords: Mapping[str, object]) -> Self:
        keyword = keyword_for(LIBRARIES)
        if (given := keywords.get(keyword)) is not None:
            names = given.split(",") if isinstance(given, str) else given
            paths = [
                path_from(name.strip() if isinstance(name, str) else name)
                for name in (names if isinstance(names, list | tuple) else [names])
            ]
            if any("," in path for path in paths):
                raise InputError(f"{keyword}: the path of a library cannot have a comma.")
            _declare([Entry(LIBRARIES, ", ".join(paths), *caller())])
            keywords = {**keywords, keyword: paths}
        return super()._set(keywords)

    def _read(self, tree: Tree) -> None:
        entries = [*map(Entry._make, tree[1])]
        for i, entry in enumerate(entries):
            if bare(entry.key) == bare(LIBRARIES):
                paths = (beside(entry, name.strip()) for name in entry.value.split(","))
                entries[i] = entry._replace(value=", ".join(paths))
                _declare([entries[i]])
        super()._read((tree[0], [*entries], *tree[2:]))

    def _before_touching(self, kind: str) -> None:
        has_table = "jointsfile" in self._entries or "membersfile" in self._entries
        if has_table and kind in ("joint", "member"):
            self._unfold_tables()


def _described(
    function: Callable[..., Any], name: str, leading: list[str], kind: Kind, summary: str
) -> Callable[..., Any]:
    """Give a function that takes any keywords the signature and the help of a kind."""
    by_place, by_keyword = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY
    positional = [] if name in ("set", "__init__") else kind.positional()
    others = [keyword_for(key.name) for key in kind.keys.values()]
    parameters = [inspect.Parameter(word, by_place) for word in ("self", *leading)]
    parameters += [inspect.Parameter(word, by_place, default=...) for word in positional]
    parameters += [
        inspect.Parameter(word, by_keyword, default=...)
        for word in others
        if word not in positional
    ]
    function.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    function.__name__ = function.__qualname__ = name
    function.__doc__ = help_for(summary, kind)
    return function


def _methods_for(key: str, kind: Kind, is_top_level: bool) -> list[Callable[..., Any]]:
    def named(self: Part, name: object, *arguments: object, **keywords: object) -> Part:
        return self._call(key, name, arguments, keywords)

    def unnamed(self: Part, *arguments: object, **keywords: object) -> Part:
        return self._call(key, "", arguments, keywords)

    def many(self: Part, names: object, *arguments: object, **keywords: object) -> list[Part]:
        return self._call_for_each(key, names, arguments, keywords)

    word = keyword_for(kind.name)
    if not kind.is_named:
        return [_described(unnamed, word, [], kind, summary_of(kind))]
    methods = [_described(named, word, ["name"], kind, summary_of(kind))]
    if is_top_level:
        summary = f"The same as {word}() for many at once.\n\n{FOR_EACH}"
        methods.append(_described(many, f"{word}s", ["names"], kind, summary))
    return methods


def _equip(owner: type[Part], kind: Kind) -> None:
    """Give a class the methods of a kind. After a plugin has come, the same classes get more."""

    def set_keys(self: Part, **keywords: object) -> Part:
        return self._set(keywords)

    owner._kind = kind
    owner._classes = vars(owner).get("_classes", {})
    methods = [_described(set_keys, "set", [], kind, "Change keys. None restores a default.")]
    for key, inner in kind.kinds.items():
        if key not in owner._classes:
            name = inner.name if owner is TopLevel else owner.__name__ + inner.name
            base = SectionPart if name == "Section" else Part
            made = type(name, (base,), {"__doc__": inner.help, "__module__": __name__})
            owner._classes[key] = globals()[name] = made
        _equip(owner._classes[key], inner)
        methods += _methods_for(key, inner, owner is TopLevel)
    for method in methods:
        setattr(owner, method.__name__, method)


_declared: set[tuple[str, ...]] = set()


def _declare(libraries: list[Entry]) -> None:
    """Load any libraries of plugins, and bring all classes up to date."""
    paths = tuple(entry.value for entry in libraries)
    if paths not in _declared:
        with library.turn:
            top = parse(_core.describe(("", [*libraries], [], "", 0)))
        _equip(TopLevel, top)
        _described(TopLevel.__init__, "__init__", [], top, "An empty model with these keys.")
        _declared.add(paths)


_declare([])
