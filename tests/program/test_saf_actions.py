"""Supports, connections, loads and combinations of workbooks, against closed forms."""

import numpy as np
from solved_workbooks import (
    ABSOLUTE,
    AREA,
    FROM_END,
    LOCAL,
    SAG,
    STRONG,
    TURN,
    E,
    L,
    WorkbookTest,
    X,
    Y,
    Z,
    moved,
    reactions,
)
from workbooks import Book, cantilever, restraints


class Connections(WorkbookTest):
    def test_point_supports(self):
        def propped(kind, push, more=None):
            book = cantilever().support(
                None if more else "B", ("F", "F", kind, "F", "F", "F"), more
            )
            return book.point_load("B", "Z", push)

        middle = {"Member": "M", "Boundary condition": "On beam", "Position x [m]": 1}
        middle |= ABSOLUTE | FROM_END
        sprung = 1 / (1 / SAG + 1e3)
        self.assert_each(
            lambda results: moved(results)[2],
            [
                (propped(1, 1), sprung),
                (propped(0.5, 1).support("B", ("F", "F", 0.5, "F", "F", "F")), sprung),
                (propped("C", 1), SAG),
                (propped("C", -1), 0),
                (propped("T", -1), -SAG),
                (propped("R", 1, middle), 1e3 / (E * STRONG) * (1 / 3 + 3 / 4)),
            ],
        )

    def test_a_roller_in_local_axes(self):
        book = Book().nodes(A=(0, 0, 0), B=(4, 0, 3)).member("M", "A;B").support("A", "RRRRFR")
        on_beam = {"Member": "M", "Coordinate definition": "Relative", "Position x [m]": 1}
        book.support(None, "FFRFFF", on_beam | LOCAL).point_load(("M", 0.5), "Z", -1)
        self.assert_each(lambda r: reactions(r, "B"), [(book, [-0.24, 0, 0.32, 0, 0, 0])])

    def test_line_supports(self):
        def bedded(*stretches, more=None):
            book = Book().nodes(A=(0, 0, 0), B=(L, 0, 0)).member("M", "A;B", more)
            for stretch in stretches:
                springs = restraints(("F", 5, 2, "F", "F", "F"), ["MN/m2"])
                book.along("StructuralCurveConnection", "M", springs | stretch)
            return book.support("A", "RFFRFF").line_load("M", "Z", [1])

        parts = [{"End point [m]": 0.25}, {"End point [m]": 3} | ABSOLUTE | FROM_END]
        self.assert_each(
            lambda results: moved(results)[2],
            [
                (bedded({}), 1e3 / 2e6),
                (bedded(*parts), 1e3 / 2e6),
                (bedded(LOCAL, more={"LCS Rotation [deg]": 90}), 1e3 / 5e6),
            ],
        )

    def test_hinges_and_nodes_that_could_spin(self):
        def beam(first, last, position):
            book = Book().nodes(A=(0, 0, 0), B=(1.2, 1.6, 0), C=(2.4, 3.2, 0))
            book.member("M", "A;C", {"Internal nodes": "B"}).support("A", first).support("C", last)
            return book.hinge("M", position, "RRRRFF").point_load("B", "Z", 1)

        self.assert_each(
            lambda results: moved(results)[2],
            [
                (beam("RRRRRR", "RRRRRR", "Both"), SAG / 16),
                (beam("RRRRRR", "RRRFFF", "Both"), SAG / 16),
                (beam("RRRRRR", "RRRRRR", "End"), SAG * 7 / 256),
            ],
        )

    def test_rigid_links(self):
        def lever(*link):
            return cantilever().nodes(C=(6, 0, 0)).link("B;C", *link).point_load("C", "Z", 1)

        def strut(kinds):
            book = cantilever().nodes(C=(L, 0, -2)).support("C").link("C; B", "Both", kinds)
            return book.point_load("B", "Vector", (0, 1, 1))

        rigid = SAG + 2 * TURN * L + 4 * TURN
        spring = ("R", "R", "R", "R", 4, "R")
        self.assert_each(
            lambda results: moved(results, "C")[2],
            [
                (lever("None", "RRRRRR"), rigid),
                (lever("End", spring), rigid),
                (lever("Begin", spring), rigid + 4e3 / 4e6),
                (lever("Both", spring), rigid + 4e3 / 4e6),
                (lever("End", ("R", "R", 2, "R", "R", "R")), rigid + 1e3 / 2e6),
            ],
        )
        self.assert_each(
            moved,
            [
                (strut("RRRFFF"), 4 * SAG * Y),
                (strut(("R", "R", 2, "F", "F", "F")), 4 * SAG * Y + Z / (1 / SAG + 1e3)),
            ],
        )

    def test_rigid_crosses(self):
        def grid(kind, across):
            book = Book().nodes(A=(-2, 0, 0), B=(2, 0, 0), C=(0, -2, 0), D=(0, 2, 0))
            book.member("a", "A;B").member("b", "C;D").point_load(("a", 0.5), "Z", -4)
            for node in "ABCD":
                book.support(node)
            row = {"1D Members": "a; b", "u1": "Rigid", "u2": "Rigid", "u": across}
            row |= dict.fromkeys(("fi1", "fi2", "fi"), kind) | {"Stiffness u [MN/m]": 40}
            return book.add("RelConnectsRigidCross", "X", row)

        # Each clamped beam has the stiffness 192 E I / L^3, which is 40 MN/m.
        pairs = [(grid("Rigid", "Rigid"), 1), (grid("Free", "Flexible"), 2 / 3)]
        hinged = grid("Free", "Free").change("RelConnectsRigidCross", {"u1": "Free", "u2": "Free"})
        pairs.append((hinged, 1))
        self.assert_each(lambda results: reactions(results, "C")[2], pairs)

    def test_a_support_that_settles(self):
        book = cantilever().support("B", "FFRFFF").point_load("B", "X", 1).case("S")
        motion = {"Point support": "R2", "Direction": "Z", "Translation value [mm]": -5}
        book.add("StructuralPointSupportDef", None, motion | {"Load case": "S"})
        motion = {"Point support": "R1", "Direction": "Ry", "Rotation value [mrad]": 1}
        book.add("StructuralPointSupportDef", None, motion | {"Load case": "S"})
        book.combination("LC", {"LC": 1, "S": 2})
        self.assert_each(lambda r: reactions(r, "B")[2], [(book, -2 * (5e-3 - 4e-3) / SAG)])


