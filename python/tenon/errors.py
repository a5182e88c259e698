"""What Tenon raises."""

import sys
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .results import Results


class Error(Exception):
    """Any failure of Tenon's, such as a file that cannot be written."""


class InputError(Error, ValueError):
    """The model is wrong as it is given. The message has the place and the cause."""


class AnalysisError(Error):
    """The model has no solution, or none was found.

    `results` has the last converged state. It is None if nothing was solved: after validate(),
    or if a mechanism would have replaced earlier results in the output directory.
    """

    results: "Results | None" = None


class ModelWarning(UserWarning):
    """The analysis has ended, but its model or its answer deserves a look."""


def warn(messages: Iterable[str]) -> None:
    """Issue the warnings at the line of the script that has called into this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=level)


# By the exit status of the program.
BY_STATUS: dict[int, type[Error]] = {1: Error, 2: InputError, 3: AnalysisError}
