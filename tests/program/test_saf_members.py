"""Axes, members and sections of workbooks, against closed forms."""

import math

import numpy as np
from solved_workbooks import (
    AREA,
    LOCAL,
    SAG,
    STRONG,
    TURN,
    WEAK,
    E,
    G,
    L,
    WorkbookTest,
    X,
    Y,
    Z,
    field,
    manufactured,
    moved,
    reactions,
    with_section,
)
from workbooks import Book, cantilever, coordinates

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
