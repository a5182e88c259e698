#!/usr/bin/python3
"""How the time to set up a section grows with its mesh, and what many sections cost."""

import random
import tempfile
from pathlib import Path

from harness import Run, solve

MATERIAL = "subsection Material m\nset Young's modulus = 1\nset Poisson's ratio = 0.3\nend\n"


def square_of_triangles(n: int) -> str:
    """A Gmsh file with n x n nodes."""
    nodes = [f"{j * n + i + 1} {i} {j} 0" for j in range(n) for i in range(n)]
    corners = [j * n + i + 1 for j in range(n - 1) for i in range(n - 1)]
    triples = [t for c in corners for t in ((c, c + 1, c + n + 1), (c, c + n + 1, c + n))]
    elements = [f"{k + 1} 2 0 {a} {b} {c}" for k, (a, b, c) in enumerate(triples)]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes]
    lines += ["$EndNodes", "$Elements", str(len(elements)), *elements, "$EndElements"]
    return "\n".join(lines) + "\n"


def seconds_for(n: int, degree: int | None, from_mesh: bool) -> float:
    with tempfile.TemporaryDirectory() as name:
        keys = ["Material = m"]
        if from_mesh:
            (Path(name) / "square.msh").write_text(square_of_triangles(n))
            keys += ["Shape = mesh", "File = square.msh"]
        else:
            keys += ["Shape = rectangle", "Width = 1", "Height = 1"]
        if degree:
            keys += [f"Degree = {degree}", f"Elements = {1 if from_mesh else n - degree}"]
        model = Path(name) / "section.prm"
        settings = "".join(f"set {key}\n" for key in keys)
        model.write_text(f"{MATERIAL}subsection Section s\n{settings}end\n")
        return float(solve(model).results["seconds"]["total"])


def cantilevers(n: int) -> str:
    """Each has an I-section of its own, and every other section has fillets."""
    between = random.Random(1).uniform
    parts: dict[str, dict[str, object]] = {}
    for i in range(n):
        web = between(0.006, 0.016)
        parts[f"Section {i}"] = {
            "Shape": "I",
            "Material": "m",
            "Width": between(0.1, 0.3),
            "Height": between(0.15, 0.8),
            "Web thickness": web,
            "Flange thickness": web * between(1.3, 1.9),
            "Fillet radius": i % 2 * between(0.01, 0.027),
        }
        parts[f"Joint a{i}"] = {"Position": f"0, {i}, 0", "Fixed": "all"}
        parts[f"Joint b{i}"] = {"Position": f"4, {i}, 0", "Force": "0, 1e-9, -1e-8"}
        parts[f"Member {i}"] = {"From": f"a{i}", "To": f"b{i}", "Section": i}
    return MATERIAL + "".join(
        f"subsection {heading}\n" + "".join(f"set {k} = {v}\n" for k, v in keys.items()) + "end\n"
        for heading, keys in parts.items()
    )


def many_sections(n: int) -> Run:
    with tempfile.TemporaryDirectory() as name:
        model = Path(name) / "cantilevers.prm"
        model.write_text(cantilevers(n))
        return solve(model, draws=True)


if __name__ == "__main__":
    SIDES = (50, 100, 200)
    print("| Seconds for this many nodes | " + " | ".join(f"{n * n:,}" for n in SIDES) + " |")
    print("|---|---|---|---|")
    for title, order, is_mesh in (
        ("Rectangle of degree 1", 1, False),
        ("Rectangle of degree 3", 3, False),
        ("Gmsh triangles as they are", 1, True),
        ("The same, checked against degree 2", None, True),
    ):
        times = (f"{seconds_for(n, order, is_mesh):.2f}" for n in SIDES)
        print(f"| {title} | " + " | ".join(times) + " |", flush=True)
    print(f"500 distinct I-sections, with all output: {many_sections(500).process}")
