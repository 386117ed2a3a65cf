"""The spans and supports that get no FRP must carry the new loads as they are."""

from __future__ import annotations

from collections.abc import Collection

from design import actions
from design.guidelines import Guideline
from design.inputs.whole import places_of
from design.member import Member, resolve

_TITLES = {"sagging": "Spans without FRP", "hogging": "Supports without FRP"}


def check_elsewhere(m: Member, guideline: Guideline, strengthened: Collection[tuple[str, int]]) -> None:
    w, design = m.working, m.design
    if design.flexure is None or w.loads is None:
        return
    for bending, title in _TITLES.items():
        name, own = f"bare_{bending}", bending == design.bending
        if not actions.has_envelope(w):
            if not own and (bending, 0) not in strengthened:
                w.skip(name, title, needed=True)
            continue
        # A part that bends the other way has the right bars for its own places, and checks them itself.
        if not own and any(sense == bending for sense, _ in strengthened):
            continue
        places = [place for place in places_of(w.loads, bending) if (bending, place) not in strengthened]
        if not places:
            continue
        turned = resolve(design.model_copy(update={"bending": bending}))
        in_tension = any(bar.depth_mm > turned.section.height_mm / 2 for bar in turned.section.bars)
        if getattr(design.waived, name) or not in_tension:
            w.skip(name, title, needed=True)
            continue
        guideline.design_load(w)
        peaks = actions.peaks(w.loads, actions.combination(w, "w_d"), bending, places)
        peak = max(peaks.values(), key=lambda each: round(each.value, 9))
        mark, effect = bending[:3], actions.beam_of(w.loads).moment(peak.bay, peak.at_mm)
        w.let("The worst of them, from the left end", f"x_{mark}", peak.at_mm, "mm")
        actions.from_envelope(w, "Design moment there", f"M_Ed,{mark}", effect, actions.SIGNS[bending], "w_d")
        label = f"Capacity of the design's section in {bending}, without FRP"
        w.results[f"{name}_capacity_knm"] = w.let(
            label, f"M_Rd,{mark}", guideline.bare_resistance(turned), "kNm"
        )
        w.check(name, title, f"M_Ed,{mark}", f"M_Rd,{mark}", "kNm")
