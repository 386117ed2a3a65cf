"""The chart that a calculation sheet prints."""

from __future__ import annotations

from bondline.errors import InvalidInput
from design.analysis import charts
from design.analysis.inputs import SectionStudy, in_bending
from design.inputs import AnyDesign


def moment_curvature_svg(design: AnyDesign, units: str = "si") -> str:
    """Empty if the layered model does not apply: the sheet's checks do not rest on this chart."""
    from design.analysis.studies import analyse_section

    try:
        found = analyse_section(in_bending(design), SectionStudy())
    except InvalidInput:
        return ""
    return charts.moment_curvature(found, units, charts.WHOLE_PAGE).svg