class Loads(WorkbookTest):
    def test_forces_and_moments_by_their_resultants(self):
        def sloped():
            return cantilever(tip=(4, 0, 3))

        def resultant(force, place, moment=(0, 0, 0)):
            """The place is a length along the member."""
            return -np.append(force, np.cross(place * np.array([0.8, 0, 0.6]), force) + moment)

        normal = np.array([-0.6, 0, 0.8])
        repeated = {"Repeat (n)": 3, "Delta x [m]": 0.5} | ABSOLUTE | FROM_END
        part = {"Start point [m]": 1, "End point [m]": 4} | ABSOLUTE
        beside = {"Eccentricity ey [mm]": 100, "Eccentricity ez [mm]": 200}
        projected = {"Location": "Projection"}
        self.assert_each(
            reactions,
            [
                (sloped().point_load("B", "Vector", (1, 2, 3)), resultant([1, 2, 3], 5)),
                (sloped().point_load("B", "My", 2), resultant(0 * X, 0, 2 * Y)),
                (sloped().point_load(("M", 0.2), "Z", 1, LOCAL), resultant(normal, 1)),
                (sloped().point_load(("M", 0.2), "Mz", 1, LOCAL), resultant(0 * X, 0, normal)),
                (sloped().point_load(("M", 1), "Y", 1, repeated), resultant(3 * Y, 3.5)),
                (sloped().line_load("M", "Z", [2]), resultant(10 * Z, 2.5)),
                (sloped().line_load("M", "Z", [2], projected), resultant(8 * Z, 2.5)),
                (sloped().line_load("M", "X", [2], projected), resultant(6 * X, 2.5)),
                (sloped().line_load("M", "Z", [0, 2], part | LOCAL), resultant(3 * normal, 3)),
                (sloped().line_load("M", "Z", [0, 2], part | FROM_END), resultant(3 * Z, 2)),
                (sloped().line_load("M", "Mx", [1, 3]), resultant(0 * X, 0, 10 * X)),
                (
                    sloped().line_load("M", "Vector", [(2, 0, 0), (0, 2, 0)]),
                    resultant(5 * X, 5 / 3) + resultant(5 * Y, 10 / 3),
                ),
                (
                    sloped().line_load("M", "X", [1], beside),
                    resultant(5 * X, 2.5, np.cross(0.1 * Y + 0.2 * normal, 5 * X)),
                ),
            ],
        )

    def test_snow_on_an_arch_and_a_load_on_one_span(self):
        arch = Book().nodes(A=(0, 0, 0), C=(4, 0, 4), B=(8, 0, 0)).support("A")
        arch.member("M", "A;C;B", {"Segments": "Circular Arc"})
        arch.line_load("M", "Z", [-1], {"Location": "Projection"})
        span = cantilever({"Internal nodes": "C"}).nodes(C=(1, 0, 0))
        span.line_load("M", "Z", [-1], {"Extent": "Span"} | FROM_END)
        pairs = [(arch, [0, 0, 8, 0, -32, 0]), (span, [0, 0, 3, 0, -7.5, 0])]
        slope = cantilever(tip=(4, 0, 3))
        slope.line_load("M", "Vector", [(4, 0, 3)], {"Location": "Projection"})
        pairs.append((slope, [-12, 0, -12, 0, 6, 0]))
        self.assert_each(reactions, pairs, warns="on which span")

    def test_temperatures(self):
        growth, bow = 1e-5 * L, 1e-5 * L**2 / 2
        self.assert_each(
            moved,
            [
                (cantilever().temperature("M", deltaT=30), [30 * growth, 0, 0]),
                (
                    cantilever().temperature("M", TempT=30, TempB=10, TempL=0, TempR=0),
                    [20 * growth, 0, -100 * bow],
                ),
                (
                    cantilever().temperature("M", TempT=5, TempB=5, TempL=10, TempR=0),
                    [5 * growth, -100 * bow, 0],
                ),
            ],
            warns="the left side",
        )


