"""The program in the Debian package, and the tutorials built against it."""

import json
import math
import os
import sys
from pathlib import Path

from installed import CHECKOUT, InstalledTest, run, run_on


def elastica_from_its_tip(load, tip_angle, n=2000):
    """Integrate angle'' = -load cos(angle) over a unit length, from a tip that carries no moment.

    Return the angle at the root, and the tip's place as seen from there.
    """
    h = 1 / n
    angle, rate, x, z = tip_angle, 0, 0, 0
    for _ in range(n):
        angle += h / 2 * rate
        x, z = x + h * math.cos(angle), z + h * math.sin(angle)
        rate -= h * load * math.cos(angle)
        angle += h / 2 * rate
    return angle, x, z


class Package(InstalledTest):
    def test_the_program_runs_its_examples_without_the_checkout(self):
        self.assertNotIn(str(CHECKOUT), run("ldd", self.tenon))
        depends = run("dpkg-deb", "--field", self.package, "Depends")
        for needed in ("libdeal.ii-9", "libdeal.ii-dev", "libmumps", "libgmsh", "openmpi-bin"):
            self.assertIn(needed, depends)
        frame = self.prefix / "share" / "tenon" / "parameters" / "prismatic_frame.prm"
        self.assertIn("423.96", run(self.tenon, frame, cwd=self.folder))

    def test_the_python_module_works_without_the_checkout(self):
        modules = self.prefix / "lib" / "python3" / "dist-packages"
        if not (Path(os.environ["TENON_BUILD"]) / "python").is_dir():
            self.skipTest("The build has no Python module.")
        self.assertIn("python3-numpy", run("dpkg-deb", "--field", self.package, "Depends"))
        self.assertNotIn(str(CHECKOUT), run("ldd", next(modules.glob("tenon/_core*.so"))))
        self.assertTrue((modules / "tenon" / "parts.pyi").is_file())
        script = "import tenon; print(tenon.section('rectangle', width=2, height=3).area)"
        area = run("env", f"PYTHONPATH={modules}", sys.executable, "-c", script, cwd=self.folder)
        self.assertAlmostEqual(float(area), 6)

    def test_pip_is_told_which_packages_are_missing(self):
        query = self.folder / "dpkg-query"
        query.write_text(
            '#!/bin/sh\ncase "$*" in *gmsh* | *pybind11*) exit 1 ;; esac\necho installed\n'
        )
        query.chmod(0o755)
        path = f"PATH={self.folder}:{os.environ['PATH']}"
        words = "-S", CHECKOUT, "-B", self.folder / "build", "-DSKBUILD=2"
        self.assertIn(
            " sudo apt-get install --no-install-recommends libgmsh-dev pybind11-dev\n",
            run("env", path, "cmake", *words, status=1),
        )

    def test_it_serves_projects_that_ask_for_an_earlier_version(self):
        major, minor = map(int, run(self.tenon, "--version").split()[1].split(".")[:2])
        file = next(self.prefix.rglob("TenonConfigVersion.cmake"))
        script = self.folder / "version.cmake"
        script.write_text(f'include("{file}")\nmessage("${{PACKAGE_VERSION_COMPATIBLE}}")\n')
        for wanted in (minor - 1, minor, minor + 1):
            keys = {"": f"{major}.{wanted}", "_MAJOR": major, "_MINOR": wanted}
            words = [f"-DPACKAGE_FIND_VERSION{key}={value}" for key, value in keys.items()]
            answer = run("cmake", *words, "-P", script).strip()
            self.assertEqual(answer, "TRUE" if wanted <= minor else "FALSE")

    def test_a_frame_in_code(self):
        self.assertIn("Moment at E: 423.9", run(self.build("frame_in_code") / "frame_in_code"))

    def test_own_assembly_bends_purely(self):
        program = self.build("own_assembly") / "own_assembly"
        for ranks in (1, 3):
            moment = run_on(ranks, program).split("Moment:")[1]
            self.assertAlmostEqual(float(moment) / (210e9 * 0.1 * 0.2**3 / 12 * 1e-3), 1, places=5)

    def test_own_beam_follows_the_elastica(self):
        program = self.build("own_beam") / "own_beam"
        bending_stiffness = 210e9 * 0.01 * 0.005**3 / 12
        # On the most ranks, some have no cell.
        for ranks in (1, 2, 7):
            rows = [
                list(map(float, row.split())) for row in run_on(ranks, program).splitlines()[1:]
            ]
            self.assertEqual([row[3] for row in rows], list(range(10, 90, 10)))
            for force, iterations, angle, exact_angle, x, exact_x, z, exact_z in rows:
                wanted = elastica_from_its_tip(force / bending_stiffness, math.radians(exact_angle))
                for value, exact in zip((0, exact_x, exact_z), wanted, strict=True):
                    self.assertAlmostEqual(value, exact, delta=1e-5)
                # The beam also shears and stretches, by about (h / L)^2.
                self.assertAlmostEqual(angle, exact_angle, delta=0.01)
                self.assertLess(math.dist((x, z), wanted[1:]), 1e-4)
                # Only a consistent tangent converges so fast.
                self.assertLessEqual(iterations, 6)

    def test_the_screw_meets_its_closed_form(self):
        model = self.build("screw_plugin") / "screw_jack.prm"
        self.assertIn("set Lead", run(self.tenon, model, "--print-parameters"))
        refusal = run(self.tenon, model, "--set", "Tie thread/Lead=0", status=2)
        self.assertIn("Lead: must be greater than 0", refusal)
        run_on(2, self.tenon, model, "--output", "jack", cwd=self.folder)
        run(self.tenon, "jack/parameters.prm", "--validate", cwd=self.folder)

        spindle = json.loads((self.folder / "jack/results.json").read_text())["joints"]["spindle"]
        strain = (1.1**2 - 1) / 2
        force = 1.1 * 0.01 * 1e6 * strain * (1 + 1e-4 * 1e6 * strain**2)
        self.assertAlmostEqual(spindle["displacement"][2], 0.1, places=10)
        self.assertAlmostEqual(spindle["reaction_moment"][2], force * 0.02 / (2 * math.pi), 6)

    def test_a_parent_project_gets_the_same_targets(self):
        parent = self.folder / "parent"
        parent.mkdir()
        (parent / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.25)\nproject(parent C CXX)\ninclude(FetchContent)\n"
            f'FetchContent_Declare(tenon SOURCE_DIR "{CHECKOUT}")\n'
            "FetchContent_MakeAvailable(tenon)\n"
            f'tenon_add_plugin(own "{CHECKOUT}/tests/plugins/other_build.cc")\n'
        )
        run("cmake", "-S", parent, "-B", parent / "build", "-G", "Ninja")
        commands = run("ninja", "-t", "commands", "own", cwd=parent / "build")
        self.assertRegex(commands.splitlines()[-1], r"libown\.so.*libtenon\.so")
        self.assertNotIn("tenon_tests", run("ninja", "-t", "targets", cwd=parent / "build"))
