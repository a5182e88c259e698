"""The help text of each method, from the declared keys."""

import textwrap

from .schema import Key, Kind, keyword_for

_WIDTH = 88

FOR_EACH = (
    "A list or an array has an item for each name. A number, a text, a tuple or a dictionary\n"
    "holds for all."
)


def _paragraph(text: str, depth: int) -> str:
    return textwrap.indent(textwrap.fill(text, _WIDTH - 4 * depth), "    " * depth)


def _about(key: Key, kind: Kind) -> str:
    conditions: dict[str, list[tuple[str, str]]] = {}
    for owner, meaning in key.meanings.items():
        conditions.setdefault(meaning, []).extend([owner] if owner else [])
    lines = [keyword_for(key.name)]
    for meaning, owners in conditions.items():
        choices = " or ".join(f'"{plugin}"' for _, plugin in owners)
        condition = f"With {keyword_for(owners[0][0])}={choices}: " if owners else ""
        lines.append(_paragraph(condition + meaning, 1))
    lines += [
        _paragraph(f'"{plugin}": {description}', 2)
        for plugin, description in kind.plugins.get(key.name, {}).items()
    ]
    return "\n".join(lines)


def help_for(summary: str, kind: Kind) -> str:
    keys = "\n".join(_about(key, kind) for key in kind.keys.values())
    return f"{summary}\n\nParameters\n----------\n{keys}\n"


def summary_of(kind: Kind) -> str:
    effect = "Adds it, or changes the given keys of the one with this name."
    return _paragraph(f"{kind.help} {effect if kind.is_named else ''}", 0)
