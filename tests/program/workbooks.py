"""Writing workbooks in the Structural Analysis Format, in either of its systems of units."""

import math
import re

import openpyxl

FOOT, INCH, KIP = 0.3048, 25.4, 4.4482216152605
# For each metric unit, the imperial one and its size.
IMPERIAL = {
    "m": ("ft", FOOT),
    "mm": ("in", INCH),
    "m2": ("ft2", FOOT**2),
    "m4": ("ft4", FOOT**4),
    "m6": ("ft6", FOOT**6),
    "deg": ("deg", 1),
    "mrad": ("deg", 1e3 * math.pi / 180),
    "kg/m3": ("lb/ft3", 16.01846337396),
    "MPa": ("ksi", 6.894757293168),
    "1/K": ("1/°F", 1.8),
    "°C": ("°F", 5 / 9),
    "kN": ("kip", KIP),
    "kNm": ("kipft", KIP * FOOT),
    "kN/m": ("kip/ft", KIP / FOOT),
    "kNm/m": ("kipft/ft", KIP),
    "MN/m": ("kip/ft", KIP / FOOT / 1e3),
    "MN/m2": ("kip/ft2", KIP / FOOT**2 / 1e3),
    "MNm/rad": ("kipft/deg", KIP * FOOT / 1e3 * 180 / math.pi),
}
COMPONENTS = ("ux", "uy", "uz", "fix", "fiy", "fiz")
KINDS = {"R": "Rigid", "F": "Free", "C": "Compression only", "T": "Tension only"}
POSITIONS = ("Position x [m]", "Delta x [m]", "Start point [m]", "End point [m]")


def restraints(kinds, units=("MN/m", "MNm/rad")):
    """Each of the six is a letter of KINDS, or a stiffness."""
    row = {}
    for i, (component, kind) in enumerate(zip(COMPONENTS, kinds, strict=True)):
        row[component] = KINDS.get(kind, "Flexible")
        if kind not in KINDS:
            row[f"Stiffness {component.removeprefix('u').capitalize()} [{units[i // 3]}]"] = kind
    return row


def coordinates(point):
    return {f"Coordinate {axis} [m]": value for axis, value in zip("XYZ", point, strict=True)}


def cell(value, size):
    """A tuple is a list of numbers, and a list of tuples is a polygon."""
    if isinstance(value, list):
        return "| ".join(cell(point, size) for point in value)
    if isinstance(value, tuple):
        return "; ".join(str(number / size) for number in value)
    return value if value is None or isinstance(value, str) else value / size


