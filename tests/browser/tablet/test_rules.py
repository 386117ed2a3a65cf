"""The table of cases against the tablet's JavaScript, served straight from the source tree."""

import json
from dataclasses import replace

import pytest
from django.core.serializers.json import DjangoJSONEncoder

from bondline.figures import figures
from qc.kinds import dump_record
from qc.kinds.limits import Limits
from qc.rules import as_built, judge, progress
from qc.tablet.site_json import about, registers_json, zone_json
from tests.qc.rules.bench import Bench, at
from tests.qc.rules.random_jobs import FAULTS, RandomJob, faulty_job
from tests.qc.tablet.cases import AFTER_BONDING, CROSS_CHECKS, PLAN, TYPED, adverse
from tests.qc.tablet.scope_cases import DOUBTS
from tests.qc.tablet.tables import CASES, READINESS, SERVER_ONLY
from tests.support import ROOT

pytestmark = pytest.mark.browser

MODULES = [
    "clock",
    "numbers",
    *(f"rules/{n}" for n in ("site", "evidence", "judge", "progress", "readiness", "validity", "doubts")),
]
LOAD = """async (names) => {
    for (const name of names) Object.assign(window, await import(`/${name}.js`));
    window.siteOf = ({data, time_zone, local}) =>
        new Site(data, new Units({}), new Clock(time_zone)).with(local);
}"""


@pytest.fixture(scope="module")
def run(browser):
    page = browser.new_page()

    def serve(route):
        name = route.request.url.removeprefix("http://localhost/")
        if name:
            route.fulfill(path=ROOT / "qc/static/qc/tablet" / name, content_type="text/javascript")
        else:
            route.fulfill(body="", content_type="text/html")

    page.route("**/*", serve)
    page.goto("http://localhost/")
    page.evaluate(LOAD, MODULES)
    # As text, which is far quicker than Playwright's own way of passing objects.
    yield lambda script, given: json.loads(
        page.evaluate(
            f"(text) => JSON.stringify(({script})(JSON.parse(text)))",
            json.dumps(given, cls=DjangoJSONEncoder),
        )
    )
    page.close()


def tablet_copy(site, *, sent):
    """What a tablet holds once the server has all the site's records, or while it has none."""
    stored = [record for record in site.records if sent or record.kind == "material_test"]
    known = replace(site, records=stored)
    zones = [
        zone_json(known, code, [found.as_json() for found in judge(known, code)], as_built(known, code))
        for code in site.zones
    ]
    data = registers_json(known) | {"zones": zones, "records": [dump_record(record) for record in stored]}
    local = [dump_record(record) for record in site.records]
    return {"data": data, "time_zone": site.project.time_zone, "local": local}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_tablet_finds_what_the_table_says_before_anything_is_sent(run, case):
    site = case.bench().site()
    copy = tablet_copy(site, sent=False)
    script = """(copy) => {
        const site = siteOf(copy), findings = findingsOf(site, "Z");
        return [findings, progress(new Evidence(site, "Z"), findings).map((step) => step.state)];
    }"""
    findings, steps = run(script, copy)
    # The design's own faults need no record, so the tablet has them from the server.
    # Until the server hears of the bonding, it says of them only "do not bond".
    as_yet = case.server | {line.replace("fail", "stop") for line in case.server}
    from_server = adverse(copy["data"]["zones"][0]["findings"]) & as_yet
    assert adverse(findings) == case.expected | case.tablet | from_server

    server = judge(site, "Z")
    theirs = {(about(f.key, f.outcome), f.outcome): f for f in server}
    for found in findings:
        twin = theirs.get((found["about"], found["outcome"]))
        assert twin or found["outcome"] == "pass" or adverse([found]) <= case.tablet | from_server, found[
            "about"
        ]
        if twin and found.get("value") is not None:
            assert (found["value"], found["limit"]) == pytest.approx((twin.value, twin.limit)), found["about"]
    if not case.tablet and not from_server:
        assert steps == [step.state for step in progress(site, "Z", server).steps]


@pytest.mark.parametrize("sent", [False, True], ids=["unsent", "sent"])
@pytest.mark.parametrize(("name", "answer", "plan", "changes"), READINESS, ids=[row[0] for row in READINESS])
def test_go_or_no_go(run, name, answer, plan, changes, sent):
    bench = Bench()
    for change in changes:
        change(bench)
    bench.drop(*set(AFTER_BONDING).intersection(bench.records))
    script = '([copy, plan, now]) => readiness(siteOf(copy), "Z", plan, Date.parse(now))'
    found = run(script, [tablet_copy(bench.site(), sent=sent), PLAN | plan, at()])
    assert found["answer"] == answer, [topic for topic in found["topics"] if topic["answer"] != "go"]


