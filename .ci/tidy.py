"""Run clang-tidy with each folder as one unit, since parsing the headers is most of its cost."""

import json
import os
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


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
    command += [f"--header-filter=^{ROOT}/(source|include|tests|applications)/", str(unit), "--"]
    run = subprocess.run(command + flags, capture_output=True, text=True, check=False)
    print(f"clang-tidy {unit.stem}\n{run.stdout}", end="", flush=True)
    if run.returncode != 0:
        print(run.stderr, end="", flush=True)
    return run.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    wanted = sys.argv[2:]
    sources: dict[str, list[Path]] = defaultdict(list)
    flags: dict[str, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"]).resolve()
        if build not in file.parents:
            parts = file.relative_to(ROOT).parts
            folder = "tests" if parts[0] == "tests" else "/".join(parts[:2])
            if parts[1] == "plugins":
                folder = "/".join(parts)
            sources[folder].append(file)
            flags[folder] = flags_of(entry["command"])

    # The tutorials are projects of their own, which see what the program sees.
    for file in ROOT.glob("applications/*/*.cc"):
        folder = str(file.parent.relative_to(ROOT))
        sources[folder] = [file]
        flags[folder] = flags["applications/tenon"]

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
