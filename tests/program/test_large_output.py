"""The files of a model that is written in several batches, on threads and on ranks."""

import csv
import itertools

import meshio
import numpy as np
from running import STEEL, ProgramTest, row_of_columns

COUNT = 1100


class LargeOutput(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "columns.prm").write_text(row_of_columns(COUNT, (10, 0, 0)))

    def check_columns(self, directory):
        """Each column's shear is its own load, in every file that has it."""
        loads = 10 * (1 + np.arange(COUNT) / COUNT)
        names = [f"column {i}" for i in range(COUNT)]
        with (self.folder / directory / "member_forces.csv").open(newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual([row["member"] for row in rows], [n for n in names for _ in range(5)])
        np.testing.assert_allclose([float(row["V2"]) for row in rows], np.repeat(loads, 5), 1e-6)

        pieces = [meshio.read(f) for f in (self.folder / directory / "member_forces").glob("*.vtu")]
        self.assertEqual(sum(len(piece.points) for piece in pieces), 5 * COUNT)
        for piece in pieces:
            members = piece.point_data["member"].astype(int)
            np.testing.assert_allclose(piece.point_data["V2"], loads[members], 1e-6)
            ends = members[piece.cells_dict["line"]]
            np.testing.assert_array_equal(ends[:, 0], ends[:, 1])

        members = self.results(directory)["members"]
        self.assertEqual(list(members), names)
        stresses = [member["largest_stress"]["von_mises"] for member in members.values()]
        np.testing.assert_allclose(stresses, loads * 3 / (0.1 * 0.2**2 / 6), 1e-2)

    def test_files_do_not_depend_on_the_threads(self):
        for threads in ("1", "3"):
            self.tenon("columns.prm", "--threads", threads, "--output", threads)
        self.check_columns("3")
        one, three = self.folder / "1", self.folder / "3"
        for file in [*one.glob("*.csv"), *one.glob("*/*.vtu")]:
            self.assertEqual(file.read_bytes(), (three / file.relative_to(one)).read_bytes(), file)
        self.assertEqual(self.results("1") | {"seconds": 0}, self.results("3") | {"seconds": 0})

    def test_rows_of_two_ranks_come_in_the_order_of_the_members(self):
        self.tenon("columns.prm", "--output", "out", ranks=2)
        self.check_columns("out")


class ConnectedFrame(ProgramTest):
    def test_no_digit_depends_on_the_threads(self):
        """The frame is large enough for threads to share its matrix, its factor and its states."""
        text = STEEL + "subsection Analysis\n set Steps = 4\nend\n"
        places = list(itertools.product(range(12), range(12), range(4)))
        for place in places:
            key = "Force = 2e4, 1e4, -2e5" if place[2] else "Fixed = all"
            position = ", ".join(str(3 * x) for x in place)
            text += f"subsection Joint {place}\n set Position = {position}\n set {key}\nend\n"
            for d in range(3):
                before = tuple(x - (e == d) for e, x in enumerate(place))
                if place[2] and place[d]:
                    text += f"subsection Member {place} {d}\n set From = {before}\n"
                    text += f" set To = {place}\n set Section = bar\nend\n"
        (self.folder / "frame.prm").write_text(text.replace("(", "").replace(")", ""))
        for threads in ("1", "3"):
            keys = ("--set", "Output/Postprocessors=none", "--output", threads)
            self.tenon("frame.prm", "--threads", threads, *keys)
        results = self.results("3")
        self.assertEqual(self.results("1") | {"seconds": 0}, results | {"seconds": 0})
        reactions = [joint.get("reaction_force", [0, 0, 0]) for joint in results["joints"].values()]
        np.testing.assert_allclose(np.sum(reactions, 0), -432 * np.array([2e4, 1e4, -2e5]), 1e-7)
