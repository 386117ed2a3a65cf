"""CNR-DT 200/2004."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from design.guidelines import cnr, european, fib14
from design.guidelines.base import width_ratio
from design.working import Working


def bond(w: Working, width: str) -> None:
    kb = max(math.sqrt((2 - max(w["r"], 0.33)) / (1 + w[width] / 400)), 1)
    w.let("Width factor", "k_b", kb, "", f"max(√((2 − max({{r}}, 0.33)) / (1 + {{{width}}} / 400)), 1)")
    energy = 0.03 * kb * math.sqrt(w["f_ck"] * w["f_ctm"])
    w.let("Fracture energy", "Γ_Fk", energy, "N/mm", "0.03 · {k_b} · √({f_ck} · {f_ctm})")
    stress = math.sqrt(2 * w["E_f"] * energy / w["t_f"]) / (
        cnr.bond_factor(w) * math.sqrt(european.gamma_c(w))
    )
    w.let(
        "Design bond strength", "f_fdd", stress, "MPa", "√(2 · {E_f} · {Γ_Fk} / {t_f}) / ({γ_fd} · √({γ_c}))"
    )
    length = math.sqrt(w["E_f"] * w["t_f"] / (2 * w["f_ctm"]))
    w.let("Optimal bond length", "l_b,max", length, "mm", "√({E_f} · {t_f} / (2 · {f_ctm}))")


def bonded_strain(w: Working) -> float:
    width_ratio(w)
    bond(w, "b_f")
    return w.let("Debonding strain", "ε_fdd", 3 * w["f_fdd"] / w["E_f"], "", "3 · {f_fdd} / {E_f}")


GUIDELINE = replace(
    fib14.GUIDELINE,
    code="cnr200-2004",
    rupture_strain=cnr.rupture_strain,
    bonded_strain=bonded_strain,
    service_limits=cnr.service_limits,
    bonded_anchorage=partial(cnr.anchorage, bond),
    ductility=None,
    shear=partial(cnr.shear, bond),
    confinement=cnr.confinement,
    bare_shear=european.bare_shear,
    accidental_shear=european.accidental_shear,
    bare_axial=cnr.bare_axial,
)