@pytest.mark.parametrize("seed", range(2 * len(FAULTS)))
def test_the_tablet_and_the_server_agree_on_random_jobs(run, seed):
    spoilt, _ = faulty_job(seed)
    spoilt.copy_one()
    spoilt.worsen_one()
    sites = [job.site() for job in (RandomJob(seed), faulty_job(seed)[0], spoilt)]
    copies = [tablet_copy(site, sent=False) for site in sites]
    tablets = run('(copies) => copies.map((copy) => findingsOf(siteOf(copy), "Z"))', copies)

    def held_up(findings):
        lines = adverse(found for found in findings if found["rule"] not in SERVER_ONLY)
        return {line for line in lines if not line.startswith("warning")}

    for site, tablet in zip(sites, tablets, strict=True):
        assert held_up(tablet) == held_up(found.as_json() for found in judge(site, "Z"))


@pytest.mark.parametrize(("changes", "record", "rules"), DOUBTS)
def test_the_tablet_asks_about_records_that_cannot_all_be_true(run, changes, record, rules):
    bench = Bench()
    for change in changes:
        change(bench)
    script = "([copy, id]) => { const site = siteOf(copy); return doubtsAbout(site, site.record(id)) }"
    doubts = run(script, [tablet_copy(bench.site(), sent=False), record])
    assert [doubt["rule"] for doubt in doubts] == rules


def test_a_bundle_without_the_limits_of_scope_gives_no_go_ahead(run):
    copy, names = tablet_copy(Bench().site(), sent=True), list(Limits.model_fields)
    del copy["data"]["confirmed"]
    for limits in copy["data"]["limits"].values():
        for name in names[names.index("substrate_max_age_months") :]:
            limits.pop(name, None)
    script = '([copy, plan, now]) => readiness(siteOf(copy), "Z", plan, Date.parse(now)).answer'
    assert run(script, [copy, PLAN, at(5)]) == "unknown"


def test_a_stale_preparation_that_was_accepted_does_not_clear_further_bonding(run):
    bench = Bench()
    bench.move("prep", at(days=-5))
    copy = tablet_copy(bench.site(), sent=True)
    for found in copy["data"]["zones"][0]["findings"]:
        found["resolved"] = "concession"
    script = '([copy, plan, now]) => readiness(siteOf(copy), "Z", plan, Date.parse(now)).topics'
    answers = {topic["title"]: topic["answer"] for topic in run(script, [copy, PLAN, at(5)])}
    assert answers["Surface"] == "unknown"


def test_nothing_on_the_tablet_lifts_a_fail_that_only_the_server_can_see(run):
    bench = Bench()
    bench.log((0, 20, 50), (20, 20, 95))
    copy = tablet_copy(bench.site(), sent=True)
    copy["local"].append(bench.add("fine", "climate", at(20), rh_pct=60))
    assert "fail climate.humidity apply" in adverse(run('(copy) => findingsOf(siteOf(copy), "Z")', copy))


def test_a_kind_without_rules_on_the_tablet_never_passes(run):
    bench = Bench()
    copy = tablet_copy(bench.site(), sent=True)
    copy["local"] = [bench.add("lab", "material_test", at())]
    script = """(copy) => {
        const site = siteOf(copy), record = site.record("lab");
        return findingsAbout(site, record, findingsFor(site, record));
    }"""
    assert [found["outcome"] for found in run(script, copy)] == ["missing"]


def test_numbers_are_read_and_printed_as_the_server_does(run):
    read = "(all) => all.map((typed) => { try { return readNumber(typed) } catch { return null } })"
    assert run(read, [typed for typed, _ in TYPED]) == [number for _, number in TYPED]
    pairs = [(1.497, 1.5), (1.4999999, 1.5), (8.2 - 3.2, 5), (1299.96, 1300), (-0.04, 0), (1200, 100)]
    assert run("(all) => all.map((pair) => figures(...pair))", pairs) == [list(figures(*p)) for p in pairs]


def test_checks_across_fields(run):
    script = (
        "(all) => all.map(([kind, values]) => Object.keys(crossCheck(kind, values, new Units({}))).sort())"
    )
    given = [(kind, values | {"taken_at": at()}) for kind, values, _ in CROSS_CHECKS]
    assert run(script, given) == [refused for _, _, refused in CROSS_CHECKS]


def test_the_sites_clock_knows_the_repeated_and_the_skipped_hour(run):
    script = '(all) => all.map((wall) => new Clock("Europe/London").instants(wall).map((one) => iso(one)))'
    assert run(script, ["2025-10-26T01:20", "2025-10-26T00:50", "2025-03-30T01:30"]) == [
        ["2025-10-26T00:20:00.000Z", "2025-10-26T01:20:00.000Z"],
        ["2025-10-25T23:50:00.000Z"],
        [],
    ]
