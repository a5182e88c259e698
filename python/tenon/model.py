"""A model as a whole: reading, saving and solving it."""

import os
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

from . import _core, display, library, solving
from .errors import Error, InputError, warn
from .library import Communicator
from .matrices import Matrices, matrices_of
from .part import LIBRARIES, Part
from .parts import TopLevel
from .results import Results
from .schema import bare
from .sections import Constants, SectionPart
from .tree import Tree
from .values import Name, Value, name_from, path_from, tidy


class Model(TopLevel):
    """All that a parameter file describes. Its methods and keywords are the file's subsections
    and keys, in snake case and without apostrophes.

    A method adds a part, or changes the given keys of the part that has this name, and returns it.
    Values are checked when the model is solved or validated, and an error then names the line of
    the script that has set the key.
    """

    title = "model"
    """The heading of the log and the report."""

    def solve(
        self,
        output: str | os.PathLike[str] | None = None,
        *,
        report: bool = False,
        resume: bool = False,
        verbose: bool = False,
        threads: int | None = None,
        comm: Communicator | None = None,
    ) -> Results:
        """Run the analysis. Raises an InputError, or an AnalysisError that has the last results.

        Parameters
        ----------
        output
            A directory, which gets the files that the program would write. Without it, nothing
            is written.
        report
            Record the 3D view, so that showing the results need not solve again.
        resume
            Go on from the checkpoint in the output directory.
        verbose
            Print the log as the analysis goes. Otherwise its warnings are ModelWarnings.
        threads
            By default all cores, or one for each MPI rank. The results are the same.
        comm
            The ranks that solve this model together, as a communicator of mpi4py. By default all.
        """
        directory = None if output is None else _path("output", output)
        if resume and directory is None:
            raise InputError("resume needs the output directory that has the checkpoint.")
        return solving.solve(
            self._tree(),
            tidy(self.title),
            directory,
            bool(report),
            bool(resume),
            verbose,
            threads,
            comm,
        )

    def validate(self) -> None:
        """Check the model and its supports without solving it. Needs no other rank."""
        lines: list[str] = []
        if error := self._validated(report=False, write=lines.append).error:
            raise error
        mark = "Warning: "
        warn(line.removeprefix(mark).strip() for line in lines if line.startswith(mark))

    def matrices(self, *, loaded: bool = False, combination: Name | None = None) -> Matrices:
        """The reduced stiffness and mass as SciPy sparse matrices. Needs no other rank.

        They are those at rest, with automatic meshes as they start. If `loaded` is set or a
        `combination` is named, the analysis runs first, and they belong to its last state.
        """
        name = "" if combination is None else name_from(combination)
        return matrices_of(self._tree(), bool(loaded or name), name)

    def save(self, file: str | os.PathLike[str]) -> None:
        """Write a parameter file that the program runs to the same results.

        Tables, meshes and records are named, not copied. The file is replaced whole or not at all.
        """
        path = Path(_path("save", file))
        if path.suffix.lower() == ".xlsx":
            raise InputError(f'"{file}" would be a parameter file, not a workbook. Use .prm.')
        text = _core.write(_seen_from(self, os.path.join(path.parent, ""))).lstrip()
        target = path.resolve()
        try:
            # A new file in a directory of its own gets the usual permissions.
            with tempfile.TemporaryDirectory(prefix=".tenon", dir=target.parent) as folder:
                (partial := Path(folder, "partial")).write_bytes(text)
                partial.replace(target)
        except OSError as error:
            raise Error(f'Cannot write "{file}": {error.strerror}.') from None

    def copy(self) -> Self:
        """A model that can be changed without changing this one."""
        twin = type(self)()
        twin.__setstate__(self.__getstate__())
        return twin

    __copy__ = copy

    def __getstate__(self) -> tuple[str, Tree]:
        return self.title, self._tree()

    def __setstate__(self, state: tuple[str, Tree]) -> None:
        Part.__init__(self)
        self.title = state[0]
        self._read(state[1])

    def __repr__(self) -> str:
        counts = Counter(kind for kind, name in self._parts if name)
        parts = ", ".join(f"{n} {kind}{'s' * (n > 1)}" for kind, n in counts.items())
        return f"<Model {self.title!r}{': ' * bool(parts)}{parts}>"

    def _validated(
        self, report: bool, write: Callable[[str], object] | None = None
    ) -> library.Outcome:
        tree = solving.with_postprocessors(self._tree(), in_memory=True, report=report)
        return library.run(
            tree, tidy(self.title), library.ThisRank(), validate_only=True, write=write
        )

    def _repr_html_(self) -> str:
        outcome = self._validated(report=True)
        if page := outcome.files.get("report.html"):
            return display.frame(page.decode())
        return display.note(f"{self!r} cannot be drawn yet: {outcome.error}")


def _path(purpose: str, given: object) -> str:
    try:
        if path := path_from(given):
            return path
        raise InputError("the path is empty.")
    except InputError as error:
        raise InputError(f"{purpose}: {error}") from None


def _seen_from(part: Part, folder: str) -> Tree:
    """Files in or below the folder get relative paths, so that it can be moved as a whole."""
    entries = []
    for key, entry in part._entries.items():
        value = entry.value.replace(f'"{folder}', '"') if "record" in entry.value else entry.value
        if key == bare(LIBRARIES):
            value = ", ".join(path.removeprefix(folder) for path in value.split(", "))
        elif key in part._kind.keys and part._kind.keys[key].is_path:
            value = entry.value.removeprefix(folder)
        entries.append((entry.key, value, entry.source, entry.line))
    inner = [_seen_from(each, folder) for each in part._parts.values()]
    return (part._heading, entries, inner, *part._place)


def load(file: str | os.PathLike[str]) -> Model:
    """Read any file that the program takes as a model."""
    _path("load", file)
    model = Model()
    model.title = os.fsencode(Path(file).stem).decode(errors="replace")
    model._read(_core.read(os.fsencode(file)))
    return model


def section(shape: str, *, length_unit: str | None = None, **keywords: Value) -> Constants:
    """The constants of a section without a model, as in section("circle", diameter=0.1).

    The keywords are those of Model.section(). For holes, regions or materials, describe the
    section in a Model and call its constants().
    """
    given: dict[str, Any] = keywords
    part = Model(length_unit=length_unit)._call("section", shape, [shape], given)
    assert isinstance(part, SectionPart)
    return part.constants()
