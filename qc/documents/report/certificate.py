"""Page one, which can stand alone: the verdict, what is outstanding, and what qualifies it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from bondline.documents.kinds import Part
from bondline.documents.snapshot import Json
from bondline.figures import compare
from qc.documents.report.exceptions import Exceptions, InZones, finding_rows, gather
from qc.documents.rows import in_a_sentence, not_checked_in, percent, zone_list
from qc.rules import RULES


class _Room(NamedTuple):
    outstanding: int
    #: Of each kind of qualification.
    entries: int
    letters: int


#: Tried in turn, until the certificate is one page. The chapters have everything in full.
_ROOMS = (_Room(8, 4, 260), _Room(5, 3, 180), _Room(3, 2, 130), _Room(2, 1, 90), _Room(1, 1, 50))
_ZONE_LETTERS = 40


class _Some(NamedTuple):
    shown: Sequence[Any]
    more: int


def certificate(data: Json, exceptions: Exceptions) -> Part:
    outstanding = list(_outstanding(exceptions))
    lists = _qualifications(data, exceptions)
    revised = [design for design in data["designs"] if design["revision"]]
    fixed = {
        "area_m2": sum(zone["area_m2"] for zone in data["zones"]),
        "fails": sum(one["outcome"] == "fail" for one in outstanding),
        "awaiting": sum(one["outcome"] == "ncr" for one in outstanding),
        "zones_with_gaps": sum(zone["gaps"] > 0 for zone in data["zones"]),
        "late": exceptions.late_count,
        "ncrs_closed": sum(ncr.item["status"] == "closed" for ncr in exceptions.ncrs.values()),
        "own_records": [
            n.item for n in exceptions.ncrs.values() if _is_conceded(n) and n.item.get("own_record")
        ],
        "in_doubt": bool(data.get("recalls")) and data["verdict"].startswith("conforming"),
        "unapproved_count": sum(not design["revision"]["approved_by"] for design in revised),
        "not_verified": _few([zone["code"] for zone in data["zones"] if zone.get("built_in")]),
        "kept": _few([zone["code"] for zone in data["zones"] if zone.get("kept")]),
    }

    def within(room: _Room) -> Json:
        shown = [
            one | {"message": Truncator(one["message"]).chars(room.letters)}
            for one in outstanding[: room.outstanding]
        ]
        some = {
            name: _Some(every[: room.entries], len(every[room.entries :])) for name, every in lists.items()
        }
        letters = {"letters": room.letters, "design_letters": 3 * room.letters}
        return some | letters | {"outstanding": _Some(shown, len(outstanding) - len(shown))}

    first, *shorter = map(within, _ROOMS)
    return Part("qc/pdf/verdict.html", fixed | first, shorter=shorter)


def _outstanding(exceptions: Exceptions) -> Iterator[Json]:
    """Fails, each zone's first before any zone's second; other open NCRs; stops; what zones lack."""
    standing = [one for one in exceptions.findings.values() if not one.item["resolved"]]
    causes: dict[object, InZones] = {}
    for one in standing:
        if one.item["outcome"] == "fail":
            cause = causes.setdefault(one.item["ncr"] or id(one), InZones(one.item))
            cause.codes += [code for code in one.codes if code not in cause.codes]
    turns: dict[str, int] = defaultdict(int)

    def turn(cause: InZones) -> int:
        turns[cause.codes[0]] += 1
        return turns[cause.codes[0]]

    for cause in sorted(causes.values(), key=turn):
        yield cause.item | {"zones": _few(cause.codes)}
    # An NCR may be about something that no rule judges, or outlast its fail.
    for number, ncr in exceptions.ncrs.items():
        if not ncr.item["is_resolved"] and number not in causes:
            yield {"outcome": "ncr", "message": ncr.item["message"], "ncr": number, "zones": _few(ncr.codes)}
    stops = finding_rows((one for one in standing if one.item["do_not_bond"]), "si")
    yield from (one.item | {"zones": _few(one.codes)} for one in stops)
    lacking: dict[str, list[Json]] = defaultdict(list)
    for one in standing:
        for code in one.codes if one.item["outcome"] == "missing" else ():
            lacking[code].append(one.item)
    alike: dict[object, InZones] = {}
    for code, gaps in lacking.items():
        message = _as_one(gaps)
        gather(alike, message, {"outcome": "missing", "message": message}, code)
    yield from (one.item | {"zones": _few(one.codes)} for one in alike.values())


def _as_one(gaps: list[Json]) -> str:
    if len(gaps) == 1:
        return str(gaps[0]["message"])
    titles = dict.fromkeys(in_a_sentence(RULES[gap["rule"]].title) for gap in gaps if gap["rule"] in RULES)
    return _("%(count)d checks lack their evidence: %(titles)s.") % {
        "count": len(gaps),
        "titles": ", ".join(titles),
    }


def _qualifications(data: Json, exceptions: Exceptions) -> dict[str, list[Any]]:
    unchecked: dict[object, InZones] = {}
    for design in data["designs"]:
        for sentence in not_checked_in(design):
            gather(unchecked, sentence, {"text": sentence}, design["code"])
    by_designs: dict[str, list[str]] = defaultdict(list)
    for one in unchecked.values():
        by_designs[_few(one.codes)].append(one.item["text"])
    weaker = sorted(
        (zone for zone in data["zones"] if zone["short_of_design"] or not zone["holds"]),
        key=lambda zone: (zone["holds"], -(zone["utilisation"] or 0)),
    )
    revised = [design for design in data["designs"] if design["revision"]]
    return {
        "recalls": [one | {"zones": _few(one["zones"])} for one in data.get("recalls", [])],
        "approved": [design for design in revised if design["revision"]["approved_by"]],
        "unapproved": [design for design in revised if not design["revision"]["approved_by"]],
        "not_checked": [{"designs": codes, "text": " ".join(texts)} for codes, texts in by_designs.items()],
        "weaker": [
            zone | {"state": _as_built(zone), "is_bare": zone.get("bonded") is False} for zone in weaker
        ],
        "warnings": _warnings(exceptions),
        "accepted": data.get("accepted_products", []),
        "looser": data["looser_limits"],
        "concessions": [
            ncr.item | {"zones": _few(ncr.codes), "signed": _concession(ncr.item)}
            for ncr in exceptions.ncrs.values()
            if _is_conceded(ncr)
        ],
    }


def _as_built(zone: Json) -> str:
    utilisation = zone["utilisation"]
    if zone.get("shortfall") == "no_frp":
        is_exceeded = utilisation is not None and compare(utilisation, 1) > 0
        return _("no FRP found, and capacity exceeded") if is_exceeded else _("no FRP found")
    if zone.get("shortfall") == "weak_concrete":
        return _("pull-off mean below that required")
    if not zone["holds"]:
        return _("capacity exceeded")
    return "" if utilisation is None else _("OK, at %(share)s") % {"share": percent(utilisation)}


def _warnings(exceptions: Exceptions) -> list[Json]:
    """One entry to a rule, those of the most zones first."""
    by_rule: dict[str, list[InZones]] = defaultdict(list)
    for one in exceptions.findings.values():
        if one.item["outcome"] == "warning" and not (one.item["resolved"] or one.item["superseded"]):
            by_rule[one.item["rule"]].append(one)
    entries: list[Json] = []
    for alike in by_rule.values():
        codes = list(dict.fromkeys(code for one in alike for code in one.codes))
        messages = list(dict.fromkeys(one.item["message"] for one in alike))
        entries.append(
            {"zones": _few(codes), "count": len(codes), "message": messages[0], "varies": len(messages) > 1}
        )
    return sorted(entries, key=lambda entry: -entry["count"])


def _is_conceded(ncr: InZones) -> bool:
    return bool(ncr.item["status"] == "concession" and not ncr.item["gone"])


def _concession(ncr: Json) -> Json:
    """The designer's last signature: work that is left in place is conceded once its tests pass."""
    signed = [
        e for e in ncr["events"] if e["kind"] in ("conceded", "approved", "closed") and e["by"][0] != "("
    ]
    event: Json = (signed or ncr["events"])[-1]
    return event


def _few(codes: list[str]) -> str:
    listed = zone_list(codes)
    if len(listed) <= _ZONE_LETTERS or len(codes) == 1:
        return Truncator(listed).chars(_ZONE_LETTERS)
    return _("%(first)s and %(count)d more") % {
        "first": Truncator(codes[0]).chars(24),
        "count": len(codes) - 1,
    }
