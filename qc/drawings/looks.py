"""How marks look, in pages, reports and the tablet alike. Each look has its own sign and outline."""

from __future__ import annotations

from typing import NamedTuple


class Look(NamedTuple):
    colour: str
    #: An SVG path to stroke, within 5 units of the origin. No font need have it.
    sign: str
    dashes: tuple[int, ...] = ()
    hatched: bool = False


#: By the tones of `bondline.web.tags.badge`.
LOOKS = {
    "bad": Look("#a4161a", "M-3.5-3.5L3.5 3.5M3.5-3.5L-3.5 3.5", hatched=True),
    "gap": Look("#3d4f7c", "M-2.6-2.4C-2.6-5.6 2.6-5.6 2.6-2.4C2.6-.6 0-.6 0 1.2M0 4.4V4.5", (7, 5)),
    "warn": Look("#8a5500", "M0-4.5V1M0 4.4V4.5", (10, 3, 2, 3)),
    "good": Look("#14612f", "M-4 .3L-1.3 3.2L4-3.2"),
    "plain": Look("#52616b", "M-3.5 0H3.5", (2, 4)),
}

#: By the kind of subject, an SVG path to fill, within 12 units of the origin.
SHAPES = {
    "zone": "M-9-9H9V9H-9Z",
    "record": "M-10 0A10 10 0 1 1 10 0A10 10 0 1 1-10 0Z",
    "void": "M0-12L12 0L0 12L-12 0Z",
    "ncr": "M-10-10H10V5L0 12L-10 5Z",
}

VERDICT_TONES = {
    "nonconforming": "bad",
    "incomplete": "gap",
    "not_verified": "gap",
    "conforming_with_concessions": "warn",
    "conforming": "good",
}
