"""A site as the tablet's rules read it. No database: the table of cases builds the same from a job."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext

from bondline.schema import describe, dump
from design.checks import calculate
from qc.kinds import KINDS, STEPS, Envelope
from qc.kinds.registers import SYSTEMS, Adhesive
from qc.rules import Site, profile, project_limits
from qc.rules.evidence import Evidence
from qc.rules.progress import SITE_STEPS
from qc.tablet.criteria import criteria, limit_json
from qc.tablet.extensions import specs_json

_KEPT_OF_A_FINDING = ("rule", "outcome", "record", "related", "step", "message", "source", "value", "limit")


def registers_json(site: Site) -> dict[str, Any]:
    """All but the zones and the records."""
    decisions = site.decisions
    adhesives = {code: p for code, p in site.products.items() if isinstance(p, Adhesive)}
    for code, current in list(adhesives.items()):
        adhesives |= {f"{code}\n{n}": earlier for n, earlier in enumerate(current.earlier_editions or ())}
    return {
        "kinds": {
            name: {
                "label": gettext(kind.label),
                "time_label": gettext(kind.time_label),
                "step": kind.step,
                "has_zone": kind.has_zone,
                "several_zones": kind.several_zones,
                "needs_instrument": kind.needs_instrument,
                "fields": specs_json(kind.fields),
            }
            for name, kind in KINDS.items()
        },
        "envelope": specs_json(describe(Envelope)),
        "steps": {step: gettext(STEPS[step]) for step in SITE_STEPS},
        # By adhesive, whose data sheet replaces some of them; under "" without one. An earlier edition
        # adds a line break, which no code holds, and its number.
        "limits": {
            code: {name: limit_json(limit) for name, limit in project_limits(site.project, sheet).items()}
            for code, sheet in {"": None, **adhesives}.items()
        },
        "bond_critical_only": sorted(profile(site.project.guideline).bond_critical_only),
        "hold_points": site.project.hold_points,
        "hold_points_from": {
            "bond": site.project.release_to_bond_from,
            "cover": site.project.release_to_cover_from,
        },
        "checks": [dump(check) for check in site.project.checks or ()],
        "applicability_test": site.project.applicability_test,
        "products": [dump(product) for _, product in sorted(site.products.items())],
        "batches": [
            dump(batch) | {"rejected": code in decisions.rejected_batches}
            for code, batch in sorted(site.batches.items())
        ],
        "instruments": [
            dump(instrument)
            | {"voided": [v._asdict() for v in decisions.voided_calibrations if v[0] == code]}
            for code, instrument in sorted(site.instruments.items())
        ],
        "workers": [dump(worker) for _, worker in sorted(site.workers.items())],
        "chosen": dict(decisions.chosen),
        "confirmed": sorted(decisions.confirmed),
    }


def zone_json(
    site: Site, code: str, findings: Iterable[Mapping[str, Any]], as_built: Mapping[str, Any] | None
) -> dict[str, Any]:
    """`findings` and `as_built` are the server's, as it stores them."""
    zone, findings = Evidence(site, code), list(findings)
    design = zone.design
    releases = [
        release
        for release in site.decisions.releases
        if release.zone == code and (zone.stripped_at is None or release.at >= zone.stripped_at)
    ]
    # A calibration that is in date says nothing of a record's values.
    passed = (f for f in findings if f["outcome"] == "pass" and f["rule"] != "instrument.calibration")
    return dump(zone.spec) | {
        "system_label": gettext(SYSTEMS[zone.spec.system]),
        "criteria": criteria(zone),
        "has_design": design is not None,
        "anchorage_mm": design.anchorage.length_mm if design and design.anchorage else None,
        "tearing_kn": _tearing_kn(zone),
        "width_mm": design.frp.width_mm if design else None,
        "strips": design.frp.strips if design else None,
        "length_mm": design.frp.length_mm if design else None,
        "spacing_mm": design.spacing_mm if design else None,
        "lowest_mean_mpa": as_built["lowest_pull_off_mean_mpa"] if as_built else None,
        "assumes_mean": bool(design and design.external and design.external.substrate_mean_mpa),
        "stripped_at": zone.stripped_at,
        "injected_at": zone.injected_at,
        "design_approved_at": site.decisions.design_approved_at.get(zone.spec.design or ""),
        "released_at": {r.point: r.at for r in sorted(releases, key=lambda r: r.at, reverse=True)},
        "findings": [_finding_json(found) for found in findings if found["outcome"] != "pass"],
        "passed": sorted({name for found in passed for name in (found["record"], *found["related"]) if name}),
    }


def about(key: str, outcome: str) -> str:
    """A finding's key without its outcome, and without the time at which the zone was last stripped."""
    return re.sub(r"@\d+$", "", key.removesuffix(f"|{outcome}")).rstrip("|")


def _tearing_kn(zone: Evidence) -> float | None:
    """The force of which a shear test must reach a share, where the profile judges it so."""
    checks = calculate(zone.design).checks if zone.design and "shear_force_fraction" in zone.limits else ()
    return next((check.demand for check in checks if (check.name, check.unit) == ("anchorage", "kN")), None)


def _finding_json(found: Mapping[str, Any]) -> dict[str, Any]:
    return {name: found[name] for name in _KEPT_OF_A_FINDING} | {
        # What it is about, whatever its outcome: "rule|record|part", as the tablet's rules write it too.
        "about": about(found["key"], found["outcome"]),
        "do_not_bond": found["do_not_bond"],
        "superseded": found.get("superseded", False),
        "resolved": found.get("resolved"),
    }
