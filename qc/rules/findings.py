"""A finding, and the verdicts that findings add up to."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal

from bondline.figures import compare
from qc.kinds import Step

Outcome = Literal["pass", "warning", "fail", "missing"]
Verdict = Literal["nonconforming", "incomplete", "not_verified", "conforming_with_concessions", "conforming"]
Resolution = Literal["closed", "concession"]
Comparison = Literal[">=", "<=", ">", "<", ""]

# Worst first.
VERDICTS: dict[Verdict, str] = {
    "nonconforming": "Nonconforming",
    "incomplete": "Incomplete",
    "not_verified": "Not verified",
    "conforming_with_concessions": "Conforming with concessions",
    "conforming": "Conforming",
}

#: The rule whose finding marks a zone that was strengthened before its record began.
_EXISTING = "zone.existing"


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What one rule says about one thing in one zone. `value` and `limit` are in SI and unrounded."""

    rule: str
    outcome: Outcome
    zone: str
    record: str | None = None
    value: float | None = None
    limit: float | None = None
    unit: str = ""
    source: str = ""
    message: str = ""
    comparison: Comparison = ""
    step: Step = "design"
    # Unique in the zone, and the same however much more evidence arrives: it identifies the NCR.
    # A fail and a gap never share a key, so a decision on the one cannot lift the other.
    key: str
    # The fail arises only from a record that has since been corrected.
    superseded: bool = False
    # A warning that would be a fail if bonding went ahead now.
    do_not_bond: bool = False
    # Other records that the finding rests on, such as the reading that governed an application.
    related: tuple[str, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"related": list(self.related)}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Finding:
        known = {name: data[name] for name in _FIELDS if name in data}
        return cls(**known | {"related": tuple(data.get("related", ()))})

    def is_worse_than(self, decided: Finding) -> bool:
        """Whether this is adverse evidence that a decision on the earlier finding of its key did not see."""
        if self.outcome not in ("fail", "missing"):
            return False
        if decided.outcome != self.outcome or (decided.superseded and not self.superseded):
            return True
        if self.superseded and not decided.superseded:
            return False
        if self.value is None or self.limit is None or decided.value is None or decided.limit is None:
            return not set(self.related) <= set(decided.related)
        if (self.comparison, self.unit) != (decided.comparison, decided.unit):
            return True
        return compare(abs(self.value - self.limit), abs(decided.value - decided.limit)) > 0


_FIELDS = tuple(part.name for part in fields(Finding))


def zone_verdict(
    findings: Iterable[Finding], resolved: Mapping[str, Resolution] | None = None, open_ncrs: int = 0
) -> Verdict:
    """`resolved` holds the designers' decisions by key. An open NCR counts even if its fail has gone away."""
    resolved = resolved or {}
    findings = list(findings)
    if open_ncrs or any(found.outcome == "fail" and found.key not in resolved for found in findings):
        return "nonconforming"
    # Closing an NCR does not fill a gap: only a concession accepts one.
    gaps = (found for found in findings if found.outcome == "missing")
    if not findings or any(resolved.get(gap.key) != "concession" for gap in gaps):
        return "incomplete"
    if any(found.rule == _EXISTING for found in findings):
        return "not_verified"
    return "conforming_with_concessions" if "concession" in resolved.values() else "conforming"


def project_verdict(verdicts: Iterable[Verdict]) -> Verdict:
    """The worst zone's. A project with no zones is incomplete."""
    return min(verdicts, key=list(VERDICTS).index, default="incomplete")
