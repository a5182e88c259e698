"""Workbooks in the Structural Analysis Format, against closed forms in both systems of units."""

import math
import re
import zipfile

import numpy as np
from running import ProgramTest
from test_manual import blocks
from workbooks import Book, cantilever, coordinates, portal, restraints

E, G, L = 2e11, 8e10, 4
AREA, STRONG, WEAK = 0.02, 0.1 * 0.2**3 / 12, 0.2 * 0.1**3 / 12
# How far 1 kN at its tip moves the cantilever, and how far 1 kN m turns it.
SAG, TURN = 1e3 * L**3 / (3 * E * STRONG), 1e3 * L / (E * STRONG)
BRIEF = ("--set", "Output/Postprocessors=none")
BERNOULLI = ("--set", "Analysis/Shear deformation=false")
LOCAL = {"Coordinate system": "Local"}
FROM_END = {"Origin": "From end"}
ABSOLUTE = {"Coordinate definition": "Absolute"}
RELATIONS = "xl/_rels/workbook.xml.rels"
X, Y, Z = np.eye(3)
# The local axes that point up and to the right in the drawing of a section.
DRAWINGS = {
    "ZYX": (Z, Y),
    "MinusYZX": (-Y, Z),
    "MinusZMinusYX": (-Z, -Y),
    "YMinusZX": (Y, -Z),
    "YZMinusX": (Y, Z),
    "MinusZYMinusX": (-Z, Y),
    "MinusYMinusZMinusX": (-Y, -Z),
    "ZMinusYMinusX": (Z, -Y),
}


def moved(results, node="B", case="LC"):
    return np.array(results["combinations"][case]["joints"][node]["displacement"])


def field(results, name, node="A", case="LC"):
    return np.array(results["combinations"][case]["joints"][node][name])


def reactions(results, node="A"):
    """In kN and kN m."""
    return (
        np.append(*(field(results, f"reaction_{kind}", node) for kind in ("force", "moment"))) / 1e3
    )


def with_section(shape, sizes, more=None, **settings):
    book = cantilever({"Cross section": "S"}, **settings).section("S", shape, sizes, more)
    return book.point_load("B", "Z", 1)


def manufactured(profile, more=None):
    return with_section(
        None, None, {"Cross-section type": "Manufactured", "Profile": profile} | (more or {})
    )


def general(polygons, **settings):
    book = with_section(None, None, {"Cross-section type": "General", "Profile": "P"}, **settings)
    return book.add("CompositeShapeDef", "P", polygons)


def plates(*boxes):
    """The area and the matrix of second moments of rectangles, each two corners in millimetres."""
    corners = np.array(boxes) / 1e3
    sizes, centres = corners[:, 2:] - corners[:, :2], (corners[:, 2:] + corners[:, :2]) / 2
    areas = sizes.prod(axis=1)
    centres -= areas @ centres / areas.sum()
    return areas.sum(), centres.T * areas @ centres + np.diag(areas @ sizes**2 / 12)


class WorkbookTest(ProgramTest):
    def solve(self, *books, systems=("Metric", "Imperial"), warns=None):
        """Return the results of each book. They must be the same in all systems of units."""
        names = [f"{system}{i}" for system in systems for i in range(len(books))]
        for name, (system, book) in zip(
            names, ((s, b) for s in systems for b in books), strict=True
        ):
            book.build(system).save(self.folder / f"{name}.xlsx")
        self.tenon(*(f"{name}.xlsx" for name in names), *BRIEF, *BERNOULLI)
        solved = [self.results(f"output/{name}") for name in names]
        for first, other in zip(solved, solved[len(books) :], strict=False):
            for case, results in first.get("combinations", {}).items():
                motions = [
                    [joint["displacement"] + joint["rotation"] for joint in r["joints"].values()]
                    for r in (results, other["combinations"][case])
                ]
                self.assert_near(*motions, tolerance=1e-5)
        if warns is None:
            self.assertEqual([w for results in solved for w in results["warnings"]], [])
        else:
            self.assertIn(warns, " ".join(w for results in solved for w in results["warnings"]))
        return solved[: len(books)]

    def assert_near(self, found, expected, tolerance=1e-4):
        margin = tolerance * np.abs(expected).max() + 1e-14
        np.testing.assert_allclose(found, expected, rtol=0, atol=margin)

    def assert_each(self, measure, pairs, tolerance=1e-4, **options):
        """Each pair is a book, and what the measure of its results must be."""
        solved = self.solve(*(book for book, _ in pairs), **options)
        for i, (results, (_, expected)) in enumerate(zip(solved, pairs, strict=True)):
            with self.subTest(i):
                self.assert_near(measure(results), expected, tolerance)


