"""What a designer states: the member, its strengthening, and one block for each check."""

from design.inputs.blocks import Anchorage, Confinement, Factors, Flexure, Loads, Service, Shear, Waived
from design.inputs.external import DrawnFrp, External, ExternalDesign
from design.inputs.member import Bar, Concrete, Frp, Section, Steel
from design.inputs.parts import Part
from design.inputs.whole import BLOCKS, GUIDELINE_TITLES, AnyDesign, Design, is_by_others, parse_design

__all__ = [
    "BLOCKS",
    "GUIDELINE_TITLES",
    "Anchorage",
    "AnyDesign",
    "Bar",
    "Concrete",
    "Confinement",
    "Design",
    "DrawnFrp",
    "External",
    "ExternalDesign",
    "Factors",
    "Flexure",
    "Frp",
    "Loads",
    "Part",
    "Section",
    "Service",
    "Shear",
    "Steel",
    "Waived",
    "is_by_others",
    "parse_design",
]
