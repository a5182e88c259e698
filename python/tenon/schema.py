"""The keys and subsections that the library and its plugins declare, read from their listing."""

import difflib
import keyword
import re
from dataclasses import dataclass, field
from functools import lru_cache

# The key that selects a plugin and that plugin's name, or None for what needs no plugin.
Owner = tuple[str, str] | None

_PLUGIN_HEADING = re.compile(r"With (.+?) = (.+?): (.*)")
_PATH_NOTE = " The path starts from this file."


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    """What is left of a key or a choice without its case, spaces and punctuation."""
    return re.sub(r"[\s_.'`\u2010-\u2019\u02bc\u00b4\u2032-]", "", text).lower()


def keyword_for(name: str) -> str:
    word = re.sub(r"\W+", "_", re.sub("['\u2019]", "", name.lower())).strip("_")
    is_taken = keyword.iskeyword(word) or word in ("self", "name", "names")
    return f"{word}_" if is_taken else word if word.isidentifier() else f"_{word}"


@dataclass
class Key:
    """Several plugins may declare a key of one name, each with its own meaning."""

    name: str
    meanings: dict[Owner, str] = field(default_factory=dict)
    default: str = ""
    is_required: bool = False
    is_path: bool = False


@dataclass
class Kind:
    """A kind of subsection. Its keys and inner kinds go by their bare names."""

    name: str
    help: str = ""
    is_named: bool = False
    owners: set[Owner] = field(default_factory=set)
    keys: dict[str, Key] = field(default_factory=dict)
    kinds: dict[str, "Kind"] = field(default_factory=dict)

    # For each key that selects plugins, their descriptions by their names.
    plugins: dict[str, dict[str, str]] = field(default_factory=dict)

    def positional(self) -> list[str]:
        """The keywords that may be given without their names: the required ones, in order."""
        return [keyword_for(key.name) for key in self.keys.values() if key.is_required]

    def advice_on(self, wrong: str) -> str:
        if inner := self.kinds.get(bare(wrong)):
            return f"That is a part of its own: call .{keyword_for(inner.name)}() on this one."
        for inner in self.kinds.values():
            if bare(wrong) in inner.keys:
                return f"It belongs to .{keyword_for(inner.name)}()."
        valid = [keyword_for(key.name) for key in self.keys.values()]
        nearest = difflib.get_close_matches(wrong, valid, 1, 0.75)
        return f'Did you mean "{nearest[0]}"?' if nearest else f"Choose from: {', '.join(valid)}."


def _statements(listing: str) -> list[tuple[int, str, str]]:
    """The depth, the comment and the text of each statement. A plugin's heading has no text."""
    statements = []
    comment, comment_depth = "", 0
    for line in [*listing.splitlines(), ""]:
        text = line.strip()
        depth = (len(line) - len(line.lstrip())) // 2
        if comment and (not text or depth != comment_depth):
            statements.append((comment_depth, comment.strip(), ""))
            comment = ""
        if text.startswith("#"):
            comment, comment_depth = comment + text[1:], depth
        elif text and text != "end":
            statements.append((depth, comment.strip(), text))
            comment = ""
    return statements


def _add_key(kind: Kind, owner: Owner, comment: str, text: str) -> None:
    name, _, default = (word.strip() for word in text.removeprefix("set ").partition("="))
    key = kind.keys.setdefault(bare(name), Key(name, default=default))
    key.is_required |= owner is None and comment.endswith("Required.")
    key.is_path |= _PATH_NOTE in comment
    key.meanings[owner] = comment.replace(_PATH_NOTE, "") + (
        f" Default: {default}." if default and "By default" not in comment else ""
    )


def parse(listing: str) -> Kind:
    """The top level, from what `tenon --print-parameters` prints."""
    scopes: list[tuple[Kind, Owner]] = [(Kind(""), None)]
    for depth, comment, text in _statements(listing):
        del scopes[depth + 1 :]
        kind, owner = scopes[-1]
        if text.startswith("set "):
            _add_key(kind, owner, comment, text)
        elif text:
            name = text.split()[1]
            inner = kind.kinds.setdefault(bare(name), Kind(name, comment, text.endswith(" NAME")))
            inner.owners.add(owner)
            scopes.append((inner, None))
        elif heading := _PLUGIN_HEADING.match(comment):
            kind.plugins.setdefault(heading[1], {})[heading[2]] = heading[3]
            scopes.append((kind, (heading[1], heading[2])))
    return scopes[0][0]