class Axes(WorkbookTest):
    def test_each_way_to_give_the_local_axes(self):
        start, x = np.array([1, 2, 3]), np.array([2, 3, 6]) / 7
        y = np.array([3, -6, 2]) / 7
        z = np.cross(x, y)
        turn = math.radians(30)
        pairs = []
        for rule, given, degrees in (
            ("y by vector", 2 * y + x, 0),
            ("Z by vector", z - x, 0),
            ("y by point", start + y + 3 * x, 0),
            ("z by point", start + 5 * z, 0),
            ("y by vector", math.cos(turn) * y - math.sin(turn) * z, 30),
            ("z by vector", math.cos(turn) * z + math.sin(turn) * y, 30),
        ):
            book = Book().nodes(A=start, B=start + L * x).support("A")
            book.member(
                "M", "A;B", {"LCS": rule, "LCS Rotation [deg]": degrees} | coordinates(given)
            )
            book.point_load(("M", 1), "Vector", (100, 1, 2), LOCAL)
            pairs.append((book, 1e5 * L / (E * AREA) * x + 4 * SAG * y + 2 * SAG * z))
        self.assert_each(moved, pairs)

    def test_an_angle_bends_sideways_as_each_drawing_says(self):
        _, moments = plates((0, 0, 20, 200), (20, 0, 100, 20))
        outline = [(0, 0), (100, 0), (100, 20), (20, 20), (20, 200), (0, 200)]
        pairs = []
        for axes, (up, right) in DRAWINGS.items():
            basis = np.array([right, up])
            # A couple at the tip causes no twist.
            expected = 1e3 * L**2 / (2 * E) * basis.T @ np.linalg.solve(moments, basis @ Y)
            contour = [tuple((np.array(point) @ basis)[1:]) for point in outline]
            for book in (
                with_section("Angle", (200, 100, 20, 0, 0), axes=axes),
                general({"Polygon contour 1 [mm]": contour, "Material name 1": "steel"}, axes=axes),
            ):
                book.sheets.pop("StructuralPointAction")
                pairs.append((book.point_load("B", "Mz", 1), expected))
        self.assert_each(moved, pairs, 2e-3, systems=["Metric"])

    def test_hinges_loads_and_constants_keep_to_the_local_axes(self):
        pairs = []
        for axes in DRAWINGS:
            constants = {"A [m2]": AREA, "Iy [m4]": STRONG, "Iz [m4]": WEAK, "It [m4]": 1e-5}
            book = with_section("Oval", (200, 100), constants, axes=axes)
            book.hinge("M", "Begin", ("R", 2, "R", "R", 8, "R")).point_load(("M", 1), "Y", 1, LOCAL)
            pairs.append((book, (4 * SAG + 1e3 / 2e6) * Y + (SAG + 1e3 * L**2 / 8e6) * Z))
        self.assert_each(moved, pairs, warns="takes their constants")

    def test_z_points_out_of_an_arch_however_that_starts(self):
        # A pressure on an arch has the resultant of that on its chord.
        pairs = []
        for rise, turn in ((4.999, 0), (5.001, 0), (7, 0), (5, 0.6)):
            x, y = round(5 * math.cos(turn), 3), round(5 * math.sin(turn), 3)
            book = Book().nodes(A=(0, 0, 0), C=(x, y, rise), B=(2 * x, 2 * y, 0)).support("A")
            book.member("M", "A;C;B", {"Segments": "Circular Arc"}).line_load("M", "Z", [-1], LOCAL)
            pairs.append((book, [0, 0, 10]))
        self.assert_each(lambda results: reactions(results)[:3], pairs, tolerance=1e-3)

    def test_the_weight_acts_against_the_vertical(self):
        pairs = []
        for name, axis in zip("XYZ", (X, Y, Z), strict=True):
            for prefix, sign in (("", 1), ("minus ", -1)):
                book = cantilever(vertical=f"{prefix}{name} vertical")
                book.change("StructuralLoadCase", {"Load type": "Self weight"})
                pairs.append((book, sign * axis * 8 * 9.80665 * AREA * L))
        self.assert_each(lambda results: reactions(results)[:3], pairs)


