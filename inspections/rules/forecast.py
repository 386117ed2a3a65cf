"""A zone's routine inspections in the years to come, if each is made on its day."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from inspections.rules.condition import ZoneStatus
from inspections.rules.plan import months_after


class Cycle(NamedTuple):
    visual_on: date
    detailed_on: date
    visual_months: int
    detailed_months: int
    #: The next detailed inspection is the baseline.
    baseline: bool

    def as_json(self) -> list[object]:
        return [str(self.visual_on), str(self.detailed_on), *self[2:]]

    @classmethod
    def from_json(cls, data: Sequence[Any]) -> Cycle:
        return cls(date.fromisoformat(data[0]), date.fromisoformat(data[1]), *data[2:])

    def inspections(self, today: date, until: date) -> Iterator[tuple[date, str]]:
        """Each one's day and kind. An overdue one is taken as made today. A detailed one is visual too."""
        visual_on, detailed_on, baseline = self.visual_on, self.detailed_on, self.baseline
        while (day := min(visual_on, detailed_on)) <= until:
            made_on = max(day, today)
            visual_on = months_after(made_on, self.visual_months)
            if detailed_on <= made_on:
                yield detailed_on, "baseline" if baseline else "detailed"
                detailed_on, baseline = months_after(made_on, self.detailed_months), False
            else:
                yield day, "visual"


def cycle_of(zone: ZoneStatus) -> Cycle:
    due, plan = {one.kind: one.due_on for one in zone.due}, zone.facts.intervals
    first = due.get("baseline")
    visual_on, detailed_on = (first, first) if first else (due["visual"], due["detailed"])
    return Cycle(visual_on, detailed_on, plan.visual_months, plan.detailed_months, first is not None)
