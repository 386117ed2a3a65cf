"""A supervisor's whole job on one zone, with no signal, and its way to the server over a bad network."""

from collections import Counter
from contextlib import contextmanager
from datetime import datetime

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from bondline.ledger.verify import verify_project
from bondline.projects.models import Attachment
from qc.models import Nonconformance, SiteRecord
from tests.browser.support import TABLET, launch_options, sign_in
from tests.browser.tablet_support import (
    WIFI_PORTAL,
    draft_is_kept,
    enter,
    open_tablet,
    photo,
    save,
    send_now,
    site_network,
    tap,
    wait_until_sent,
)
from tests.qc import stored
from tests.support import PASSWORD

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


@contextmanager
def tablet(playwright, profile, network):
    """A browser whose storage outlasts it."""
    context = playwright.chromium.launch_persistent_context(
        profile, base_url=network.url, viewport=TABLET, has_touch=True, **launch_options()
    )
    context.set_default_timeout(60_000)
    errors = []
    context.on("weberror", lambda error: errors.append(str(error.error)))
    try:
        yield context.pages[0]
    finally:
        context.close()
    assert errors == []


def set_clock(page, day, hour):
    page.clock.set_system_time(datetime.fromisoformat(stored.at(day, hour)))


def expect_next(page, step):
    expect(page.locator(".step.next")).to_have_attribute("data-step", step)


def record(page, button, photos=(), **fields):
    tap(page, button)
    enter(page, **fields)
    if photos:
        page.set_input_files("[name=photos]", photos)
    save(page)
    expect(page.locator("#toast")).to_contain_text("Within limits")


def before_bonding(page):
    set_clock(page, 0, 8)
    page.get_by_role("link", name="Z1 · Beam Z1").click()
    record(page, "Survey", open_crack_mm="0,1", leaking=False, corroding=False)
    record(
        page,
        "Pull-off",
        [photo("green"), photo("blue")],
        strength_mpa="2,6",
        failure=["concrete"],
        instrument=["PULL"],
    )
    for strength in ("2.8", "3"):
        record(page, "Pull-off", strength_mpa=strength, failure=["concrete"])
    expect(page.locator("[data-step=substrate]")).to_contain_text("Mean of 3 pull-offs: 2.8 MPa")
    expect_next(page, "preparation")
    record(page, "Surface", method="grinding", sound=True, roughened=True, dust_free=True)
    expect_next(page, "climate")


def bonding(page):
    set_clock(page, 1, 9)
    tap(page, "Go or no-go")
    enter(page, batch=["G1"], crew=["W1"])
    expect(page.locator("#answer")).to_contain_text("Not ready")
    tap(page, "New reading")
    enter(page, air_temp_c="20", rh_pct="65", surface_temp_c="20", instrument=["DEW"])
    save(page)
    expect(page.locator("#answer strong")).to_have_text("✓Go")
    tap(page, "Start mixing")
    enter(page, temp_c="20", homogeneous=True, full_kit=True)
    save(page)
    for hour, button in ((9.1, "Spreading began"), (9.4, "Spreading ended"), (9.5, "Pressed home")):
        set_clock(page, 1, hour)
        page.get_by_role("button", name=button).click()
        expect(page.get_by_role("button", name=button)).to_be_disabled()
    record(page, "Record the application", [photo("black")], frp_prepared=True)
    expect_next(page, "check")


def after_bonding(page):
    set_clock(page, 1, 10)
    record(
        page,
        "Lay-up",
        layers="1",
        fibre_deviation_deg="-1",
        strips="1",
        width_mm="80",
        anchorage_length_mm="320",
    )
    set_clock(page, 2, 4)
    record(page, "Cure reading", air_temp_c="15", rh_pct="60")
    set_clock(page, 5, 9)
    record(page, "Unevenness", depth_mm="2")
    record(page, "Bond line", thickness_mm="2")
    for strength in ("2,7", "2,8", "2,9"):
        record(page, "Bond test", strength_mpa=strength, failure=["concrete"], instrument=["PULL"])
    record(page, "Void survey", method=["tapping"], scanned_area_m2="0,4")
    expect(page.locator(".step.next, .step.to_do")).to_have_count(0)
    # Only the server may say that a zone conforms.
    expect(page.locator(".facts-line")).to_contain_text("Incomplete")


def test_a_zone_recorded_offline_arrives_exactly_once(playwright, live_server, tmp_path, project, team):
    stored.set_up(project)
    with site_network(live_server.url) as network:
        with tablet(playwright, tmp_path, network) as page:
            sign_in(page, team.supervisor)
            open_tablet(page, project)
            address = page.url
            network.always = "down"
            page.reload()
            before_bonding(page)
            bonding(page)

        with tablet(playwright, tmp_path, network) as page:
            page.goto(f"{address}#/zone/Z1")
            expect(page.locator("#outbox")).to_contain_text("8 unsent")
            after_bonding(page)
            tap(page, "Climate")
            enter(page, air_temp_c="17,")
            draft_is_kept(page, "17,")

        with tablet(playwright, tmp_path, network) as page:
            network.always = WIFI_PORTAL
            page.goto(address)
            send_now(page)
            expect(page.locator("#outbox")).to_contain_text("16 unsent")

            # Two get through, one of them twice. The third is stored, but its reply is lost.
            network.next_writes, network.always = [None, "twice", "lose the reply"], None
            send_now(page)
            assert SiteRecord.objects.count() == 3
            expect(page.locator("#outbox")).to_contain_text("15 unsent")

            Session.objects.all().delete()
            send_now(page)
            expect(page.locator("#warnings")).to_contain_text("You are signed out")
            assert SiteRecord.objects.count() == 3

            # The other 14 records, the first photo, and then the link drops during the second.
            network.next_writes, network.writes = [None] * 15 + ["down"], []
            tap(page, "Sign in")
            page.fill("[name=login]", team.supervisor.username)
            page.fill("[name=password]", PASSWORD)
            page.press("[name=password]", "Enter")
            expect(page.locator("body[data-connection=offline] #outbox")).to_contain_text("2 unsent")
            assert network.writes == ["records"] * 14 + ["attachments"] * 2

            network.writes = []
            send_now(page)
            wait_until_sent(page)
            assert network.writes == ["attachments"] * 2
            page.click("#back")
            expect(page.locator("#zones")).to_contain_text("Conforming")
            page.get_by_role("link", name="Z1 · Climate reading").click()
            expect(page.locator("[name=air_temp_c]")).to_have_value("17,")

    rows = SiteRecord.objects.all()
    assert Counter(row.kind for row in rows) == {
        **dict.fromkeys(("substrate_survey", "surface_preparation", "mix", "application", "layup"), 1),
        **dict.fromkeys(("unevenness", "bond_line", "void_survey"), 1),
        "substrate_pull_off": 3,
        "bond_test": 3,
        "climate": 2,
    }
    assert {row.recorded_by for row in rows} == {"supervisor"}
    assert not any(row.is_late for row in rows)
    applied = rows.get(kind="application")
    assert f"{applied.taken_at:%H:%M} {applied.record.values.closed_at:%H:%M}" == "09:06 09:30"
    first = rows.get(data__values__strength_mpa=2.6)
    assert Counter(Attachment.objects.values_list("subject", "name")) == {
        (f"record:{first.code}", "image.jpg"): 2,
        (f"record:{applied.code}", "image.jpg"): 1,
    }
    assert (stored.state(project).verdict, Nonconformance.objects.count()) == ("conforming", 0)
    assert verify_project(project.pk) == []