class Members(WorkbookTest):
    def test_system_lines_and_eccentricities(self):
        def ends(axis, first, last):
            heading = f"Analysis {axis} Eccentricity of %s Node [mm]"
            return {heading % "Beg": first, heading % "End": last}

        pairs = []
        for more, axes, (y, z) in (
            ({"System line": "Top"}, "ZYX", (0, -0.1)),
            ({"System line": "Bottom right"}, "ZYX", (0.05, 0.1)),
            ({"System line": "Top left"}, "MinusZMinusYX", (0.05, 0.1)),
            ({"System line": "Left"}, "ZMinusYMinusX", (0.05, 0)),
            ({"System line": "Top"} | ends("Y", 30, 30) | ends("Z", 20, 20), "ZYX", (0.03, -0.08)),
            ({"Eccentricity ez [mm]": 70}, "ZYX", (0, 0.07)),
            ({"Structural Z Eccentricity of End Node [mm]": 70}, "ZYX", (0, 0)),
        ):
            # A pull beside the centroid bends the member towards the centroid's side.
            book = cantilever(more, axes=axes).point_load("B", "X", 1)
            stretch = 1e3 * L / (E * AREA) + TURN * (z**2 + 4 * y**2)
            pairs.append((book, [stretch, 4 * TURN * L / 2 * y, TURN * L / 2 * z]))

        # The axis rises by 3 m over 4 m, and the force acts along it through the node.
        sloped = cantilever(ends("Z", -3000, 0)).point_load("B", "Vector", (4, 0, 3))
        self.assert_each(moved, [*pairs, (sloped, 5e3 / (E * AREA) * np.array([4, 0, 3]))])

    def test_curves_and_corners(self):
        def by_energy(points):
            """How far 1 kN along z moves the end of a clamped line in the plane xz."""
            steps = np.diff(points, axis=0)
            lengths = np.linalg.norm(steps, axis=1)
            arms = points[-1, 0] - (points[1:, 0] + points[:-1, 0]) / 2
            return 1e3 / E * lengths @ (arms**2 / STRONG + (steps[:, 1] / lengths) ** 2 / AREA)

        def curve(segments, *points, more=None):
            names = [f"N{i}" for i in range(len(points) - 1)] + ["B"]
            book = Book().nodes(**{n: (x, 0, z) for n, (x, z) in zip(names, points, strict=True)})
            book.member("M", ";".join(names), {"Segments": segments} | (more or {}))
            return book.support("N0").point_load("B", "Z", 1)

        t = np.linspace(0, 1, 2001)[:, None]
        arch = 4 * np.hstack([1 - np.cos(math.pi * t), np.sin(math.pi * t)])
        bezier = 3 * t * (1 - t) * ((1 - t) * [2, 2] + t * [5, 2]) + t**3 * [8, 0]
        corner = np.vstack([t * [0, 3], [0, 3] + t[1:] * [4, 0]])
        self.assert_each(
            lambda results: moved(results)[2],
            [
                (curve("Circular Arc", (0, 0), (4, 4), (8, 0)), by_energy(arch)),
                (
                    curve("Parabolic arc", (0, 0), (4, 2), (8, 0)),
                    by_energy(8 * t * np.hstack([t**0, 1 - t])),
                ),
                (curve("Bezier", (0, 0), (2, 2), (5, 2), (8, 0)), by_energy(bezier)),
                (
                    curve("Line; Line", (0, 0), (0, 3), (4, 3), more=coordinates((-1, 0, 0))),
                    by_energy(corner),
                ),
            ],
            2e-3,
        )

    def test_steps_and_tapers(self):
        def varying(*spans):
            book = cantilever({"Arbitrary definition": "V"}).section("low", "Rectangle", (100, 100))
            row = {}
            for i, (sections, span, side) in enumerate(spans, 1):
                row |= {f"Cross sections {i}": sections, f"Span {i}": span, f"Alignment {i}": side}
            return book.add("StructuralCurveMemberVarying", "V", row)

        stepped = [("bar", 0.5, "Centre"), ("low", 0.5, "Top")]
        self.assert_each(
            lambda results: moved(results)[2],
            [
                (varying(*stepped).point_load("B", "Z", 1), SAG * (7 / 8 + 8 / 8)),
                (varying(*stepped).line_load("M", "Z", [1]), 1.5 * SAG * (15 / 16 + 8 / 16)),
                # The outer half lies 50 mm above the nodes.
                (varying(*stepped).point_load("B", "X", 1), 0.05 * 8 * TURN * L / 8),
                (
                    varying(("bar,low", 1, "Centre")).point_load("B", "Z", 1),
                    3 * SAG * (8 * math.log(2) - 5),
                ),
            ],
            2e-3,
        )

    def test_bars(self):
        def braced(behaviour, push):
            book = Book().nodes(A=(0, 0, 0), B=(4, 0, 3), C=(8, 0, 0), D=(2, 0, 1.5))
            book.member(
                "a", "A;B", {"Behaviour in analysis": "Axial force only", "Internal nodes": "D"}
            )
            book.member("b", "C;B", {"Behaviour in analysis": behaviour}).hinge(
                "a", "Both", "RRRRFF"
            )
            book.support("A").support("C").support("B", "FRRFFF")
            return book.point_load(("a", 0.5), "X", 2 * push)

        alone = 1e3 * 5 / (E * AREA * 0.8**2)
        self.assert_each(
            lambda results: moved(results)[0],
            [
                (braced("Axial force only", 1), alone / 2),
                (braced("Tension only", 1), alone),
                (braced("Tension only", -1), -alone / 2),
                (braced("Compression only", -1), -alone),
            ],
        )


