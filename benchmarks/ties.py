#!/usr/bin/python3
"""How the cost of a run grows with the number of ties that hang together."""

import argparse
import math
import random
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import solve

Point = tuple[float, float, float]
MOST_COLUMNS = 400


class Model:
    """The text of a model of ties, which stands on steel columns."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.n_ties = 0
        self.add("Material steel", Youngs_modulus=210e9, Poissons_ratio=0.3)
        self.add("Section tube", Shape="tube", Diameter=0.2, Thickness=0.01, Material="steel")
        self.add("Analysis", Steps=1)

    def add(self, title: str, **keys: object) -> None:
        settings = [f"set {key.replace('_', ' ')} = {value}" for key, value in keys.items()]
        self.lines += [f"subsection {title}", *settings, "end"]

    def joint(self, name: object, at: Point, has_column: bool, **keys: object) -> None:
        self.add(f"Joint {name}", Position="{}, {}, {}".format(*at), **keys)
        if has_column:
            foot = f"foot{name}"
            self.add(f"Joint {foot}", Position=f"{at[0]}, {at[1]}, {at[2] - 3}", Fixed="all")
            self.add(f"Member column{name}", From=foot, To=name, Section="tube", Elements=1)

    def tie(self, first: object, second: object, **keys: object) -> None:
        self.n_ties += 1
        self.add(f"Tie tie{self.n_ties}", From=first, To=second, **keys)


def load_on(joint: int) -> dict[str, object]:
    return {"Force": "1e4, 2e3, 0"} if joint == 0 else {}


def tree(n: int, parent_of: Callable[[int], int], hinged: bool = False) -> Model:
    """Joints along a winding path. Hinges have springs, so that a few columns hold all."""
    model = Model()
    side = math.isqrt(n)
    hinge = {"Release": "r3", "Stiffness": "r3: 1e7"} if hinged else {}
    for k in range(n + 1):
        row, place = divmod(k, side)
        at = (5 * row + math.sin(k), 5 * (side - 1 - place if row % 2 else place), 3)
        model.joint(k, at, k % max(1, n // MOST_COLUMNS) == 0, **load_on(k))
        if k > 0:
            model.tie(parent_of(k), k, **hinge)
    return model


def floor(n: int) -> Model:
    """A column under each tie of a star."""
    model = Model()
    side = math.isqrt(n)
    model.joint(0, (-1, -1, 3), False, **load_on(0))
    for k in range(n):
        model.joint(k + 1, (5 * (k // side), 5 * (k % side), 3), True)
        model.tie(0, k + 1)
    return model


def net(n: int, is_truss: bool) -> Model:
    """A square grid of rigid ties, or a plane truss of triangles. Both have redundant rows."""
    model = Model()
    steps = [(1, 0), (0, 1), (1, 1)] if is_truss else [(1, 0), (0, 1)]
    side = math.isqrt(n // len(steps)) + 1
    for k in range(side * side):
        i, j = divmod(k, side)
        held = {"Fixed": "uz, rx, ry, rz"} if is_truss else {}
        at = (5 * i + math.sin(k), 5 * j + math.cos(3 * k), 3)
        model.joint(k, at, i % 4 == 0 and j % 4 == 0, **held, **load_on(k))
        for di, dj in steps:
            if i >= di and j >= dj:
                model.tie(k - di * side - dj, k, Type="distance" if is_truss else "rigid")
    return model


def random_parent(k: int) -> int:
    return random.Random(k).randrange(k)


MODELS: dict[str, Callable[[int], Model]] = {
    "floor": floor,
    "star": partial(tree, parent_of=lambda _: 0),
    "hinged-star": partial(tree, parent_of=lambda _: 0, hinged=True),
    "chain": partial(tree, parent_of=lambda k: k - 1),
    "linkage": partial(tree, parent_of=lambda k: k - 1, hinged=True),
    "tree": partial(tree, parent_of=random_parent),
    "hinged-tree": partial(tree, parent_of=random_parent, hinged=True),
    "grid": partial(net, is_truss=False),
    "truss": partial(net, is_truss=True),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=list(MODELS), help=", ".join(MODELS))
    parser.add_argument("--ties", type=int, nargs="+", default=[2000, 20000])
    parser.add_argument("--ranks", type=int, default=1)
    arguments = parser.parse_args()
    for name in arguments.models:
        for n in arguments.ties:
            model = MODELS[name](n)
            with tempfile.TemporaryDirectory() as directory:
                file = Path(directory) / "ties.prm"
                file.write_text("\n".join(model.lines))
                run = solve(file, ["Output/Postprocessors=none"], arguments.ranks)
            print(
                f"{name}, {model.n_ties:,} ties: {run.results['iterations']} iterations, "
                f"solve {run.seconds:.2f} s, {run.process}",
                flush=True,
            )


if __name__ == "__main__":
    main()
