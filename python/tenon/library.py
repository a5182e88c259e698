"""Calls of the compiled library, which does one thing at a time."""

import atexit
import os
import sys
import threading
from collections.abc import Callable
from typing import NamedTuple, Protocol

from . import _core
from .errors import BY_STATUS, Error, InputError
from .tree import Tree

turn = threading.Lock()


class Communicator(Protocol):
    """One of mpi4py's."""

    def py2f(self) -> int: ...


class ThisRank:
    """The communicator for work that needs no other rank."""

    def py2f(self) -> int:
        return _core.own_communicator()


class Outcome(NamedTuple):
    error: Error | None
    has_results: bool
    files: dict[str, bytes]


def rank() -> int:
    """The number of this process under mpirun, from 0. Without mpirun it is 0."""
    return _core.rank_and_size(None)[0]


def handle_of(communicator: Communicator | None) -> int | None:
    if communicator is None:
        return None
    # The null communicator is false, and MPI would abort at it.
    if not hasattr(communicator, "py2f") or not communicator:
        raise InputError(f"comm must be a communicator of mpi4py, but is {communicator!r}.")
    return communicator.py2f()


def thread_count(wanted: int | None) -> int:
    """Under MPI the ranks fill the cores. A single process takes all that it may run on."""
    if wanted is None:
        return 1 if _core.rank_and_size(None)[1] > 1 else len(os.sched_getaffinity(0))
    if not isinstance(wanted, int) or not 1 <= wanted <= 1024:
        raise InputError(f"threads must be a whole number from 1 to 1024, but is {wanted!r}.")
    return wanted


def run(
    tree: Tree,
    title: str,
    communicator: Communicator | None,
    *,
    directory: str | None = None,
    validate_only: bool = False,
    resume: bool = False,
    threads: int | None = None,
    write: Callable[[str], object] | None = None,
) -> Outcome:
    path = None if directory is None else os.fsencode(directory)
    handle, n_threads = handle_of(communicator), thread_count(threads)
    with turn:
        status, message, was_stopped, has_results, files = _core.run(
            tree, title, path, validate_only, resume, handle, n_threads, write
        )
    if was_stopped:
        raise KeyboardInterrupt("Another rank was interrupted.")
    return Outcome(BY_STATUS[status](message) if status else None, has_results, files)


@atexit.register
def _end_mpi() -> None:
    # A rank that dies of an exception must not wait for the others, which may be waiting for it.
    # mpirun ends them all when it leaves without a word.
    has_died = hasattr(sys, "last_value") and "OMPI_COMM_WORLD_SIZE" in os.environ
    if not has_died and not turn.locked():
        _core.end()