class Bars(WorkbookTest):
    BAR = {"Behaviour in analysis": "Axial force only"}

    def bar(self, more=None, far_end="RRRRRR"):
        book = Book().nodes(A=(0, 0, 0), B=(4, 0, 0)).member("M", "A;B", self.BAR | (more or {}))
        return book.support("A").support("B", far_end)

    def test_the_axial_force_jumps_at_a_point_load(self):
        def extremes(results):
            force = results["combinations"]["LC"]["members"]["M"]["forces"]["N"]
            return force["min"], force["max"]

        pairs = [
            (self.bar(far_end="FRRRRR").point_load(("M", 0.25), "X", -100), (-1e5, 0)),
            (self.bar().point_load(("M", 0.25), "X", -100), (-75e3, 25e3)),
            (self.bar(far_end="FRRRRR").point_load(("M", 1), "X", 100), (1e5, 1e5)),
        ]
        self.assert_each(extremes, pairs)

    def test_a_load_on_one_span(self):
        book = self.bar({"Internal nodes": "C"}).nodes(C=(1, 0, 0))
        book.line_load("M", "Z", [-1], {"Extent": "Span"})
        self.assert_each(lambda r: reactions(r, "B")[2], [(book, 1 / 8)], warns="on which span")

    def test_a_load_where_two_cross_is_named(self):
        book = self.bar().nodes(C=(2, 0, -2), D=(2, 0, 2)).support("C").support("D")
        book.member("N", "C;D", self.BAR | coordinates(X)).point_load(("M", 0.5), "Z", -10)
        book.add("RelConnectsRigidCross", "X", {"1D Members": "M;N", "Type": "Fixed"})
        self.solve(book, systems=["Metric"], warns="two bars cross at these nodes")


