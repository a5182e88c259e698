#!/usr/bin/python3
"""Install the peers, and time them and Tenon in turn on one core. All parts take some hours."""

import argparse
import os
import subprocess
from collections.abc import Callable
from pathlib import Path

from harness import ROOT

PEERS = ("openseespy==3.7.1.2", "sectionproperties==3.10.2", "exudyn==1.13.6", "PyNiteFEA==3.2.0")
PACKAGES = ("calculix-ccx", "gmsh", "python3-numpy", "python3-scipy", "python3-venv")


def install_peers() -> Path:
    subprocess.run([ROOT / "bootstrap", "install", *PACKAGES], check=True)
    environment = ROOT / "build" / "peers"
    record = environment / "installed"
    if not record.exists() or record.read_text().split() != list(PEERS):
        subprocess.run(["/usr/bin/python3", "-m", "venv", environment], check=True)
        subprocess.run([environment / "bin" / "pip", "install", "--quiet", *PEERS], check=True)
        record.write_text("\n".join(PEERS))
    return environment / "bin" / "python"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts",
        nargs="*",
        help="those that doc/performance.md names; by default all",
    )
    parser.add_argument(
        "--members",
        type=int,
        nargs="+",
        help="by default 1000 and 10000 for opensees, 30000 for memory, 100000 for ranks",
    )
    parser.add_argument("--refinements", type=int, default=4, help="the most for multigrid")
    given = parser.parse_args()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    python = install_peers()

    # These need the packages.
    import random_frames
    import versus_bracket
    import versus_calculix
    import versus_dynamics
    import versus_itself
    import versus_opensees
    import versus_pushover
    import versus_sectionproperties
    import versus_sweep

    parts: dict[str, Callable[[], None]] = {
        "opensees": lambda: versus_opensees.compare(python, given.members or [1000, 10000]),
        "random-frames": lambda: random_frames.compare(python),
        "memory": lambda: versus_opensees.memory(python, given.members or [30000]),
        "modes": lambda: versus_dynamics.modes(python, max(given.members or [10000])),
        "earthquake": lambda: versus_dynamics.earthquake(python, max(given.members or [1000])),
        "pushover": lambda: versus_pushover.compare(python, max(given.members or [1000])),
        "slider-crank": lambda: versus_dynamics.slider_crank(python),
        "sweep": lambda: versus_sweep.compare(python),
        "iteration": versus_itself.iteration,
        "threads": versus_itself.threads,
        "million": versus_itself.million,
        "bricks-on-ranks": versus_itself.bricks_on_ranks,
        "calculix": versus_calculix.compare,
        "bracket": versus_bracket.compare,
        "sections": lambda: versus_sectionproperties.compare(python),
        "dome": versus_itself.dome_in_beams,
        "null-space": versus_itself.null_space,
        "ranks": lambda: versus_itself.ranks(max(given.members or [100000])),
        "multigrid": lambda: versus_itself.multigrid(given.refinements),
    }
    if unknown := set(given.parts) - set(parts):
        parser.error(f"there is no part {', '.join(unknown)}")
    for name in given.parts or parts:
        print(f"\n## {name}", flush=True)
        parts[name]()


if __name__ == "__main__":
    main()
