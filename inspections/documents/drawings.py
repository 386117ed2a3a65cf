"""The drawings in the manual: each sheet with its zones, shaded by their condition."""

from __future__ import annotations

import io
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from bondline.documents.kinds import Part
from bondline.documents.snapshot import Json, Snapshot
from bondline.projects.models import Project
from bondline.storage import read_stored
from qc.drawings.figure import Box, figure, whole
from qc.drawings.plans import Placed, placed_json, placed_on, revisions_in_use, sheet_json
from qc.drawings.sheets import data_url

_SIZE = (990.0, 1050.0)
_LONGEST_PX = 2800


def _freeze_sheets(project: Project, looks: Mapping[str, tuple[str, str]]) -> Iterator[Json]:
    """`looks` has the tone and the words of each zone."""
    for revision in revisions_in_use(project):
        marks = [
            placed_json(Placed(replace(one.subject, tone=look[0], state=look[1]), one.mark))
            for one in placed_on(project, revision)
            if one.subject.kind == "zone" and (look := looks.get(one.subject.zone))
        ]
        if marks:
            yield sheet_json(revision) | {"image_sha256": revision.image_sha256, "marks": marks}


def _sheet_parts(snapshot: Snapshot) -> Iterator[Part]:
    for sheet in snapshot.data.get("drawings", ()):
        yield Part("inspections/pdf/manual_drawing.html", partial(_context, sheet))


def _context(sheet: Json) -> Json:
    from PIL import Image

    view, out = whole(sheet), io.BytesIO()
    with Image.open(io.BytesIO(read_stored(sheet["image_sha256"]))) as image:
        cut = image.crop((view.left, view.top, view.left + view.width, view.top + view.height))
        cut.thumbnail((_LONGEST_PX, _LONGEST_PX), Image.Resampling.LANCZOS)
        cut.save(out, "JPEG", quality=80)
    laid = figure(sheet, sheet["marks"], view, _SIZE)
    return {
        "sheet": sheet,
        "figure": laid
        | {"image": data_url(out.getvalue()), "frame": Box(0, 0, laid["width"], laid["height"])},
        "width_pct": round(100 * laid["width"] / _SIZE[0]),
    }