class Sections(WorkbookTest):
    def test_parametric_shapes(self):
        web, top, bottom = (-5, 0, 5, 200), [(-50, 180, -5, 200), (5, 180, 50, 200)], (5, 0, 50, 20)
        girder = [web, *top, (-30, 0, -5, 15), (5, 0, 30, 15)]
        shapes = [
            ("T Section", (200, 100, 20, 10), [web, *top]),
            ("T tee", (200, 100, 20, 10, 0), [web, *top]),
            ("I rolled", (200, 100, 20, 10, 0), [web, *top, bottom, (-50, 0, -5, 20)]),
            ("I Section", (200, 100, 60, 15, 20, 10), girder),
            ("I rolled asymmetric", (200, 10, 100, 60, 20, 15, 0), girder),
            ("Channel", (200, 55, 20, 10, 0), [web, top[1], bottom]),
            ("Z zee", (200, 55, 20, 10, 0, 0), [web, top[0], bottom]),
            ("L Section", (200, 55, 20, 10), [web, bottom]),
            ("L Section opposite", (200, 55, 20, 10), [web, (-50, 0, -5, 20)]),
            (
                "Tube",
                (200, 65, 10, 0, 0),
                [web, (50, 0, 60, 200), (5, 0, 50, 10), (5, 190, 50, 200)],
            ),
        ]

        def constants(results):
            section = results["sections"]["S"]
            return [1e-3 * section["area"], *section["second_moments"]]

        pairs = []
        for shape, sizes, boxes in shapes:
            area, moments = plates(*boxes)
            pairs.append(
                (with_section(shape, sizes), [1e-3 * area, *np.diag(moments), moments[0, 1]])
            )
        for shape, sizes, inner in (("Circle", (100,), 0), ("Pipe", (100, 10), 0.04)):
            moment = math.pi / 4 * (0.05**4 - inner**4)
            area = math.pi * (0.05**2 - inner**2)
            pairs.append((with_section(shape, sizes), [1e-3 * area, moment, moment, 0]))
        self.assert_each(constants, pairs, systems=["Imperial"], warns="which way their legs point")

    def test_a_channel_twists_under_a_load_at_its_centroid(self):
        books = [manufactured("UPE200", {"Form code": code}) for code in (5, 13)]
        for results, opening in zip(self.solve(*books, systems=["Metric"]), (1, -1), strict=True):
            section = results["sections"]["S"]
            arm = abs(section["centroid"][0] - section["shear_center"][0])
            twist = opening * 1e3 * arm * L / (G * section["torsion_constant"])
            self.assert_near(field(results, "rotation", "B")[0], twist, 2e-3)

    def test_the_wide_side_of_a_section_is_on_top(self):
        def hung(shape, sizes):
            book = with_section(shape, sizes).change(
                "StructuralCurveMember", {"System line": "Top"}
            )
            return book.change("StructuralPointAction", {"Direction": "X"})

        # The moment of a unit pull is the depth of the centroid.
        self.assert_each(
            lambda results: results["combinations"]["LC"]["members"]["M"]["forces"]["M1"]["max"],
            [
                (hung("Trapezoid", (300, 200, 100)), 100 * (200 + 2 * 100) / 300),
                (
                    hung("I Section", (200, 100, 50, 10, 20, 10)),
                    (2000 * 10 + 1700 * 105 + 500 * 195) / 4200,
                ),
            ],
        )

    def test_profiles_as_programs_spell_them(self):
        published = {
            "IPE300": 53.8,
            "HE 200 A | EN 10365:2017": 53.8,
            "HFLeq75x75x7": 10.1,
            "RHS100/50/5.0": 13.7,
            "CFRHS100X50X5": 13.4,
            "RO88.9X4": 10.7,
            "RD20": 3.14,
        }
        pairs = [(manufactured(name), area) for name, area in published.items()]
        pairs.append((manufactured("RHS 100x50x5", {"Description ID of the profile": 27}), 13.4))
        self.assert_each(
            lambda r: 1e4 * r["sections"]["S"]["area"], pairs, 5e-3, systems=["Metric"]
        )

    def test_polygons_with_openings_and_materials(self):
        def square(half):
            return [(-half, -half), (half, -half), (half, half), (-half, half)]

        tube = {"Polygon contour 1 [mm]": square(100), "Material name 1": "steel"}
        tube |= {"Polygon contour 2 [mm]": square(80)[::-1]}
        filled = general(tube | {"Polygon contour 3 [mm]": square(80), "Material name 3": "C30/37"})
        filled.add("StructuralMaterial", "C30/37", {"Type": "Concrete", "Quality": "C30/37"})
        steel, concrete = E * (0.2**4 - 0.16**4) / 12, 32.84e9 * 0.16**4 / 12
        self.assert_each(
            lambda results: 1e3 * L**3 / (3 * moved(results)[2]),
            [(general(tube), steel), (filled, steel + concrete)],
            2e-3,
            systems=["Imperial"],
            warns="E modulus = 3.284e+10 for C30/37 (StructuralMaterial, row 3)",
        )

    def test_constants_that_contradict_the_outline_are_named(self):
        book = with_section("Rectangle", (100, 200), {"Iy [m4]": STRONG})
        self.solve(book, warns="Iy of S (StructuralCrossSection, row 3) is 0.25 times as large")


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


