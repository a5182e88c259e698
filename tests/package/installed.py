"""The Debian package, unpacked away from the checkout, and projects built against it."""

import atexit
import functools
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]


def run(*command, cwd=None, status=0):
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, capture_output=True, text=True, timeout=900, check=False
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def run_on(ranks, *command, cwd=None, status=0):
    return run(os.environ["MPIEXEC"], "-n", ranks, *command, cwd=cwd, status=status)


@functools.cache
def unpacked():
    """Make the package, once for all tests, and return the folder that holds it."""
    scratch = tempfile.TemporaryDirectory()
    atexit.register(scratch.cleanup)
    folder = Path(scratch.name)
    run("cpack", "-B", folder, cwd=os.environ["TENON_BUILD"])
    run("dpkg-deb", "--extract", next(folder.glob("tenon_*.deb")), folder / "root")
    return folder


@functools.cache
def built(source):
    """Build the CMake project in a folder, once for all tests, and return its build directory."""
    build = Path(tempfile.mkdtemp(prefix=source.name, dir=unpacked()))
    prefix = unpacked() / "root" / "usr"
    run("cmake", "-S", source, "-B", build, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", build)
    return build


class InstalledTest(unittest.TestCase):
    """Each test has the package, its prefix, its program, and an empty folder of its own."""

    def setUp(self):
        self.package = next(unpacked().glob("tenon_*.deb"))
        self.prefix = unpacked() / "root" / "usr"
        self.tenon = self.prefix / "bin" / "tenon"
        self.tutorials = self.prefix / "share" / "tenon" / "tutorials"
        self.folder = Path(tempfile.mkdtemp(dir=unpacked()))

    def build(self, tutorial):
        return built(self.tutorials / tutorial)
