"""Tenon against itself: beams and bricks, iterations, threads, ranks, null space, multigrid."""

import tempfile
import time
from pathlib import Path

import numpy as np
from frame_models import dome, open_rack, rack, vault
from harness import PARAMETERS, Run, solve

QUIET = ["Output/Postprocessors=none", "Analysis/Steps=1", "Analysis/Tolerance=1e-2"]


def dome_in_beams() -> None:
    def force(run: Run) -> float:
        return float(run.results["joints"]["apex"]["reaction_force"][2])

    bricks = solve(PARAMETERS / "bricks" / "dome_bricks.prm", QUIET)
    print(f"Bricks: F = {force(bricks):.2f}, {bricks.seconds:.1f} s", flush=True)
    members = [f"{kind} {i}" for kind in ("rib", "hoop", "leg") for i in range(1, 7)]
    for degree in (3, 4, 5, 6):
        keys = [f"Member {m}/{key}" for m in members for key in ("Elements=1", f"Degree={degree}")]
        keys += ["Section bar/Elements=1", "Section bar/Degree=2"]
        beams = solve(PARAMETERS / "dome.prm", [*QUIET, *keys])
        if abs(force(beams) / force(bricks) - 1) < 0.01:
            break
    print(f"Beams of degree {degree}: F = {force(beams):.2f}, {beams.seconds:.3f} s")
    print(f"Ratio of solve times: {bricks.seconds / beams.seconds:.0f}")


def null_space() -> None:
    """A dense pivoted QR of a Jacobian's size does not depend on its values."""
    from scipy.linalg import lapack

    for n_members in (500, 10000, 100000):
        with tempfile.TemporaryDirectory() as name:
            frame = dome(n_members)
            model = frame.write(Path(name), 2, 1)
            keys = ["Analysis/Condense members=false", "Analysis/Tolerance=0.1"]
            results = solve(model, [*QUIET, *keys]).results
        seconds, n_links = results["seconds"]["null_space"], 2 * len(frame.members)
        print(f"{n_links:,} links: {seconds:.3f} s, {1e6 * seconds / n_links:.0f} µs per link")
        if n_members == 500:
            shape = (results["unknowns"]["free"], results["unknowns"]["constraints"])
            matrix = np.asfortranarray(np.random.default_rng(0).random(shape))
            start = time.perf_counter()
            lapack.dgeqp3(matrix, lwork=100 * shape[0], overwrite_a=True)
            dense = time.perf_counter() - start
            print(f"dgeqp3 on {shape}: {dense:.1f} s, ratio {dense / seconds:.0f}", flush=True)


def iteration() -> None:
    """The rest includes setting up, and predicting and reviewing the steps."""
    for generate, degree in ((vault, 2), (rack, 3), (open_rack, 4)):
        with tempfile.TemporaryDirectory() as name:
            model = generate(10000).write(Path(name), degree)
            results = solve(model, ["Output/Postprocessors=none", "Analysis/Steps=4"]).results
        seconds, n = results["seconds"], results["iterations"]
        rest = seconds["solve"] - seconds["assembly"] - seconds["factorization"]
        print(
            f"{generate.__name__}: "
            f"factorization {1e3 * seconds['factorization'] / results['factorizations']:.0f} ms, "
            f"assembly {1e3 * seconds['assembly'] / n:.0f} ms, rest {1e3 * rest / n:.0f} ms",
            flush=True,
        )


def threads() -> None:
    """Each side counts with the quickest of four runs, which take turns."""
    for generate, n_members, degree in (
        (vault, 10000, None),
        (rack, 10000, None),
        (dome, 100000, 2),
    ):
        with tempfile.TemporaryDirectory() as name:
            model = generate(n_members).write(Path(name), degree)
            keys = QUIET if degree else []
            runs = [solve(model, keys, draws=not degree, threads=n) for n in 4 * (1, 2)]
        one, two = (min(runs[k::2], key=lambda run: run.seconds) for k in (0, 1))
        print(
            f"{generate.__name__}: solve {one.seconds:.1f} s, {one.process}; "
            f"two threads gain {one.seconds / two.seconds:.2f} in the solve, "
            f"and {one.process.seconds / two.process.seconds:.2f} in the process",
            flush=True,
        )


def ranks(n_members: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        model = dome(n_members).write(Path(name), 2, 1)
        for n in (1, 2, 4, 8):
            run = solve(model, QUIET, n)
            print(f"Dome on {n}: solve {run.seconds:.1f} s, {run.process}", flush=True)


def bricks_on_ranks() -> None:
    keys = ["Member bar/Elements=50", "Section Z/Elements=5", "Analysis/Steps=1"]
    for n in (1, 2):
        run = solve(PARAMETERS / "bricks" / "z_section_bricks.prm", keys, n)
        print(f"Z-section on {n}: solve {run.seconds:.1f} s, {run.process}", flush=True)


def million() -> None:
    with tempfile.TemporaryDirectory() as name:
        frame = dome(1000000)
        run = solve(frame.write(Path(name), 2, 1), QUIET, threads=2)
    print(f"{len(frame.members):,} members: solve {run.seconds:.0f} s, {run.process}", flush=True)


def multigrid(most_refinements: int) -> None:
    for n in range(2, most_refinements + 1):
        run = solve(
            PARAMETERS / "solids" / "block.prm", [*QUIET, f"Solid block/Refinements={n}"], 2
        )
        per_solve = run.results["linear_iterations"] / run.results["iterations"]
        unknowns = run.results["unknowns"]["reduced"]
        print(
            f"{unknowns:,} unknowns: {per_solve:.0f} iterations per solve, {run.process}",
            flush=True,
        )
