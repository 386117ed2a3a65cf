"""The drawings in the conformity report: frozen with it, and laid out from its snapshot alone."""

from __future__ import annotations

import io
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from bondline.documents.kinds import Part
from bondline.documents.snapshot import Json, Snapshot
from bondline.projects.models import Project
from bondline.storage import read_stored
from qc.documents.rows import short_id
from qc.drawings.figure import Box, around, figure, whole
from qc.drawings.plans import Placed, placed_json, placed_on, revisions_in_use, sheet_json
from qc.drawings.sheets import data_url
from qc.drawings.subjects import zone_subject

if TYPE_CHECKING:
    from PIL.Image import Image

# The page's text is 174 mm wide, which makes a figure's lettering 7 points high.
_OVERVIEW = (990.0, 1080.0)
_DETAIL = (990.0, 330.0)
_OVERVIEW_PX = 2800
_DETAIL_PX = 1400
_PINS_PER_DETAIL = 24
_DETAILS_PER_PART = 16


def freeze_plans(project: Project, verdicts: Mapping[str, str]) -> list[Json]:
    """The drawings that show any of the report's zones. Zones take the report's own verdicts, by code."""

    def as_reported(placed: Placed) -> Placed:
        subject = placed.subject
        if subject.kind != "zone":
            return placed
        return Placed(zone_subject(subject.zone, subject.detail, verdicts[subject.zone]), placed.mark)

    kept = ("name", "page", "pages", "sha256", "image_sha256")
    return [
        sheet_json(revision)
        | {name: getattr(revision, name) for name in kept}
        | {"marks": [placed_json(as_reported(one)) for one in placed]}
        for revision in revisions_in_use(project)
        if (placed := placed_on(project, revision, verdicts))
    ]


def plan_parts(snapshot: Snapshot, closer: Collection[str] | None = None) -> Iterator[Part]:
    """For each drawing the whole sheet, then a view of the pins of each zone in `closer` (by default all)."""
    zones = [zone["code"] for zone in snapshot.data["zones"] if closer is None or zone["code"] in closer]
    for plan in snapshot.data.get("plans", ()):
        details = list(_details(plan, zones))
        for start in range(0, max(len(details), 1), _DETAILS_PER_PART):
            run = details[start : start + _DETAILS_PER_PART]
            yield Part("qc/drawings/report.html", partial(_context, snapshot, plan, run, is_first=start == 0))


def _details(plan: Json, zones: list[str]) -> Iterator[Json]:
    outlines: dict[str, list[Json]] = defaultdict(list)
    pins: dict[str, list[Json]] = defaultdict(list)
    for mark in plan["marks"]:
        (outlines if mark["kind"] == "zone" else pins)[mark["zone"]].append(mark)
    for zone in zones:
        numbered = [
            pin | {"tag": str(number), "record": "" if pin["kind"] == "ncr" else short_id(pin["code"])}
            for number, pin in enumerate(pins[zone], 1)
        ]
        for start in range(0, len(numbered), _PINS_PER_DETAIL):
            yield {
                "zone": zone,
                "outline": outlines[zone],
                "pins": numbered[start : start + _PINS_PER_DETAIL],
            }


def plan_extract(plan: Json, pinned: Collection[tuple[str, str]]) -> Json:
    """A view of a frozen plan's zones, with those pins whose kind and code are in `pinned`."""
    pins = [mark for mark in plan["marks"] if (mark["kind"], mark["code"]) in pinned]
    pins = [pin | {"tag": str(number)} for number, pin in enumerate(pins, 1)]
    marks = [mark for mark in plan["marks"] if mark["kind"] == "zone"] + pins
    with _sheet(plan) as sheet:
        view = around(plan, marks, _DETAIL[0] / _DETAIL[1]) if marks else whole(plan)
        return {"plan": plan, "pins": pins, "figure": _drawn(plan, sheet, marks, view, _DETAIL, _DETAIL_PX)}


def _sheet(plan: Json) -> Image:
    from PIL import Image

    return Image.open(io.BytesIO(read_stored(plan["image_sha256"])))


def _drawn(
    plan: Json, sheet: Image, marks: list[Json], view: Box, size: tuple[float, float], longest_px: int
) -> Json:
    from PIL.Image import Resampling

    cut = sheet.crop((view.left, view.top, view.left + view.width, view.top + view.height))
    cut.thumbnail((longest_px, longest_px), Resampling.LANCZOS)
    out = io.BytesIO()
    cut.save(out, "JPEG", quality=80)
    laid = figure(plan, marks, view, size)
    return laid | {
        "image": data_url(out.getvalue()),
        "frame": Box(0, 0, laid["width"], laid["height"]),
        "width_pct": round(100 * laid["width"] / size[0]),
    }


def _context(snapshot: Snapshot, plan: Json, details: Sequence[Json], *, is_first: bool) -> Json:
    with _sheet(plan) as sheet:
        context: Json = {"plan": plan, "details": []}
        for detail in details:
            marks = detail["outline"] + detail["pins"]
            view = around(plan, marks, _DETAIL[0] / _DETAIL[1])
            context["details"].append(
                detail | {"figure": _drawn(plan, sheet, marks, view, _DETAIL, _DETAIL_PX)}
            )
        if is_first:
            outlines = [mark for mark in plan["marks"] if mark["kind"] == "zone"]
            shown = {mark["zone"] for mark in outlines}
            context["overview"] = _drawn(plan, sheet, outlines, whole(plan), _OVERVIEW, _OVERVIEW_PX)
            context["elsewhere"] = [zone for zone in snapshot.data["zones"] if zone["code"] not in shown]
    return context