class Book:
    """Rows are given in metric units. It starts with a material, a section and a load case."""

    def __init__(self, axes="ZYX", vertical="Z vertical"):
        self.settings = {"Global coordinate system": vertical, "LCS of cross-section": axes}
        self.sheets = {}
        steel = {"E modulus [MPa]": 2e5, "G modulus [MPa]": 8e4, "Poisson Coefficient": 0.25}
        steel |= {"Unit mass [kg/m3]": 8000, "Thermal expansion [1/K]": 1e-5}
        self.add("StructuralMaterial", "steel", {"Type": "Steel"} | steel)
        self.section("bar", "Rectangle", (200, 100))
        self.case("LC")

    def add(self, sheet, name, row):
        rows = self.sheets.setdefault(sheet, [])
        rows.append({"Name": name or f"R{len(rows) + 1}"} | row)
        return self

    def change(self, sheet, row):
        """Change the last row of a sheet."""
        self.sheets[sheet][-1] |= row
        return self

    def section(self, name, shape, sizes, more=None):
        row = {"Material": "steel", "Cross-section type": "Parametric", "Shape": shape}
        row |= {"Parameters [mm]": sizes}
        return self.add("StructuralCrossSection", name, row | (more or {}))

    def nodes(self, **positions):
        for name, position in positions.items():
            self.add("StructuralPointConnection", name, coordinates(position))
        return self

    def member(self, name, nodes, more=None):
        row = {"Cross section": "bar", "Nodes": nodes, "Segments": "Line", "LCS": "z by vector"}
        row |= coordinates((0, 0, 1)) | {"LCS Rotation [deg]": 0, "System line": "Centre"}
        return self.add("StructuralCurveMember", name, row | (more or {}))

    def support(self, node, kinds="RRRRRR", more=None):
        row = {"Node": node} | restraints(kinds) | (more or {})
        return self.add("StructuralPointSupport", None, row)

    def hinge(self, member, position, kinds):
        row = {"Member": member, "Position": position} | restraints(kinds)
        return self.add("RelConnectsStructuralMember", None, row)

    def link(self, nodes, hinges, kinds):
        row = {"Nodes": nodes, "Hinge position": hinges} | restraints(kinds)
        return self.add("RelConnectsRigidLink", None, row)

    def case(self, name, kind="Others", action="Permanent", group="G"):
        row = {"Action type": action, "Load group": group, "Load type": kind}
        return self.add("StructuralLoadCase", name, row)

    def combination(self, name, factors, more=None):
        row = {"Category": "ULS (Ultimate Limit State)"}
        for i, (case, factor) in enumerate(factors.items(), 1):
            row |= {f"Load factor {i}": factor, f"Multiplier {i}": 1, f"Load case name {i}": case}
        return self.add("StructuralLoadCombination", name, row | (more or {}))

    def point_load(self, place, direction, value, more=None):
        """The place is a node, or a member and a fraction of its length."""
        row = {"Direction": direction, "Load case": "LC", "Coordinate system": "Global"}
        if isinstance(place, str):
            row |= {"Force action": "In node", "Reference node": place}
        else:
            row |= {"Force action": "On beam", "Reference member": place[0], "Repeat (n)": 0}
            row |= {"Coordinate definition": "Relative", "Position x [m]": place[1]}
        if direction.startswith("M"):
            row |= {"Value [kNm]": value}
            return self.add("StructuralPointMoment", None, row | (more or {}))
        row |= {"Vector (X;Y;Z) [kN]" if direction == "Vector" else "Value [kN]": value}
        return self.add("StructuralPointAction", None, row | (more or {}))

    def along(self, sheet, member, row):
        whole = {"Coordinate definition": "Relative", "Start point [m]": 0, "End point [m]": 1}
        return self.add(sheet, None, {"Member": member, "Origin": "From start"} | whole | row)

    def line_load(self, member, direction, values, more=None):
        is_moment = direction.startswith("M")
        row = {"Force action": "On beam", "Direction": direction, "Load case": "LC"}
        row |= {"Distribution": "Uniform" if len(values) == 1 else "Trapez", "Location": "Length"}
        for i, value in enumerate(values, 1):
            heading = f"Vector {i}(X;Y;Z)" if direction == "Vector" else f"Value {i}"
            row[f"{heading} [{'kNm/m' if is_moment else 'kN/m'}]"] = value
        sheet = "StructuralCurveMoment" if is_moment else "StructuralCurveAction"
        return self.along(sheet, member, row | (more or {}))

    def temperature(self, member, **rises):
        row = {"Variation": "Constant" if "deltaT" in rises else "Linear", "Load case": "LC"}
        row |= {f"{side} [°C]": rise for side, rise in rises.items()}
        return self.along("StructuralCurveActionThermal", member, row)

    def build(self, system="Metric"):
        workbook = openpyxl.Workbook()
        workbook.active.title = "Model"
        for setting in (self.settings | {"System of units": system}).items():
            workbook.active.append(setting)
        for name, rows in self.sheets.items():
            sheet = workbook.create_sheet(name)
            headings = list(dict.fromkeys(heading for row in rows for heading in row))
            sizes = dict.fromkeys(headings, 1)
            for i, heading in enumerate(headings):
                if system == "Imperial" and (unit := re.search(r"\[(.*)\]", heading)):
                    symbol, sizes[heading] = IMPERIAL[unit[1]]
                    headings[i] = f"{heading[: unit.start()]}[{symbol}]"
            sheet.append(headings)
            for row in rows:
                fractions = POSITIONS if row.get("Coordinate definition") == "Relative" else ()
                values = {h: cell(row.get(h), 1 if h in fractions else s) for h, s in sizes.items()}
                sheet.append([f"({v})" if v and "Vector" in h else v for h, v in values.items()])
        return workbook


def cantilever(more=None, tip=(4, 0, 0), **settings):
    """The member M is clamped at A and ends at B."""
    return Book(**settings).nodes(A=(0, 0, 0), B=tip).member("M", "A; B", more).support("A")


def portal():
    """A model with something in most sheets."""
    book = Book().case("own", "Self weight").case("wind, left", "Wind", "Variable")
    book.nodes(A=(0, 0, 0), B=(0, 0, 3), C=(3, 0, 4), D=(6, 0, 3), E=(6, 0, 0), F=(0, 1, 3))
    book.section("deep", "Rectangle", (300, 100))
    spans = {"Cross sections 1": "deep,bar", "Span 1": 0.4, "Alignment 1": "Top"}
    spans |= {"Cross sections 2": "bar", "Span 2": 0.6, "Alignment 2": "Top"}
    book.add("StructuralCurveMemberVarying", "haunch", spans)
    book.member("left", "A; B", coordinates((1, 0, 0)) | {"Arbitrary definition": "haunch"})
    book.member("right #2", "E; D", coordinates((1, 0, 0)))
    book.member("arch", "B; C; D", {"Segments": "Circular Arc"})
    book.member("tie", "B; D", {"Behaviour in analysis": "Tension only"})
    book.support("A").support("E", ("R", "R", 50, "R", "F", "R")).hinge("arch", "End", "RRRRFR")
    book.link("B; F", "None", "RRRRRR").point_load("F", "Z", -2).point_load(("left", 0.5), "Mx", 1)
    book.line_load("arch", "Z", [-3], {"Location": "Projection"}).temperature("arch", deltaT=10)
    book.line_load("left", "X", [1, 2], {"Load case": "wind, left"})
    book.combination("ULS", {"own": 1.35, "LC": 1.35, "wind, left": 1.5})
    return book.combination("SLS", {"own": 1, "LC": 1})
