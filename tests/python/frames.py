"""Small models with answers in closed form, and a test that has a folder to itself."""

import contextlib
import json
import math
import os
import subprocess
import sys
import tempfile
import textwrap
import unittest
import warnings
from pathlib import Path

import numpy as np
import tenon

CHECKOUT = Path(__file__).resolve().parents[2]
PARAMETERS = CHECKOUT / "parameters"

# The tests of the program have a browser, and write workbooks.
sys.path.append(str(CHECKOUT / "tests"))

YOUNG, DENSITY, LENGTH, FORCE = 210e9, 7850, 2, 1e3
AREA = math.pi * (0.1**2 - 0.09**2) / 4
INERTIA = math.pi * (0.1**4 - 0.09**4) / 64
SAG = FORCE * LENGTH**3 / (3 * YOUNG * INERTIA)
FREQUENCY = 1.875104**2 * math.sqrt(YOUNG * INERTIA / (DENSITY * AREA * LENGTH**4)) / (2 * math.pi)


def with_tube(**keys):
    model = tenon.Model(**keys)
    model.material("steel", youngs_modulus=YOUNG, poissons_ratio=0.3)
    model.section("s", shape="tube", diameter=0.1, thickness=0.005, material="steel")
    model.analysis(type="linear", shear_deformation=False)
    return model


def cantilever(**keys):
    model = with_tube(**keys)
    model.joint("A", position=(0, 0, 0), fixed="all")
    model.joint("B", position=(LENGTH, 0, 0), force=(0, 0, -FORCE))
    model.member("a", "A", "B", section="s")
    return model


def with_cases():
    """The combinations carry 1.5 and -2 times the force of the cantilever."""
    model = cantilever()
    tip = model.joint("B", force=None)
    tip.load("down", case="snow", force=(0, 0, -FORCE))
    tip.load("up", case="wind", force=(0, 0, FORCE))
    model.combination("ULS 1", {"snow": 1.5})
    model.combination("ULS 2", {"snow": 1, "wind": 3})
    return model


def endless():
    model = cantilever()
    model.material("steel", density=DENSITY)
    model.analysis(type="dynamic", duration=1e4, steps=10**7)
    return model


def sag(results):
    return -results.joints["B"].displacement[2]


def without_times(fields):
    return {
        key: without_times(value) if isinstance(value, dict) else value
        for key, value in fields.items()
        if key != "seconds"
    }


class ModuleTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(contextlib.chdir(self.folder))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", tenon.ModelWarning)

    def assert_close(self, actual, wanted, tolerance=1e-3):
        scale = np.abs(wanted).max()
        np.testing.assert_allclose(actual, wanted, rtol=0, atol=tolerance * scale)

    def assert_refused(self, pattern, call, *arguments, **keywords):
        with self.assertRaisesRegex(tenon.InputError, pattern):
            call(*arguments, **keywords)

    def program(self, file):
        command = [os.environ["TENON"], file, "--output", "program"]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
        return json.loads(Path("program/results.json").read_text())

    def script(self, text, ranks=1, status=0):
        """Run a script in a process of its own, which can import this file."""
        file = self.folder / "script.py"
        file.write_text(textwrap.dedent(text))
        launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
        paths = [Path(tenon.__file__).parents[1], Path(__file__).parent]
        run = subprocess.run(
            [*launcher, sys.executable, file],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))},
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
        self.assertEqual(run.returncode, status, run.stdout + run.stderr)
        return run
