"""The files of a linear run show nothing that a section's constants do not tell."""

from page import PageTest

MODEL = """
subsection Material steel
  set Young's modulus = 210e9
  set Poisson's ratio = 0.3
end
set Plane = xz
subsection Section table
  set Shape = constants
  set Material = steel
  set Area = 5e-3
  set Inertia 1 = 8e-5
  set Inertia 2 = 6e-6
  set Torsion constant = 2e-7
end
subsection Section blade
  set Shape = stiffness
  set Stiffness = 1e8,0,0,0,0,0; 0,1e8,0,0,0,0; 0,0,1e9,0,0,0; \\
                  0,0,0,2e7,0,0; 0,0,0,0,1e7,0; 0,0,0,0,0,5e5
end
subsection Joint A
  set Position = 0, 0, 0
  set Fixed = all
end
subsection Joint B
  set Position = 2, 0, 0
end
subsection Joint C
  set Position = 4, 0, 0
  set Force = 0, 0, -1e3
end
subsection Member inner
  set From = A
  set To = B
  set Section = table
end
subsection Member outer
  set From = B
  set To = C
  set Section = blade
end
subsection Analysis
  set Type = linear
end
"""


class GivenSections(PageTest):
    def test_unknown_numbers_are_left_out(self):
        for ranks in (1, 2):
            self.show(MODEL, ranks=ranks)
            results = self.results("out")
            self.assertEqual(results["warnings"], [])
            self.assertNotIn("largest_stress", results)
            self.assertNotIn("largest_stress", results["members"]["inner"])
            self.assertAlmostEqual(results["members"]["inner"]["forces"]["M1"]["max"], 4e3, 2)

            table, blade = results["sections"]["table"], results["sections"]["blade"]
            self.assertAlmostEqual(table["area"], 5e-3)
            self.assertAlmostEqual(table["torsion_constant"] / 2e-7, 1)
            self.assertAlmostEqual(blade["stiffness"][3][3] / 2e7, 1)
            self.assertFalse({"elastic_moduli", "shear_areas", "warping_constant"} & set(table))
            self.assertFalse({"area", "second_moments", "torsion_constant"} & set(blade))

            self.assertNotIn("Largest von Mises stress", self.table("#key-figures"))
            self.assertEqual(set(self.table("#section-table")["blade"]), {"–"})
            self.assertGreater(self.pixels()[0], 0)

    def test_the_recorded_parameters_run_again(self):
        (self.folder / "model.prm").write_text(MODEL)
        self.tenon("model.prm", "--output", "first")
        self.tenon("first/parameters.prm", "--output", "second")
        self.assertEqual(self.results("first")["joints"], self.results("second")["joints"])
