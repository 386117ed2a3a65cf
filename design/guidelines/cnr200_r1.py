"""CNR-DT 200 R1 (2013). Its debonding strain was read in a source; its constants agree with a program."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from design.guidelines import cnr, cnr200_2004
from design.guidelines.base import width_ratio
from design.working import Working


def _fracture_energy(w: Working, coefficient: str) -> float:
    ratio = max(w["r"], 0.25)
    kb = max(math.sqrt((2 - ratio) / (1 + ratio)), 1)
    w.let(
        "Width factor", "k_b", kb, "", "max(√((2 − max({r}, 0.25)) / (1 + max({r}, 0.25))), 1)", seconded=True
    )
    confidence = w.factor("Confidence factor", "FC", "confidence", 1.0)
    value = kb * w[coefficient] * math.sqrt(w["f_cm"] * w["f_ctm"]) / confidence
    formula = f"{{k_b}} · {{{coefficient}}} · √({{f_cm}} · {{f_ctm}}) / {{FC}}"
    return w.let("Fracture energy", "Γ_Fd", value, "N/mm", formula)


def bonded_strain(w: Working) -> float:
    width_ratio(w)
    w.let("Coefficient for intermediate debonding", "k_G2", 0.10, "mm", seconded=True)
    energy = _fracture_energy(w, "k_G2")
    spread = w.setting("Load distribution", "k_q", "kq", 1.0, seconded=True)
    value = spread / cnr.bond_factor(w) * math.sqrt(2 * energy / (w["E_f"] * w["t_f"]))
    return w.let("Debonding strain", "ε_fdd", value, "", "{k_q} / {γ_fd} · √(2 · {Γ_Fd} / ({E_f} · {t_f}))")


def bond(w: Working, width: str) -> None:
    """This edition's width factor takes the ratio alone. kG is that of pre-cured strips, the lower one."""
    w.setting("Coefficient for end debonding", "k_G", "kg", 0.023, seconded=True)
    energy, stiffness = _fracture_energy(w, "k_G"), w["E_f"] * w["t_f"]
    stress = math.sqrt(2 * w["E_f"] * energy / w["t_f"]) / cnr.bond_factor(w)
    w.let("Design bond strength", "f_fdd", stress, "MPa", "√(2 · {E_f} · {Γ_Fd} / {t_f}) / {γ_fd}")
    shear = w.let("Bond stress, at 0.25 mm of slip", "f_bd", 2 * energy / 0.25, "MPa", "2 · {Γ_Fd} / 0.25")
    length = max(math.pi * math.sqrt(stiffness * energy / 2) / (1.25 * shear), 200)
    formula = "max(π · √({E_f} · {t_f} · {Γ_Fd} / 2) / (1.25 · {f_bd}), 200)"
    w.let("Optimal bond length", "l_b,max", length, "mm", formula, seconded=True)


GUIDELINE = replace(
    cnr200_2004.GUIDELINE,
    code="cnr200-r1",
    bonded_strain=bonded_strain,
    bonded_anchorage=partial(cnr.anchorage, bond),
    shear=partial(cnr.shear, bond),
)
