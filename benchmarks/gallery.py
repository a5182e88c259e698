#!/usr/bin/python3
"""Make the pictures of the manual from reports: gallery.py [EXAMPLE...].

Needs Debian's chromium and python3-pil. Reports are kept in output/gallery, and used again.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import PARAMETERS, ROOT, TENON
from PIL import Image

REPORTS = ROOT / "output" / "gallery"
IMAGES = ROOT / "doc" / "images"
CHROMIUM = ["chromium", "--headless", "--no-sandbox", "--hide-scrollbars"]
CHROMIUM += ["--enable-unsafe-swiftshader", "--disable-background-networking"]

# For each example, how the report is to show it.
VIEWS = {
    "hall/hall": "from=0.8,-1,0.55",
    "tapered_portal": "from=0.3,-1,0.2",
    "guyed_mast": "from=0.6,-1,0.3",
    "footing": "from=0.3,-1,0.3&show=ghost,supports,loads",
    "bimetal_strip": "from=0.3,-1,0.3",
    "prismatic_frame": "show=ghost,links",
    "z_section_warping": "from=1,-0.8,0.5&top=6e10",
    "dome_twisted": "show=links&from=0.3,-1,1.1",
    "bricks/rigid_frame_bricks_clamped": "show=ghost,links&from=1,0.8,0.7",
    "portal_collapse": "from=0.3,-1,0.2&colour=yielding",
    "lee_frame": "step=26",
    "deep_arch": "step=16&from=0,-0.5,1",
    "deployable_ring": "step=7&from=0.3,-1,0.8",
    "roll_up": "step=4&colour=displacement",
    "lateral_torsional_buckling": "from=1,-0.45,0.35",
    "right_angle_strip": "",
    "pretwisted_cantilever": "",
    "diamond_frame": "",
    "four_bar_linkage": "step=4&colour=displacement",
    "telescopic_boom": "from=0.2,-1,0.15&show=ghost,loads",
    "euler_column": "mode=2&from=0.4,-1,0.2",
    "solids/block": "",
    "solids/bracket": "from=1,-1.2,0.7",
    "spinning_blade": "mode=2&from=0.5,-1,0.4",
    "slider_crank": "step=104&from=0,-0.4,1&colour=displacement",
    "earthquake/earthquake": "step=320&from=1,-0.5,0.35",
}


def report_of(example: str) -> Path:
    report = REPORTS / Path(example).name / "report.html"
    if not report.exists():
        command = [TENON, str(PARAMETERS / f"{example}.prm"), "--output", str(report.parent)]
        command += ["--set", "Output/Postprocessors=report"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return report


def photograph(address: str, window: tuple[int, int], shrink: int, picture: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        shot = Path(folder) / "shot.png"
        command = [*CHROMIUM, f"--user-data-dir={folder}", f"--screenshot={shot}"]
        command += [f"--window-size={window[0]},{window[1]}", "--virtual-time-budget=2000", address]
        subprocess.run(command, check=True, capture_output=True)
        image = Image.open(shot).convert("RGB").reduce(shrink)
    image.save(picture, optimize=True)
    if picture.stat().st_size > 50_000:
        image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(picture, optimize=True)


def photograph_faces() -> None:
    """Of the bracket alone, as its tutorial starts."""
    model = (ROOT / "doc" / "bracket.md").read_text().split("```prm")[1].split("```")[0]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "part.prm").write_text(model)
        shutil.copy(PARAMETERS / "solids" / "bracket.step", folder)
        command = [TENON, "part.prm", "--validate", "--output", "."]
        subprocess.run(command, cwd=folder, check=False, capture_output=True)
        address = (folder / "report.html").as_uri() + "#bare&mode=0&show=faces&from=1,-0.9,0.8"
        photograph(address, (480, 420), 1, IMAGES / "bracket_faces.png")


def main(examples: list[str]) -> None:
    for example in examples:
        address = report_of(example).as_uri()
        view = VIEWS[example] + ("" if "show=" in VIEWS[example] else "&show=ghost")
        picture = IMAGES / f"gallery_{Path(example).name}.png"
        photograph(f"{address}#bare&{view}", (640, 420), 2, picture)
        if example == "prismatic_frame":
            photograph(address, (1000, 900), 1, IMAGES / "report.png")
        if example == "solids/bracket":
            photograph(f"{address}#bare&{view}", (720, 720), 1, IMAGES / "bracket_stresses.png")
            photograph_faces()


if __name__ == "__main__":
    main(sys.argv[1:] or list(VIEWS))
