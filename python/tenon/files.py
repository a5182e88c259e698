"""The files that results are read from, whether they are in memory or in a directory."""

import os
from collections.abc import Iterable
from pathlib import Path

from .errors import Error

# The file that each postprocessor writes, of those that the results read.
OF_POSTPROCESSORS = {
    "history": "history.csv",
    "member forces": "member_forces.csv",
    "samples": "samples.csv",
    "report": "report.html",
}

# Files are read at once up to this many bytes in all, since the next run may replace them.
_MOST_READ_AT_ONCE = 64 << 20


def _mark_of(path: Path) -> tuple[int, int, int]:
    status = os.stat(path)
    return status.st_size, status.st_ino, status.st_mtime_ns


class Files:
    def __init__(self, contents: dict[str, bytes]) -> None:
        self._contents = contents
        self._unread: dict[str, tuple[Path, tuple[int, int, int]]] = {}

    def take_from(self, directory: Path, names: Iterable[str]) -> None:
        room = _MOST_READ_AT_ONCE
        for name in names:
            if (path := directory / name).is_file():
                mark = _mark_of(path)
                if mark[0] <= room:
                    room -= mark[0]
                    self._contents[name] = path.read_bytes()
                else:
                    self._unread[name] = path, mark

    def get(self, name: str) -> bytes | None:
        if name not in self._unread:
            return self._contents.get(name)
        path, mark = self._unread[name]
        if not path.is_file() or _mark_of(path) != mark:
            raise Error(f'"{path}" has been changed or removed since these results were solved.')
        return path.read_bytes()
