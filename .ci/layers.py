"""Check that a folder includes only from those above it, and a public header no private one."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
INCLUDE = re.compile(r'^#\s*include\s+(?:<tenon/(\w+)/|"(\w+)/)', re.MULTILINE)


def documented_order() -> list[str]:
    table = (ROOT / "doc" / "architecture.md").read_text().split("| Folder |")[1].split("\n\n")[0]
    return re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE)


def faults_in(file: Path, order: list[str], is_public: bool) -> list[str]:
    folder = file.parent.name
    if folder not in order:
        return ["its folder is not in the table of doc/architecture.md"]
    allowed = order[: order.index(folder) + 1]
    faults = []
    for public, private in INCLUDE.findall(file.read_text()):
        if (public or private) not in allowed:
            faults.append(f"{folder} may not include from {public or private}")
        if private and is_public:
            faults.append("a public header includes a private one")
    return faults


def main() -> int:
    order = documented_order()
    files = [(file, True) for file in ROOT.glob("include/tenon/*/*")]
    files += [(file, False) for file in ROOT.glob("source/*/*") if file.suffix in (".cc", ".h")]
    faults = [
        f"{file.relative_to(ROOT)}: {fault}"
        for file, is_public in files
        for fault in faults_in(file, order, is_public)
    ]
    print("\n".join(faults), end="\n" if faults else "")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
