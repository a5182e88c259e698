"""Describing, changing, loading and saving models."""

import ast
import copy
import inspect
import os
import pickle
import random
import re
import shutil
from pathlib import Path

import numpy as np
import pandas
import tenon
from frames import (
    CHECKOUT,
    FORCE,
    INERTIA,
    LENGTH,
    PARAMETERS,
    SAG,
    YOUNG,
    ModuleTest,
    cantilever,
    sag,
    with_cases,
    with_tube,
    without_times,
)
from program import workbooks


class Describing(ModuleTest):
    def test_a_cantilever_sags_as_by_hand_and_nothing_is_written(self):
        results = cantilever().solve()
        self.assertIsInstance(results.joints["B"].displacement, np.ndarray)
        self.assert_close(results.joints["B"].displacement, [0, 0, -SAG])
        self.assertEqual(os.listdir(), [])

    def test_a_second_call_changes_the_part(self):
        model = cantilever()
        twin = copy.copy(model)
        model.joint("B", force=(0, 0, -2 * FORCE))
        self.assert_close(sag(model.solve()), 2 * SAG)
        self.assert_close(sag(twin.solve()), SAG)

        model.section("s", shape="rectangle", width=0.05, height=0.1)
        self.assertIsNone(model.section("s").get("diameter"))
        self.assert_close(sag(model.solve()), 2 * SAG * INERTIA / (0.05 * 0.1**3 / 12))

        prop = model.joint("C", (LENGTH, 0, -1), fixed="all")
        tie = model.tie("prop", "B", prop, type="distance")
        self.assertLess(abs(sag(model.solve())), 1e-12)
        tie.remove()
        prop.remove()
        self.assertEqual(list(model.solve().joints), ["A", "B"])

    def test_dictionaries_give_springs_and_stops(self):
        model = cantilever()
        model.joint("B", stiffness={"uz": FORCE / SAG})
        self.assert_close(sag(model.solve()), SAG / 2)

        model.joint("B", stiffness=None, force=np.array([FORCE, 0, 0]))
        model.member("a").link("A", release=["u3"], stiffness={"u3": 1}, stops={"u3": (None, 0.01)})
        self.assert_close(model.solve().joints["B"].displacement[0], 0.01)

    def test_many_parts_come_from_arrays(self):
        n = 20
        model = with_tube()
        places = np.outer(np.linspace(0, LENGTH, n + 1), [1, 0, 0])
        model.joints(np.arange(n + 1), pandas.DataFrame(places), force=(0, 0, -FORCE))
        model.joint(0, fixed="all")
        model.members([f"m{i}" for i in range(n)], range(n), np.arange(n) + 1, section="s")
        joints = model.solve().joints
        x = places[:, 0]
        near, far = np.minimum.outer(x, x), np.maximum.outer(x, x)
        wanted = (FORCE * near**2 * (3 * far - near) / (6 * YOUNG * INERTIA)).sum(axis=1)
        self.assert_close(-joints.displacement[:, 2], wanted[[int(name) for name in joints]])
        self.assert_close(-joints[n].displacement[2], wanted[n])

    def test_every_declared_key_is_a_keyword_with_help_and_a_stub(self):
        stubs = ast.parse((Path(tenon.__file__).parent / "parts.pyi").read_text())
        in_stubs = {node.arg for node in ast.walk(stubs) if isinstance(node, ast.arg)}
        parts = [tenon.Model()]
        for line in (CHECKOUT / "doc" / "parameters.prm").read_text().splitlines():
            words = line.split()
            if words[:1] == ["subsection"]:
                parts.append(getattr(parts[-1], words[1].lower())(*words[2:]))
            elif words == ["end"]:
                parts.pop()
            elif key := re.match(r" *set (.*?) =", line):
                keyword = key[1].lower().replace("'", "").replace(" ", "_")
                keyword += "_" * (keyword == "from")
                self.assertIn(keyword, inspect.signature(parts[-1].set).parameters)
                self.assertIn(f"\n{keyword}\n", parts[-1].set.__doc__)
                self.assertIn(keyword, in_stubs)
        self.assertIn("The thickness of the wall.", tenon.Model.section.__doc__)

    def test_plugins_bring_their_keywords(self):
        library = Path(os.environ["TENON_BUILD"], "lib", "libevery_kind.so")
        self.script(f"""
            import subprocess, sys, tenon
            from frames import *

            assert "side" not in tenon.Model.section.__signature__.parameters
            model = cantilever(additional_shared_libraries={str(library)!r})
            assert "The length of a side." in tenon.Model.section.__doc__
            model.section("s", shape="square", side=0.1)
            model.analysis(type="doubling")
            model.output(postprocessors="all")
            results = model.solve()
            assert list(results.history.load_factor) == [0.25, 0.5, 1]
            assert math.isclose(sag(results), SAG * INERTIA * 12e4, rel_tol=1e-3)
            assert os.listdir() == ["script.py"]

            from tenon import stubs
            sys.argv = ["stubs", "parts.pyi"]
            stubs.main()
            assert "side: Value" in Path("parts.pyi").read_text()
            """)


