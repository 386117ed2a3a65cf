"""What the fib, CNR and Eurocode editions share: combinations, the section, and the FRP's end."""

from __future__ import annotations

import math

from bondline.errors import InvalidInput
from design import actions
from design.guidelines.base import Formula, compressed_width, required, share_of, write_moments, write_plane
from design.mechanics.cracked import cracked_state
from design.mechanics.cross_section import CrossSection, Strip
from design.mechanics.ultimate import PEAK_STRAIN, State, parabolic_failure, parabolic_under
from design.member import Member
from design.working import Working

# The share of its strength that each fibre bears for good. Only carbon's was read in a source.
LASTING_SHARE = {"carbon": 0.8, "aramid": 0.5, "glass": 0.3}


def design_load(w: Working) -> float:
    permanent = w.factor("Factor on permanent load", "γ_G", "gamma_g", 1.35)
    variable = w.factor("Factor on variable load", "γ_Q", "gamma_q", 1.5)
    value = permanent * w["g_k"] + variable * w["q_k"]
    return w.let("Design load", "w_d", value, "kN/m", "{γ_G} · {g_k} + {γ_Q} · {q_k}")


def accidental_load(w: Working) -> float:
    value = w["g_k"] + w["ψ_2"] * w["q_k"]
    return w.let("Accidental load", "w_A", value, "kN/m", "{g_k} + {ψ_2} · {q_k}", recalled=True)


def gamma_c(w: Working) -> float:
    return w.factor("Partial factor for concrete", "γ_c", "gamma_c", 1.5)


def gamma_s(w: Working) -> float:
    return w.factor("Partial factor for steel", "γ_s", "gamma_s", 1.15)


def _alpha_cc(w: Working) -> float:
    return w.factor("Factor for lasting load", "α_cc", "alpha_cc", 0.85)


def concrete_strength(w: Working) -> float:
    value = _alpha_cc(w) * w["f_ck"] / gamma_c(w)
    return w.let("Design concrete strength", "f_cd", value, "MPa", "{α_cc} · {f_ck} / {γ_c}")


def _factored(m: Member) -> tuple[CrossSection, float]:
    if m.fck_mpa > 90 and m.design.mode == "design":
        raise InvalidInput(
            "The European stress block has no rule for concrete above C90/105.", "concrete.fck_mpa"
        )
    strength_mpa = concrete_strength(m.working)
    return m.section.with_steel_divided_by(gamma_s(m.working)), strength_mpa


def resistance(m: Member, frp: Strip, strain_limit: float) -> State:
    w = m.working
    state = parabolic_failure(*_factored(m), frp, strain_limit)
    w.let("Neutral axis, solved for equilibrium", "x", state.axis_mm, "mm")
    write_plane(m, state, "γ_s")
    _write_concrete(m, state)
    write_moments(w, state)
    w.let("Moment capacity", "M_Rd", state.moment_nmm / 1e6, "kNm", "{M_s} + {M_f}")
    if m.fck_mpa > 50:
        w.notes.append(
            "The concrete's strains, 0.002 and 0.0035, are those of classes up to C50/60. "
            "Stronger concrete crushes sooner: check this if crushing governs."
        )
    return state


def _write_concrete(m: Member, state: State) -> None:
    w, force_kn = m.working, state.concrete_n / 1000
    width = compressed_width(m, state.axis_mm)
    if width is None:
        w.let("Concrete force, parabola-rectangle over flange and web", "F_c", force_kn, "kN")
        w.let("Its depth", "a_c", state.concrete_depth_mm, "mm")
        return
    ratio = w.let("Peak strain over top strain", "λ", PEAK_STRAIN / state.top_strain, "", "0.002 / {ε_c}")
    fill, centre = "1 − {λ} / 3", "({λ}^2 − 4 · {λ} + 6) / (4 · (3 − {λ}))"
    if ratio > 1:
        fill, centre = "(3 · {λ} − 1) / (3 · {λ}^2)", "(4 · {λ} − 1) / (4 · (3 · {λ} − 1))"
    full_n = w["f_cd"] * state.section.bands[0].width_mm * state.axis_mm
    w.let("Fullness of the stress block", "ψ", state.concrete_n / full_n, "", fill)
    w.let("Concrete force", "F_c", force_kn, "kN", f"{{ψ}} · {{f_cd}} · {width} · {{x}} / 1000")
    w.let("Its depth", "a_c", state.concrete_depth_mm, "mm", f"{{x}} · {centre}")


