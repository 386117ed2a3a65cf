"""The checks that a design asks for, their actions, and the designer's departures from the guideline."""

from __future__ import annotations

from typing import Any, Literal, Self

from pydantic import model_validator

from bondline.errors import InvalidInput
from bondline.schema import Number, Prose, Schema, field
from design.inputs.member import length


def _action(label: str, unit: str, hint: str = "") -> Any:
    """An action, as a magnitude. Left out, it is worked out from the span and loads."""
    return field(label, default=None, unit=unit, low=0, high=1_000_000, hint=hint)


class Loads(Schema):
    """Uniform, unfactored loads on one span."""

    support: Literal["simple", "cantilever", "continuous"] = field(
        "Supports", default="simple", labels={"simple": "Simply supported"}
    )
    span_mm: Number = field("Span", unit="mm", low=200, high=100_000)
    moment_divisor: Number | None = field(
        "Moment divisor", default=None, low=8, high=40, hint="n in w·L²/n, for a continuous member."
    )
    permanent_kn_m: Number = field(
        "Permanent load", unit="kN/m", low=0, high=10_000, hint="With self-weight."
    )
    variable_kn_m: Number = field("Variable load after strengthening", unit="kN/m", low=0, high=10_000)
    initial_variable_kn_m: Number = field(
        "Variable load while bonding", default=0.0, unit="kN/m", low=0, high=10_000
    )
    psi2: Number = field("Lasting share of the variable load, ψ2", default=0.3, low=0, high=1)

    @model_validator(mode="after")
    def _divisor_fits_supports(self) -> Self:
        if (self.support == "continuous") != (self.moment_divisor is not None):
            raise InvalidInput("Give this for a continuous member, and for no other.", "moment_divisor")
        return self


class Flexure(Schema):
    initial_moment_knm: Number | None = _action("Moment while bonding", "kNm", "Unfactored.")
    design_moment_knm: Number | None = _action("Design moment", "kNm")
    accidental_moment_knm: Number | None = _action(
        "Moment with the FRP lost", "kNm", "Fire or impact; to ACI, 1.1·D + 0.75·L."
    )


class Anchorage(Schema):
    force_kn: Number | None = _action("Force to anchor, per strip", "kN")
    total_force_kn: Number | None = _action("Force to anchor, all strips", "kN", "Shared among them.")
    length_mm: Number = field("Anchorage length", unit="mm", low=10, high=20_000)
    end_distance_mm: Number | None = length("From the support to the FRP's end")
    end_shear_kn: Number | None = _action("Design shear at the FRP's end", "kN", "For concrete rip-off.")

    @model_validator(mode="after")
    def _one_force(self) -> Self:
        if self.force_kn is not None and self.total_force_kn is not None:
            raise InvalidInput("Give the force of one strip or of all, not both.", "total_force_kn")
        return self


class Service(Schema):
    rare_moment_knm: Number | None = _action("Rare moment", "kNm")
    quasi_permanent_moment_knm: Number | None = _action("Quasi-permanent moment", "kNm")

    @model_validator(mode="after")
    def _rare_is_the_larger(self) -> Self:
        rare, lasting = self.rare_moment_knm, self.quasi_permanent_moment_knm
        if rare is not None and lasting is not None and lasting > rare:
            raise InvalidInput("This is larger than the rare moment.", "quasi_permanent_moment_knm")
        return self


class Stirrups(Schema):
    area_mm2: Number = field("Area of one stirrup's legs", unit="mm²", low=0, high=10_000)
    spacing_mm: Number = field("Stirrup spacing", unit="mm", low=20, high=2000)
    fyk_mpa: Number | None = field("Own yield strength", default=None, unit="MPa", low=150, high=2000)


class Shear(Schema):
    scheme: Literal["wrap", "u", "side"] = field(
        "Scheme", labels={"wrap": "Fully wrapped", "u": "U-shaped", "side": "Sides only"}
    )
    angle_deg: Number = field("Fibre angle to the axis", default=90.0, unit="°", low=30, high=90)
    spacing_mm: Number | None = length(
        "Strip spacing", low=10, hint="Between centres, along the axis. Leave empty for a continuous sheet."
    )
    design_shear_kn: Number | None = _action("Design shear", "kN")
    stirrups: Stirrups | None = field("Stirrups", default=None)


class Confinement(Schema):
    design_axial_kn: Number = field("Design axial force", unit="kN", low=0, high=1_000_000)


def _factor(label: str, low: float, high: float) -> Any:
    return field(label, default=None, low=low, high=high)


class Factors(Schema):
    """Values that replace the guideline's own. Each one used is printed with the results."""

    alpha_cc: Number | None = _factor("αcc, lasting load on concrete", 0.5, 1)
    gamma_c: Number | None = _factor("γc, concrete", 1, 3)
    gamma_s: Number | None = _factor("γs, steel", 1, 3)
    gamma_f: Number | None = _factor("γf, FRP rupture", 1, 5)
    gamma_fd: Number | None = _factor("γfd, FRP debonding", 1, 5)
    gamma_rd: Number | None = _factor("γRd, CNR's resistance model", 1, 3)
    gamma_g: Number | None = _factor("γG, permanent load", 1, 3)
    gamma_q: Number | None = _factor("γQ, variable load", 1, 3)
    environment: Number | None = _factor("ηa or CE, environment", 0.1, 1)
    phi: Number | None = _factor("φ, ACI's strength reduction", 0.3, 1)
    psi_f: Number | None = _factor("ψf, ACI's FRP reduction", 0.3, 1)
    debonding_strain: Number | None = _factor("εf,lim, fib 14's strain limit", 0.002, 0.0085)
    kc: Number | None = _factor("kc, fib 14's compaction of the face", 0.5, 1)
    kq: Number | None = _factor("kq, CNR R1's load distribution", 1, 1.25)
    kg: Number | None = _factor("kG, CNR R1's end debonding", 0.01, 0.077)
    confidence: Number | None = _factor("FC, CNR R1's confidence factor", 1, 2)


def _reason(label: str) -> Any:
    return field(label, default=None, min_length=1)


class Waived(Schema):
    """The designer's reason for each check left out. A reason never switches off a block that is present."""

    flexure: Prose | None = _reason("Flexure")
    anchorage: Prose | None = _reason("Anchorage")
    service: Prose | None = _reason("Service stresses")
    shear: Prose | None = _reason("Shear")
    confinement: Prose | None = _reason("Confinement")
    accidental: Prose | None = _reason("Member without FRP")
    curtailment: Prose | None = _reason("Bare member beyond the FRP")
    rip_off: Prose | None = _reason("Concrete rip-off")
    shear_service: Prose | None = _reason("Shear FRP strain in service")
