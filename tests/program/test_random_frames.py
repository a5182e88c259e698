"""First-order results of random frames equal those of the direct stiffness method."""

import numpy as np
from direct_stiffness import RandomFrame
from running import ProgramTest


class RandomFrames(ProgramTest):
    def assert_close(self, found, expected, tolerance):
        np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * np.abs(expected).max())

    def check(self, frame, results):
        self.assertEqual(results["warnings"], [])
        displacements, reactions = frame.solve()
        joints = [results["joints"][str(j)] for j in range(len(frame.positions))]
        found = [joint["displacement"] + joint["rotation"] for joint in joints]
        self.assert_close(np.ravel(found), displacements, 1e-5)
        found = [joint["reaction_force"] + joint["reaction_moment"] for joint in joints[:2]]
        self.assert_close(np.ravel(found), reactions, 1e-5)

        moments = [member.moments_about_1(displacements) for member in frame.members]
        found = [results["members"][str(m)]["forces"]["M1"] for m in range(len(moments))]
        self.assert_close([of["min"] for of in found], np.min(moments, axis=1), 1e-5)
        self.assert_close([of["max"] for of in found], np.max(moments, axis=1), 1e-5)

    def test_frames_in_space_and_in_a_plane(self):
        for seed in range(8):
            with self.subTest(seed=seed):
                frame = RandomFrame(seed, is_plane=seed % 2 == 1)
                (self.folder / "model.prm").write_text(frame.text())
                self.tenon("model.prm", "--output", seed, ranks=1 if seed < 6 else 2)
                self.check(frame, self.results(str(seed)))
