"""A renewal looks forward, a correction looks back, and a loosening waits for a designer."""

import pytest

from bondline.projects.access import COMMAND_LINE
from bondline.projects.services import grant_role
from bondline.schema import parse
from qc.kinds.registers import ProjectSettings, Zone, parse_product
from qc.models import Nonconformance, Revision
from qc.rules import Site
from qc.services.loosening import loosened
from qc.services.site import current
from tests.qc.ncr_steps import ok, post
from tests.qc.stored import GLUE, PLATE, at, conforming, pull_off, record, set_up, state, submit, zone
from tests.qc.test_registers import change_settings, rule_on

SITE = Site(parse(ProjectSettings, {"code": "P", "time_zone": "UTC"}))
SHEET = GLUE | {"min_temp_c": 8, "max_temp_c": 35}


@pytest.mark.parametrize(
    ("product", "change", "is_looser"),
    [
        (SHEET, {"min_temp_c": 5}, True),
        (SHEET, {"min_temp_c": 10}, False),
        (SHEET, {"min_temp_c": None}, True),  # the guideline's 5 °C would apply
        (SHEET, {"max_temp_c": None}, True),
        (SHEET, {"max_rh_pct": 85}, True),  # over the guideline's 80 %
        (SHEET, {"max_rh_pct": 75}, False),
        (SHEET, {"cure_hours": 24}, True),
        (SHEET, {"tg_c": 55}, False),
        (SHEET, {"mix_ratio": 4}, True),
        (SHEET, {"humid_use": True}, True),
        (SHEET, {"certified": False}, False),
        (SHEET, {"pot_life_min": [[10, 120], [20, 70], [30, 30]]}, False),
        (SHEET, {"pot_life_min": [[10, 120], [20, 80], [29, 42.8], [30, 40]]}, True),  # flatter past 30 °C
        (SHEET, {"pot_life_min": [[10, 120], [20, 80]]}, True),  # 53 min at 30 °C
        (SHEET, {"name": "Paste", "recoat_max_h": 24}, False),
        (PLATE | {"max_layers": 2}, {"max_layers": 3}, True),
        (PLATE | {"certified": False}, {"certified": True}, True),
    ],
)
def test_which_way_a_data_sheet_moves(product, change, is_looser):
    assert bool(loosened(parse_product(product), parse_product(product | change), SITE)) == is_looser


@pytest.mark.parametrize(
    ("change", "is_looser"),
    [
        ({"anchors": 3}, True),
        ({"anchors": 5, "element": "Edge", "primer": "GLUE"}, False),
        ({"fire_rating_min": None}, True),
        ({"bond_critical": False}, True),
        ({"design": "D2"}, True),
        ({"adhesive": "WIDER"}, True),
    ],
)
def test_which_way_a_zone_moves(change, is_looser):
    asked = zone("Z1", anchors=4, fire_rating_min=60)
    products = {"GLUE": parse_product(SHEET), "WIDER": parse_product(SHEET | {"min_temp_c": 0})}
    old, new = (parse(Zone, one) for one in (asked, asked | change))
    assert bool(loosened(old, new, Site(SITE.project, products))) == is_looser


def test_renewals_leave_finished_work_alone_and_a_correction_does_not(project, team):
    set_up(project)
    ok(post(team.supervisor, project, "products/", GLUE | {"data_sheet": "2024"}))
    submit(project, *conforming("Z1"))
    card = {"code": "W1", "foreman": True, "qualified_from": "2026-01-01", "qualified_until": "2100-01-01"}
    certificate = {"code": "PULL", "calibrated_from": "2026-01-01", "calibrated_until": "2100-01-01"}
    edition = GLUE | {"data_sheet": "2026", "min_temp_c": 19}  # the work was bonded at 18 °C
    for path, entry in (("workers/", card), ("instruments/", certificate), ("products/", edition)) * 2:
        assert post(team.supervisor, project, path, entry).status_code == 200
    assert change_settings(team.supervisor, project, release_to_bond_by="designer").status_code == 200
    assert (state(project).headlines, state(project).verdict) == ([], "conforming")
    assert [
        old["data_sheet"] for old in current(project, "product").get(code="GLUE").data["earlier_editions"]
    ] == ["2024"]
    assert Revision.objects.filter(code__in=["W1", "PULL"]).count() == 4

    later = {"code": "DEW", "calibrated_from": "2026-01-01", "calibrated_until": "2100-01-01"}
    ok(post(team.supervisor, project, "instruments/?change=correction", later))
    assert state(project).verdict == "nonconforming"


