"""From a snapshot to its PDF. Needs neither database nor queue."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from bondline.documents.kinds import Part, kind_named
from bondline.documents.layout import Laid, Typesetter
from bondline.documents.seal import own_signer, seal_pdf
from bondline.documents.snapshot import About, Json, Snapshot

_NUMBERS_AT_ONCE = 500
_MOST_PASSES = 6


class Rendered(NamedTuple):
    data: bytes
    pages: int


def render(snapshot: Snapshot) -> Rendered:
    """The PDF in memory, sealed if it has a reference."""
    with rendering(snapshot, lambda done: None) as (path, pages):
        return Rendered(path.read_bytes(), pages)


@contextmanager
def rendering(snapshot: Snapshot, report: Callable[[float], None]) -> Iterator[tuple[Path, int]]:
    """The PDF as a file that lasts for the block, and its pages. `report` is told the share done, 0 to 1."""
    from bondline.documents.merge import merge

    about = snapshot.about
    shared = {
        "about": about,
        "data": snapshot.data,
        "units": about.units,
        "signer": own_signer() if about.reference else None,
        "paper": _paper(about),
        "is_timestamped": bool(settings.TIMESTAMP_URL),
    }
    with tempfile.TemporaryDirectory(prefix="bondline-") as folder, timezone.override(about.time_zone):
        typesetter = Typesetter(Path(folder))
        parts = kind_named(about.kind).parts(snapshot)

        def lay_out(part: Part, references: Json) -> Laid:
            context = shared | {"first_part": part is parts[0]} | references | part.own_context()
            for cut in ({}, *part.shorter):
                laid = typesetter.lay_out(render_to_string(part.template, context | cut))
                if laid.pages <= part.most_pages:
                    break
            return laid

        laid = []
        for part in parts:
            laid.append(Laid(Path(), 1, [], {}, []) if part.refers else lay_out(part, {}))
            report(len(laid) / (len(parts) + 1))
        _settle_references(parts, laid, lay_out)
        total = sum(part.pages for part in laid)
        numbers = [
            lay_out(Part("documents/pdf/numbers.html"), {"numbers": numbers, "total": total})
            for start in range(1, total + 1, _NUMBERS_AT_ONCE)
            if (numbers := range(start, min(start + _NUMBERS_AT_ONCE, total + 1)))
        ]
        out = Path(folder) / "whole.pdf"
        merge(laid, numbers, snapshot, out)
        if about.reference:
            seal_pdf(out, f"{about.reference} rev {about.revision}; ledger head {about.ledger_head}")
        yield out, total


def _paper(about: About) -> dict[str, str]:
    """Its sizes as CSS. Upright, the text is 174 mm wide on either paper."""
    is_letter, is_landscape = about.title_block.get("paper") == "letter", kind_named(about.kind).landscape
    sides_mm = (215.9, 279.4) if is_letter else (210, 297)
    width_mm, height_mm = reversed(sides_mm) if is_landscape else sides_mm
    extra_mm = (sides_mm[0] - 210) / 2
    margins = {"left": f"{20 + extra_mm:.2f}mm", "right": f"{16 + extra_mm:.2f}mm"}
    return margins | {"size": f"{width_mm}mm {height_mm}mm", "number_top": f"{height_mm - 13:.1f}mm"}


def _settle_references(
    parts: Sequence[Part], laid: list[Laid], lay_out: Callable[[Part, Json], Laid]
) -> None:
    """Lay out the parts that give page numbers, until doing so moves none of the pages that they give."""
    from bondline.documents.merge import headings, places

    before = None
    for _pass in range(_MOST_PASSES):
        contents = [heading._replace(y=0) for heading in headings(laid)]
        now = {"contents": contents, "pages": {name: place.page + 1 for name, place in places(laid).items()}}
        if now == before:
            return
        for index, part in enumerate(parts):
            if part.refers:
                laid[index] = lay_out(part, now)
        before = now
    raise RuntimeError("The page numbers of the contents do not settle.")
