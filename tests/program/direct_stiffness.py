"""Seeded random frames, and their solution by the direct stiffness method of the textbooks."""

from dataclasses import dataclass

import numpy as np
from beams import subsection

E, G = 210e9, 210e9 / 2.6
OUT_OF_XZ = [1, 3, 5]


def listed(values):
    return ", ".join(repr(float(value)) for value in values)


@dataclass
class Member:
    ends: tuple
    axes: np.ndarray
    length: float
    area: float
    inertias: np.ndarray
    torsion_constant: float
    shear_areas: np.ndarray | None
    load: np.ndarray
    is_hinged: bool

    def stiffness_and_load(self):
        """In the section's directions, for u1, u2, u3, r1, r2, r3 of each end."""
        length, q = self.length, self.axes @ self.load
        k, f = np.zeros((12, 12)), np.zeros(12)
        for i, rigidity in ((2, E * self.area), (5, G * self.torsion_constant)):
            k[np.ix_([i, i + 6], [i, i + 6])] = rigidity / length * np.array([[1, -1], [-1, 1]])
        f[[2, 8]] = q[2] * length / 2
        # The slope of u1 is r2, and that of u2 is -r1.
        for along, about, sign in ((0, 1, 1), (1, 0, -1)):
            bending, s = E * self.inertias[about], sign * length
            phi = 0
            if self.shear_areas is not None:
                phi = 12 * bending / (G * self.shear_areas[along] * length**2)
            near, far = (4 + phi) * s * s, (2 - phi) * s * s
            block = [
                [12, 6 * s, -12, 6 * s],
                [6 * s, near, -6 * s, far],
                [-12, -6 * s, 12, -6 * s],
                [6 * s, far, -6 * s, near],
            ]
            dofs = [along, 3 + about, 6 + along, 9 + about]
            k[np.ix_(dofs, dofs)] = bending / (length**3 * (1 + phi)) * np.array(block)
            f[dofs] = q[along] * length * np.array([1 / 2, s / 12, 1 / 2, -s / 12])
        if self.is_hinged:
            share = k[:, 9] / k[9, 9]
            k, f = k - np.outer(share, k[9]), f - share * f[9]
        return k, f

    def dofs(self):
        return np.concatenate([6 * end + np.arange(6) for end in self.ends])

    def rotation(self):
        return np.kron(np.eye(4), self.axes)

    def moments_about_1(self, displacements):
        k, f = self.stiffness_and_load()
        start = k @ self.rotation() @ displacements[self.dofs()] - f
        s = np.linspace(0, self.length, 2001)
        return -start[3] - s * start[1] - (self.axes @ self.load)[1] * s**2 / 2


class RandomFrame:
    """Two clamped joints, of which one settles. Each other joint hangs on two earlier ones."""

    def __init__(self, seed, is_plane, n_joints=9):
        self.random = np.random.default_rng(seed)
        self.is_plane = is_plane
        self.active = np.array([not (is_plane and i in OUT_OF_XZ) for i in range(6)])
        self.positions = self.random.uniform(0, 8, (n_joints, 3)) * self.active[:3]
        # Joints advance along x, so that no member is short or vertical.
        self.positions[:, 0] = 4 * np.arange(n_joints) + self.random.uniform(0, 2, n_joints)
        self.loads = self.random.normal(0, 2e4, (n_joints, 6)) * self.active
        self.settlement = self.random.normal(0, 0.01, 3) * self.active[:3]
        self.members = [
            self.member(start, end, is_hinged=start == end - 2 and self.random.random() < 0.5)
            for end in range(2, n_joints)
            for start in (end - 2, end - 1)
        ]

    def member(self, start, end, is_hinged):
        chord = self.positions[end] - self.positions[start]
        length = np.linalg.norm(chord)
        side = np.cross([0, 0, 1], chord)
        side /= np.linalg.norm(side)
        uniform = self.random.uniform
        return Member(
            ends=(start, end),
            axes=np.array([side, np.cross(chord / length, side), chord / length]),
            length=length,
            area=uniform(3e-3, 2e-2),
            inertias=np.array([uniform(1e-4, 5e-4), uniform(1e-5, 1e-4)]),
            torsion_constant=uniform(1e-6, 1e-4),
            shear_areas=uniform(1e-3, 2e-3, 2) if uniform() < 0.5 else None,
            load=self.random.normal(0, 5e3, 3) * self.active[:3],
            is_hinged=is_hinged,
        )

    def text(self):
        text = "set Plane = xz\n" if self.is_plane else ""
        text += subsection("Material steel", f"Young's modulus = {E}", "Poisson's ratio = 0.3")
        text += subsection("Analysis", "Type = linear")
        for j, (position, load) in enumerate(zip(self.positions, self.loads, strict=True)):
            keys = [f"Force = {listed(load[:3])}", f"Moment = {listed(load[3:])}"]
            if j < 2:
                keys = ["Fixed = all"] + j * [f"Displacement = {listed(self.settlement)}"]
            text += subsection(f"Joint {j}", f"Position = {listed(position)}", *keys)
        for m, member in enumerate(self.members):
            keys = [f"Inertia {i + 1} = {inertia}" for i, inertia in enumerate(member.inertias)]
            keys += [f"Area = {member.area}", f"Torsion constant = {member.torsion_constant}"]
            if member.shear_areas is not None:
                keys.append(f"Shear areas = {listed(member.shear_areas)}")
            text += subsection(f"Section {m}", "Shape = constants", "Material = steel", *keys)
            start, end = member.ends
            keys = [f"From = {start}", f"To = {end}", f"Section = {m}"]
            keys.append(subsection("Load q", f"Force = {listed(member.load)}"))
            if member.is_hinged:
                keys.append(subsection(f"Link {end}", "Release = r1"))
            text += subsection(f"Member {m}", *keys)
        return text

    def solve(self):
        """The displacements of all joints, and the reactions of the two supports."""
        n = self.loads.size
        stiffness, loads = np.zeros((n, n)), self.loads.flatten()
        loads[:12] = 0
        for member in self.members:
            (k, f), rotation, dofs = member.stiffness_and_load(), member.rotation(), member.dofs()
            stiffness[np.ix_(dofs, dofs)] += rotation.T @ k @ rotation
            loads[dofs] += rotation.T @ f
        free = np.tile(self.active, n // 6) & (np.arange(n) >= 12)
        u = np.zeros(n)
        u[6:9] = self.settlement
        u[free] = np.linalg.solve(stiffness[np.ix_(free, free)], (loads - stiffness @ u)[free])
        return u, (stiffness @ u - loads)[:12]
