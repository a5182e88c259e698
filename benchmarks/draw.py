#!/usr/bin/python3
"""Draw the first and last step of a one-rank run: draw.py OUTPUT_DIRECTORY PICTURE.png [FIELD]."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import meshio
import numpy as np
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import NDArray

HEXAHEDRON_FACES = [
    [0, 1, 2, 3],
    [4, 5, 6, 7],
    [0, 1, 5, 4],
    [1, 2, 6, 5],
    [2, 3, 7, 6],
    [3, 0, 4, 7],
]


def surface(mesh: meshio.Mesh) -> NDArray[np.int64]:
    """The faces that belong to one cell only."""
    faces = mesh.cells_dict["hexahedron"][:, HEXAHEDRON_FACES].reshape(-1, 4)
    _, first, counts = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
    return np.asarray(faces[first[counts == 1]])


def main(directory: Path, picture: str, field: str) -> None:
    steps = list(ElementTree.parse(directory / "solution.pvd").iter("DataSet"))
    rest, last = (meshio.read(directory / steps[i].attrib["file"]) for i in (0, -1))
    faces = surface(last)
    values = last.point_data[field].ravel()[faces].mean(axis=1)
    colors = plt.cm.ScalarMappable(plt.Normalize(values.min(), values.max()), "viridis")

    figure = plt.figure(figsize=(8, 3.6))
    axes = figure.add_axes([-0.1, -0.45, 1.05, 1.9], projection="3d", computed_zorder=False)
    axes.add_collection(Poly3DCollection(rest.points[faces], facecolors="0.9", edgecolors="0.9"))
    shades = colors.to_rgba(values)
    axes.add_collection(Poly3DCollection(last.points[faces], facecolors=shades, edgecolors=shades))
    points = np.vstack([rest.points, last.points])
    axes.auto_scale_xyz(*points.T)
    axes.set_box_aspect(np.ptp(points, axis=0))
    axes.view_init(20, -35)
    axes.set_axis_off()
    figure.colorbar(colors, figure.add_axes([0.89, 0.15, 0.02, 0.7]), label=field)
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], sys.argv[3] if len(sys.argv) > 3 else "von_mises")
