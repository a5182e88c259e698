"""Write the type stubs of tenon.parts: python -m tenon.stubs FILE [PLUGIN LIBRARY]...

With libraries, the stubs have the keywords of their plugins too. Put them in place of parts.pyi
in the package.
"""

import inspect
import sys
import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path

from .part import Part
from .parts import TopLevel
from .schema import keyword_for

_HEAD = """\
# Written by python -m tenon.stubs, from the keys that the library declares.

from collections.abc import Iterable
from typing import Self

from .part import Part
from .sections import SectionPart
from .values import Name, Value
"""
_LEADING = {"self": "self", "name": "name: Name", "names": "names: Iterable[Name]"}


def _docstring(text: str | None) -> str:
    escaped = (text or "").replace("\\", "\\\\").replace('"""', '\\"""').strip()
    return f'"""{escaped}\n"""'


def _method(function: Callable[..., object], result: str) -> str:
    words: list[str] = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        words.append(_LEADING.get(parameter.name, f"{parameter.name}: Value = ..."))
    parameters = "".join(f"    {word},\n" for word in words)
    body = textwrap.indent(_docstring(function.__doc__), "    ")
    return f"def {function.__name__}(\n{parameters}) -> {result}:\n{body}"


def _classes(owner: type[Part]) -> Iterator[str]:
    own = vars(owner)
    members = [_docstring(owner.__doc__), _method(own["set"], "Self")]
    if owner is TopLevel:
        members.append(_method(own["__init__"], "None"))
    for inner in owner._classes.values():
        yield from _classes(inner)
        word = keyword_for(inner._kind.name)
        members.append(_method(own[word], inner.__name__))
        if f"{word}s" in own:
            members.append(_method(own[f"{word}s"], f"list[{inner.__name__}]"))
    body = textwrap.indent("\n\n".join(members), "    ")
    yield f"class {owner.__name__}({owner.__bases__[0].__name__}):\n{body}\n"


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    TopLevel(additional_shared_libraries=sys.argv[2:] or None)
    Path(sys.argv[1]).write_text("\n".join((_HEAD, *_classes(TopLevel))), encoding="utf-8")


if __name__ == "__main__":
    main()
