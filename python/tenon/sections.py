"""The constants of a section, without a frame."""

import json
from typing import Any

from . import display, library
from .errors import Error, InputError, warn
from .part import LIBRARIES, Part
from .records import Record
from .schema import bare
from .tree import Tree

_OF_MATERIALS = ("axial_modulus", "shear_modulus", "stiffness", "material_areas")


class Constants(Record):
    """The fields of a section in the results, such as area. `svg` is the text of its picture."""

    def __init__(self, name: str, fields: dict[str, Any], svg: str) -> None:
        super().__init__(fields)
        self.name = name
        self.svg = svg

    def _repr_html_(self) -> str:
        return display.picture(self.svg, f"Section {self.name}") + super()._repr_html_()


class SectionPart(Part):
    def constants(self) -> Constants:
        """Compute the area, the moments, the torsion constant and so on. Needs no other rank.

        In a model without materials, the section gets the constants that need none.
        """
        model = self._parent
        if model is None:
            raise InputError(f"{self._heading} has been removed from its model.")
        place = self._place
        own = self._tree()
        materials = [part._tree() for (kind, _), part in model._parts.items() if kind == "material"]
        has_stand_in = not (materials or self.get("material") or self._is_given_by_stiffness())
        if has_stand_in:
            moduli = [("Young's modulus", "1", *place), ("Poisson's ratio", "0", *place)]
            materials = [("Material any", moduli, [], *place)]
            own[1].append(("Material", "any", *place))

        keys = (bare(LIBRARIES), bare("Length unit"))
        output: Tree = ("Output", [("Postprocessors", "none", *place)], [], *place)
        outcome = library.run(
            (
                "",
                [entry for key, entry in model._entries.items() if key in keys],
                [*materials, own, output],
                *place,
            ),
            self.name,
            library.ThisRank(),
        )
        if outcome.error:
            raise outcome.error
        results = json.loads(outcome.files["results.json"])
        warn(results["warnings"])
        (fields,) = results["sections"].values()
        svg = outcome.files[fields.pop("picture")].decode()
        unknown = _OF_MATERIALS if has_stand_in else ()
        return Constants(self.name, {k: v for k, v in fields.items() if k not in unknown}, svg)

    def _is_given_by_stiffness(self) -> bool:
        return bare(self.get("shape") or "") == "stiffness"

    def _repr_html_(self) -> str:
        try:
            return self.constants()._repr_html_()
        except Error as error:
            return display.note(f"{self!r} cannot be drawn yet: {error}")
