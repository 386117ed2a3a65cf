"""What zones fail or lack, with whatever several of them share said once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qc.codes import in_runs
from qc.kinds import STEPS
from qc.models import ZoneState

_ORDER: dict[str, int] = {step: place for place, step in enumerate(STEPS)}
_WORST_FIRST = ("fail", "warning", "missing")


class OutstandingItem(NamedTuple):
    #: A warning here is one against bonding.
    outcome: str
    message: str


class OutstandingGroup(NamedTuple):
    codes: list[str]
    lines: list[OutstandingItem]

    @property
    def zones(self) -> str:
        return in_runs(self.codes)

    @property
    def stops_work(self) -> bool:
        return self.lines[0].outcome != "missing"


def outstanding_in(states: Sequence[ZoneState]) -> list[OutstandingGroup]:
    """Fails and warnings against bonding, then gaps. The gaps of steps that lie ahead are left out."""
    zones_of: dict[OutstandingItem, list[str]] = {}
    for state in states:
        for item in dict.fromkeys(_items(state)):
            zones_of.setdefault(item, []).append(state.code)
    groups: dict[tuple[bool, tuple[str, ...]], OutstandingGroup] = {}
    for item in sorted(zones_of, key=lambda item: _WORST_FIRST.index(item.outcome)):
        codes = zones_of[item]
        key = (item.outcome == "missing", tuple(codes))
        groups.setdefault(key, OutstandingGroup(codes, [])).lines.append(item)
    return list(groups.values())


def _items(state: ZoneState) -> Iterator[OutstandingItem]:
    if not state.headlines:
        return
    reached = _ORDER.get(state.stage, len(_ORDER))
    for found in state.findings:
        if "resolved" in found:
            continue
        if found["outcome"] == "fail":
            yield OutstandingItem("fail", found["message"])
        elif found.get("do_not_bond"):
            yield OutstandingItem("warning", found["message"])
        elif found["outcome"] == "missing" and _ORDER.get(found["step"], 0) <= reached:
            yield OutstandingItem("missing", found["message"])
