"""The examples of Choi, Sauer, Klarmann and Klinkel, with the values of their tables."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass

from harness import PARAMETERS, ROOT, Process, Run, solve

CACHE = ROOT / "output" / "paper"
TABLE_MESHES = [(30, 3), (40, 4), (50, 5)]


@dataclass(frozen=True)
class Quantity:
    """A column of history.csv, with the paper's values on the three meshes."""

    name: str
    heading: str
    partial: tuple[float, float, float]
    full: tuple[float, float, float]
    factor: float = 1

    def path(self, run: Run) -> list[float]:
        return [self.factor * value for value in run.column(self.heading)]


@dataclass(frozen=True)
class Example:
    stem: str
    title: str
    section: str
    members: tuple[str, ...]
    quantities: tuple[Quantity, ...]

    def run(self, file: str, elements: int | None, *overrides: str) -> Run:
        """Solve, unless an earlier call left the result under output/paper."""
        assignments = [f"Member {name}/Elements={elements}" for name in self.members if elements]
        assignments += overrides
        key = hashlib.sha256(repr((file, assignments)).encode()).hexdigest()[:16]
        cached = CACHE / f"{key}.json"
        if not cached.exists():
            run = solve(PARAMETERS / file, assignments)
            CACHE.mkdir(parents=True, exist_ok=True)
            cached.write_text(json.dumps(asdict(run)))
            print(f"{file} {elements} {' '.join(overrides)}: {run.seconds:.0f} s", flush=True)
        fields = json.loads(cached.read_text())
        return Run(**fields | {"process": Process(**fields["process"])})

    def beams(self, elements: int | None = None, *overrides: str) -> Run:
        return self.run(f"{self.stem}.prm", elements, *overrides)

    def bricks(self, mesh: tuple[int, int], full: bool, steps: int = 1) -> Run:
        file = f"bricks/{self.stem}_bricks{'_clamped' if full else ''}.prm"
        across = f"Section {self.section}/Elements={mesh[1]}"
        return self.run(file, mesh[0], across, f"Analysis/Steps={steps}")

    def linear_section(self, elements: int) -> tuple[str, str]:
        return f"Section {self.section}/Degree=1", f"Section {self.section}/Elements={elements}"


TORQUE, SHORTENING = "joint B reaction_moment_x", "joint B displacement_x"
MOMENT, DEFLECTION = "joint E reaction_moment_y", "link one/C displacement_y"
DOME_MEMBERS = tuple(f"{kind} {i}" for kind in ("rib", "hoop", "leg") for i in range(1, 7))

Z = Example("z_section", "Z-section", "Z", ("bar",), (
    Quantity("M", TORQUE, (1.5496e6, 1.5478e6, 1.5468e6), (1.9739e6, 1.9706e6, 1.9686e6)),
    Quantity("u", SHORTENING, (-0.052957, -0.052948, -0.052939), (-0.050917, -0.05088, -0.050856)),
))  # fmt: skip
FILLETS = Example("z_section_fillets", "Z-section with fillets", "Z", ("bar",), (
    Quantity("M", TORQUE, (1.7972e6, 1.7968e6, 1.7967e6), (2.2487e6, 2.2476e6, 2.2470e6)),
    Quantity("u", SHORTENING, (-0.052147, -0.052157, -0.05216), (-0.050828, -0.050823, -0.050821)),
))  # fmt: skip
RIGID = Example("rigid_frame", "Rigid frame", "bar", ("one", "two"), (
    Quantity("M", MOMENT, (420.59, 420.43, 420.37), (436.43, 436.27, 436.20)),
    Quantity("v", DEFLECTION, (0.049154, 0.049128, 0.049118), (0.052022, 0.052003, 0.051993)),
))  # fmt: skip
PRISMATIC = Example("prismatic_frame", "Prismatic frame", "bar", ("one", "two"), (
    Quantity("M", MOMENT, (418.12, 417.97, 417.91), (433.95, 433.77, 433.70)),
    Quantity("v", DEFLECTION, (0.16289, 0.16281, 0.16277), (0.17884, 0.17876, 0.17873)),
))  # fmt: skip
DOME = Example("dome", "Dome, case 1", "bar", DOME_MEMBERS, (
    Quantity("F", "joint apex reaction_force_z",
             (493.87, 493.80, 493.77), (495.54, 495.30, 495.19), -1),
))  # fmt: skip
TWISTED = Example("dome_twisted", "Dome, case 2", "bar", DOME_MEMBERS, (
    Quantity("θ", "joint apex rotation_z",
             (12.128, 12.130, 12.131), (11.998, 12.001, 12.003), 180 / math.pi),
))  # fmt: skip
EXAMPLES = [Z, FILLETS, RIGID, PRISMATIC, DOME, TWISTED]
