"""What the analyses return, in memory and from a directory."""

import contextlib
import io
import math
import os
from pathlib import Path

import numpy as np
import scipy.linalg
import scipy.sparse.linalg
import tenon
from frames import (
    AREA,
    DENSITY,
    FORCE,
    FREQUENCY,
    INERTIA,
    LENGTH,
    SAG,
    YOUNG,
    ModuleTest,
    cantilever,
    sag,
    with_cases,
    without_times,
)

EULER = math.pi**2 * YOUNG * INERTIA / (2 * LENGTH) ** 2


def oscillator():
    """A mass of 2 on a spring of 50, so 5 radians per second."""
    model = tenon.Model()
    model.joint("B", (0, 0, 0), fixed="uy, uz, rx, ry, rz", stiffness={"ux": 50}, mass=2)
    return model


class Analyses(ModuleTest):
    def test_buckling_and_frequencies(self):
        model = cantilever()
        model.joint("B", force=(-FORCE, 0, 0))
        model.analysis(type="buckling", modes=1)
        self.assert_close(model.solve().buckling_factors[0], EULER / FORCE, 3e-3)
        model.joint("B", force=None)
        model.material("steel", density=DENSITY)
        model.analysis(type="frequencies", modes=2)
        results = model.solve()
        self.assert_close(results.frequencies, [FREQUENCY] * 2, 3e-3)
        self.assert_close(np.linalg.norm(results.modes[0].joints["B"].displacement), 1)

    def test_a_long_motion_keeps_its_extremes(self):
        model = oscillator()
        model.joint("B", force=(100, 0, 0))
        model.analysis(type="dynamic", duration=2, steps=12000, spectral_radius=1)
        history = model.solve().history
        self.assertLess(history.n_rows, 6000)
        self.assert_close(history["joint B displacement_x"], 2 - 2 * np.cos(5 * history.time), 1e-5)
        self.assert_close(history["joint B displacement_x"].max(), 4, 1e-7)

    def test_a_spectrum(self):
        model = oscillator()
        model.analysis(type="spectrum", spectrum="3 + 0*t", direction="x")
        self.assert_close(model.solve().base_shear, [6, 0, 0], 1e-9)

    def test_a_failure_has_the_last_converged_results(self):
        model = cantilever()
        model.joint("B", force=(0, 0, "-1e3 * t"), moment=(0, 0, "t > 0.55 ? 1e30 : 0"))
        model.analysis(type="static")
        with self.assertRaises(tenon.AnalysisError) as caught:
            model.solve()
        results = caught.exception.results
        self.assertFalse(results.converged)
        self.assertTrue(0.5 <= results.load_factor <= 0.55, results.load_factor)
        self.assert_close(sag(results), SAG * results.load_factor)
        self.assertEqual(results.history.load_factor[-1], results.load_factor)

    def test_warnings_are_issued_and_the_log_can_be_printed(self):
        model = cantilever()
        model.material("idle", youngs_modulus=1, poissons_ratio=0)
        for call in (model.solve, model.validate):
            with self.assertWarnsRegex(tenon.ModelWarning, "idle") as caught:
                call()
            self.assertEqual(caught.filename, __file__)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            results = model.solve(verbose=True)
        self.assertIn("Reaction force", results.log)
        self.assertEqual(printed.getvalue(), results.log)

    def test_combinations_and_their_envelope(self):
        for kind, detailed in (("linear", "all"), ("static", "all"), ("linear", "ULS 2")):
            model = with_cases()
            model.analysis(type=kind)
            model.output(detailed_combinations=detailed)
            results = model.solve()
            second = results.combinations["ULS 2"]
            self.assert_close(sag(second), -2 * SAG)
            self.assert_close(second.history["joint B displacement_z"][-1], 2 * SAG)
            bounds = results.envelope.joints["A"].reaction_force_z
            self.assert_close([bounds.min.value, bounds.max.value], [-2 * FORCE, 1.5 * FORCE])
            self.assertEqual(bounds.max.combination, "ULS 1")
        with self.assertRaisesRegex(AttributeError, "has load cases"):
            sag(results)
        with self.assertRaisesRegex(tenon.Error, "detailed_combinations"):
            print(results.combinations["ULS 1"].history)
        self.assertEqual(os.listdir(), [])

    def test_a_case_is_found_although_it_is_a_combination(self):
        for kind, kept in (("linear", ["ULS 1"]), ("static", ["ULS 1"]), ("static", [])):
            model = with_cases()
            model.analysis(type=kind)
            model.combination("ULS 2").remove()
            if kept:
                model.combination("gust", {"wind": 1, "snow": 0})
            else:
                model.combination("ULS 1").remove()
            cases = model.solve().cases
            self.assert_close(sag(cases["wind"]), -SAG)
            if kind == "linear" or not kept:
                self.assert_close(sag(cases["snow"]), SAG)
            else:
                with self.assertRaisesRegex(KeyError, "There are: wind. A case is solved by"):
                    sag(cases["snow"])


class Tables(ModuleTest):
    def test_member_forces_and_samples_follow_the_moment(self):
        model = cantilever()
        model.output().sample("root", "a", at=0.5)
        results = model.solve()
        rows = results.member_forces.where(member="a", step=1)
        self.assert_close(np.abs(rows.M1), FORCE * LENGTH * (1 - rows.at), 1e-6)
        self.assert_close(results.samples["S33"].max(), FORCE * LENGTH / 2 * 0.05 / INERTIA, 0.02)
        self.assert_close(results.members.forces.M1.max, [FORCE * LENGTH])

    def test_tables_go_into_pandas(self):
        results = cantilever().solve()
        self.assert_close(results.joints.to_pandas().loc["B", "displacement_z"], -SAG)
        self.assert_close(results.members.to_pandas().loc["a", "forces_M1_max"], FORCE * LENGTH)
        self.assertEqual(list(results.history.to_pandas()["step"]), [1])


