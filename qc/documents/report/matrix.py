"""Zones by checks: one mark for the worst finding of each subject in each zone."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bondline.documents.snapshot import Json
from qc.documents.blocks import Block, table
from qc.documents.rows import percent

#: A column takes the findings of these steps of the work, and of rules whose names begin so.
_COLUMNS = {
    gettext_noop("Design"): ("design",),
    gettext_noop("Materials"): ("materials", "batch."),
    gettext_noop("Substrate"): ("substrate",),
    gettext_noop("Preparation"): ("preparation",),
    gettext_noop("Climate"): ("climate",),
    gettext_noop("Mixing"): ("mix",),
    gettext_noop("Application"): ("apply",),
    gettext_noop("Lay-up"): ("check",),
    gettext_noop("Cure"): ("cure.",),
    gettext_noop("Bond tests"): ("bond_tests",),
    gettext_noop("Voids"): ("voids.",),
    gettext_noop("Finish"): ("finish",),
    gettext_noop("Records"): ("record.", "instrument."),
}
_COLUMN_OF = {name: column for column, names in enumerate(_COLUMNS.values()) for name in names}
#: Worst first.
_MARKS = {"fail": "×", "missing": "?", "concession": "C", "closed": "R", "warning": "!", "pass": "✓", "": "–"}
_RANK = {state: rank for rank, state in enumerate(_MARKS)}


class _Row(NamedTuple):
    code: str
    element: str
    lot: str
    cells: list[tuple[str, str]]
    utilisation: str
    verdict: str


class Matrix:
    def __init__(self) -> None:
        self._rows: list[_Row] = []

    def add(self, zone: Json, summary: Json) -> None:
        states = [""] * len(_COLUMNS)
        for found in zone["findings"]:
            topic = found["rule"].partition(".")[0]
            column = _COLUMN_OF.get(f"{topic}.", _COLUMN_OF.get(found["step"], len(_COLUMNS) - 1))
            states[column] = min(states[column], found["resolved"] or found["outcome"], key=_RANK.__getitem__)
        if (revision := zone["design"] and zone["design"]["revision"]) and not revision["approved_by"]:
            column = _COLUMN_OF["design"]
            states[column] = min(states[column], "warning", key=_RANK.__getitem__)
        spec, cells = zone["specification"], [(state, _MARKS[state]) for state in states]
        utilisation = percent(summary["utilisation"])
        if summary["utilisation"] is not None and summary.get("bonded") is False:
            utilisation = f"({utilisation})"
        self._rows.append(
            _Row(zone["code"], spec["element"], spec.get("lot", ""), cells, utilisation, zone["verdict"])
        )

    def blocks(self) -> Iterator[Block]:
        if self._rows:
            yield from table(
                "matrix",
                self._rows,
                weight=3,
                columns=[_(title) for title in _COLUMNS],
                has_lots=any(row.lot for row in self._rows),
                has_utilisations=any(row.utilisation != percent(None) for row in self._rows),
            )
