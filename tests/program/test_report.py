"""report.html as a browser shows it."""

import math
import subprocess
import time

import numpy as np
from browser import Browser
from page import CONTENTS, ONLY_REPORT, PageTest
from running import ELASTICA, FRAME, PARAMETERS, row_of_columns


class Report(PageTest):
    def test_numbers_are_those_of_the_other_files(self):
        self.show(FRAME)
        results = self.results("out")
        for name, row in self.table("#reactions").items():
            joint = results["joints"][name]
            self.assert_shown(row, joint["reaction_force"] + joint["reaction_moment"])
        self.assertEqual(list(self.table("#reactions")), ["D", "E"])

        for name, member in results["members"].items():
            extremes = [
                member["forces"][key][end]
                for key in ("N", "V1", "V2", "T", "M1", "M2")
                for end in ("min", "max")
            ]
            self.assert_shown(self.table("#extreme-table")[name], extremes, atol=1e-5)
            stress = member["largest_stress"]["von_mises"]
            self.assert_shown(self.table("#member-table")[name][-1:], [stress])
        self.assertAlmostEqual(self.legend_top() / results["largest_stress"]["von_mises"], 1, 1)

        moments = [float(row["joint E reaction_moment_y"]) for row in self.history("out")]
        self.assert_shown([tip.split()[-1] for tip in self.texts("#curve title")], [0, *moments])
        self.assert_shown(self.table("#sections")["Area"], [0.005])
        self.assertLess(float(self.table("#balance")["Sum of forces"][0]), 1e-8)

        self.assertEqual(self.texts("#diagrams h3"), ["Along two"])
        self.click("#extreme-table tbody tr:first-child")
        self.assertEqual(self.texts("#diagrams h3"), ["Along one"])

    def test_the_view_follows_its_controls(self):
        self.show(FRAME, *ONLY_REPORT)
        mouse = {"x": 500, "y": 400, "button": "left", "clickCount": 1}

        def send(kind, **keys):
            self.browser.call("Input.dispatchMouseEvent", type=kind, **(mouse | keys))

        def drag(button):
            send("mousePressed", button=button)
            send("mouseMoved", button=button, x=560)
            send("mouseReleased", button=button, x=560)

        seen = [self.pixels()]
        for action in (
            lambda: self.enter("step", 5),
            lambda: self.enter("scale", 2),
            lambda: drag("left"),
            lambda: drag("right"),
            lambda: send("mouseWheel", deltaX=0, deltaY=-200),
        ):
            action()
            self.browser.settle()
            self.assertNotIn(self.pixels(), seen)
            seen.append(self.pixels())
        self.assertGreater(min(count for count, _ in seen), 5000)
        self.assertEqual(self.texts("#step-text"), ["Step 5, load factor 0.5"])
        self.enter("colour", 1)
        self.assertTrue(0.3 < self.legend_top() < 0.4)
        self.enter("top", 0.1)
        self.assertEqual(self.texts("#legend .ticks span")[0], "0.1 and up")

    def test_names_stay_text(self):
        names = ["</script><script>window.ran=1</script>", "<img src=x onerror=window.ran=1>"]
        names += ["<!--<script>", "=1+1"]
        text = FRAME.read_text().replace("= bar", f"= {names[0]}")
        text = text.replace("Section bar", f"Section {names[0]}")
        text = text.replace("Member one", f"Member {names[1]}")
        text = text.replace("Member two", f"Member {names[2]}")
        text = text.replace("Joint D", f"Joint {names[3]}").replace("= D\n", f"= {names[3]}\n")
        self.show(text, *ONLY_REPORT)
        self.click("#show-names")
        self.assertIsNone(self.browser.evaluate("window.ran"))
        self.assertEqual(self.texts("#sections h3"), names[:1])
        self.assertCountEqual(self.table("#member-table"), names[1:3])
        self.assertIn(names[3], self.table("#reactions"))
        self.assertGreater(self.browser.evaluate("document.querySelector('img').naturalWidth"), 0)

    def test_validation_shows_the_model_at_rest(self):
        self.show(FRAME, "--validate")
        self.assertEqual(self.texts("h2"), ["Structure", "Sections"])
        self.assertEqual(self.browser.evaluate("data.release_texts[data.links.releases[2]]"), "u3")
        arms = np.reshape(self.browser.evaluate("[...data.links.arms]"), (4, 3))
        np.testing.assert_allclose(arms[1:3], [[-0.025, 0, 0], [0, 0.2, 0]], atol=1e-7)
        for overlay in ("names", "directions", "links", "loads", "supports"):
            before = self.pixels("overlays")[0]
            self.click(f"#show-{overlay}")
            self.assertLess(self.pixels("overlays")[0], before, overlay)

    def test_a_failure_is_told(self):
        self.show(ELASTICA.read_text().replace("= all", "= ux"), *ONLY_REPORT, status=3)
        self.assertEqual(self.texts(".error"), ["Error: " + self.results("out")["error"]])
        self.assertGreater(self.pixels()[0], 100)

    def test_critical_points_and_modes(self):
        self.show(PARAMETERS / "lee_frame.prm", *ONLY_REPORT)
        points = self.results("out")["critical_points"]
        listed = [row[0] for row in self.table("#critical-points").values()]
        self.assert_shown(listed, [point["load_factor"] for point in points])
        self.assertEqual(len(self.texts("#curve .mark")), 2)
        self.enter("mode", 1)
        self.assertEqual(self.legend_top(), 1)

    def test_a_long_run_keeps_few_frames(self):
        self.show(ELASTICA, *ONLY_REPORT, "--set", "Analysis/Steps=301")
        steps = self.browser.evaluate("[...resultSet.frames.steps]")
        self.assertEqual(steps, [*range(0, 301, 8), 301])
        self.assertEqual(self.browser.evaluate("Diagrams.steps()"), steps)
        self.assertEqual(self.browser.evaluate("resultSet.curves.steps.length"), 302)

    def test_a_medium_frame_has_stresses_and_modes_along_its_beams(self):
        self.show(row_of_columns(210, (1e3, 0, 0)), *ONLY_REPORT)
        self.assertEqual(self.browser.evaluate("data.beams"), "axes")
        largest = self.results("out")["largest_stress"]["von_mises"]
        self.assertAlmostEqual(self.legend_top() / largest, 1, 2)

        buckling = row_of_columns(210, (0, 0, -1e5)).replace("Steps = 1", "Type = buckling")
        keys = ["Analysis/Modes=1", "Member column 0/Type=brick", "Section bar/Elements=1"]
        self.show(buckling, *ONLY_REPORT, *(f"--set={key}" for key in keys), ranks=2)
        self.assertEqual(self.browser.evaluate("[...new Set(data.surfaces.parts)]"), [0])
        bystander = self.browser.evaluate("largestOf([lengthsOf(vectorsOf(modes[0].surfaces))])")
        self.assertLess(bystander, 1e-3)
        self.assert_shown(self.table("#buckling")["1"], self.results("out")["buckling_factors"])
        stations = np.reshape(self.browser.evaluate("[...modes[0].axes]"), (209, 9, 9))
        euler = [1 - math.cos(math.pi * i / 16) for i in range(9)]
        np.testing.assert_allclose(np.linalg.norm(stations[-1, :, :3], axis=1), euler, atol=5e-3)

    def test_a_large_frame_is_lines_and_pages(self):
        self.show(row_of_columns(1200, (1e3, 0, 0)), *ONLY_REPORT)
        results = self.results("out")
        self.assertGreater(self.pixels()[0], 5000)
        self.assertIn("a beam's largest", self.texts("#legend")[0])
        self.assertLess((self.folder / "out" / "report.html").stat().st_size, 2e6)
        self.assertEqual(len(self.table("#member-table")), 12)
        self.enter("member-table-search", "column 777")
        stress = results["members"]["column 777"]["largest_stress"]["von_mises"]
        self.assert_shown(self.table("#member-table")["column 777"][-1:], [stress])
        self.enter("curve-joint", "head 777")
        tip = self.texts("#curve title")[-1].split()[2].rstrip(",")
        self.assert_shown([tip], results["joints"]["head 777"]["displacement"][:1])

    def test_bricks_and_solids_are_the_same_on_any_ranks(self):
        model = PARAMETERS / "solids" / "frame_with_solid.prm"
        keys = ["Member one/Type=brick", "Member one/Elements=3", "Section bar/Degree=2"]
        keys += ["Solid two/Refinements=0", "Joint E/Rotation=0,0.1,0", "Analysis/Steps=1"]
        arguments = [*ONLY_REPORT, *(word for key in keys for word in ("--set", key))]
        self.show(model, *arguments)
        self.assertGreater(self.pixels()[0], 5000)
        # Three elements of 2 x 2 cells have 3 x 8 faces around them, and 4 at each end.
        self.assertEqual(self.browser.evaluate("data.surfaces.parts.filter(p => !p).length"), 32)
        alone = self.browser.evaluate(CONTENTS)
        self.show(model, *arguments, directory="shared", ranks=3)
        self.assert_same_contents(alone, self.browser.evaluate(CONTENTS))

    def test_a_resumed_run_gives_the_same_report(self):
        model = PARAMETERS / "frictional_slider.prm"
        arguments = ["--set=Analysis/Steps=300", "--set=Output/Postprocessors=history, report"]
        command = self.command([model, "--output", "parts", *arguments])
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, cwd=self.folder, **quiet) as process:
            table = self.folder / "parts" / "history.csv"
            while process.poll() is None and not (
                table.exists() and table.read_text().count("\n") > 80
            ):
                time.sleep(0.002)
            process.terminate()
        self.browser.open(self.folder / "parts" / "report.html")
        self.assertIn("Ended early", self.texts("#status")[0])

        self.show(model, *arguments, "--resume", directory="parts", ranks=2)
        resumed = self.browser.evaluate(CONTENTS)
        self.show(model, *arguments)
        self.assert_same_contents(resumed, self.browser.evaluate(CONTENTS))

    def test_sections_alone(self):
        self.show(PARAMETERS / "sections" / "polygons.prm")
        self.assertEqual(self.texts("h2"), ["Sections"])
        self.assertCountEqual(self.texts("h3"), self.results("out")["sections"])

    def test_without_webgl_the_rest_works(self):
        self.browser = Browser("--disable-3d-apis")
        self.addCleanup(self.browser.close)
        self.show(FRAME, *ONLY_REPORT)
        self.assertIn("WebGL", self.texts("#structure")[0])
        self.assertEqual(len(self.table("#reactions")), 2)
        self.assertEqual(len(self.texts("#curve .dot")), 11)