class Combinations(WorkbookTest):
    def setUp(self):
        super().setUp()
        self.book = cantilever().point_load("B", "Z", 1)
        for name, relation in (("wind", "Exclusive"), ("live", "Standard")):
            self.book.add("StructuralLoadGroup", name, {"Relation": relation})
        for name, group, force in (
            ("W, left", "wind", 10),
            ("W (2", "wind", 100),
            ("Q", "live", 1000),
        ):
            self.book.case(name, "Static", "Variable", group)
            self.book.point_load("B", "Z", force, {"Load case": name})

    def totals(self, warns=None):
        (results,) = self.solve(self.book, warns=warns)
        return {
            name: round(r["total_load"][2] / 1e3, 6) for name, r in results["combinations"].items()
        }

    def test_each_case_is_solved_without_combinations(self):
        self.book.case("empty")
        expected = {"LC": 1, "W; left": 10, "W [2": 100, "Q": 1000}
        self.assertEqual(
            self.totals("no loads in the workbook, and are left out: empty."), expected
        )

    def test_factors_and_multipliers(self):
        self.book.combination(
            "C", {"LC": 1.35, "W, left": 1.5, "W (2": 2, "Q": -1}, {"Multiplier 2": 0.6}
        )
        self.assertEqual(self.totals(), {"C": -789.65})

    def test_a_national_standard_is_not_expanded(self):
        standard = {"Category": "According national standard", "National standard": "EN-Seismic"}
        self.book.combination("EN", {"LC": 1, "Q": 1}, standard)
        self.book.combination("C", {"W, left": 2, "W (2": 2})
        totals = self.totals("not expanded. Each of their load cases is solved by itself: EN (")
        self.assertEqual(totals, {"LC": 1, "Q": 1000, "C": 220})

    def test_an_envelope_follows_the_groups(self):
        self.book.combination("C", {"LC": 2, "W, left": 1, "W (2": 1, "Q": 1}, {"Type": "Envelope"})
        self.assertEqual(sorted(self.totals().values()), [2, 12, 102, 1002, 1012, 1102])

    def test_two_cases_with_the_weight(self):
        self.book = cantilever().change("StructuralLoadCase", {"Load type": "Self weight"})
        self.book.point_load("B", "Z", 1).case("again", "Self weight")
        self.book.combination("C", {"LC": 2, "again": 3})
        self.assertAlmostEqual(self.totals()["C"], 2 - 5 * 8 * 9.80665 * AREA * L, places=5)