class Files(WorkbookTest):
    def repack(self, name, change):
        """Write the cantilever, with a change to the dictionary of its XML parts."""
        cantilever().point_load("B", "Z", 1).build().save(self.folder / name)
        with zipfile.ZipFile(self.folder / name) as plain:
            parts = {part: plain.read(part).decode() for part in plain.namelist()}
        change(parts)
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out:
            for part, xml in parts.items():
                out.writestr(part, xml)

    def test_validating_writes_a_parameter_file_with_the_same_results(self):
        portal().build().save(self.folder / "portal.xlsx")
        self.assertIn(
            "checked/parameters.prm",
            self.tenon("portal.xlsx", "--validate", "--output", "checked").stdout,
        )
        self.tenon("checked/parameters.prm", "--output", "text", *BRIEF)
        self.tenon("portal.xlsx", "--output", "book", *BRIEF, ranks=2)
        text, book = (self.results(name)["combinations"] for name in ("text", "book"))
        self.assertEqual(list(book), ["ULS", "SLS"])
        for name, results in book.items():
            for node, joint in results["joints"].items():
                self.assert_near(text[name]["joints"][node]["rotation"], joint["rotation"], 1e-6)

        resume = ("portal.xlsx", "--output", "book", "--resume", *BRIEF)
        self.assertIn("has finished already", self.tenon(*resume).stdout)
        portal().point_load("C", "X", 1).build().save(self.folder / "portal.xlsx")
        self.assertIn("another model", self.tenon(*resume, status=2).stderr)

    def test_the_commands_of_the_manual(self):
        portal().build().save(self.folder / "hall.xlsx")
        for line in blocks("doc/saf.md", "sh")[0].splitlines():
            self.tenon(*line.split()[1:])
        self.assertTrue(self.results("buckling")["combinations"]["ULS"]["buckling_factors"])
        self.assertTrue((self.folder / "checked" / "report.html").exists())

    def test_sheets_as_people_keep_them(self):
        workbook = cantilever().point_load("B", "Z", "1,0").build()
        for sheet in workbook.worksheets[1:]:
            for heading in sheet[1]:
                heading.value = re.sub(r"\[.*|-", " ", heading.value).upper()
            sheet.insert_rows(2)
            sheet.insert_rows(1, 2)
            sheet.insert_cols(1)
            sheet["A1"], sheet["B20"] = "A title", " "
        workbook.worksheets[2].title = "structuralcrosssection "
        workbook.create_sheet("StructuralSurfaceMember").append(["Name", "Thickness [mm]"])
        workbook.save(self.folder / "kept.XLSX")

        def as_other_writers_do(parts):
            """With shared texts in runs, a prefix, and cells that do not say where they are."""
            texts = []

            def shared(match):
                texts.append(f"<si><r><t>{match[1][0]}</t></r><r><t>{match[1][1:]}</t></r></si>")
                return f't="s"><v>{len(texts) - 1}</v>'

            for part in [part for part in parts if "worksheets/" in part]:
                xml = re.sub('t="inlineStr"><is><t>(.*?)</t></is>', shared, parts[part])
                xml = re.sub(r"<(/?)(\w)", r"<\1x:\2", xml).replace("xmlns=", "xmlns:x=")
                parts[part] = re.sub(r' r="\w+"', "", xml)
            if texts:
                parts["xl/texts.xml"] = f"<sst>{''.join(texts)}</sst>"
                link = '<Relationship Type="a/sharedStrings" Target="texts.xml" Id="s"/></Rel'
                parts[RELATIONS] = parts[RELATIONS].replace("</Rel", link)

        self.repack("other.xlsx", as_other_writers_do)
        self.tenon("kept.XLSX", "other.xlsx", *BRIEF, *BERNOULLI)
        for name in ("kept", "other"):
            self.assert_near(moved(self.results(f"output/{name}")), SAG * Z)
            self.assertEqual(self.results(f"output/{name}")["warnings"], [])

    def test_nothing_is_passed_over_quietly(self):
        book = cantilever({"Pretension [kN]": 5}).point_load(
            "B", "Z", 1, {"Value [kN]": None, "Value [N]": 1}
        )
        del book.sheets["StructuralPointAction"][0]["Value [kN]"]
        book.add("Loads", "F", {"Value": 1})
        (results,) = self.solve(book, systems=["Metric"], warns="were not read: Loads.")
        for text in ("Pretension [kN] in StructuralCurveMember", "is read in kN and not in N"):
            self.assertIn(text, " ".join(results["warnings"]))

    def test_refusals_name_the_sheet_and_the_row(self):
        def changed(sheet, row):
            return cantilever().line_load("M", "Z", [1]).change(sheet, row), sheet, 2

        def added(sheet, row):
            return cantilever().point_load("B", "Z", 1).case("S").add(sheet, None, row), sheet, 2

        member, load = "StructuralCurveMember", "StructuralCurveAction"
        motion = {"Point support": "R1", "Direction": "Z", "Translation value [mm]": 1}
        rigid = {"Member": "M"} | restraints("RRRFFF")
        refusals = [
            (*added("StructuralSurfaceMember", {}), "plates, walls and shells"),
            (*added("StructuralCurveMemberRib", {}), "plates, walls and shells"),
            (*added("StructuralSurfaceAction", {}), "a load on an area"),
            (*added("StructuralPointActionFree", {}), "a free load"),
            (*added("RelConnectsRigidMember", {}), "along a line"),
            (*added("StructuralPointActions", {}), ""),
            (*added("StructuralCurveConnection", rigid), "rigid along a line"),
            (*added("StructuralPointSupportDef", motion | {"Load case": "S"}), "one factor"),
            (*changed("StructuralPointSupport", {"uz": "Non linear"}), 'uz: "Non linear"'),
            (*changed("StructuralPointSupport", {"uz": "Flexible"}), "Stiffness Z"),
            (*changed("StructuralMaterial", {"Type": "Other", "E modulus [MPa]": None}), "E mod"),
            (
                *changed("StructuralMaterial", {"Poisson Coefficient": 0.7, "G modulus [MPa]": 0}),
                "0.5",
            ),
            (*changed("StructuralCrossSection", {"Shape": "Oval"}), 'cannot draw "Oval"'),
            (*changed("StructuralCrossSection", {"Parameters [mm]": "200"}), "H; B"),
            (*changed(load, {"Direction": "-Z"}), '"-Z" cannot be taken over'),
            (*changed(load, {"Distribution": None, "Value 2 [kN/m]": 3}), "Distribution"),
            (*changed(member, {"Nodes": "A; Q"}), 'has no "Q"'),
            (*changed(member, {"Nodes": "A; A"}), "zero length"),
            (*changed(member, {"Segments": "Spline-2"}), "Export a spline as lines"),
            (*changed(member, coordinates((1, 0, 0))), "lie along the member"),
            (*changed(load, {"Force action": "On edge"}), "Force action"),
            (*changed(load, {"Load case": "wind"}), 'has no "wind"'),
            (*changed(load, {"End point [m]": 50}), "beyond the member"),
            (*changed(load, {"Value 1 [kN/m]": "1,500"}), "mark of thousands"),
            (*changed(load, {"Value 1 [kN/m]": "#REF!"}), "#REF!"),
            (*changed(load, {"Value 1 [kN/m]": "=1+1"}), "never computed"),
            (
                cantilever().nodes(C=(2, 0, 0)).point_load("C", "Z", 1),
                "StructuralPointAction",
                2,
                "no member",
            ),
            (cantilever().nodes(B=(5, 0, 0)), "StructuralPointConnection", 4, "given twice"),
            (
                manufactured("L4X4X1/2", {"Form code": 4, "A [m2]": 1}),
                "StructuralCrossSection",
                3,
                "cannot draw",
            ),
        ]
        for i, (book, *_) in enumerate(refusals):
            book.build().save(self.folder / f"{i}.xlsx")
        errors = self.tenon(*(f"{i}.xlsx" for i in range(len(refusals))), status=2).stderr
        for i, (error, (_, sheet, row, cause)) in enumerate(
            zip(errors.splitlines(), refusals, strict=True)
        ):
            self.assertIn(f"Error: {i}.xlsx, sheet {sheet}, row {row}: ", error)
            self.assertIn(cause, error)
        self.assertFalse((self.folder / "output").exists())

    def test_files_that_are_no_workbooks_or_too_large(self):
        def with_prologue(text):
            return lambda parts: parts.update({RELATIONS: text + parts[RELATIONS]})

        self.repack("large.xlsx", with_prologue(" " * (257 << 20)))
        self.repack("entities.xlsx", with_prologue('<!DOCTYPE a [<!ENTITY a "b">]>'))
        (self.folder / "text.xlsx").write_text("Name,X,Y,Z")
        (self.folder / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
        causes = {
            "large.xlsx": "unpacks to more than the limit of 256 MiB",
            "entities.xlsx": "is damaged",
            "text.xlsx": "no .xlsx workbook",
            "old.xls": "old format",
        }
        errors = self.tenon(*causes, status=2).stderr.splitlines()
        for error, (name, cause) in zip(errors, causes.items(), strict=True):
            self.assertRegex(error, f'"{name}": .*{cause}')
