"""The FRP strains measured at failure in the tests that Canário reports, against each guideline's limit.

His sections are in figures that our copy lacks, so the failure loads cannot be worked out again. The share
of the face covered, and the strength of the near-surface strips, are solved from his own results.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from bondline.errors import InvalidInput
from design.checks import calculate
from design.inputs import parse_design


class Specimen(NamedTuple):
    name: str
    concrete: dict[str, float]
    frp: dict[str, Any]
    measured_strain: float


def _concrete(fcm_mpa: float, fctm_mpa: float) -> dict[str, float]:
    return {"fck_mpa": fcm_mpa, "fctm_mpa": fctm_mpa}


def _bonded(modulus_mpa: float, width_mm: float) -> dict[str, Any]:
    return {"modulus_mpa": modulus_mpa, "strength_mpa": 2500, "width_mm": width_mm}


def _in_grooves(modulus_mpa: float, aci_strain: float, width_mm: float) -> dict[str, Any]:
    strength_mpa = aci_strain / 0.7 * modulus_mpa
    return _bonded(modulus_mpa, width_mm) | {
        "technique": "nsm",
        "depth_mm": 288,
        "strength_mpa": strength_mpa,
    }


SPECIMENS = (
    Specimen("Bonded, beam 1", _concrete(26.97, 2.7), _bonded(208_000, 100), 0.0074),
    Specimen("Bonded, slab strip", _concrete(29.5, 1.7), _bonded(189_000, 80), 0.00315),
    Specimen("Near-surface, beam 1", _concrete(50.2, 4.08), _in_grooves(175_000, 0.01266, 10), 0.0174),
    Specimen("Near-surface, beam 2", _concrete(53.1, 4.24), _in_grooves(158_000, 0.01079, 15), 0.00976),
    Specimen("Near-surface, slab strip", _concrete(29.5, 1.7), _in_grooves(168_000, 0.01188, 10), 0.0116),
)
GUIDELINES = ("fib14", "fib90", "aci440", "cnr200-r1", "ec2-annex-j-draft")


def strain_limit(specimen: Specimen, guideline: str) -> float | None:
    """In mean mode. None where the guideline has no rule, or needs what Canário does not give."""
    section = {"shape": "rectangle", "width_mm": 1000, "height_mm": 300}
    data = {
        "code": "TEST",
        "guideline": guideline,
        "mode": "mean",
        "section": section | {"bars": [{"area_mm2": 1000, "depth_mm": 260}]},
        "concrete": specimen.concrete,
        "steel": {"fyk_mpa": 500},
        "frp": specimen.frp | {"thickness_mm": 1.4},
        "flexure": {"initial_moment_knm": 0, "design_moment_knm": 0},
    }
    try:
        return calculate(parse_design(data)).results["frp_strain_limit"]
    except InvalidInput:
        return None