def bare_resistance(m: Member) -> float:
    value = parabolic_failure(*_factored(m)).moment_nmm / 1e6
    return m.working.let("Capacity without FRP, by the same method", "M_Rd0", value, "kNm")


def accidental_resistance(m: Member) -> float:
    value = parabolic_failure(m.section, _alpha_cc(m.working) * m.fck_mpa).moment_nmm / 1e6
    return m.working.let("Capacity without FRP, with γc = γs = 1", "M_RA", value, "kNm", recalled=True)


def service_limits(w: Working) -> dict[str, Formula]:
    fibre = w.design.frp.fibre
    recalled = fibre != "carbon" or w.design.guideline != "fib14"
    return {
        "concrete": share_of("Limit", "σ_c,lim", 0.6, "f_ck"),
        "concrete_lasting": share_of("Limit", "σ_c,qp,lim", 0.45, "f_ck"),
        "frp": share_of("Limit", "σ_f,lim", LASTING_SHARE[fibre], "f_fk", recalled=recalled),
    }


def bond_length(w: Working) -> float:
    anchorage = required(w.design.anchorage, "anchorage", "for its bond length")
    return w.let("Anchorage length", "l_b", anchorage.length_mm, "mm")


def check_anchorage(m: Member, factor: str = "") -> None:
    """Hold the force in one strip against N_fa,max, reduced for a bond shorter than l_b,max."""
    w = m.working
    share = min(bond_length(w) / w["l_b,max"], 1)
    w.let("Share of that length provided", "λ_b", share, "", "min({l_b} / {l_b,max}, 1)")
    formula = "{λ_b} · (2 − {λ_b})"
    reduction = w.let(
        "Reduction for a short bond", "β_l", share * (2 - share), "", formula, recalled=share < 1
    )
    value, formula = reduction * w["N_fa,max"], "{β_l} · {N_fa,max}"
    if factor:
        value, formula = value / w[factor], f"{formula} / {{{factor}}}"
    w.let("Anchorage capacity", "N_Rd", value, "kN", formula)
    w.results |= {"anchorage_force_kn": w["N_fa,max"], "anchorage_length_mm": w["l_b,max"]}
    hold_end_force(m)


def hold_end_force(m: Member) -> None:
    w = m.working
    w.results |= {"anchorage_capacity_kn": w["N_Rd"], "anchorage_demand_kn": _end_force(m)}
    w.check("anchorage", "Anchorage force", "N_Ed", "N_Rd", "kN")


