"""Opening report.html in a browser, and using it as a reader does."""

import numpy as np
from browser import Browser
from running import ProgramTest

ONLY_REPORT = ("--set", "Output/Postprocessors=report")

# Counts the pixels of a canvas that are neither white, grey nor clear, and sums their places.
COLOURED = """(id => {
  const source = document.getElementById(id);
  const pen = new OffscreenCanvas(source.width, source.height).getContext("2d");
  pen.drawImage(source, 0, 0);
  const p = pen.getImageData(0, 0, source.width, source.height).data;
  let [count, places] = [0, 0];
  for (let i = 0; i < p.length; i += 4)
    if (Math.max(p[i], p[i + 1], p[i + 2]) - Math.min(p[i], p[i + 1], p[i + 2]) > 20)
      [count, places] = [count + 1, places + i];
  return [count, places];
})"""

# Every number and text that the program has written into the page.
CONTENTS = """(function flatten(value) {
  return typeof value === "object" && value ? Object.values(value).flatMap(flatten) : [value];
})(data)"""


class PageTest(ProgramTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        self.assertEqual(self.browser.complaints(), [])

    def show(self, model, *arguments, directory="out", **options):
        if isinstance(model, str):
            (self.folder / "model.prm").write_text(model)
            model = "model.prm"
        self.tenon(model, "--output", directory, *arguments, **options)
        self.browser.open(self.folder / directory / "report.html")

    def texts(self, selector):
        script = f"[...document.querySelectorAll({selector!r})].map(node => node.textContent)"
        return self.browser.evaluate(script)

    def table(self, selector):
        rows = f"[...document.querySelectorAll('{selector} tbody tr')]"
        cells = self.browser.evaluate(f"{rows}.map(row => [...row.cells].map(c => c.textContent))")
        return {row[0]: row[1:] for row in cells}

    def enter(self, name, value):
        self.browser.evaluate(f"""{{
            const control = document.getElementById("{name}");
            control.value = {value!r};
            for (const kind of ["input", "change"]) control.dispatchEvent(new Event(kind));
        }}""")
        self.browser.settle()

    def click(self, selector):
        self.browser.evaluate(f"document.querySelector({selector!r}).click()")
        self.browser.settle()

    def pixels(self, canvas="scene"):
        return self.browser.evaluate(f"{COLOURED}('{canvas}')")

    def legend_top(self):
        return float(self.texts("#legend .ticks span")[0])

    def assert_shown(self, texts, numbers, atol=1e-9):
        np.testing.assert_allclose([float(text) for text in texts], numbers, rtol=1e-4, atol=atol)

    def assert_same_contents(self, first, second):
        """But for round-off."""
        self.assertEqual(len(first), len(second))
        pairs = list(zip(first, second, strict=True))
        self.assertEqual([a for a, b in pairs if isinstance(a, str) and a != b], [])
        numbers = np.array([pair for pair in pairs if not isinstance(pair[0], str)], dtype=float)
        np.testing.assert_allclose(*numbers.T, rtol=1e-5, atol=1e-3)
