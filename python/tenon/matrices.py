"""The reduced stiffness and mass as SciPy matrices."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from . import _core, library
from .errors import InputError, warn
from .optional import require
from .tree import Tree
from .values import Name, name_from

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix


@dataclass(frozen=True, repr=False)
class Matrices:
    """The matrices on unknowns q that meet all supports, links and ties.

    The unknowns include those inside the members. `joint_motions @ q` has ux, uy, uz, rx, ry and
    rz of each of `joints` in turn, and its transpose takes loads on the joints to loads on q.
    """

    stiffness: "csr_matrix"
    mass: "csr_matrix"
    joint_motions: "csr_matrix"
    joints: list[str]

    def motion_of(self, joint: Name) -> "csr_matrix":
        """The six rows of joint_motions that belong to a joint."""
        if (name := name_from(joint)) not in self.joints:
            raise InputError(f'The model has no joint "{name}".')
        first = 6 * self.joints.index(name)
        return self.joint_motions[first : first + 6]

    def __repr__(self) -> str:
        return f"<Matrices of {self.stiffness.shape[0]} unknowns>"


def matrices_of(tree: Tree, is_loaded: bool, combination: str) -> Matrices:
    sparse = require("scipy.sparse", "matrices()")

    def matrix(values: bytes, columns: bytes, starts: bytes, n_columns: int) -> "csr_matrix":
        row_starts = np.frombuffer(starts, np.intc)
        arrays = np.frombuffer(values), np.frombuffer(columns, np.intc), row_starts
        return sparse.csr_matrix(arrays, shape=(len(row_starts) - 1, n_columns), copy=True)

    n_threads = library.thread_count(None)
    with library.turn:
        found = _core.matrices(tree, is_loaded, combination, n_threads)
    stiffness, mass, motions, joints, warnings = found
    warn(warnings)
    return Matrices(matrix(*stiffness), matrix(*mass), matrix(*motions), joints)