def _end_force(m: Member) -> float:
    w, label = m.working, "Force to anchor, per strip"
    anchorage = required(m.design.anchorage, "anchorage", "to check the anchorage")
    if anchorage.force_kn is not None:
        return w.let(label, "N_Ed", anchorage.force_kn, "kN")
    if anchorage.total_force_kn is not None:
        total = w.let("Force to anchor, all strips", "N_Ed,all", anchorage.total_force_kn, "kN")
        return w.let(label, "N_Ed", total / w["n"], "kN", "{N_Ed,all} / {n}")
    if not actions.simply_supported(w):
        raise InvalidInput("Give this, or the loads on a simply supported span.", "anchorage.force_kn")
    end_mm = required(anchorage.end_distance_mm, "anchorage.end_distance_mm", "to work out the force")
    actions.anchored_section(w, end_mm)
    actions.initial_load(w)
    initial_knm = actions.moment_along(w, "Moment there while bonding", "M_0,z", "w_0", "z")
    design_knm = actions.design_moment_there(w, design_load)
    initial = cracked_state(m.section, m.ec_mpa, initial_knm * 1e6).strain(m.frp_depth_mm)
    w.let("Strain there at bonding, cracked", "ε_0,z", initial)
    section, strength_mpa = _factored(m)
    failure = parabolic_failure(section, strength_mpa, m.strip(initial))
    state = parabolic_under(failure, strength_mpa, design_knm * 1e6)
    w.let("Neutral axis there, solved for equilibrium", "x_z", state.axis_mm, "mm")
    w.let("Concrete strain there", "ε_c,z", state.top_strain)
    formula = "max({ε_c,z} · ({d_f} − {x_z}) / {x_z} − {ε_0,z}, 0)"
    w.let("FRP strain there", "ε_f,z", state.frp_strain, "", formula)
    return w.let(label, "N_Ed", state.frp_n / w["n"] / 1000, "kN", "{b_f} · {t_f} · {E_f} · {ε_f,z} / 1000")


def steel_ratio(w: Working) -> float:
    return w.let("Steel ratio", "ρ_s", w["A_s"] / (w["b_w"] * w["d"]), "", "{A_s} / ({b_w} · {d})")


def rip_off(w: Working) -> float:
    """Shear failure of the concrete at the FRP's end, by the model of fib Bulletin 14."""
    d, ratio = w["d"], steel_ratio(w)
    span = ((1 - math.sqrt(ratio)) ** 2 / ratio * d * w["a"] ** 3) ** 0.25
    w.let("Fictitious shear span", "a_L", span, "mm", "((1 − √({ρ_s}))^2 / {ρ_s} · {d} · {a}^3)^(1/4)")
    stress = (
        0.15 * (3 * d / span) ** (1 / 3) * (1 + math.sqrt(200 / d)) * (100 * ratio * w["f_ck"]) ** (1 / 3)
    )
    formula = "0.15 · (3 · {d} / {a_L})^(1/3) · (1 + √(200 / {d})) · (100 · {ρ_s} · {f_ck})^(1/3)"
    # The scanned source garbles how far the first root reaches.
    w.let("Resisting shear stress", "τ_Rd", stress, "MPa", formula, recalled=True)
    return w.let(
        "Rip-off capacity", "V_R,end", stress * w["b_w"] * d / 1000, "kN", "{τ_Rd} · {b_w} · {d} / 1000"
    )


def concrete_shear(w: Working) -> float:
    # Tabulated by strength class, so a higher tensile strength earns nothing; a lower one is heeded.
    stress = 0.25 * 0.7 * min(w["f_ctm"], 0.3 * w["f_ck"] ** (2 / 3)) / gamma_c(w)
    formula = "0.25 · 0.7 · min({f_ctm}, 0.3 · {f_ck}^(2/3)) / {γ_c}"
    w.let("Basic shear strength", "τ_Rd", stress, "MPa", formula, recalled=True)
    size = w.let("Size factor", "k", max(1.6 - w["d"] / 1000, 1), "", "max(1.6 − {d} / 1000, 1)")
    value = stress * size * (1.2 + 40 * min(steel_ratio(w), 0.02)) * w["b_w"] * w["d"] / 1000
    formula = "{τ_Rd} · {k} · (1.2 + 40 · min({ρ_s}, 0.02)) · {b_w} · {d} / 1000"
    return w.let("Concrete's share", "V_c", value, "kN", formula)


def stirrup_shear(w: Working) -> float:
    value = 0.9 * w["d"] * w["q_w"] / gamma_s(w) / 1000
    return w.let("Stirrups' share", "V_s", value, "kN", "0.9 · {d} · {q_w} / {γ_s} / 1000")
