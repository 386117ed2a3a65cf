"""Freezing the conformity report: its zones, and the summary of them that page one gives."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime

from django.utils.translation import gettext as _

from bondline.documents.snapshot import Content, Json, Sections
from bondline.figures import compare
from bondline.schema import dump
from qc.documents.history import History
from qc.documents.rows import in_a_sentence, zone_list
from qc.documents.zones import freeze_record, freeze_zone
from qc.kinds import named_in
from qc.rules import (
    MARKS,
    RULES,
    VERDICTS,
    Limit,
    Site,
    looser_limits,
    profile,
    project_limits,
    project_verdict,
    windows,
)
from qc.rules.limits import looser_sheets


def obstacles(zone: Json) -> list[Json]:
    """What keeps a frozen zone from conforming: fails, then other open NCRs, then gaps."""
    standing = [f for f in zone["findings"] if f["outcome"] in ("fail", "missing") and not f["resolved"]]
    told = {found["ncr"] for found in standing}
    # An NCR may be about something that no rule judges, or outlast its fail.
    others = [
        {
            "outcome": "ncr",
            "rule": n["rule"],
            "record": n["record"],
            "message": n["message"],
            "ncr": n["number"],
        }
        for n in zone["ncrs"]
        if not n["is_resolved"] and n["number"] not in told
    ]
    fails, gaps = ([found for found in standing if found["outcome"] == kind] for kind in ("fail", "missing"))
    return fails + others + gaps


def _as_one(gaps: list[Json]) -> Json:
    """A zone that is not finished has a dozen gaps, which would crowd the other zones off page one."""
    if len(gaps) == 1:
        return gaps[0]
    titles = ", ".join(dict.fromkeys(in_a_sentence(RULES[gap["rule"]].title) for gap in gaps))
    message = _("%(count)d checks lack their evidence: %(titles)s.") % {"count": len(gaps), "titles": titles}
    return {"outcome": "missing", "rule": "", "record": None, "message": message, "ncr": None}


def _concession(ncr: Json) -> Json:
    """Who accepted it, and why. An NCR that was reopened may have been accepted more than once."""
    event = ([event for event in ncr["events"] if event["kind"] == "conceded"] or ncr["events"])[-1]
    return {"by": event["by"], "at": event["at"], "reason": event["text"]}


def _shortfall(design: Json) -> str:
    """What defeats a design although none of its checks need show it."""
    built = design["as_built"]
    if any(built["measured"].get(name) == 0 for name in ("layers", "strips", "width_mm")):
        return "no_frp"
    mean_mpa, required_mpa = built["measured"].get("fctm_mpa"), built["lowest_pull_off_mean_mpa"]
    is_weak = mean_mpa is not None and required_mpa and compare(mean_mpa, required_mpa) < 0
    return "weak_concrete" if built["by_others"] and is_weak else ""


class Report:
    """Takes a project's zones a few at a time, so that a large one is never in memory all at once."""

    #: How many `obstacles` the summary lists. The zones' own sections have them all.
    HEADLINES = 16

    def __init__(self, registers: Site) -> None:
        self._registers = registers
        self._sections = Sections()
        self._zones: list[Json] = []
        self._obstacles: list[tuple[tuple[bool, int], Json]] = []
        self._concessions: list[Json] = []
        self._designs: dict[str, Json] = {}
        self._tests: dict[str, Json] = {}
        #: By record: the zones whose findings rest on it.
        self._resting_on: dict[str, list[str]] = defaultdict(list)
        self._bonded: list[datetime] = []
        self._used: set[tuple[str, str]] = set()

    def add(self, site: Site, codes: Collection[str], history: History) -> None:
        for code in codes:
            zone = freeze_zone(site, code, history)
            self._sections.append(zone)
            self._summarise(zone)
            self._used.update(_named_by(site, zone))
            named_records = {name for f in zone["findings"] for name in (f["record"], *f["related"])}
            for record in site.index.by_zone.get(None, ()):
                if record.id in named_records:
                    self._resting_on[record.id].append(code)
            self._bonded += [window.start for window in windows(site, code) if window.kind == "bonding"]
        for record in site.index.by_zone.get(None, ()):
            named = {(ref, code) for _field, ref, code in named_in(record.values)}
            named |= {
                ("product", site.batches[c].product)
                for ref, c in named
                if c in site.batches and ref == "batch"
            }
            if all(use in self._used for use in named if use[0] == "product"):
                self._tests[record.id] = freeze_record(site, record, history)
                self._used.add(("instrument", record.instrument or ""))

    def _summarise(self, zone: Json) -> None:
        code, in_the_way = zone["code"], obstacles(zone)
        outcomes = Counter(found["outcome"] for found in in_the_way)
        fails = [found for found in in_the_way if found["outcome"] != "missing"]
        # Fails come before gaps, and each zone has its turn before any has a second.
        self._obstacles += [
            ((False, turn), found | {"zone": code, "count": 1}) for turn, found in enumerate(fails)
        ]
        if gaps := in_the_way[len(fails) :]:
            self._obstacles.append(((True, 0), _as_one(gaps) | {"zone": code, "count": len(gaps)}))
        self._obstacles = sorted(self._obstacles, key=lambda ranked: ranked[0])[: self.HEADLINES]
        self._concessions += [
            {"zone": code, "ncr": ncr["number"], "message": ncr["message"]} | _concession(ncr)
            for ncr in zone["ncrs"]
            if ncr["status"] == "concession" and not ncr["gone"]
        ]
        if design := zone["design"]:
            named = {key: design[key] for key in ("code", "revision", "not_made")}
            earlier = self._designs.get(design["code"], {}).get("not_checked", [])
            self._designs[design["code"]] = named | {
                "not_checked": list(dict.fromkeys([*earlier, *design["not_checked"]]))
            }
        checks = design["as_built"]["checks"] if design else []
        shortfall = _shortfall(design) if design else ""
        self._zones.append(
            {
                "code": code,
                "element": zone["specification"]["element"],
                "area_m2": zone["specification"]["area_m2"],
                "verdict": zone["verdict"],
                "built_in": zone["specification"].get("existing", {}).get("built_in"),
                "kept": zone["kept"],
                "fails": outcomes["fail"],
                "gaps": outcomes["missing"],
                "other_ncrs": outcomes["ncr"],
                "warnings": sum(found["outcome"] == "warning" for found in zone["findings"]),
                "ncrs_closed": sum(ncr["status"] == "closed" for ncr in zone["ncrs"]),
                "utilisation": max(
                    (c["as_built"] for c in checks if c["as_built"] is not None), default=None
                ),
                "holds": not shortfall and all(check["ok"] is not False for check in checks),
                "shortfall": shortfall,
                "bonded": design["as_built"]["built"] if design else None,
                "short_of_design": bool(design and design["as_built"]["inputs"]),
                "rows": {block: len(zone[block]) for block in ("ncrs", "findings", "records", "photos")},
            }
        )

    def content(self, zones_in_project: int, changes_pending: int = 0) -> Content:
        site, codes = self._registers, [zone["code"] for zone in self._zones]
        whole = len(codes) == zones_in_project
        verdicts = Counter(zone["verdict"] for zone in self._zones)
        registers = {
            "product": site.products,
            "instrument": site.instruments,
            "worker": site.workers,
        }
        used = {
            ref: [entry for code, entry in sorted(entries.items()) if (ref, code) in self._used]
            for ref, entries in registers.items()
        }
        data = {
            "verdict": project_verdict(verdicts),
            "verdicts": {verdict: verdicts[verdict] for verdict in VERDICTS if verdicts[verdict]},
            "whole_project": whole,
            "zones_in_project": zones_in_project,
            "settings": dump(site.project),
            "guideline": profile(site.project.guideline).title,
            "bonded": [min(self._bonded), max(self._bonded)] if self._bonded else None,
            "marks": MARKS,
            "zones": self._zones,
            "obstacles": [found for _rank, found in self._obstacles],
            "concessions": self._concessions,
            "designs": list(self._designs.values()),
            "changes_pending": changes_pending,
            "limits": [limit_of(limit, site) for limit in project_limits(site.project).values()],
            "looser_limits": looser_limits_of(site),
            **{f"{ref}s": [dump(entry) for entry in entries] for ref, entries in used.items()},
            "material_tests": [
                entry | {"other_zone": zone_list(self._resting_on[name])}
                for name, entry in self._tests.items()
            ],
        }
        title = (
            _("Conformity report") if whole else _("Conformity report, %(zones)s") % {"zones": _few(codes)}
        )
        return Content(title, data, "" if whole else "|".join(sorted(codes)), self._sections)


def limit_of(limit: Limit, site: Site) -> Json:
    return limit._asdict() | {"shown": limit.shown(site.project.units)}


def looser_limits_of(site: Site) -> list[Json]:
    return [
        {"limit": limit_of(limit, site), "instead_of": limit_of(stricter, site)}
        for limit, stricter in (
            *looser_limits(site.project, site.products.values()),
            *looser_sheets(site.project, site.products.values()),
        )
    ]


def _few(codes: list[str]) -> str:
    if len(codes) == 1:
        return _("zone %(code)s") % {"code": codes[0]}
    listed = ", ".join(codes)
    if len(listed) <= 24:
        return _("zones %(codes)s") % {"codes": listed}
    return _("%(count)d zones") % {"count": len(codes)}


def _named_by(site: Site, zone: Json) -> Iterator[tuple[str, str]]:
    yield from (("product", code) for code in site.zones[zone["code"]].product_codes)
    yield from (("product", batch["product"]) for batch in zone["batches"])
    yield from (("instrument", log["instrument"]) for log in zone["logs"])
    for entry in zone["records"]:
        record = site.index.by_id[entry["record"]["id"]]
        yield "instrument", record.instrument or ""
        yield from ((ref, code) for _field, ref, code in named_in(record.values))
