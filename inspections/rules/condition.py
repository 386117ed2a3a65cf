"""A zone's condition today, in one word and with its reasons. It is the worst that any evidence supports."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, Literal, NamedTuple

from bondline.figures import figure
from design.inputs import AnyDesign
from inspections.inputs import DEFECT_TYPES
from inspections.rules.defects import DefectState, judge_defects
from inspections.rules.facts import Facts, Inspected, in_words
from inspections.rules.maintenance import ActionState, judge_actions
from inspections.rules.plan import Due, saw_something, what_is_due
from inspections.rules.recheck import recheck

Condition = Literal["critical", "poor", "unknown", "fair", "good", "as_built"]

#: Worst first, each with its tone and label.
CONDITIONS: dict[Condition, tuple[str, str]] = {
    "critical": ("bad", "Critical"),
    "poor": ("bad", "Needs action"),
    "unknown": ("gap", "Not known"),
    "fair": ("warn", "Watch"),
    "as_built": ("plain", "As handed over"),
    "good": ("good", "Good"),
}

#: How the reason that a restriction gives begins.
RESTRICTED = "Restriction on use: "


class Reason(NamedTuple):
    condition: Condition
    text: str


def worst(conditions: Iterable[Condition]) -> Condition:
    return min(conditions, key=list(CONDITIONS).index, default="unknown")


@dataclass(frozen=True, eq=False)
class ZoneStatus:
    """`design` fetches the zone's present design; most zones never need it."""

    facts: Facts
    today: date
    design: Callable[[], AnyDesign | None]

    @property
    def code(self) -> str:
        return self.facts.baseline.zone.code

    @cached_property
    def defects(self) -> list[DefectState]:
        return judge_defects(self.facts)

    @cached_property
    def open_defects(self) -> list[DefectState]:
        return [defect for defect in self.defects if defect.is_open]

    @cached_property
    def actions(self) -> list[ActionState]:
        return judge_actions(self.facts, self.defects)

    def defect(self, code: str) -> DefectState:
        return next(defect for defect in self.defects if defect.code == code)

    def action(self, code: str) -> ActionState:
        return next(action for action in self.actions if action.order.code == code)

    @cached_property
    def due(self) -> list[Due]:
        return what_is_due(self.facts, self.defects, self.actions)

    @cached_property
    def recheck(self) -> dict[str, Any]:
        return recheck(self.facts, self.design(), self.defects)

    @property
    def needs_recheck(self) -> bool:
        """Whether anything found in service could alter the as-built check."""
        found = any(one.inspection for defect in self.defects for one in defect.current)
        return found or any(one.found.pull_offs for one in self.facts.standing)

    @property
    def tone(self) -> str:
        return CONDITIONS[self.condition][0]

    @property
    def label(self) -> str:
        return CONDITIONS[self.condition][1]

    @property
    def last(self) -> Inspected | None:
        return next((one for one in reversed(self.facts.standing) if saw_something(one.found)), None)

    @property
    def debonded_mm2(self) -> float:
        return sum(defect.size or 0 for defect in self.defects if defect.type == "debonding")

    @cached_property
    def reasons(self) -> list[Reason]:
        found = [
            *self._from_design(),
            *(Reason("poor", f"{RESTRICTED}{one.text}") for one in self.facts.in_force),
            *self._from_defects(),
            *self._from_plan(),
            *self._from_papers(),
            *self._from_last_visit(),
        ]
        return sorted(found, key=lambda reason: list(CONDITIONS).index(reason.condition))

    @property
    def condition(self) -> Condition:
        return self.reasons[0].condition

    def _from_design(self) -> Iterator[Reason]:
        if self.facts.verdict in ("nonconforming", "incomplete"):
            yield Reason("poor", f"Since handover, its site record has become {self.facts.verdict}.")
        for late in self.facts.late:
            words = f"A site record ({late.label.lower()}) came after handover, and awaits a designer."
            yield Reason("poor" if late.fails else "unknown", " ".join([words, *late.fails]))
        if self.needs_recheck and self.recheck["taken_in"] and self.recheck["ok"] is False:
            yield Reason("critical", "With what has been found, the design check fails.")

    def _from_defects(self) -> Iterator[Reason]:
        for defect in self.open_defects:
            condition: Condition = "poor" if defect.tone == "bad" else "fair"
            if any(concern.critical for concern in defect.concerns):
                condition = "critical"
            growth = f", grown by {figure(defect.growth_pct, 2)} %" if defect.growth_pct else ""
            yield Reason(condition, f"{defect.label} {defect.code}{growth}: {defect.status_label.lower()}.")

    def _from_plan(self) -> Iterator[Reason]:
        for due in self.due:
            if due.due_on < self.today:
                condition: Condition = "poor" if due.kind == "maintenance" else "unknown"
                yield Reason(condition, f"{due.title}: overdue since {in_words(due.due_on)}.")
            elif due.kind == "special":
                yield Reason("unknown", f"{due.title}. Not yet made.")
            elif due.kind == "baseline":
                yield Reason("unknown", f"Its baseline inspection is due by {in_words(due.due_on)}.")

    def _from_papers(self) -> Iterator[Reason]:
        """Bad news in the papers stands until a baseline and a later close look. Good news proves nothing."""
        facts = self.facts
        last = next((one for one in reversed(facts.papers) if one.rating), None)
        if last is None or last.rating not in ("poor", "critical"):
            return
        looked_since = any(
            one.found.kind != "visual" and saw_something(one.found)
            for one in facts.standing
            if facts.day(one.found.taken_at) >= last.day
        )
        if facts.lacks_baseline or not looked_since:
            words = f"The papers rate it {last.rating} on {in_words(last.day)}. {last.findings}"
            yield Reason("critical" if last.rating == "critical" else "poor", words.strip())

    def _from_last_visit(self) -> Iterator[Reason]:
        if self.last is None:
            if self.facts.registered_on is None:
                yield Reason("as_built", "Not inspected since handover.")
            return
        found = self.last.found
        day = self.facts.on(found.taken_at)
        yield Reason(found.rating, f"Rated {found.rating} on {day}.")
        if hidden := found.checklist.answered("hidden"):
            names = "; ".join(DEFECT_TYPES[name] for name in hidden)
            yield Reason("fair", f"Could not be checked on {day}: {names}.")
        if found.checklist.plate_in_place is False:
            yield Reason("fair", "The warning plate is missing.")


ZoneLife = ZoneStatus
