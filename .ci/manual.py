"""Hooks for MkDocs, which builds the manual into a site.

The manual is written to be read in the checkout, so it links to parameter files and folders. Each
of those becomes a page here. A page that the navigation or the contents lack fails the build.
"""

import logging
import re
import tempfile
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
MANUAL = ROOT / "doc"
LINK = re.compile(r"(?<=\]\()([^):#]+)(?=\))")
SHOWN = (".prm", ".inc", ".csv")

log = logging.getLogger("mkdocs.manual")
generated = tempfile.TemporaryDirectory()


def page_of(target: Path) -> str:
    """The page that shows a file or a folder, from the top of the site."""
    if target.is_relative_to(MANUAL):
        return f"{target.relative_to(MANUAL)}.md"
    return f"files/{target.relative_to(ROOT)}.md"


def needs_page(target: Path) -> bool:
    return target.exists() and (target.suffix in SHOWN or not target.is_relative_to(MANUAL))


def contents_of(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.is_dir() or path.suffix in SHOWN)


def add_page(target: Path, files: Files, site: str) -> None:
    name = page_of(target)
    if files.get_file_from_path(name):
        return
    text = f"# {target.relative_to(ROOT)}\n\n"
    if target.is_dir():
        for path in contents_of(target):
            text += f"- [{path.name}]({target.name}/{path.name}.md)\n"
            add_page(path, files, site)
    else:
        text += f"````text\n{target.read_text()}````\n"
    page = Path(generated.name, name)
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text(text)
    files.append(File(name, generated.name, site, use_directory_urls=False))


def on_files(files: Files, config: dict[str, Any]) -> Files:
    contents = LINK.findall((MANUAL / "index.md").read_text())
    navigation = re.findall(r"'([^']*\.md)'", repr(config["nav"]))
    for page in sorted(MANUAL.glob("*.md")):
        if page.name not in navigation:
            log.warning("doc/%s is missing from the nav of mkdocs.yml.", page.name)
        if page.name not in [*contents, "index.md"]:
            log.warning("doc/%s is missing from doc/index.md.", page.name)
        for link in LINK.findall(page.read_text()):
            if needs_page(target := (MANUAL / link).resolve()):
                add_page(target, files, config["site_dir"])
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    def to_page(link: re.Match[str]) -> str:
        target = (MANUAL / link[0]).resolve()
        return page_of(target) if needs_page(target) else link[0]

    is_written = Path(page.file.abs_src_path).parent == MANUAL
    return LINK.sub(to_page, markdown) if is_written else markdown


def on_page_content(html: str, page: Page, **_: object) -> None:
    """Other viewers of Markdown need no empty line before a list or a table, but this one does."""
    for paragraph in re.findall(r"<p>.*?</p>", html, re.S):
        if line := re.search(r"(?:\n|<p>)((?:- |1\. |\|).*)", paragraph):
            log.warning("doc/%s needs an empty line before: %s", page.file.src_path, line[1][:60])
