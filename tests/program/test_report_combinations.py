"""The report lets its reader choose the envelope, a combination or a load case."""

from cases import BEAM_FACTORS, BRIEF, column, combinations, midspan, roof_beam
from page import PageTest

ROOF = roof_beam() + combinations(BEAM_FACTORS)


class CombinationsInTheReport(PageTest):
    def choose(self, text):
        """The page loads again."""
        self.assertEqual(self.browser.complaints(), [])
        self.browser.events.clear()
        self.browser.evaluate(f"""{{
            const menu = document.getElementById("loading");
            menu.value = [...menu.options].find(option => option.text === {text!r}).value;
            menu.dispatchEvent(new Event("change"));
        }}""")
        while not self.browser.received("Page.loadEventFired"):
            self.browser.receive()
        self.browser.settle()

    def row(self, table, name):
        return dict(zip(self.texts(f"{table} th")[1:], self.table(table)[name], strict=True))

    def test_it_opens_at_the_envelope(self):
        down, up = midspan(BEAM_FACTORS["down"]), midspan(BEAM_FACTORS["up / lift"])
        for arguments in ([], [BRIEF]):
            self.show(ROOF, *arguments)
            self.assertIn("The envelope of 4 combinations", self.texts("#status")[0])
            self.assertEqual(self.texts(".error"), [])
            entries = self.texts("#diagram-legend .entry")
            self.assert_shown([entries[0][4:], entries[3][4:]], [-up[0], -down[0]])
            self.assertEqual([entries[2], entries[5]], ["under up / lift", "under down"])
            self.assertGreater(self.pixels()[0], 1000)
            reaction = self.table("#reaction-table")["roof A"]
            self.assert_shown(reaction[::2], [up[2], down[2]])
            self.assertEqual(reaction[1::2], ["up / lift", "down"])
            self.assert_shown([self.row("#member-table", "roof")["Deflection max"]], [down[1]])
            self.assertEqual(self.table("#combination-table")["down"][-1], "1.35 dead + 1.5 snow")
            self.assertEqual(len(self.texts("#loading option:disabled")), 4 if arguments else 0)

    def test_a_combination_and_a_case_have_their_own_answers_and_loads(self):
        self.show(ROOF)
        for name, factors, n_kinds in (("all", BEAM_FACTORS["all"], 2), ("snow", {"snow": 1}, 1)):
            self.choose(name)
            self.assertEqual(self.texts("#loading option:checked"), [name])
            self.assertEqual(self.texts(".error"), [])
            self.assert_shown(
                [self.row("#reaction-table", "roof A")["Force z"]], [midspan(factors)[2]]
            )
            self.assertEqual(self.browser.evaluate("new Set(data.loads.kinds).size"), n_kinds)
            self.assertIn("M1", self.texts("#diagram-legend")[0])
        self.click("nav a[href='#reactions']")
        self.assertEqual(self.browser.evaluate("location.hash"), "#diagram=M1&case=snow")
        self.choose("Envelope")
        self.assertIn("The envelope", self.texts("#status")[0])

    def test_a_combination_for_which_the_file_has_no_room_opens_from_its_folder(self):
        self.show(ROOF)
        self.browser.evaluate("loadings.forEach(loading => loading.is_embedded = false)")
        self.choose("up / lift")
        self.assertEqual(self.texts("#title"), ["model: up / lift"])
        reaction = self.row("#reaction-table", "roof A")["Force z"]
        self.assert_shown([reaction], [midspan(BEAM_FACTORS["up / lift"])[2]])

    def test_buckling_factors_are_listed(self):
        factors = {"light": {"press": 0.1}, "<b>heavy</b>": {"press": 0.4, "push": 1}}
        self.show(column("Type = buckling", "Modes = 1") + combinations(factors))
        self.assert_shown([self.row("#combination-table", "light")["Buckling factor"]], [10], 0.02)
        self.choose("<b>heavy</b>")
        self.assert_shown(self.table("#buckling-factors")["1"], [2.5], 0.005)

    def test_it_fits_a_phone(self):
        size = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": True}
        self.browser.call("Emulation.setDeviceMetricsOverride", **size)
        self.addCleanup(self.browser.call, "Emulation.clearDeviceMetricsOverride")
        self.show(ROOF)
        self.assertEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 390)
        self.choose("all")
        self.assertEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 390)
