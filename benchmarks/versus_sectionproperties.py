"""An I-section with fillets against sectionproperties, each within 0.1 % of its own finest mesh.

Run as a script among the peers, it analyses one mesh.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from harness import solve

Analysis = Callable[[float, int], tuple[float, list[float]]]


def analyse(area: float, fillet_points: int) -> tuple[float, list[float]]:
    from sectionproperties.analysis import Section
    from sectionproperties.pre.library import i_section

    start = time.perf_counter()
    shape = i_section(d=300, b=150, t_f=10.7, t_w=7.1, r=15, n_r=fillet_points)
    section = Section(shape.create_mesh([area]))
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    values = [section.get_area(), *section.get_ic()[:2], section.get_j(), section.get_gamma()]
    return time.perf_counter() - start, [*map(float, values), *map(float, section.get_as())]


def tenon(degree: float, elements: int) -> tuple[float, list[float]]:
    with tempfile.TemporaryDirectory() as name:
        model = Path(name) / "section.prm"
        model.write_text("")
        keys = ["Shape=I", "Width=150", "Height=300", "Flange thickness=10.7", "Web thickness=7.1"]
        keys += ["Fillet radius=15", "Material=m", f"Degree={degree}", f"Elements={elements}"]
        material = ["Material m/Young's modulus=1", "Material m/Poisson's ratio=0"]
        run = solve(model, [*material, *(f"Section s/{k}" for k in [*keys, "Spacing=graded"])])
    s = run.results["sections"]["s"]
    values = [s["area"], *s["principal_moments"], s["torsion_constant"], s["warping_constant"]]
    return run.seconds, [*values, *s["shear_areas"]]


def cheapest(name: str, run: Analysis, meshes: list[tuple[float, int]]) -> float:
    _, converged = run(*meshes[-1])
    for mesh in meshes:
        seconds, values = run(*mesh)
        error = max(abs(a / b - 1) for a, b in zip(values, converged, strict=True))
        if error < 1e-3:
            print(f"{name} {mesh}: {100 * error:.3f} %, {seconds:.4f} s, J = {values[3]:.6g}")
            return seconds
    raise AssertionError


def compare(python: Path) -> None:
    def peer(area: float, fillet_points: int) -> tuple[float, list[float]]:
        command = [str(python), __file__, str(area), str(fillet_points)]
        seconds, values = json.loads(subprocess.check_output(command))
        return seconds, values

    ours = cheapest("Tenon", tenon, [(3, 1), (3, 2), (3, 3), (3, 4), (3, 6), (4, 10)])
    meshes = [(100.0, 16), (30, 16), (30, 24), (15, 24), (15, 32), (8, 32), (4, 40), (2, 96)]
    print(f"Ratio of solve times: {cheapest('sectionproperties', peer, meshes) / ours:.0f}")


if __name__ == "__main__":
    analyse(1000, 2)  # Warms up the imports.
    print(json.dumps(analyse(float(sys.argv[1]), int(sys.argv[2]))))
