"""The module leaves its process as it finds it, and works under MPI."""

import contextlib
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from frames import DENSITY, FORCE, PARAMETERS, SAG, ModuleTest, cantilever, endless, sag


class Interpreter(ModuleTest):
    def interrupted(self, solve):
        """Only a solve that holds no lock lets the other thread send the signal."""
        earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, earlier)
        timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
        self.addCleanup(timer.cancel)
        with self.assertRaises(KeyboardInterrupt):
            timer.start()
            solve()

    def test_ctrl_c_stops_a_solve_and_the_next_one_works(self):
        self.interrupted(endless().solve)
        self.assertEqual(os.listdir(), [])
        self.assert_close(sag(cantilever().solve()), SAG)

    def test_ctrl_c_stops_a_search_for_modes(self):
        model = cantilever()
        model.material("steel", density=DENSITY)
        model.joint("B", force=None)
        model.member("a", elements=2000)
        model.analysis(type="frequencies", modes=500)
        self.interrupted(lambda: model.solve(output="out"))
        self.assertIn("told to stop", Path("out/log.txt").read_text())

    def test_a_run_in_a_directory_resumes(self):
        model = cantilever()
        model.analysis(type="static", steps=6)

        class Impatient:
            def write(self, text):
                if text.split()[:1] == ["3"]:
                    raise KeyboardInterrupt

            def flush(self):
                pass

        with self.assertRaises(KeyboardInterrupt), contextlib.redirect_stdout(Impatient()):
            model.solve(output="out", verbose=True)
        results = model.solve(output="out", resume=True)
        self.assertIn("Resuming after step", results.log)
        self.assertEqual(list(results.history.step), [1, 2, 3, 4, 5, 6])
        self.assert_close(sag(results), SAG)

    def test_threads_take_turns(self):
        def solve(factor):
            model = cantilever()
            model.joint("B", force=(0, 0, -factor * FORCE))
            return sag(model.solve()) / factor

        with ThreadPoolExecutor(3) as pool:
            self.assert_close(list(pool.map(solve, range(1, 13))), [SAG] * 12)

    def test_the_surroundings_stay_and_optional_packages_are_optional(self):
        run = self.script(f"""
            import ctypes, faulthandler, locale, multiprocessing, os, signal, subprocess, sys
            import numpy

            faulthandler.enable()
            locale.setlocale(locale.LC_ALL, "C.UTF-8")
            for name in ("pandas", "scipy", "matplotlib", "mpi4py"):
                sys.modules[name] = None

            def surroundings():
                handlers = []
                for number in range(1, 32):
                    action = ctypes.create_string_buffer(256)
                    ctypes.CDLL(None).sigaction(number, None, action)
                    handlers.append(action.raw[:8])
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, [])
                variables = sorted(subprocess.check_output("env").splitlines())
                return handlers, mask, locale.setlocale(locale.LC_ALL), os.getcwd(), variables

            before = surroundings()
            from frames import *

            results = cantilever().solve()
            tenon.section("polygon", points=[(0, 0), (1, 0), (0, 1)])
            block = tenon.load({str(PARAMETERS / "solids" / "block.prm")!r})
            block.analysis(linear_solver=None)
            block.solve(output="out")
            for then, now in zip(before, surroundings()):
                assert then == now, (then, now)
            try:
                results.joints.to_pandas()
            except ImportError as error:
                print(error)

            with multiprocessing.get_context("fork").Pool(2) as pool:
                for solved in pool.map(tenon.Model.solve, [cantilever()] * 4):
                    assert sag(solved) == sag(results)
            """)
        self.assertEqual(run.stdout.split(":")[0], "to_pandas() needs pandas")
        self.assertEqual(run.stderr, "")


class Ranks(ModuleTest):
    def test_a_script_runs_unchanged_without_mpi4py(self):
        self.script(
            """
            import signal, sys, threading
            sys.modules["mpi4py"] = None
            from frames import *

            results = cantilever().solve()
            assert "on 2 ranks" in results.log
            assert math.isclose(sag(results), SAG, rel_tol=1e-3)

            model = with_cases()
            model.analysis(type="static")
            for output in (None, "out"):
                results = model.solve(output, report=True)
                assert "2 groups of ranks" in results.log
                for name, factor in (("ULS 1", 1.5), ("ULS 2", -2)):
                    last = results.combinations[name].history["joint B displacement_z"][-1]
                    assert math.isclose(last, -factor * SAG, rel_tol=1e-3)
            model.save("saved.prm")

            if tenon.rank() == 1:
                assert math.isclose(model.section("s").constants().area, AREA, rel_tol=1e-6)
                assert model.matrices().stiffness.nnz > 0
                model.joint("B", mass=1)
            with unittest.TestCase().assertRaisesRegex(tenon.InputError, "models .* differ"):
                model.solve()

            if tenon.rank() == 1:
                signal.signal(signal.SIGINT, signal.default_int_handler)
                threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
            with unittest.TestCase().assertRaises(KeyboardInterrupt):
                endless().solve()
            """,
            ranks=2,
        )

    def test_mpi4py_gives_each_rank_a_model(self):
        self.script(
            """
            from mpi4py import MPI
            from frames import *

            factor = 1 + MPI.COMM_WORLD.rank
            model = cantilever()
            assert "on 2 ranks" in model.solve().log
            model.joint("B", force=(0, 0, -factor * FORCE))
            sags = MPI.COMM_WORLD.allgather(sag(model.solve(comm=MPI.COMM_SELF)))
            assert np.allclose(sags, [SAG, 2 * SAG], rtol=1e-3)
            """,
            ranks=2,
        )

    def test_an_exception_on_one_rank_ends_all(self):
        run = self.script(
            """
            from frames import *

            if tenon.rank() == 1:
                raise RuntimeError("only here")
            cantilever().solve()
            """,
            ranks=2,
            status=1,
        )
        self.assertIn("only here", run.stderr)
