"""Tenon against itself: beams and bricks, ranks, the null space, and multigrid."""

import tempfile
import time
from pathlib import Path

import numpy as np
from frame_models import dome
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


def ranks(n_members: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        frame = dome(n_members).write(Path(name), 3, 1)
        z_section = PARAMETERS / "bricks" / "z_section_bricks.prm"
        fine = ["Member bar/Elements=50", "Section Z/Elements=5", "Output/Postprocessors=samples"]
        fine += ["Analysis/Tolerance=1e-9"]
        for model, keys, counts in ((frame, [], (1, 2, 4, 8)), (z_section, fine, (1, 2))):
            for n in counts:
                run = solve(model, [*QUIET, *keys], n)
                print(f"{model.name} on {n}: solve {run.seconds:.1f} s, {run.process}", flush=True)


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