class Directories(ModuleTest):
    def test_a_directory_gets_the_programs_files_and_gives_the_same_results(self):
        for model in (cantilever(), with_cases()):
            written, kept = model.solve(output="out"), model.solve()
            self.assertEqual(without_times(written.to_dict()), without_times(kept.to_dict()))
        for file in ("results.json", "report.html", "solution.pvd", "combinations/ULS%201/log.txt"):
            self.assertTrue(Path("out", file).is_file(), file)
        self.assert_close(
            written.combinations["ULS 1"].history["joint B displacement_z"], [-1.5 * SAG]
        )

    def test_earlier_files_never_pass_for_new_results(self):
        model = cantilever()
        first = model.solve(output="out")
        model.joint("B", force=(0, 0, FORCE))
        model.output(postprocessors="member forces")
        second = model.solve(output="out")
        self.assert_close(first.member_forces.V2, -second.member_forces.V2)
        with self.assertRaisesRegex(tenon.Error, "no history.csv"):
            print(second.history)
        model.joint("A", fixed="pinned")
        with self.assertRaises(tenon.AnalysisError) as caught:
            model.solve(output="out")
        self.assertIsNone(caught.exception.results)


class Sections(ModuleTest):
    def test_constants_need_no_frame(self):
        tube = tenon.section("tube", diameter=0.1, thickness=0.005)
        self.assert_close(tube.area, AREA, 1e-6)
        self.assert_close(tube.torsion_constant, 2 * INERTIA, 1e-4)
        # The tables of the steel makers give 53.8 square centimetres.
        self.assert_close(tenon.section("profile", profile="IPE 300", length_unit="cm").area, 53.8)
        frame = tenon.Model().section("s", "polygon", points=[(0, 0), (4, 0), (4, 3), (0, 3)])
        frame.hole("h", np.array([(1, 1), (3, 1), (3, 2), (1, 2)]))
        self.assert_close(frame.constants().area, 10, 1e-9)

    def test_a_section_that_is_kept_follows_every_change(self):
        model = cantilever()
        for factor in (1, 2, 1):
            model.material("steel", youngs_modulus=factor * YOUNG)
            self.assert_close(sag(model.solve()), SAG / factor)

        # A section without an outline does not keep its material, whose address is then free.
        model.section("s", "constants", area=AREA, inertia_1=INERTIA, inertia_2=INERTIA)
        model.section("s", torsion_constant=2 * INERTIA)
        for factor in (*range(1, 50), 1):
            model.material("steel", youngs_modulus=factor * YOUNG)
            self.assert_close(sag(model.solve()), SAG / factor)

        for width in (1, 2):
            Path("points.txt").write_text(f"0 0\n{width} 0\n0 2\n")
            self.assert_close(tenon.section("polygon", file="points.txt").area, width, 1e-9)
        areas = [
            tenon.section("profile", profile="IPE 300", length_unit=u).area for u in ("m", "mm")
        ]
        self.assert_close(areas[1] / areas[0], 1e6, 1e-6)

    def test_a_taper_joins_a_kept_section_and_a_new_one(self):
        model = cantilever()
        model.solve()
        model.section("tip", "tube", diameter=0.1, thickness=0.005, material="steel")
        model.member("a", end_section="tip")
        self.assert_close(sag(model.solve()), SAG)


class Matrices(ModuleTest):
    def test_they_give_the_sag_the_mass_and_the_frequency(self):
        model = cantilever()
        model.analysis(shear_deformation=None)
        model.member("a", elements=4)
        results = model.solve()
        model.material("steel", density=DENSITY)
        matrices = model.matrices()
        K, M, tip = matrices.stiffness, matrices.mass, matrices.motion_of("B")
        self.assertTrue(scipy.sparse.issparse(K) and scipy.sparse.issparse(M))
        unknowns = scipy.sparse.linalg.spsolve(K, tip.T @ [0, 0, -FORCE, 0, 0, 0])
        self.assert_close((tip @ unknowns)[2], -SAG, 0.01)
        self.assert_close(
            tip @ unknowns, [*results.joints["B"].displacement, *results.joints["B"].rotation], 1e-6
        )
        self.assertEqual(matrices.motion_of("A").nnz, 0)
        largest = scipy.linalg.eigh(M.toarray(), K.toarray(), eigvals_only=True)[-1]
        self.assert_close(largest**-0.5 / (2 * math.pi), FREQUENCY, 0.01)

        model.joint("A", fixed="uy, uz, rx, ry, rz", stiffness={"ux": 1e3}, mass=5)
        matrices = model.matrices()
        push = matrices.motion_of("A").T @ [1e3, 0, 0, 0, 0, 0]
        shift = scipy.sparse.linalg.spsolve(matrices.stiffness, push)
        self.assert_close(shift @ matrices.mass @ shift, 5 + DENSITY * AREA * LENGTH, 1e-5)

    def test_compression_softens_the_tangent(self):
        model = cantilever()
        model.joint("B", force=None).load("push", case="half", force=(-EULER / 2, 0, 0))
        model.member("a", elements=4)
        model.analysis(type="static", steps=1)
        self.assert_refused("Name the combination", model.matrices, loaded=True)
        matrices = model.matrices(combination="half")
        tip = matrices.motion_of("B")[2]
        u = math.pi / 2 * math.sqrt(0.5)
        self.assert_close(
            FORCE * tip @ scipy.sparse.linalg.spsolve(matrices.stiffness, tip.T),
            SAG * 3 * (math.tan(u) - u) / u**3,
            5e-3,
        )
