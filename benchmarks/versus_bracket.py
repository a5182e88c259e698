"""The bracket against CalculiX's C3D10 on the same mesh, with a rigid plug in each hole."""

import re
import subprocess
import tempfile
from pathlib import Path

from harness import PARAMETERS, run_process, solve

HELD, LOADED = 6, 8
BOLT = (5, 0, 70)

MODEL = f"""
subsection Material steel
  set Young's modulus = 210e3
  set Poisson's ratio = 0.3
end
subsection Joint bolt
  set Position = {BOLT[0]}, {BOLT[1]}, {BOLT[2]}
  set Force = 100, 0, 0
end
subsection Solid bracket
  set File = bracket.msh
  set Material = steel
  set Fixed faces = {HELD}
  subsection Link bolt
    set Face = {LOADED}
    set Clamping = full
  end
end
subsection Analysis
  set Type = linear
end
"""


def deck(mesh: str) -> str:
    """From Gmsh's format 2.2. Two further nodes carry the plug's displacement and rotation."""
    nodes, elements = (
        [line.split() for line in mesh.split(f"${name}")[1].split("$")[0].splitlines()[2:]]
        for name in ("Nodes", "Elements")
    )
    plug = len(nodes) + 1
    lines = ["*NODE", *(",".join([n, *(f"{float(x):.10f}" for x in xs)]) for n, *xs in nodes)]
    lines += [f"{plug + i},{BOLT[0]},{BOLT[1]},{BOLT[2]}" for i in (0, 1)]
    lines += ["*ELEMENT,TYPE=C3D10,ELSET=ALL"]
    lines += [",".join([e[0], *e[5:13], e[14], e[13]]) for e in elements if e[1] == "11"]
    for name, face in (("HELD", HELD), ("LOADED", LOADED)):
        on_face = {n for e in elements if e[1] == "9" and int(e[4]) == face for n in e[5:]}
        lines += [f"*NSET,NSET={name}", *(f"{n}," for n in sorted(on_face))]
    lines += ["*NSET,NSET=OUT", f"{plug},"]
    lines += [f"*RIGID BODY,NSET=LOADED,REF NODE={plug},ROT NODE={plug + 1}"]
    lines += ["*MATERIAL,NAME=M", "*ELASTIC", "210e3,0.3", "*SOLID SECTION,ELSET=ALL,MATERIAL=M"]
    lines += ["*BOUNDARY", "HELD,1,3", "*STEP", "*STATIC", "*CLOAD", f"{plug},1,100"]
    return "\n".join([*lines, "*NODE PRINT,NSET=OUT", "U", "*END STEP", ""])


def compare() -> None:
    for size in (5, 2.5):
        with tempfile.TemporaryDirectory() as name:
            directory = Path(name)
            mesh = directory / "bracket.msh"
            command = ["gmsh", str(PARAMETERS / "solids" / "bracket.step"), "-3", "-order", "2"]
            command += ["-clmax", str(size), "-format", "msh22", "-o", str(mesh)]
            subprocess.run(command, check=True, capture_output=True)
            (directory / "bracket.inp").write_text(deck(mesh.read_text()))
            (directory / "bracket.prm").write_text(MODEL)
            theirs = run_process(["ccx", "bracket"], directory=directory)
            moved = re.findall(r"^ +\d+ +(\S+)", (directory / "bracket.dat").read_text(), re.M)
            ours = solve(directory / "bracket.prm", ["Output/Postprocessors=none"])
        print(f"Size {size}, {ours.results['unknowns']['free']} unknowns")
        print(f"CalculiX: {float(moved[0]):.6g}, {theirs}")
        print(f"Tenon: {ours.results['joints']['bolt']['displacement'][0]:.6g}, {ours.process}")
        print(f"Ratio of whole processes: {theirs.seconds / ours.process.seconds:.2g}", flush=True)
