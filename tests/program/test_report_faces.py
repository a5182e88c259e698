"""The faces of solids in the report."""

import numpy as np
from page import PageTest
from running import PARAMETERS

MATERIAL = "subsection Material m\nset Young's modulus = 1\nset Poisson's ratio = 0.3\nend\n"

# The corners of the box around the drawn vertices of each face.
BOXES = """(() => {
  const {faces, rest} = new Surfaces();
  const boxes = {};
  faces.forEach((face, i) => {
    if (face) (boxes[faceNames[face - 1]] ??= new THREE.Box3()).expandByPoint(vectorAt(rest, i));
  });
  return Object.entries(boxes).map(([name, {min, max}]) => [name, min.toArray(), max.toArray()]);
})()"""

# The names that are written when the view is painted again.
WRITTEN = """new Promise((resolve) => {
  const names = [];
  Pen.prototype.tag = (at, name) => names.push(name);
  document.getElementById("scale").dispatchEvent(new Event("input"));
  requestAnimationFrame(() => requestAnimationFrame(() => resolve([...new Set(names)])));
})"""


def solid(file, keys):
    path = PARAMETERS / "solids" / file
    return f"{MATERIAL}subsection Solid s\nset File = {path}\nset Material = m\n{keys}\nend\n"


class Faces(PageTest):
    def boxes(self):
        return {name: corners for name, *corners in self.browser.evaluate(BOXES)}

    def test_a_part_that_nothing_holds_shows_the_faces_in_view(self):
        self.show(solid("bracket.step", "set Mesh size = 15"), "--validate", status=3, ranks=2)
        boxes = self.boxes()
        self.assertEqual(set(boxes), {str(number) for number in range(1, 12)})
        np.testing.assert_allclose(boxes["6"], [(62, -8, 0), (78, 8, 10)], atol=0.5)
        np.testing.assert_allclose(boxes["11"], [(10, -30, 20), (10, 30, 100)], atol=1e-4)
        self.assertEqual(self.texts("#legend .entry"), [str(number) for number in range(1, 12)])

        # From above, one sees the two upper faces and the fillet between them.
        self.browser.open(self.folder / "out" / "report.html", "from=0,0,1")
        self.assertEqual(sorted(self.browser.evaluate(WRITTEN)), ["10", "7", "9"])

    def test_refined_hexahedra_keep_the_names_of_their_groups(self):
        self.show(solid("block.msh", "set Refinements = 1\nset Fixed faces = base"), "--validate")
        boxes = self.boxes()
        self.assertEqual(boxes["base"][0][2], boxes["base"][1][2])
        self.assertEqual(boxes["plate"][0][2], boxes["plate"][1][2])
        self.assertGreater(boxes["plate"][0][2], boxes["base"][0][2])
