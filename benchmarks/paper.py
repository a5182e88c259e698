#!/usr/bin/python3
"""Reproduce the paper's tables and plots, and write them into doc/paper.md and doc/images.

Finished runs are kept under output/paper; delete that folder to start afresh. Needs Debian's
python3-matplotlib.
"""

import argparse
import re
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product

import paper_plots
from harness import ROOT
from paper_models import DOME, EXAMPLES, FILLETS, PRISMATIC, RIGID, TABLE_MESHES, Example, Z

PAGE = ROOT / "doc" / "paper.md"


def table(rows: list[list[str]]) -> str:
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def convergence_table(example: Example) -> str:
    headings = ["Clamping", "Mesh"]
    for quantity in example.quantities:
        headings += [quantity.name, "Paper", "%"]
    rows = [[*headings, "Factorizations", "Seconds", "GB"]]
    for full, (i, mesh) in product((False, True), enumerate(TABLE_MESHES)):
        run = example.bricks(mesh, full)
        row = ["full" if full else "partial", f"({mesh[0]}, {mesh[1]}, {mesh[1]})"]
        for quantity in example.quantities:
            ours, theirs = quantity.path(run)[-1], (quantity.full if full else quantity.partial)[i]
            row += [f"{ours:.6g}", f"{theirs:.5g}", f"{100 * (ours / theirs - 1):+.3f}"]
        row += [str(run.results["factorizations"]), f"{run.seconds:.0f}"]
        rows.append([*row, f"{run.peak_megabytes / 1024:.1f}"])
    return f"### {example.title}\n\n{table(rows)}"


def counts_table() -> str:
    """For the frames, the paper counts the bodies' unknowns alone."""
    rows = [["Model", "Beams", "Paper", "Internal", "Paper", "Bricks (50, 5, 5)", "Paper"]]
    unloaded = ("Joint apex/Displacement=0, 0, 0", "Analysis/Steps=1")
    for example, beams, paper, joint_unknowns in [
        (Z, Z.beams(), (108, 17220, 63591), None),
        (FILLETS, FILLETS.beams(), (108, 29340, 72495), None),
        (RIGID, RIGID.beams(), (234, 28680, 20352), 6),
        (PRISMATIC, PRISMATIC.beams(), (234, 28680, 20352), 7),
        (DOME, DOME.beams(40, *DOME.linear_section(8), *unloaded), (6791, 686880, 182993), None),
    ]:
        counts = [run.results["unknowns"] for run in (beams, example.bricks((50, 5), False))]
        sizes = [n["free"] - joint_unknowns if joint_unknowns else n["reduced"] for n in counts]
        pairs = zip((sizes[0], counts[0]["internal"], sizes[1]), paper, strict=True)
        rows.append([example.title, *(f"{count:,}" for pair in pairs for count in pair)])
    return table(rows)


def replace_block(name: str, text: str) -> None:
    block = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    PAGE.write_text(block.sub(lambda found: f"{found[1]}{text}\n{found[2]}", PAGE.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time; up to 10 GB each")
    with ThreadPoolExecutor(parser.parse_args().jobs) as pool:
        rows = product(TABLE_MESHES, EXAMPLES, (False, True))
        runs = [partial(example.bricks, mesh, full) for mesh, example, full in rows]
        list(pool.map(lambda run: run(), [*runs, *paper_plots.runs()]))
    replace_block("tables", "\n\n".join(map(convergence_table, EXAMPLES)))
    replace_block("counts", counts_table())
    paper_plots.draw_all(ROOT / "doc" / "images")


if __name__ == "__main__":
    main()