def test_a_stricter_correction_applies_at_once_although_a_gap_gives_way_to_a_fail(project, team):
    work = conforming("Z1")
    bonded = [one for one in work if one["taken_at"] <= at(1, 11)]
    soon_after = {"air_temp_c": 12, "rh_pct": 55, "surface_temp_c": 12}
    submit(set_up(project), *bonded, record("climate", "Z1", at(1, 12), soon_after, instrument="DEW"))
    assert state(project).verdict == "incomplete"
    assert post(team.supervisor, project, "products/", GLUE | {"min_temp_c": 15}).status_code == 200
    assert state(project).verdict == "nonconforming"


def test_a_loosening_applies_before_any_record_and_waits_after_the_first(project, team):
    set_up(project, [zone("Z1", lot="L1"), zone("Z2", finish="paint", lap_length_mm=150), zone("Z3")])
    assert post(team.supervisor, project, "products/", GLUE | {"max_rh_pct": 85}).status_code == 200
    submit(project, pull_off("Z1"))
    for path, entry in (
        ("products/", GLUE | {"max_rh_pct": 95}),
        ("products/", GLUE | {"max_rh_pct": 95, "data_sheet": "Another"}),
        ("batches/", {"code": "G1", "product": "GLUE", "expires_on": "2100-01-01"}),
        ("zones/", zone("Z2", lap_length_mm=150)),
        ("zones/", zone("Z2", finish="paint")),
        ("zones/", zone("Z3", lot="L1")),
        ("zones/", zone("Z4", lot="L1")),
    ):
        assert (entry, post(team.supervisor, project, path, entry).status_code) == (entry, 202)
    assert current(project, "product").get(code="GLUE").data["max_rh_pct"] == 85
    assert (state(project, "Z3").lot, state(project, "Z4").lot) == ("", "")
    waiting = ok(post(team.supervisor, project, "zones/", zone("Z4", lot="L1")))
    ok(rule_on(team.designer, project, waiting))
    assert state(project, "Z4").lot == "L1"


def test_the_dates_from_which_an_edition_or_a_hold_point_binds_are_not_the_users_to_set(project, team):
    set_up(project, release_to_bond_by="designer")
    submit(project, pull_off("Z1"))
    assert (
        "release_to_bond_from"
        not in ok(change_settings(team.supervisor, project, release_to_bond_from="2099-01-01T00:00Z"))["data"]
    )
    forged = GLUE | {"edition_from": "2099-01-01T00:00Z", "earlier_editions": [GLUE | {"max_rh_pct": 100}]}
    assert "earlier_editions" not in ok(post(team.supervisor, project, "products/", forged))["data"]


def test_nobody_alone_loosens_what_judges_their_own_work(project, team):
    both = team.supervisor
    grant_role(actor=COMMAND_LINE, project=set_up(project), user=both, role="designer")
    submit(project, pull_off("Z1"), actor=both)
    stricter = ok(change_settings(both, project, limits={"substrate_min_mpa": 2}))
    ok(rule_on(both, project, stricter))
    for asked in (
        ok(change_settings(both, project, limits={})),
        ok(post(both, project, "products/", GLUE | {"max_rh_pct": 95})),
    ):
        assert rule_on(both, project, asked).status_code == 409
        ok(rule_on(team.designer, project, asked))


def test_an_unfit_entry_is_a_warning_where_it_is_entered(project, team):
    set_up(project)
    soft = ok(post(team.supervisor, project, "products/", GLUE | {"code": "SOFT", "tg_c": 40}))
    old = ok(
        post(
            team.supervisor,
            project,
            "batches/",
            {"code": "G0", "product": "GLUE", "expires_on": "2020-01-01"},
        )
    )
    assert ("glass transition" in soft["warnings"][0], "expired" in old["warnings"][0]) == (True, True)
    assert ok(post(team.supervisor, project, "products/", GLUE))["warnings"] == []
    assert not Nonconformance.objects.exists()