class WrongInput(ModuleTest):
    def test_a_wrong_value_names_the_line_of_the_script(self):
        model = cantilever()
        line = inspect.currentframe().f_lineno + 1
        model.section("s", diameter=-1)
        self.assert_refused(rf"test_models.py:{line}: Section s: Diameter: must be", model.solve)

    def test_calls_are_refused_and_change_nothing(self):
        model = cantilever()
        for pattern, call in {
            'Did you mean "position"': lambda: model.joint("C", positon=(0, 0, 0)),
            r"belongs to \.link\(\)": lambda: model.member("a", release="r1"),
            "force: nan is not a finite": lambda: model.joint("B", mass=1, force=(0, 0, np.nan)),
            "Write a function as a text": lambda: model.joint("B", force=lambda t: t),
            "nested too deeply": lambda: model.joint("B", force=np.zeros((2, 2, 2))),
            "a name must be": lambda: model.joint(" ", (0, 0, 0)),
            "cannot hold": lambda: model.joint("C\\", (0, 0, 0)),
            "too many values": lambda: model.joint("C", 0, 0, 0),
            "to: it is given twice": lambda: model.member("b", "A", "B", to="A"),
            '"C" is given twice': lambda: model.joints(["C", "C"], np.eye(2, 3)),
            "3 items for 2 names": lambda: model.joints(["C", "D"], [0, 0, 1]),
            "expected a list": lambda: model.joints("CD", np.eye(2, 3)),
            "threads must be": lambda: model.solve(threads=0),
            "comm must be": lambda: model.solve(comm=1),
            "resume needs": lambda: model.solve(resume=True),
            "the path is empty": lambda: model.solve(output=""),
            "Cannot read": lambda: tenon.load("missing.prm"),
            "nothing to do": tenon.Model().solve,
        }.items():
            with self.subTest(pattern):
                self.assert_refused(pattern, call)
        self.assertEqual(repr(model), repr(cantilever()))
        self.assertIsNone(model.joint("B").get("mass"))

    def test_slips_in_a_file_keep_their_places(self):
        for pattern, text in {
            'm.prm:2: "Gravity" is set twice': "set Gravity = 0,0,1\nset Gravity = 0,0,2",
            'm.prm:3: the name in "Joint A"': "subsection Joint A\nend\nsubsection Joint A\nend",
            'm.prm:1: unknown subsection "Jont A"': "subsection Jont A\nend",
            "m.prm:1: a subsection Joint needs a name": "subsection Joint\nend",
            "m.prm:1: a subsection Output takes no name": "subsection Output A\nend",
            'm.prm:2: Output: unknown key "Foo"': "subsection Output\nset Foo = 1\nend",
            "m.prm:2: Output: Postprocessors": "subsection Output\nset Postprocessors = x\nend",
        }.items():
            with self.subTest(pattern):
                Path("m.prm").write_text(text)
                self.assert_refused(pattern, lambda: tenon.load("m.prm").solve())

    def test_odd_values_give_results_or_an_error_of_tenons(self):
        odd = [0, -1, 1e-300, 1e300, 10**400, True, "", "t", "1/0", "(", "all", [], {}, [[]], b"1"]
        odd += [(0, 0, 0), (1e200, 0, 0), {"uz": -1}, [(0, 0), (1, 1)], 1j, object(), "\ud800"]
        generator = random.Random(19)
        n_refused = 0
        for _ in range(400):
            model = cantilever()
            member = model.member("a")
            parts = [model, model.joint("B"), member, member.link("B"), model.analysis()]
            part = generator.choice([*parts, member.load("q"), model.output(), model.defaults()])
            keyword = generator.choice([*inspect.signature(part.set).parameters])
            try:
                part.set(**{keyword: generator.choice(odd)})
                model.solve()
            except (tenon.Error, tenon.ModelWarning):
                n_refused += 1
        self.assertGreater(n_refused, 200)


