"""Running the program in a scratch folder, and reading what it writes."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import meshio

PARAMETERS = Path(__file__).resolve().parents[2] / "parameters"
FRAME = PARAMETERS / "prismatic_frame.prm"
ELASTICA = PARAMETERS / "elastica.prm"

STEEL = """
subsection Material steel
  set Young's modulus = 210e9
  set Poisson's ratio = 0.3
end
subsection Section bar
  set Shape    = rectangle
  set Width    = 0.1
  set Height   = 0.2
  set Material = steel
end
"""


def row_of_columns(count, force):
    """Separate cantilevers of length 3, of which each carries more than the one before."""
    text = STEEL + "subsection Analysis\n set Steps = 1\nend\n"
    for i in range(count):
        load = ", ".join(str(component * (1 + i / count)) for component in force)
        text += f"""
        subsection Joint foot {i}\n set Position = {i % 40}, {i // 40}, 0\n set Fixed = all\n end
        subsection Joint head {i}\n set Position = {i % 40}, {i // 40}, 3\n set Force = {load}\n end
        subsection Member column {i}
          set From = foot {i}\n set To = head {i}\n set Section = bar\n set Elements = 2
        end"""
    return text


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def command(self, arguments, ranks=1):
        launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
        return [*launcher, os.environ["TENON"], *map(str, arguments)]

    def tenon(self, *arguments, status=0, ranks=1, **options):
        options |= {"cwd": self.folder, "capture_output": True, "text": True, "timeout": 300}
        run = subprocess.run(self.command(arguments, ranks), check=False, **options)
        self.assertEqual(run.returncode, status, run.stdout + run.stderr)
        return run

    def results(self, directory):
        return json.loads((self.folder / directory / "results.json").read_text())

    def history(self, directory):
        with (self.folder / directory / "history.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    def series(self, directory):
        """The meshes of every step, each a list of pieces."""
        steps = []
        for step in ElementTree.parse(self.folder / directory / "solution.pvd").iter("DataSet"):
            file = self.folder / directory / step.get("file")
            pieces = [file]
            if file.suffix == ".pvtu":
                listed = ElementTree.parse(file).iter("Piece")
                pieces = [file.parent / piece.get("Source") for piece in listed]
            steps.append([meshio.read(piece) for piece in pieces])
        return steps
