"""From a model's text to its results."""

import json
import math
import sys
from pathlib import Path
from typing import Any

from . import _core, library
from .errors import AnalysisError, Error, warn
from .files import OF_POSTPROCESSORS, Files
from .library import Communicator
from .parts import TopLevel
from .results import Results
from .schema import bare
from .tree import Tree

_SELECTOR = "Postprocessors"


def _postprocessors_of(tree: Tree) -> list[str]:
    """The chosen ones. A name that is unknown stays as it is, for the library to refuse."""
    kind = TopLevel._kind.kinds["output"]
    known = {bare(name): name for name in kind.plugins[_SELECTOR]}
    entries = (entry for part in tree[2] if part[0] == "Output" for entry in part[1])
    key = bare(_SELECTOR)
    text = next((e[1] for e in entries if bare(e[0]) == key), kind.keys[key].default)
    if bare(text) in ("all", "none", ""):
        return [*known.values()] if bare(text) == "all" else []
    return [known.get(bare(name), name) for name in text.split(",")]


def with_postprocessors(tree: Tree, in_memory: bool, report: bool) -> Tree:
    """In memory, only those run whose files the results read, and the slow report on request."""
    chosen = _postprocessors_of(tree)
    if in_memory:
        known = TopLevel._kind.kinds["output"].plugins[_SELECTOR]
        readable = OF_POSTPROCESSORS.keys() - {"report"}
        chosen = [name for name in chosen if name in readable or name not in known]
    elif not report:
        return tree
    if report and "report" not in chosen:
        chosen.append("report")

    output = TopLevel._classes["output"]()
    for part in tree[2]:
        if part[0] == "Output":
            output._read(part)
    given = output._entries.get(bare(_SELECTOR))
    output._apply({bare(_SELECTOR): ", ".join(chosen) or "none"})
    if given:
        output._entries[bare(_SELECTOR)] = given._replace(value=", ".join(chosen) or "none")
    others = [part for part in tree[2] if part[0] != "Output"]
    return (tree[0], tree[1], [*others, output._tree()], tree[3], tree[4])


def _fingerprint(fields: dict[str, Any]) -> list[float]:
    """A few numbers that would differ if a table or a mesh had changed."""
    runs = fields.get("combinations", {"": fields}).values()
    return [
        number
        for run in runs
        for number in (
            run["load_factor"],
            run.get("largest_displacement", {}).get("distance", 0),
            run.get("mass") or 0,
            *run["frequencies"][-1:],
            *run["buckling_factors"][:1],
        )
    ]


class _Repetition:
    """Solves a model again for its report, the first time that it is called."""

    def __init__(self, tree: Tree, title: str, fields: dict[str, Any]) -> None:
        self.tree = tree
        self.title = title
        self.fields = fields
        self.files: Files | None = None

    def __call__(self) -> Files:
        if self.files is None:
            tree = with_postprocessors(self.tree, in_memory=True, report=True)
            outcome = library.run(tree, self.title, library.ThisRank())
            if outcome.error and not outcome.has_results:
                raise outcome.error
            then, now = map(_fingerprint, (self.fields, json.loads(outcome.files["results.json"])))
            if len(then) != len(now) or not all(
                math.isclose(a, b, rel_tol=1e-6) for a, b in zip(then, now, strict=True)
            ):
                raise Error(
                    "Solving again for the report gives other results. Has a file of the model "
                    "changed? Pass report=True to solve()."
                )
            self.files = Files({n: c for n, c in outcome.files.items() if n.endswith(".html")})
        return self.files


def _read_directory(directory: Path, tree: Tree) -> tuple[dict[str, Any], Files]:
    """Files that this run has not written may be left from an earlier one, and are not read."""
    fields = json.loads((directory / "results.json").read_bytes())
    chosen = _postprocessors_of(tree)
    if not any(inner[2] for inner in tree[2] if inner[0] == "Output"):
        chosen = [name for name in chosen if name != "samples"]
    names = ["log.txt", *(file for name, file in OF_POSTPROCESSORS.items() if name in chosen)]
    loadings = (*fields.get("combinations", {}).values(), *fields.get("cases", {}).values())
    folders = ["", *(loading["folder"] + "/" for loading in loadings if "folder" in loading)]
    files = Files({})
    files.take_from(directory, (folder + name for folder in folders for name in names))
    return fields, files


def _print(text: str) -> None:
    print(text, end="", flush=True)


def solve(
    tree: Tree,
    title: str,
    directory: str | None,
    report: bool,
    resume: bool,
    verbose: bool,
    threads: int | None,
    communicator: Communicator | None,
) -> Results:
    given = with_postprocessors(tree, directory is None, report)
    outcome = library.run(
        given,
        title,
        communicator,
        directory=directory,
        resume=resume,
        threads=threads,
        write=_print if verbose and sys.stdout else None,
    )
    error = outcome.error
    if error and not (isinstance(error, AnalysisError) and outcome.has_results):
        raise error

    if directory is None:
        fields, files = json.loads(outcome.files.pop("results.json")), Files(outcome.files)
    else:
        fields, files = _read_directory(Path(directory), given)
    results = Results(fields, files, _Repetition(tree, title, fields))
    if isinstance(error, AnalysisError):
        error.results = results
        raise error
    if not verbose and _core.rank_and_size(library.handle_of(communicator))[0] == 0:
        warn(fields["warnings"])
    return results
