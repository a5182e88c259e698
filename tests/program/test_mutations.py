"""Each reader gets seeded mutations of sound files, and must accept or refuse each of them.

TENON_MUTATIONS sets their number for each file, and TENON_SEED starts another series.
"""

import io
import os
import random
import re
import shutil
import subprocess
import tempfile
import zipfile
import zlib
from pathlib import Path

import workbooks
from beams import subsection
from running import PARAMETERS, STEEL, ProgramTest

COUNT = int(os.environ.get("TENON_MUTATIONS", "8"))
SEED = os.environ.get("TENON_SEED", "0")
VALIDATE = ("--validate", "--set=Output/Postprocessors=none")
# A run takes well under a second, so this tells a hang even under the sanitizers.
PATIENCE = 240
NUMBER = re.compile(rb"-?\d+\.?\d*(?:[eE][-+]?\d+)?")
EXTREMES = b"0 -1 1 2 0.5 1e-9 1e-300 1e30 1e308 -1e308 1e999 nan inf 2147483648 4294967295".split()
MARKS = [bytes([mark]) for mark in b"\0\xff\n\r\t ,;:#\\\"'()=-./<>$"]

DRAWING = (
    "0 SECTION 2 ENTITIES 0 LWPOLYLINE 8 0 90 3 70 0 10 0 20 0 10 9 20 0 42 0.4 10 9 20 6 "
    "0 LINE 8 0 10 9 20 6 11 0 21 6 0 ARC 8 0 10 0 20 3 40 3 50 90 51 270 "
    "0 CIRCLE 8 0 10 1 20 3 40 1 0 POLYLINE 8 0 66 1 70 1 0 VERTEX 8 0 10 5 20 2 "
    "0 VERTEX 8 0 10 7 20 2 0 VERTEX 8 0 10 6 20 4 0 SEQEND 0 ENDSEC 0 EOF "
).replace(" ", "\n")
OUTLINE = "x;y\n0;0\n10;0\n10;6,5\n0;6\n\n2;2\n4;2\n4;4\n"
FLAT_MESH = (
    '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 "steel"\n$EndPhysicalNames\n'
    "$Nodes\n5\n1 0 0 0\n2 2 0 0\n3 2 1 0\n4 0 1 0\n5 1 2 0\n$EndNodes\n"
    "$Elements\n2\n1 3 2 1 1 1 2 3 4\n2 2 2 1 1 4 3 5\n$EndElements\n"
)
RECORDS = {
    "record.csv": "time,acceleration\n0,0\n0.5,1.5\n1,-2\n1.5,0\n",
    "record.AT2": "PEER\nHere\nIN G\nNPTS= 4, DT= .5000 SEC\n .0E+00 .15E+01\n-.2E+01 .0\n",
}


def mutated(data, dice):
    """The bytes with one to three changes to a number, a line, a byte or their length."""
    for _ in range(dice.choice((1, 1, 2, 3))):
        place = dice.randrange(len(data) + 1)
        lines = data.splitlines(keepends=True) or [b""]
        line = dice.randrange(len(lines))
        kind = dice.random()
        if kind < 0.5 and (numbers := list(NUMBER.finditer(data))):
            old = dice.choice(numbers)
            new = dice.choice(EXTREMES) if kind < 0.35 else dice.choice(numbers)[0]
            data = data[: old.start()] + new + data[old.end() :]
        elif kind < 0.7:
            lines[line] = dice.choice((b"", 2 * lines[line], dice.choice(lines)))
            data = b"".join(lines)
        elif kind < 0.95:
            new = dice.choice((dice.choice(MARKS), dice.randbytes(1)))
            data = data[:place] + new + data[place + dice.randrange(3) :]
        else:
            data = data[:place]
    return data


def saved(workbook):
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def with_mutated_cell(_, dice):
    workbook = workbooks.portal().build()
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    for cell in dice.sample(cells, dice.choice((1, 1, 2))):
        above = cell.parent.cell(dice.randint(1, cell.parent.max_row), cell.column)
        text = re.sub(rb"[^ -~]", b"", mutated(str(cell.value).encode(), dice)).decode()
        extreme = dice.choice(EXTREMES).decode()
        cell.value = dice.choice((None, above.value, dice.choice(cells).value, text, extreme))
    return saved(workbook)


def with_mutated_part(data, dice):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as sound, zipfile.ZipFile(stream, "w") as out:
        chosen = dice.choice([name for name in sound.namelist() if re.search("work|rels", name)])
        for name in sound.namelist():
            out.writestr(
                name, mutated(sound.read(name), dice) if name == chosen else sound.read(name)
            )
    return stream.getvalue()


def with_mutated_entries(checkpoint, dice):
    """The checksum is made right again, or nothing behind it would be tried."""
    contents = mutated(checkpoint[:-8], dice)
    return contents + b"%08x" % zlib.crc32(contents)


def section_from(shape, file):
    keys = (f"Shape = {shape}", f"File = {file}", "Material = steel", "Degree = 2", "Elements = 1")
    return STEEL.partition("subsection Section")[0] + subsection("Section s", *keys)


def files_in(folder, *patterns):
    return {path.name: path.read_bytes() for pattern in patterns for path in folder.glob(pattern)}


