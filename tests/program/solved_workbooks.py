"""Solve workbooks in both systems of units, and read their results."""

import numpy as np
from running import ProgramTest
from workbooks import cantilever

E, G, L = 2e11, 8e10, 4
AREA, STRONG, WEAK = 0.02, 0.1 * 0.2**3 / 12, 0.2 * 0.1**3 / 12
# How far 1 kN at its tip moves the cantilever, and how far 1 kN m turns it.
SAG, TURN = 1e3 * L**3 / (3 * E * STRONG), 1e3 * L / (E * STRONG)
BRIEF = ("--set", "Output/Postprocessors=none")
BERNOULLI = ("--set", "Analysis/Shear deformation=false")
LOCAL = {"Coordinate system": "Local"}
FROM_END = {"Origin": "From end"}
ABSOLUTE = {"Coordinate definition": "Absolute"}
X, Y, Z = np.eye(3)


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
