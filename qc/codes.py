"""Runs of codes as people write them: "B01 to B24, C1"."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable

from django.utils.translation import gettext as _

from bondline.errors import InvalidInput

_MOST = 500
_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})([^0-9]*)")
_TO = re.compile(r"\s+to\s+|\s*(?:–|\.{2,3}|…)\s*|\s+-\s+", re.IGNORECASE)
# A bare hyphen may be part of a code, such as L2-B1. It joins a run only where the prefix repeats.
_HYPHENATED = re.compile(r"(.*[^0-9])([0-9]+)-(\1[0-9]+)")


def expand_codes(text: str, known: Container[str] = ()) -> list[str]:
    """Each code, in order. One that is `known` is never read as a run. Errors have no place."""
    codes: list[str] = []
    for part in filter(None, map(str.strip, re.split(r"[,;\n]", text))):
        ends = _TO.split(part)
        if len(part) < 130 and (joined := _HYPHENATED.fullmatch(part)):
            ends = [joined[1] + joined[2], joined[3]]
        codes += [part] if len(ends) == 1 or part in known else _run(part, ends)
        if len(codes) > _MOST:
            raise InvalidInput(_("Give at most %(most)d zones at a time.") % {"most": _MOST})
    if not codes:
        raise InvalidInput(_("Give at least one code."))
    if twice := next((code for code in codes if codes.count(code) > 1), None):
        raise InvalidInput(_("%(code)s appears twice.") % {"code": twice})
    return codes


def _run(text: str, ends: list[str]) -> list[str]:
    first, last = (_NUMBERED.fullmatch(end[:64]) for end in (ends[0], ends[-1]))
    alike = first and last and last[1] in (first[1], "") and last[3] == first[3]
    if len(ends) != 2 or not (first and last and alike) or int(last[2]) < int(first[2]):
        raise InvalidInput(_("“%(text)s” is not a run. Write it like B01 to B24.") % {"text": text[:40]})
    numbers = range(int(first[2]), int(last[2]) + 1)[: _MOST + 1]
    return [f"{first[1]}{number:0{len(first[2])}}{first[3]}" for number in numbers]


def number_in(code: str) -> int | None:
    """The last number in a code: 7 in B07."""
    return int(parts[2]) if (parts := _NUMBERED.fullmatch(code)) else None


def in_runs(codes: Iterable[str]) -> str:
    """The codes in the order given, with three or more that follow each other written as a run."""
    runs: list[list[str]] = []
    for code in codes:
        if runs and code == _next_after(runs[-1][-1]):
            runs[-1].append(code)
        else:
            runs.append([code])
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def _next_after(code: str) -> str | None:
    parts = _NUMBERED.fullmatch(code)
    return f"{parts[1]}{int(parts[2]) + 1:0{len(parts[2])}}{parts[3]}" if parts else None
