"""One design under every guideline edition, side by side."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from bondline.errors import InvalidInput
from design.checks import Calculation, calculate
from design.guidelines.base import NoRule
from design.inputs import BLOCKS, GUIDELINE_TITLES, AnyDesign, Design
from design.mechanics.roots import first_root
from design.member import resolve

_MORE_LAYERS = 4
_MOST_GROOVES = 40


@dataclass(frozen=True)
class Comparison:
    """`main` is the leading check alone: an edition may have a rule for it and lack one for another."""

    guideline: str
    main: Calculation | None
    whole: Calculation | None
    refusal: str
    required_area_mm2: float | None
    """For the design moment alone. None without flexure, or where no amount of this FRP is enough."""

    @property
    def title(self) -> str:
        return GUIDELINE_TITLES[self.guideline]

    @property
    def strain_limit(self) -> float | None:
        return self.main.results.get("frp_strain_limit") if self.main else None

    def as_json(self) -> dict[str, Any]:
        return {
            "guideline": self.guideline,
            "ok": self.whole.ok if self.whole else None,
            "refusal": self.refusal,
            "frp_strain_limit": self.strain_limit,
            "required_area_mm2": self.required_area_mm2,
            "check": self.main.checks[0].as_json(working=False) if self.main else None,
        }


def compare_guidelines(design: AnyDesign) -> list[Comparison]:
    if not isinstance(design, Design) or not design.blocks:
        return []
    return [_under(design.model_copy(update={"guideline": code})) for code in GUIDELINE_TITLES]


def _under(design: Design) -> Comparison:
    main, whole, refusal = None, None, ""
    try:
        main = calculate(_leading_check_only(design))
        whole = calculate(design)
    except NoRule as error:
        refusal = error.problems[0].cause
    except InvalidInput as error:
        refusal = str(error)
    area_mm2 = required_area_mm2(_leading_check_only(design)) if main and design.flexure else None
    return Comparison(design.guideline, main, whole, refusal, area_mm2)


def _leading_check_only(design: Design) -> Design:
    kept = {design.blocks[0]}
    if design.guideline == "ec2-annex-j-draft" and design.frp.technique == "nsm":
        kept.add("anchorage")  # Its strain limit depends on the bond length.
    return design.model_copy(update={name: None for name in (*BLOCKS, "parts") if name not in kept})


def required_area_mm2(design: Design) -> float | None:
    """The least area of this FRP that carries the design moment.

    Bonded strips are widened until they cover the face, and only then given more layers, since the
    strain limit falls with thickness. Near-surface strips keep their size and grow in number.
    """
    results = calculate(design).results
    if results["unstrengthened_capacity_knm"] >= results["design_moment_knm"]:
        return 0.0
    frp = design.frp
    strips: float = frp.strips or 1
    width_mm = frp.width_mm or 0
    if frp.spacing_mm:
        strips = resolve(design).working["n"]
        frp = frp.model_copy(update={"strips": strips, "spacing_mm": None})

    def reserve_knm(**changes: float) -> float:
        # These trials would only crowd real designs out of the cache.
        trial = calculate.__wrapped__(design.model_copy(update={"frp": frp.model_copy(update=changes)}))
        return trial.results["moment_capacity_knm"] - results["design_moment_knm"]

    def least(name: str, most: float, layers: int) -> float | None:
        def reserve(amount: float) -> float:
            return reserve_knm(layers=layers, **{name: amount})

        # ACI's two stress blocks differ, so a mere trace of FRP can be enough where none is not.
        return (
            0.0 if reserve(most / 1e6) >= 0 else first_root(reserve, most / 1e6, most, "FRP area", steps=10)
        )

    if frp.technique == "nsm":
        pitch_mm = 3 * (frp.groove_width_mm or 3 * frp.thickness_mm * frp.layers)
        count = least(
            "strips", max(strips, min(design.tension_face_mm / pitch_mm, _MOST_GROOVES)), frp.layers
        )
        return None if count is None else count * width_mm * frp.thickness_mm * frp.layers
    for layers in range(frp.layers, frp.layers + _MORE_LAYERS + 1):
        if (each_mm := least("width_mm", design.tension_face_mm / strips, layers)) is not None:
            return strips * each_mm * frp.thickness_mm * layers
    return None
