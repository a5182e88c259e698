"""Workbooks as files: as people keep them, damaged, or with what cannot be taken over."""

import re
import zipfile

from solved_workbooks import BERNOULLI, BRIEF, SAG, WorkbookTest, Z, manufactured, moved
from test_manual import blocks
from workbooks import cantilever, coordinates, portal, restraints

RELATIONS = "xl/_rels/workbook.xml.rels"


class Files(WorkbookTest):
    def repack(self, name, change):
        """Write the cantilever, with a change to the dictionary of its XML parts."""
        cantilever().point_load("B", "Z", 1).build().save(self.folder / name)
        with zipfile.ZipFile(self.folder / name) as plain:
            parts = {part: plain.read(part).decode() for part in plain.namelist()}
        change(parts)
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out:
            for part, xml in parts.items():
                out.writestr(part, xml)

    def test_validating_writes_a_parameter_file_with_the_same_results(self):
        portal().build().save(self.folder / "portal.xlsx")
        self.assertIn(
            "checked/parameters.prm",
            self.tenon("portal.xlsx", "--validate", "--output", "checked").stdout,
        )
        self.tenon("checked/parameters.prm", "--output", "text", *BRIEF)
        self.tenon("portal.xlsx", "--output", "book", *BRIEF, ranks=2)
        text, book = (self.results(name)["combinations"] for name in ("text", "book"))
        self.assertEqual(list(book), ["ULS", "SLS"])
        for name, results in book.items():
            for node, joint in results["joints"].items():
                self.assert_near(text[name]["joints"][node]["rotation"], joint["rotation"], 1e-6)

        resume = ("portal.xlsx", "--output", "book", "--resume", *BRIEF)
        self.assertIn("has finished already", self.tenon(*resume).stdout)
        portal().point_load("C", "X", 1).build().save(self.folder / "portal.xlsx")
        self.assertIn("another model", self.tenon(*resume, status=2).stderr)

    def test_the_commands_of_the_manual(self):
        portal().build().save(self.folder / "hall.xlsx")
        for line in blocks("doc/saf.md", "sh")[0].splitlines():
            self.tenon(*line.split()[1:])
        self.assertTrue(self.results("buckling")["combinations"]["ULS"]["buckling_factors"])
        self.assertTrue((self.folder / "checked" / "report.html").exists())

    def test_sheets_as_people_keep_them(self):
        workbook = cantilever().point_load("B", "Z", "1,0").build()
        for sheet in workbook.worksheets[1:]:
            for heading in sheet[1]:
                heading.value = re.sub(r"\[.*|-", " ", heading.value).upper()
            sheet.insert_rows(2)
            sheet.insert_rows(1, 2)
            sheet.insert_cols(1)
            sheet["A1"], sheet["B20"] = "A title", " "
        workbook.worksheets[2].title = "structuralcrosssection "
        workbook.create_sheet("StructuralSurfaceMember").append(["Name", "Thickness [mm]"])
        workbook.save(self.folder / "kept.XLSX")

        def as_other_writers_do(parts):
            """With shared texts in runs, a prefix, and cells that do not say where they are."""
            texts = []

            def shared(match):
                texts.append(f"<si><r><t>{match[1][0]}</t></r><r><t>{match[1][1:]}</t></r></si>")
                return f't="s"><v>{len(texts) - 1}</v>'

            for part in [part for part in parts if "worksheets/" in part]:
                xml = re.sub('t="inlineStr"><is><t>(.*?)</t></is>', shared, parts[part])
                xml = re.sub(r"<(/?)(\w)", r"<\1x:\2", xml).replace("xmlns=", "xmlns:x=")
                parts[part] = re.sub(r' r="\w+"', "", xml)
            if texts:
                parts["xl/texts.xml"] = f"<sst>{''.join(texts)}</sst>"
                link = '<Relationship Type="a/sharedStrings" Target="texts.xml" Id="s"/></Rel'
                parts[RELATIONS] = parts[RELATIONS].replace("</Rel", link)

        self.repack("other.xlsx", as_other_writers_do)
        self.tenon("kept.XLSX", "other.xlsx", *BRIEF, *BERNOULLI)
        for name in ("kept", "other"):
            self.assert_near(moved(self.results(f"output/{name}")), SAG * Z)
            self.assertEqual(self.results(f"output/{name}")["warnings"], [])

    def test_nothing_is_passed_over_quietly(self):
        book = cantilever({"Pretension [kN]": 5}).point_load(
            "B", "Z", 1, {"Value [kN]": None, "Value [N]": 1}
        )
        del book.sheets["StructuralPointAction"][0]["Value [kN]"]
        book.add("Loads", "F", {"Value": 1})
        (results,) = self.solve(book, systems=["Metric"], warns="were not read: Loads.")
        for text in ("Pretension [kN] in StructuralCurveMember", "is read in kN and not in N"):
            self.assertIn(text, " ".join(results["warnings"]))

    def test_refusals_name_the_sheet_and_the_row(self):
        def changed(sheet, row):
            return cantilever().line_load("M", "Z", [1]).change(sheet, row), sheet, 2

        def added(sheet, row):
            return cantilever().point_load("B", "Z", 1).case("S").add(sheet, None, row), sheet, 2

        member, load = "StructuralCurveMember", "StructuralCurveAction"
        motion = {"Point support": "R1", "Direction": "Z", "Translation value [mm]": 1}
        rigid = {"Member": "M"} | restraints("RRRFFF")
        refusals = [
            (*added("StructuralSurfaceMember", {}), "plates, walls and shells"),
            (*added("StructuralCurveMemberRib", {}), "plates, walls and shells"),
            (*added("StructuralSurfaceAction", {}), "a load on an area"),
            (*added("StructuralPointActionFree", {}), "a free load"),
            (*added("RelConnectsRigidMember", {}), "along a line"),
            (*added("StructuralPointActions", {}), ""),
            (*added("StructuralCurveConnection", rigid), "rigid along a line"),
            (*added("StructuralPointSupportDef", motion | {"Load case": "S"}), "one factor"),
            (*changed("StructuralPointSupport", {"uz": "Non linear"}), 'uz: "Non linear"'),
            (*changed("StructuralPointSupport", {"uz": "Flexible"}), "Stiffness Z"),
            (*changed("StructuralMaterial", {"Type": "Other", "E modulus [MPa]": None}), "E mod"),
            (
                *changed("StructuralMaterial", {"Poisson Coefficient": 0.7, "G modulus [MPa]": 0}),
                "0.5",
            ),
            (*changed("StructuralCrossSection", {"Shape": "Oval"}), 'cannot draw "Oval"'),
            (*changed("StructuralCrossSection", {"Parameters [mm]": "200"}), "H; B"),
            (*changed(load, {"Direction": "-Z"}), '"-Z" cannot be taken over'),
            (*changed(load, {"Distribution": None, "Value 2 [kN/m]": 3}), "Distribution"),
            (*changed(member, {"Nodes": "A; Q"}), 'has no "Q"'),
            (*changed(member, {"Nodes": "A; A"}), "zero length"),
            (*changed(member, {"Segments": "Spline-2"}), "Export a spline as lines"),
            (*changed(member, coordinates((1, 0, 0))), "lie along the member"),
            (*changed(load, {"Force action": "On edge"}), "Force action"),
            (*changed(load, {"Load case": "wind"}), 'has no "wind"'),
            (*changed(load, {"End point [m]": 50}), "beyond the member"),
            (*changed(load, {"Value 1 [kN/m]": "1,500"}), "mark of thousands"),
            (*changed(load, {"Value 1 [kN/m]": "#REF!"}), "#REF!"),
            (*changed(load, {"Value 1 [kN/m]": "=1+1"}), "never computed"),
            (
                cantilever().nodes(C=(2, 0, 0)).point_load("C", "Z", 1),
                "StructuralPointAction",
                2,
                "no member",
            ),
            (cantilever().nodes(B=(5, 0, 0)), "StructuralPointConnection", 4, "given twice"),
            (
                manufactured("L4X4X1/2", {"Form code": 4, "A [m2]": 1}),
                "StructuralCrossSection",
                3,
                "cannot draw",
            ),
        ]
        for i, (book, *_) in enumerate(refusals):
            book.build().save(self.folder / f"{i}.xlsx")
        errors = self.tenon(*(f"{i}.xlsx" for i in range(len(refusals))), status=2).stderr
        for i, (error, (_, sheet, row, cause)) in enumerate(
            zip(errors.splitlines(), refusals, strict=True)
        ):
            self.assertIn(f"Error: {i}.xlsx, sheet {sheet}, row {row}: ", error)
            self.assertIn(cause, error)
        self.assertFalse((self.folder / "output").exists())

    def test_files_that_are_no_workbooks_or_too_large(self):
        def with_prologue(text):
            return lambda parts: parts.update({RELATIONS: text + parts[RELATIONS]})

        self.repack("large.xlsx", with_prologue(" " * (257 << 20)))
        self.repack("entities.xlsx", with_prologue('<!DOCTYPE a [<!ENTITY a "b">]>'))
        (self.folder / "text.xlsx").write_text("Name,X,Y,Z")
        (self.folder / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
        causes = {
            "large.xlsx": "unpacks to more than the limit of 256 MiB",
            "entities.xlsx": "is damaged",
            "text.xlsx": "no .xlsx workbook",
            "old.xls": "old format",
        }
        errors = self.tenon(*causes, status=2).stderr.splitlines()
        for error, (name, cause) in zip(errors, causes.items(), strict=True):
            self.assertRegex(error, f'"{name}": .*{cause}')
