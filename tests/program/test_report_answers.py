"""What the report tells an engineer: diagrams, tables and the view, against closed forms."""

import numpy as np
from beams import DENSE_STEEL, SPAN, UNIT_SAG, beam, load, simple_beam, steps, subsection
from page import ONLY_REPORT, PageTest
from running import row_of_columns

Q = 1000
BEAMS = DENSE_STEEL + steps(4) + simple_beam("=light", 0, load(Q, "End = 0.55"))
BEAMS += simple_beam("heavy", 2, load(2 * Q))
SIDE_VIEW = "from=0,-1,0"


def pixels_of(canvas, condition):
    """A script that lists the places of the pixels that meet a condition on r, g, b and a."""
    return f"""(() => {{
      const source = document.getElementById("{canvas}");
      const {{width, height}} = source;
      const pen = new OffscreenCanvas(width, height).getContext("2d");
      pen.drawImage(source, 0, 0);
      const p = pen.getImageData(0, 0, width, height).data;
      const meets = (r, g, b, a) => {condition};
      return range(width * height)
        .filter(i => meets(p[4 * i], p[4 * i + 1], p[4 * i + 2], p[4 * i + 3]))
        .map(i => [(i % width) / width, Math.floor(i / width) / height]);
    }})()"""


class ReportAnswers(PageTest):
    def reopen(self, wishes):
        self.browser.open(self.folder / "out" / "report.html", wishes)

    def places(self, canvas, condition):
        return np.array(self.browser.evaluate(pixels_of(canvas, condition)))

    def diagram_extremes(self):
        return [text.split()[1] for text in self.texts("#diagram-legend .entry:not(.note)")]

    def test_figures_and_tables(self):
        self.show(BEAMS, *ONLY_REPORT)
        self.assertEqual(self.texts("h1"), ["model"])
        sag = 2 * Q * UNIT_SAG
        figures = self.table("#key-figures")
        self.assert_shown(figures["Largest deflection"][:1], [sag])
        self.assertEqual(figures["Largest displacement"][1], "heavy, at 0.5 of its length")
        self.assert_shown(figures["Mass"][:1], [2 * 7850 * 0.02 * SPAN])
        self.assert_shown(self.table("#totals")["Total load"], [0, 0, -2.55 * Q * SPAN])
        self.assert_shown(self.table("#totals")["Sum of reactions"], [0, 0, 2.55 * Q * SPAN])
        section, *numbers = self.table("#member-table")["heavy"]
        self.assertEqual(section, "bar")
        self.assert_shown(numbers[:3], [SPAN, sag, SPAN / sag])
        self.assert_shown(self.table("#end-table")["heavy"][4:6], [-Q * SPAN, Q * SPAN])
        peak = Q * (0.55 * SPAN * (1 - 0.55 / 2)) ** 2 / 2
        self.assert_shown(self.table("#extreme-table")["=light"][8:10], [-peak, 0])
        slope = 2 * Q * SPAN**3 / (24 * 1.4e7)
        self.assert_shown(self.table("#joint-table")["heavy A"][4:], [0, slope, 0])
        self.assert_shown(self.table("#section-table")["bar"][3:5], [0.004 / 6, 0.002 / 6])

        for order in (["heavy", "=light"], ["=light", "heavy"]):
            self.click("#member-table th:nth-child(4)")
            self.assertEqual(list(self.table("#member-table")), order)
        self.browser.call("Emulation.setFocusEmulationEnabled", enabled=True)
        permissions = ["clipboardReadWrite", "clipboardSanitizedWrite"]
        self.browser.call("Browser.grantPermissions", permissions=permissions)
        self.click("#member-table-copy")
        copied = self.browser.evaluate("navigator.clipboard.readText()")
        rows = [line.split("\t")[:3] for line in copied.splitlines()]
        expected = [["Member", "Section", "Length"], ["'=light", "bar", "6"], ["heavy", "bar", "6"]]
        self.assertEqual(rows, expected)

    def test_diagrams_follow_the_step_and_hang_on_the_side_in_tension(self):
        self.show(BEAMS, *ONLY_REPORT, ranks=2)
        self.reopen(SIDE_VIEW)
        # The sag is 2.4 mm, and a tenth of the structure's size is 0.64.
        self.assertEqual(self.texts("#caption"), ["Displacements × 200"])
        self.enter("diagram", 5)
        self.assertEqual(self.texts("#caption"), ["Shape at rest"])
        self.assert_shown(self.diagram_extremes(), [0, -2 * Q * SPAN**2 / 8])
        red = self.places("scene", "r > b + 30")
        steel = self.places("scene", "b > r + 15")
        self.assertGreater(red[:, 1].mean(), steel[:, 1].mean() + 0.02)
        self.enter("step", 1)
        self.assert_shown(self.diagram_extremes(), [0, -2 * Q * SPAN**2 / 8 / 4])
        self.assertLess(len(self.places("scene", "r > b + 30")), len(red) / 2)
        self.reopen("diagram=V2")
        self.assert_shown(self.diagram_extremes(), [Q * SPAN, -Q * SPAN])

    def test_a_large_frame_has_diagrams_of_its_last_step(self):
        self.show(row_of_columns(1001, (10, 0, 0)), *ONLY_REPORT)
        self.reopen("diagram=M1")
        self.assert_shown(self.diagram_extremes(), [0, -30 * (1 + 1000 / 1001)])
        self.enter("step", 0)
        self.assertIn("No diagrams", self.texts("#caption")[0])

    def test_releases_sections_and_a_narrow_screen(self):
        hinge = subsection("Link left B", "Release = r1")
        text = DENSE_STEEL + steps(1) + beam("left", 0, ["Fixed = all"], [], hinge, load(Q))
        text += subsection("Section rod", "Shape = circle", "Diameter = 0.2", "Material = steel")
        text += subsection("Joint C", f"Position = {2 * SPAN}, 0, 0", "Fixed = all")
        text += subsection(f"Member {'long' * 30}", "From = left B", "To = C", "Section = rod")
        self.show(text, *ONLY_REPORT)
        self.reopen(f"bare&show=links&colour=section&{SIDE_VIEW}")
        ring = self.places("overlays", "a > 200 && r > 250 && g > 250 && b > 250")
        self.assertTrue(0.48 < ring[:, 0].mean() < 0.495, ring[:, 0].mean())
        self.assertLess(self.places("scene", "b > r + 30")[:, 0].max(), 0.51)
        self.assertGreater(self.places("scene", "r > b + 30")[:, 0].min(), 0.49)
        self.assertEqual(self.texts("#legend .entry"), ["bar", "rod"])

        phone = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        self.browser.call("Emulation.setDeviceMetricsOverride", **phone)
        self.addCleanup(self.browser.call, "Emulation.clearDeviceMetricsOverride")
        self.reopen("diagram=M1")
        self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 390)
