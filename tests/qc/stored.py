"""A small job of our own, stored through the real services, for tests that need zones and records."""

from datetime import UTC, datetime, timedelta
from itertools import count

from bondline.projects.access import COMMAND_LINE
from design.services import save_design
from qc.models import Nonconformance, ZoneState
from qc.services.ncrs import basis_of
from qc.services.records import submit_records
from qc.services.registers import save_entries, save_entry
from qc.services.site import project_settings

DAY_ONE = datetime(2025, 6, 2, tzinfo=UTC)
CALIBRATED = {"calibrated_from": "2025-01-01", "calibrated_until": "2099-01-01"}

GLUE = {
    "code": "GLUE", "kind": "adhesive", "name": "Epoxy paste", "certified": True, "mix_ratio": 3,
    "pot_life_min": [[10, 120], [20, 80], [30, 40]], "open_time_min": [[10, 140], [20, 100], [30, 50]],
    "cure_hours": 48, "tg_c": 60,
}  # fmt: skip
PLATE = {
    "code": "PLATE", "kind": "frp", "name": "Carbon plate", "certified": True, "fibre": "carbon",
    "thickness_mm": 1.2, "modulus_mpa": 165000, "strength_mpa": 2800, "rupture_strain": 0.017,
}  # fmt: skip
# kb = 1.06·√((2 − 80/300) / (1 + 80/400)) = 1.274
# Nfa = 0.9·0.64·kb·80·√(165000·1.2·fctm) / 1.5 = 17.415·√fctm kN, so 23 kN needs fctm ≥ 1.744 MPa.
DESIGN = {
    "code": "D1",
    "guideline": "fib14",
    "section": {"shape": "rectangle", "width_mm": 300, "height_mm": 500,
                "bars": [{"area_mm2": 942, "depth_mm": 455}]},
    "concrete": {"fck_mpa": 30, "fctm_mpa": 2.6},
    "steel": {"fyk_mpa": 500},
    "frp": {"fibre": "carbon", "modulus_mpa": 165000, "strength_mpa": 2800, "rupture_strain": 0.017,
            "thickness_mm": 1.2, "width_mm": 80, "strips": 1, "layers": 1},
    "anchorage": {"force_kn": 23, "length_mm": 300},
}  # fmt: skip

_ids, _places = count(1), count(1)


def zone(code, **changes):
    return {
        "code": code, "element": f"Beam {code}", "system": "prefab", "bond_critical": True, "design": "D1",
        "adhesive": "GLUE", "frp": "PLATE", "area_m2": 0.4, "layers": 1,
    } | changes  # fmt: skip


def set_up(project, zones=("Z1",), **settings):
    """Registers, design D1 (not approved) and zones, with no records."""
    given = project_settings(project).model_dump(mode="json", exclude_none=True)
    as_operator = {"actor": COMMAND_LINE, "project": project}
    save_entry(**as_operator, register="settings", data=given | {"max_shade_temp_c": 30} | settings)
    save_design(**as_operator, data=DESIGN)
    for register, entries in {
        "product": [GLUE, PLATE],
        "batch": [
            {"code": "G1", "product": "GLUE", "expires_on": "2099-01-01"},
            {"code": "G2", "product": "GLUE", "expires_on": "2099-01-01"},
            {"code": "P1", "product": "PLATE"},
        ],
        "instrument": [{"code": code} | CALIBRATED for code in ("PULL", "DEW", "LOG")],
        "worker": [{"code": "W1", "name": "Foreman", "foreman": True, "qualified_until": "2099-01-01"}],
        "zone": [zone(code) if isinstance(code, str) else code for code in zones],
    }.items():
        save_entries(**as_operator, register=register, entries=entries)
    project.refresh_from_db()
    return project


def at(day, hour=9.0):
    return (DAY_ONE + timedelta(days=day, hours=hour)).isoformat()


def record(kind, zone, taken_at, values, **more):
    envelope = {"id": f"r{next(_ids)}", "kind": kind, "taken_at": taken_at, "values": values}
    return envelope | ({"zone": zone} if zone else {}) | more


def _dolly():
    """Each test has its own place, or equal ones of one minute would count once."""
    return {"instrument": "PULL", "location": str(next(_places))}


def pull_off(zone, strength_mpa=2.8, day=0, hour=9.0, stage=None, **more):
    values = {"strength_mpa": strength_mpa, "failure": "concrete"} | ({"stage": stage} if stage else {})
    return record("substrate_pull_off", zone, at(day, hour), values, **_dolly() | more)


def bond_test(zone, strength_mpa=2.7, day=5, **more):
    values = {"method": "pull_off", "strength_mpa": strength_mpa, "failure": "concrete"}
    return record("bond_test", zone, at(day), values, **_dolly() | more)


def void_survey(zone, voids=(), day=5, **more):
    values = {"method": "tapping", "scanned_area_m2": 0.4, "voids": list(voids)}
    return record("void_survey", zone, at(day, 11), values, **more)


def substrate(zone, strength_mpa=2.8):
    survey = record(
        "substrate_survey", zone, at(0, 8), {"open_crack_mm": 0.1, "leaking": False, "corroding": False}
    )
    return [survey, *(pull_off(zone, strength_mpa) for _ in range(3))]


def preparation(zone, day=1):
    values = {"method": "grinding", "sound": True, "roughened": True, "dust_free": True}
    return record("surface_preparation", zone, at(day, 8), values)


def bonding(zone, day=1, batch="G1", rh_pct=55, depth_mm=2):
    """All the good work from preparation to the void survey, which is four days after `day`."""
    mix = record(
        "mix", None, at(day, 10), {"batch": batch, "temp_c": 20, "homogeneous": True, "full_kit": True}
    )
    air = {"air_temp_c": 18, "rh_pct": rh_pct, "surface_temp_c": 24}
    applied = {
        "mix": mix["id"], "frp_batch": "P1", "frp_prepared": True, "crew": ["W1"],
        "spread_until": at(day, 10.5), "closed_at": at(day, 10.75),
    }  # fmt: skip
    layup = {"layers": 1, "fibre_deviation_deg": 1, "strips": 1, "width_mm": 80, "anchorage_length_mm": 320}
    return [
        preparation(zone, day),
        record("climate", zone, at(day, 9.75), air, instrument="DEW"),
        mix,
        record("application", zone, at(day, 10.25), applied),
        record("layup", zone, at(day, 11), layup),
        record("climate", zone, at(day + 1, 4), air | {"rh_pct": 55}, instrument="DEW"),
        record("unevenness", zone, at(day + 3), {"depth_mm": depth_mm}),
        record("bond_line", zone, at(day + 3), {"thickness_mm": 2}),
        *(bond_test(zone, day=day + 4) for _ in range(3)),
        void_survey(zone, day=day + 4),
    ]


def conforming(zone):
    return substrate(zone) + bonding(zone)


def submit(project, *records, actor=COMMAND_LINE):
    receipts = submit_records(actor=actor, project=project, items=records)
    assert [receipt.errors for receipt in receipts if receipt.errors] == []
    return receipts


def state(project, zone="Z1"):
    return ZoneState.objects.get(project=project, code=zone)


def ncr(project, number=1):
    return Nonconformance.objects.get(project=project, number=number)


def basis(project, number=1):
    return basis_of(found := ncr(project, number), state(project, found.zone))
