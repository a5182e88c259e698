"""Plots, what a notebook shows, and the examples of the manual."""

import contextlib
import io
import os
import re
import time
from pathlib import Path

import matplotlib
import numpy as np
import tenon
from frames import CHECKOUT, FORCE, LENGTH, SAG, ModuleTest, cantilever, with_cases
from program.browser import Browser

matplotlib.use("Agg")

NAME = '<script>alert("$x$")</script> $^$'


class Plots(ModuleTest):
    def test_they_have_the_path_and_the_forces_that_act(self):
        model = cantilever()
        model.member("a").remove()
        model.member(NAME, "A", "B", "s")
        model.analysis(type="static", steps=4)
        figure = model.solve().plot()
        panels = {axes.get_ylabel(): axes.lines[0].get_data() for axes in figure.axes}
        self.assertEqual(list(panels), ["load_factor", "N", "V2", "M1"])
        self.assert_close(panels["load_factor"][0], -SAG * np.array([0.25, 0.5, 0.75, 1]))
        self.assert_close(panels["M1"][1], FORCE * LENGTH * (1 - panels["M1"][0]))
        figure.savefig("plot.png")

    def test_combinations_are_overlaid(self):
        results = with_cases().solve()
        (axes,) = results.plot("M1").axes
        roots = {line.get_label(): line.get_ydata()[0] for line in axes.lines[:2]}
        self.assert_close([roots["ULS 1"], roots["ULS 2"]], np.array([1.5, -2]) * FORCE * LENGTH)
        self.assert_refused("nothing called", results.plot, "M3")
        self.assert_refused('no member "b"', results.plot, "M1", members=["b"])


class Notebooks(ModuleTest):
    def test_a_browser_shows_the_3d_view_and_turns_to_a_combination(self):
        results = with_cases().solve()
        Path("notebook.html").write_text(f"<!DOCTYPE html>{results._repr_html_()}")
        browser = Browser("--disable-features=IsolateSandboxedIframes")
        self.addCleanup(browser.close)
        browser.open(self.folder / "notebook.html")

        def in_frame(script):
            contexts = [e["context"] for e in browser.received("Runtime.executionContextCreated")]
            reply = browser.call(
                "Runtime.evaluate",
                expression=script,
                contextId=contexts[-1]["id"],
                returnByValue=True,
            )
            return reply["result"].get("value")

        self.assertGreater(in_frame("document.querySelector('canvas').width"), 300)
        in_frame(
            "{const choice = document.getElementById('loading'); choice.value = 1;"
            "choice.dispatchEvent(new Event('change'))}"
        )
        factors = None
        for _ in range(300):
            with contextlib.suppress(RuntimeError):
                if factors := in_frame("document.getElementById('factors')?.textContent"):
                    break
            time.sleep(0.1)
        self.assertRegex(factors, "3.*wind")
        self.assertEqual(browser.received("Runtime.exceptionThrown"), [])

    def test_models_and_sections_show_themselves_and_names_stay_text(self):
        model = cantilever()
        model.title = NAME
        section = model.section(NAME, "circle", diameter=1, material="steel")
        self.assertIn("<td>area</td><td>0.785398</td>", section._repr_html_())
        self.assertIn("<svg", section.constants().svg)
        self.assertTrue(model._repr_html_().startswith("<iframe"))
        section.remove()
        model.joint(NAME, (0, 1, 0), fixed="all")
        model.member("b", NAME, "B", "s")
        results = model.solve()
        model.member("b", section=NAME)
        self.assertIn("cannot be drawn yet", model._repr_html_())
        for shown in (model, section, results, results.joints, results.history):
            self.assertNotIn("<script", shown._repr_html_())
        self.assertEqual(os.listdir(), [])

    def test_a_report_is_never_of_another_model(self):
        Path("loads.csv").write_text("joint,force y\nB,100\n")
        model = cantilever(loads_file="loads.csv")
        results, recorded = model.solve(), model.solve(report=True)
        Path("loads.csv").write_text("joint,force y\nB,900\n")
        with self.assertRaisesRegex(tenon.Error, "gives other results"):
            results.report()
        self.assertIn("<title>Tenon report", recorded.report())


class Manual(ModuleTest):
    def test_the_beam_of_the_readme_buckles_at_the_critical_moment(self):
        page = (CHECKOUT / "README.md").read_text()
        code, output = re.search(r"```python\n(.*?)```\n\n```text\n(.*?)```", page, re.S).groups()
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, {})
        self.assertEqual(printed.getvalue(), output)

        # With the tabulated constants of an IPE 300, and the factor 1.13 for a uniform load.
        euler = 9.8696 * 210e9 * 604e-8 / 6**2
        moment = 1.13 * euler * (126e-9 / 604e-8 + 80.8e9 * 20.1e-8 / euler) ** 0.5
        self.assertAlmostEqual(float(output.split()[1]) * 45e3 / moment, 1, delta=0.015)

    def test_the_examples_print_what_it_says(self):
        page = (CHECKOUT / "doc" / "python.md").read_text()
        examples = re.findall(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", page, re.S)
        self.assertEqual(len(examples), page.count("```python"))
        variables = {}
        for code, output in examples:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(code, variables)
            self.assertEqual(printed.getvalue(), output)
        self.assertEqual(os.listdir(), ["beam.png"])
