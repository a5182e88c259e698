"""Run clang-tidy with each folder as one unit, since parsing the headers is most of its cost."""

import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# Code that was written for earlier releases, and stays as it was.
RELEASED = ROOT / "tests" / "package" / "released"


def flags_of(command: str) -> list[str]:
    """The flags that matter to a parser, which leaves out GCC's precompiled header."""
    words = shlex.split(command)
    flags = [word for word in words if word.startswith(("-D", "-I", "-std"))]
    for word, following in zip(words, words[1:], strict=False):
        if word == "-isystem":
            flags += [word, following]
    return flags


def tidy(unit: Path, flags: list[str]) -> bool:
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
    command += [
        f"--header-filter=^{ROOT}/(source|include|tests|applications|python)/",
        str(unit),
        "--",
    ]
    run = subprocess.run(command + flags, capture_output=True, text=True, check=False)
    print(f"clang-tidy {unit.stem}\n{run.stdout}", end="", flush=True)
    if run.returncode != 0:
        print(run.stderr, end="", flush=True)
    return run.returncode == 0


def flags_by_target(build: Path) -> dict[str, list[str]]:
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if target := re.search(r"CMakeFiles/(\w+)\.dir/", entry["command"]):
            flags[target[1]] = flags_of(entry["command"])
    return flags


def unit_and_target(file: Path) -> tuple[str, str]:
    """Tutorials and plugins are projects of their own, which see what the program sees."""
    parts = file.relative_to(ROOT).parts
    if parts[0] == "source":
        return "/".join(parts[:2]), "tenon"
    if parts[0] == "tests" and parts[1] not in ("plugins", "package"):
        return "tests", "tenon_tests"
    if parts[0] == "python":
        return "python", "tenon_python_core"
    return "/".join(parts), "tenon_program"


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    wanted = sys.argv[2:]
    of_targets = flags_by_target(build)
    sources: dict[str, list[Path]] = defaultdict(list)
    flags: dict[str, list[str]] = {}
    for top in ("source", "tests", "applications", "python"):
        for file in sorted((ROOT / top).rglob("*.cc")):
            if file.is_relative_to(RELEASED):
                continue
            folder, target = unit_and_target(file)
            sources[folder].append(file)
            flags[folder] = of_targets[target]

    (build / "tidy").mkdir(exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = []
        for folder in sorted(wanted or sources, key=lambda name: -len(sources[name])):
            unit = build / "tidy" / (folder.replace("/", "_") + ".cc")
            unit.write_text("".join(f'#include "{file}"\n' for file in sources[folder]))
            runs.append(pool.submit(tidy, unit, flags[folder]))
    return 0 if all(run.result() for run in runs) else 1


if __name__ == "__main__":
    sys.exit(main())