class Mutations(ProgramTest):
    def try_mutations(self, files, model, target=None, mutate=mutated, options=VALIDATE):
        """Run the model among these files, once as it is and then with mutations of the target."""
        target = target or model
        files = {name: c.encode() if isinstance(c, str) else c for name, c in files.items()}
        models = []
        for number in range(COUNT + 1):
            dice = random.Random(f"{SEED} {target} {mutate.__name__} {number}")
            changed = {target: mutate(files[target], dice)} if number > 0 else {}
            name = f"case{number}"
            # The results of a model go to the folder of its name, which has its other files too.
            models.append(Path(name, name + Path(model).suffix))
            shutil.rmtree(self.folder / name, ignore_errors=True)
            (self.folder / name).mkdir()
            for file, contents in (files | changed).items():
                path = models[-1] if file == model else Path(name, file)
                (self.folder / path).write_bytes(contents)

        # Starting the program is slow, so it gets many models at once. Each batch starts with the
        # sound one, which shows that the mutations are all that is wrong.
        for first in range(1, COUNT + 1, 25):
            batch = models[first : first + 25]
            if fault := self.fault_in([models[0], *batch], options):
                kept = Path(tempfile.mkdtemp(prefix="tenon_mutations_"))
                for path in batch:
                    shutil.copytree(self.folder / path.parent, kept / path.parent)
                self.fail(f"Mutations of {target}, which are kept in {kept}: {fault}")

    def fault_in(self, models, options):
        command = self.command([*models, *options, "--output=.", "--threads=1"])
        try:
            run = subprocess.run(
                command, cwd=self.folder, capture_output=True, timeout=PATIENCE, check=False
            )
        except subprocess.TimeoutExpired as hang:
            return f"no end after {hang.stdout and hang.stdout[-300:]}"
        out, errors = (text.decode(errors="replace") for text in (run.stdout, run.stderr))
        if run.returncode not in (0, 2, 3):
            return f"status {run.returncode} after {out[-300:]}{errors[-2000:]}"
        if "case0/" in errors:
            return f"the sound model is refused: {errors[:500]}"
        for refusal in errors.split("Error: ")[1:]:
            if not re.search(r"case\d+/", refusal) or re.search("std::|_M_|dealii", refusal):
                return f"an unclear refusal: {refusal}"
        for path in models:
            if f"{path.parent}/" not in out + errors:
                return f"no word of {path}"
        return None

    def test_mutations_that_once_went_wrong(self):
        for name, contents in files_in(PARAMETERS / "solids", "block.*").items():
            (self.folder / name).write_bytes(contents.replace(b" 1 116 117 122 ", b" 1 2 117 122 "))
        (self.folder / "thin.prm").write_text(STEEL.replace("0.2", "2147483648"))
        errors = self.tenon("block.prm", "thin.prm", *VALIDATE, status=2).stderr
        self.assertRegex(errors, "block.prm.*shares only a part of a face")
        self.assertRegex(errors, "thin.prm:6: Section bar: its stiffness cannot be computed")

    def test_a_node_that_has_flown_far_away(self):
        for name, contents in files_in(PARAMETERS / "solids", "frame_*", "bar.msh").items():
            (self.folder / name).write_bytes(contents.replace(b"\n45 1 0.2 ", b"\n45 1 1e30 "))
        errors = self.tenon("frame_with_solid.prm", *VALIDATE, status=2).stderr
        self.assertRegex(errors, r"hexahedron around .*e\+29.* is flat")

    def test_parameter_files(self):
        for name in ("four_bar_linkage", "guyed_mast", "deep_arch", "frictional_slider"):
            with self.subTest(name):
                text = re.sub("#.*\n", "", (PARAMETERS / f"{name}.prm").read_text())
                self.try_mutations({f"{name}.prm": text}, f"{name}.prm")

    def test_tables(self):
        files = files_in(PARAMETERS / "hall", "*")
        # One plain section for all keeps this quick.
        files["hall.prm"] = re.sub(
            rb"profile\n *set Profile.*", b"circle\nset Diameter = 0.1", files["hall.prm"]
        )
        for table in ("joints.csv", "members.csv", "loads.csv"):
            with self.subTest(table):
                self.try_mutations(files, "hall.prm", table)

    def test_sections_from_files(self):
        for shape, name, contents in (
            ("polygon", "plate.dxf", DRAWING),
            ("polygon", "outline.csv", OUTLINE),
            ("mesh", "flat.msh", FLAT_MESH),
        ):
            with self.subTest(name):
                self.try_mutations(
                    {"a.prm": section_from(shape, name), name: contents}, "a.prm", name
                )

    def test_meshes_of_solids(self):
        files = files_in(PARAMETERS / "solids", "*.msh", "*.prm")
        for model, mesh in (("block.prm", "block.msh"), ("frame_with_solid.prm", "bar.msh")):
            with self.subTest(mesh):
                self.try_mutations(files, model, mesh)

    def test_records(self):
        for name, contents in RECORDS.items():
            shaking = f'Ground acceleration = 0, record(t, "{name}"), 0'
            model = STEEL + subsection("Joint A", "Position = 0, 0, 0", "Fixed = all", "Mass = 1")
            model += subsection("Analysis", "Type = dynamic", "Duration = 2", "Steps = 4", shaking)
            with self.subTest(name):
                files = {"a.prm": model, name: contents}
                self.try_mutations(files, "a.prm", name, options=VALIDATE[1:])

    def test_workbooks(self):
        files = {"portal.xlsx": saved(workbooks.portal().build())}
        for mutate in (with_mutated_cell, with_mutated_part, mutated):
            with self.subTest(mutate.__name__):
                self.try_mutations(files, "portal.xlsx", mutate=mutate)

    def test_checkpoints(self):
        files = files_in(PARAMETERS.parent / "tests" / "run" / "format_1", "*")
        for mutate in (with_mutated_entries, mutated):
            with self.subTest(mutate.__name__):
                self.try_mutations(files, "model.prm", "checkpoint.tenon", mutate, ["--resume"])
