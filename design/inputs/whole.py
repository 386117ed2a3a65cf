"""A whole design, and what its parts ask of each other."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Literal, Self

from pydantic import model_validator

from bondline.errors import Problem
from bondline.figures import compare, figure
from bondline.schema import Code, Name, Schema, field, parse
from design.inputs.blocks import Anchorage, Confinement, Factors, Flexure, Loads, Service, Shear, Waived
from design.inputs.external import External, ExternalDesign
from design.inputs.member import Concrete, Frp, Section, Steel, refuse

GuidelineCode = Literal["fib14", "fib90", "aci440", "cnr200-2004", "cnr200-r1", "ec2-annex-j-draft"]

GUIDELINE_TITLES: dict[str, str] = {
    "fib14": "fib Bulletin 14",
    "fib90": "fib Bulletin 90",
    "aci440": "ACI 440.2R-17",
    "cnr200-2004": "CNR-DT 200/2004",
    "cnr200-r1": "CNR-DT 200 R1",
    "ec2-annex-j-draft": "Eurocode 2 Annex J (2020 draft)",
}
BLOCKS = ("flexure", "anchorage", "service", "shear", "confinement")
_ALONG_THE_MEMBER = {"flexure", "anchorage", "service"}


class Design(Schema):
    """A design that validates can be calculated."""

    code: Code = field("Code")
    title: Name | None = field("Title", default=None)
    guideline: GuidelineCode = field("Guideline", labels=GUIDELINE_TITLES)
    mode: Literal["design", "mean"] = field(
        "Purpose",
        default="design",
        labels={"design": "Design", "mean": "Predict a test"},
        hint="A prediction has no safety factors.",
    )
    exposure: Literal["interior", "exterior", "aggressive"] = field("Exposure", default="interior")
    bending: Literal["sagging", "hogging"] = field(
        "Bending",
        default="sagging",
        labels={"sagging": "Sagging, FRP below", "hogging": "Hogging, FRP on top"},
    )
    section: Section = field("Section")
    concrete: Concrete = field("Concrete")
    steel: Steel = field("Steel")
    frp: Frp = field("FRP")
    loads: Loads | None = field("Span and loads", default=None)
    flexure: Flexure | None = field("Flexure", default=None)
    anchorage: Anchorage | None = field("Anchorage", default=None)
    service: Service | None = field("Service stresses", default=None)
    shear: Shear | None = field("Shear", default=None)
    confinement: Confinement | None = field("Confinement", default=None)
    factors: Factors = field("Factors", default=Factors.model_construct())
    waived: Waived = field("Checks left out", default=Waived.model_construct())
    external: External | None = field("Designed by others", default=None)

    @property
    def blocks(self) -> tuple[str, ...]:
        return tuple(name for name in BLOCKS if getattr(self, name) is not None)

    @property
    def purposes(self) -> tuple[str, ...]:
        """What the FRP is there for: any of flexure, shear, confinement and other."""
        found = ["flexure"] if _ALONG_THE_MEMBER.intersection(self.blocks) else []
        found += [name for name in ("shear", "confinement") if name in self.blocks]
        return tuple(found or ([self.external.purpose] if self.external else []))

    @property
    def relies_on_bond(self) -> bool:
        return not {"flexure", "shear"}.isdisjoint(self.purposes)

    @property
    def wraps_corners(self) -> bool:
        round_them = self.confinement is not None or (self.shear is not None and self.shear.scheme != "side")
        return round_them and self.section.shape != "circle"

    @property
    def corner_radius_mm(self) -> float | None:
        return self.section.corner_radius_mm

    @property
    def spacing_mm(self) -> float | None:
        """Between the centres of this FRP's strips, where the design states it."""
        return self.frp.spacing_mm or (self.shear.spacing_mm if self.shear else None)

    @property
    def part_names(self) -> tuple[str, ...]:
        """What a zone's `part` may be."""
        return ()

    def for_part(self, name: str | None) -> Design:
        """The design as the zone that builds this part sees it: with that part's FRP and checks."""
        return self

    @property
    def tension_face_mm(self) -> float:
        """The width of the face that carries flexural FRP."""
        flange_mm = self.section.flange_width_mm if self.bending == "hogging" else None
        return flange_mm or self.section.width_mm or 0

    @model_validator(mode="after")
    def _can_be_calculated(self) -> Self:
        refuse((*self._section_problems(), *self._frp_problems()))
        # Only the guidelines know which cases they have no rule for. Asking them here means that a
        # job file or a form is refused by field, and that no stored design fails when a zone is judged.
        from design.checks import calculate

        calculate(self)
        return self

    def _section_problems(self) -> Iterator[Problem]:
        section = self.section
        if beam_checks := [name for name in self.blocks if name != "confinement"]:
            if section.shape == "circle":
                yield Problem(beam_checks[0], "A circular section is checked for confinement only.")
                return
            if not section.bars:
                yield Problem("section.bars", "Give at least one layer of bars.")
            for index, bar in enumerate(section.bars):
                if bar.depth_mm is None:
                    yield Problem(f"section.bars.{index}.depth_mm", "This is required in a beam or slab.")
        if self.confinement and section.shape == "tee":
            yield Problem("confinement", "A T section cannot be confined.")
        if self.loads and self.loads.support != "continuous":
            bending = "hogging" if self.loads.support == "cantilever" else "sagging"
            if self.bending != bending:
                yield Problem("bending", f"The supports given under loads make the moment {bending}.")

    def _frp_problems(self) -> Iterator[Problem]:
        frp, height_mm = self.frp, self.section.height_mm
        along = _ALONG_THE_MEMBER.intersection(self.blocks)
        spacing_mm = self.shear.spacing_mm if self.shear else None
        if self.confinement and (frp.strips or 1) > 1:
            yield Problem("frp.strips", "Only a wrap without gaps is checked. Leave this out for one.")
        if self.confinement and (along or spacing_mm or (self.shear and self.shear.scheme != "wrap")):
            yield Problem("confinement", "This FRP is not a wrap without gaps. Give the wrap its own design.")
        if frp.width_mm is None:
            if along or spacing_mm:
                yield Problem("frp.width_mm", "This is required for the checks asked for.")
            return
        if spacing_mm and compare(spacing_mm, frp.width_mm) < 0:
            yield Problem("shear.spacing_mm", "The strips are wider than their spacing, so they overlap.")
        if not along or height_mm is None:
            return
        each_mm = (
            frp.width_mm if frp.technique == "ebr" else frp.groove_width_mm or frp.thickness_mm * frp.layers
        )
        across_mm = each_mm * (frp.strips or 1)
        if compare(across_mm, self.tension_face_mm) > 0:
            yield Problem(
                "frp.width_mm" if frp.technique == "ebr" else "frp.strips",
                f"The FRP is {figure(across_mm)} mm wide in all, "
                f"and the face that it is bonded to only {figure(self.tension_face_mm)} mm.",
            )
        if frp.depth_mm is not None:
            if frp.depth_mm > height_mm:
                yield Problem("frp.depth_mm", "The FRP lies outside the section.")
            elif (frp.depth_mm > height_mm / 2) != (self.bending == "sagging"):
                yield Problem("frp.depth_mm", "The FRP lies in the compressed half. Measure from the top.")


#: Both kinds have `code`, `title`, `external`, `mode`, `guideline`, `blocks`, `anchorage`, `purposes`,
#: `relies_on_bond`, `wraps_corners`, `corner_radius_mm`, `spacing_mm`, `part_names` and `for_part`, and an
#: `frp` with `product`, `technique`, `layers`, `strips`, `width_mm`, `length_mm` and the grooves' sizes.
AnyDesign = Design | ExternalDesign


def is_by_others(data: object) -> bool:
    """Whether JSON data state an `ExternalDesign`. With a section, Bondline makes checks of its own too."""
    return isinstance(data, Mapping) and data.get("external") is not None and data.get("section") is None


def parse_design(data: object) -> AnyDesign:
    """Raises `InvalidInput`, naming each field at fault."""
    return parse(ExternalDesign, data) if is_by_others(data) else parse(Design, data)