class Files(ModuleTest):
    def test_the_program_runs_a_saved_model_to_the_same_results(self):
        model = with_cases()
        name = "tip #1 \\# = <é>\nend"
        model.joint(name, (LENGTH, 1 / 3, 0)).load("q", case="snow", moment=(0.1, 0, 0))
        model.member("=b, c", "B", name, "s")
        model.save("frame.prm")
        results = model.solve()
        self.assertEqual(without_times(results.to_dict()), without_times(self.program("frame.prm")))
        first = results.combinations["ULS 1"]
        self.assertIn(name, first.joints)
        self.assertEqual(set(first.member_forces.member), {"a", "=b, c"})

    def test_a_loaded_model_keeps_its_files_wherever_it_is_saved(self):
        Path("here").mkdir()
        Path("here/joints.csv").write_text("name,x,y,z,fixed\nA,0,0,0,all\nB,2,0,0,\n")
        Path("here/push.txt").write_text(f"0 0\n1 {-FORCE}\n")
        Path("here/m.prm").write_text("set Joints file = joints.csv\n")
        with_tube().save("here/rest.inc")
        with Path("here/m.prm").open("a") as file:
            file.write("include rest.inc\nsubsection Member a\nset From = A\nset To = B\n")
            file.write("set Section = s\nsubsection Load q\nset At = 1\n")
            file.write('set Force = 0, 0, record(t, "push.txt")\nend\nend\n')
        model = tenon.load("here/m.prm")
        model.analysis(type="static", steps=1)
        model.save("here/saved.prm")
        model.save("above.prm")
        self.assertNotIn(str(self.folder), Path("here/saved.prm").read_text())
        os.chdir("here")
        self.assert_close(sag(model.solve()), SAG)
        self.assert_close(sag(tenon.load("../above.prm").solve()), SAG)
        shutil.copytree(".", "../moved")
        self.assert_close(sag(tenon.load("../moved/saved.prm").solve()), SAG)

        # B is a row of the table.
        model.joint("B", position=(LENGTH / 2, 0, 0))
        self.assert_close(sag(model.solve()), SAG / 8)

    def test_a_workbook_loads_too(self):
        workbooks.cantilever().point_load("B", "Z", -1).build().save("frame.xlsx")
        (results,) = tenon.load("frame.xlsx").solve().combinations.values()
        self.assert_close(results.joints["A"].reaction_moment, [0, -4e3, 0], 1e-6)

    def test_the_examples_load_and_save_as_they_are(self):
        for file in sorted(PARAMETERS.rglob("*.prm")):
            with self.subTest(file.name):
                tenon.load(file).save("first.prm")
                tenon.load("first.prm").save("second.prm")
                self.assertEqual(Path("first.prm").read_text(), Path("second.prm").read_text())
        file = PARAMETERS / "prismatic_frame.prm"
        loaded = tenon.load(file).solve().to_dict()
        self.assertEqual(without_times(loaded), without_times(self.program(file)))

    def test_models_results_and_errors_can_be_pickled(self):
        model = pickle.loads(pickle.dumps(cantilever()))
        results = pickle.loads(pickle.dumps(model.solve()))
        self.assert_close(results.history["joint B displacement_z"], [-SAG])
        model.joint("A", fixed="pinned")
        with self.assertRaises(tenon.AnalysisError) as caught:
            model.solve()
        self.assertFalse(pickle.loads(pickle.dumps(caught.exception)).results.converged)
