"""Check what each file may include.

A folder includes only from those above it in doc/architecture.md, and a public header includes no
private one. Built-in plugins see no more of the core than a user's do.
"""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)

# The only folders whose private headers these folders of plugins may include.
PRIVATE_REACH = {
    "analysis": {"analysis"},
    "output": {"base", "output"},
    "report": {"base", "output", "report"},
}

# These keep programs for version 0.1 compiling. Each includes the header that has replaced it.
FORWARDING = {
    "tenon/analysis/model.h",
    "tenon/analysis/results.h",
    "tenon/analysis/simulation.h",
    "tenon/input/job.h",
    "tenon/input/run.h",
}

# Code that was written for earlier releases, and stays as it was.
RELEASED = ROOT / "tests" / "package" / "released"


def documented_order() -> list[str]:
    table = (ROOT / "doc" / "architecture.md").read_text().split("| Folder |")[1].split("\n\n")[0]
    return re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE)


def code_in(top: Path) -> list[Path]:
    return sorted(file for file in top.rglob("*") if file.suffix in (".cc", ".h"))


def layer_faults(file: Path, top: Path, order: list[str]) -> list[str]:
    """The faults of a file of the library, which belongs to the first folder below its top."""
    folder = file.relative_to(top).parts[0]
    if folder not in order:
        return ["its folder is not in the table of doc/architecture.md"]
    allowed = order[: order.index(folder) + 1]
    faults = []
    for header in INCLUDE.findall(file.read_text()):
        is_private = (ROOT / "source" / header).is_file()
        if ".." in header.split("/") or (not is_private and (file.parent / header).is_file()):
            faults.append(f"{header} must be named by its path from source/ or include/")
        elif is_private or header.startswith("tenon/"):
            other = header.removeprefix("tenon/").split("/")[0]
            if other not in allowed:
                faults.append(f"{folder} may not include from {other}")
            if is_private and top.name != "source":
                faults.append(f"a public header includes the private {header}")
            elif is_private and other not in PRIVATE_REACH.get(folder, order):
                faults.append(f"{folder} must use the public interface, not {header}")
    return faults


def forwarding_faults(file: Path) -> list[str]:
    old = FORWARDING.intersection(INCLUDE.findall(file.read_text()))
    return [f"{header} only forwards: include the header that it names" for header in sorted(old)]


def main() -> int:
    order = documented_order()
    public = ROOT / "include" / "tenon"
    exempt = {public / "tenon.h", *(ROOT / "include" / header for header in FORWARDING)}
    faults = [
        (file, fault)
        for top in (public, ROOT / "source")
        for file in code_in(top)
        if file not in exempt
        for fault in layer_faults(file, top, order)
    ]
    faults += [
        (file, fault)
        for top in ("include", "source", "applications", "tests", "benchmarks")
        for file in code_in(ROOT / top)
        if not file.is_relative_to(RELEASED)
        for fault in forwarding_faults(file)
    ]
    for file, fault in faults:
        print(f"{file.relative_to(ROOT)}: {fault}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
