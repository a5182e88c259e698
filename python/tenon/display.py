"""Pieces of HTML for a notebook. Every text of the user's is escaped here."""

import base64
from collections.abc import Iterable, Sequence
from html import escape


def note(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        texts = (f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return f"<tr>{''.join(f'<{tag}>{escape(text)}</{tag}>' for text in texts)}</tr>"

    return f"<table>{line('th', headings)}{''.join(line('td', row) for row in rows)}</table>"


def picture(svg: str, caption: str) -> str:
    data = base64.b64encode(svg.encode()).decode()
    return f'<img alt="{escape(caption)}" src="data:image/svg+xml;base64,{data}" width="420">'


def frame(page: str) -> str:
    """A whole page, whose scripts and styles stay apart from the notebook's."""
    # Without a base of its own, a link to a chapter would load the notebook into the frame.
    based = page.replace("<title>", '<base href="about:srcdoc"><title>', 1)
    return (
        f'<iframe sandbox="allow-scripts allow-downloads" srcdoc="{escape(based)}" '
        'style="width: 100%; height: 720px; border: 0"></iframe>'
    )
