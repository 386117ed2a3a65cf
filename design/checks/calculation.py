"""Running a design's blocks, and the result."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from types import MappingProxyType
from typing import Any

from bondline.figures import figure
from bondline.schema import dump
from design import actions
from design.checks.delegated import check_anchorage, check_confinement, check_shear
from design.checks.flexure import check_flexure, check_service
from design.guidelines import GUIDELINES, Guideline
from design.inputs import BLOCKS, AnyDesign, Design, ExternalDesign
from design.member import Member, resolve
from design.working import Check, NotMade, Step, Working

_CHECKS: dict[str, Callable[[Member, Guideline, Any], None]] = {
    "flexure": check_flexure,
    "anchorage": check_anchorage,
    "service": check_service,
    "shear": check_shear,
    "confinement": check_confinement,
}


@dataclass(frozen=True)
class Calculation:
    design: AnyDesign
    data: tuple[Step, ...]
    """The member's dimensions and materials, which every check's working draws on."""
    checks: tuple[Check, ...]
    results: Mapping[str, float]
    failure_mode: str
    not_made: tuple[NotMade, ...]
    notes: tuple[str, ...]

    @property
    def code(self) -> str:
        return self.design.code

    @property
    def ok(self) -> bool:
        """A design that checks nothing has shown nothing."""
        return bool(self.checks) and all(check.ok for check in self.checks)

    @property
    def governing(self) -> Check | None:
        return max(self.checks, key=lambda check: check.utilisation, default=None)

    @property
    def utilisation(self) -> float | None:
        return self.governing.utilisation if self.governing else None

    @property
    def waivers(self) -> tuple[NotMade, ...]:
        waived = self.design.waived if isinstance(self.design, Design) else None
        return tuple(item for item in self.not_made if getattr(waived, item.name, None))

    @property
    def unexplained(self) -> tuple[NotMade, ...]:
        return tuple(item for item in self.not_made if not item.reason)

    @property
    def to_confirm(self) -> bool:
        return any(check.confirm for check in self.checks)

    @property
    def omissions(self) -> tuple[str, ...]:
        """What a flexural design needs beside flexure, and has neither checked nor waived."""
        needed = ("anchorage", "service") if "flexure" in self.design.blocks else ()
        return tuple(item.name for item in self.unexplained if item.name in needed)

    @property
    def complete(self) -> bool:
        return bool(self.checks) and not self.omissions

    @property
    def by_others(self) -> bool:
        """Another engineer's calculation stands in for the checks that are not made here."""
        return self.design.external is not None

    @property
    def not_checked(self) -> tuple[str, ...]:
        """What an approver signs for and a report prints, a sentence for each."""
        if external := self.design.external:
            whose = f"The calculation is by {external.engineer} ({external.reference})."
            return (f"{whose} Bondline did not check it.",)
        return ()

    def as_json(self, *, working: bool = True) -> dict[str, Any]:
        return {
            "code": self.code,
            "guideline": self.design.guideline,
            "mode": self.design.mode,
            "ok": self.ok,
            "complete": self.complete,
            "not_checked": list(self.not_checked),
            "results": dict(self.results),
            "failure_mode": self.failure_mode,
            "checks": [check.as_json(working=working) for check in self.checks],
            "not_made": [item._asdict() for item in self.not_made],
            "notes": list(self.notes),
        }


@lru_cache(maxsize=1024)
def calculate(design: AnyDesign) -> Calculation:
    """Raises `InvalidInput` for a case that the guideline has no rule for, or that has no solution."""
    if isinstance(design, ExternalDesign):
        return Calculation(design, (), (), MappingProxyType({}), "", (), ())
    member, guideline = resolve(design), GUIDELINES[design.guideline]
    w = member.working
    if design.loads:
        actions.write_loads(w, design.loads)
    data = w.close_data()
    for name in BLOCKS:
        w.start_block()
        if (given := getattr(design, name)) is not None:
            _CHECKS[name](member, guideline, given)
        else:
            w.skip(name, Design.model_fields[name].title or name)
    notes = (*_cautions(w), *w.notes)
    return Calculation(
        design, data, tuple(w.checks), MappingProxyType(w.results), w.failure_mode, tuple(w.not_made), notes
    )


def _cautions(w: Working) -> list[str]:
    design, notes = w.design, []
    if design.mode == "mean":
        notes.append("Mean mode has no safety factors. It predicts a test and is no basis for building.")
    if design.guideline == "ec2-annex-j-draft":
        notes.append("This is the 2020 draft of Annex J, not EN 1992-1-1:2023.")
    if design.frp.fibre != "carbon" and design.guideline in ("fib14", "ec2-annex-j-draft"):
        notes.append(
            f"The guideline's bond formulas were fitted to carbon, and this FRP is {design.frp.fibre}."
        )
    for name, value in dump(design.factors).items():
        fate = "replaces the guideline's value" if name in w.factors_used else "is not used by these checks"
        notes.append(f"The factor {name} = {figure(value)} {fate}.")
    return notes
