"""Compare the displacements of seeded random frames with those of OpenSees."""

import itertools
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from harness import solve

Frame = dict[str, Any]


def random_frame(seed: int) -> Frame:
    """Two or three skewed storeys of two bays by one, with crossed ties in some of the walls."""
    random = np.random.default_rng(seed)
    grid = list(itertools.product(range(3), range(2), range(int(random.integers(3, 5)))))
    joints = [
        {
            "position": (np.multiply(place, (5, 4, 3.5)) + random.uniform(-0.5, 0.5, 3)).tolist(),
            "is_fixed": place[2] == 0,
            "force": (random.uniform(-1e4, 1e4, 3) - (0, 0, 8e4)).tolist(),
        }
        for place in grid
    ]
    members = []

    def connect(a: tuple[int, ...], b: tuple[int, ...], is_tie: bool) -> None:
        constants = np.multiply((5e-3, 4e-5, 1.5e-5, 3e-5), random.uniform(0.5, 1.5, 4))
        constants[0] /= 30 if is_tie else 1
        up = np.add((1, 0, 0) if a[:2] == b[:2] else (0, 0, 1), random.uniform(-0.3, 0.3, 3))
        ends = [grid.index((x, y, z)) for x, y, z in (a, b)]
        members.append(
            {"joints": ends, "is_tie": is_tie, "constants": constants.tolist(), "up": up.tolist()}
        )

    for x, y, z in grid:
        if z > 0:
            connect((x, y, z - 1), (x, y, z), False)
        for beside in ((x + 1, y), (x, y + 1)):
            if z > 0 and (*beside, z) in grid:
                connect((x, y, z), (*beside, z), False)
                if random.random() < 0.25:
                    connect((x, y, z - 1), (*beside, z), True)
                    connect((*beside, z - 1), (x, y, z), True)
    return {"joints": joints, "members": members}


def parameter_file(frame: Frame) -> str:
    def subsection(heading: str, keys: dict[str, Any]) -> str:
        lines = (f"set {key} = {str(value).strip('[]')}\n" for key, value in keys.items())
        return f"subsection {heading}\n{''.join(lines)}end\n"

    text = subsection("Material steel", {"Young's modulus": 210e9, "Poisson's ratio": 0.3})
    for j, joint in enumerate(frame["joints"]):
        support = {"Fixed": "all"} if joint["is_fixed"] else {}
        keys = {"Position": joint["position"], "Force": joint["force"]}
        text += subsection(f"Joint {j}", keys | support)
    for m, member in enumerate(frame["members"]):
        names = ("Area", "Inertia 1", "Inertia 2", "Torsion constant")
        constants = dict(zip(names, member["constants"], strict=True))
        text += subsection(f"Section {m}", {"Shape": "constants", "Material": "steel"} | constants)
        kind = {"Type": "bar", "Carries": "tension"} if member["is_tie"] else {"Up": member["up"]}
        ends = dict(zip(("From", "To"), member["joints"], strict=True))
        text += subsection(f"Member {m}", ends | {"Section": m} | kind)
    return text


def compare(python: Path, n_frames: int = 20) -> None:
    print("Differences from OpenSees, over the largest displacement:")
    print("seed  members  first order  second order  second against first order")
    for seed in range(n_frames):
        frame = random_frame(seed)
        with tempfile.TemporaryDirectory() as name:
            model, given, answer = (Path(name) / f for f in ("frame.prm", "in.json", "out.json"))
            model.write_text(parameter_file(frame))
            given.write_text(json.dumps(frame))
            script = Path(__file__).with_name("opensees_random_frame.py")
            subprocess.run([python, script, given, answer], check=True, capture_output=True)
            linear, coarse, fine = np.array(json.loads(answer.read_text()))
            runs = [solve(model, [f"Analysis/Type={kind}"]) for kind in ("linear", "static")]
        own = [np.array([j["displacement"] for j in r.results["joints"].values()]) for r in runs]

        # The error of corotational elements falls with the square of their length.
        converged = fine + (fine - coarse) / 3
        pairs = ((own[0], linear), (own[1], converged), (linear, converged))
        shares = (np.abs(a - b).max() / np.abs(b).max() for a, b in pairs)
        print(f"{seed:4}{len(frame['members']):9}", *(f"{share:12.1e}" for share in shares))
