"""What a change would do, found by making it and taking it back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from rest_framework import serializers

from bondline.projects.access import SYSTEM, writing
from bondline.projects.models import Project


@dataclass(frozen=True)
class VerdictChange:
    """Zones whose verdict would change alike. `before` is empty for zones that the change adds."""

    zones: list[str]
    before: str
    after: str


@dataclass(frozen=True)
class NcrChange:
    """`change` is opens, reopens, widens, corrected or closes. An NCR that would open has no number yet."""

    change: str
    number: int | None
    zones: list[str]
    rule: str
    message: str


@dataclass
class Preview:
    verdicts: list[VerdictChange] = field(default_factory=list)
    ncrs: list[NcrChange] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        """No zone that is already there would change its verdict, and no NCR would move."""
        return not self.ncrs and not any(change.before for change in self.verdicts)

    @property
    def is_adverse(self) -> bool:
        return any(ncr.change in ("opens", "reopens", "widens") for ncr in self.ncrs)


#: Each is called before the change, and returns what to call after it to fill the preview in.
OBSERVERS: list[Callable[[Project], Callable[[Preview], None]]] = []


def preview(project: Project, change: Callable[[], object]) -> Preview:
    """Which verdicts and NCRs `change` would alter. Its rows, ledger entries and tasks are all undone.

    `change` checks the actor's role, as any service does, and its refusals pass through. It must store no
    file. Rows that it alters in memory, other than `project`, keep their altered values.
    """
    result, as_it_was = Preview(), dict(vars(project))
    try:
        with writing(SYSTEM, project):
            comparisons = [observe(project) for observe in OBSERVERS]
            change()
            for compare in comparisons:
                compare(result)
            transaction.set_rollback(True)
    finally:
        vars(project).clear()
        vars(project).update(as_it_was)
    return result


class _VerdictChangeShape(serializers.Serializer[Any]):
    zones = serializers.ListField(child=serializers.CharField())
    before = serializers.CharField(help_text="Empty for a zone that the change adds.")
    after = serializers.CharField()

    class Meta:
        ref_name = "VerdictChange"


class _NcrChangeShape(serializers.Serializer[Any]):
    change = serializers.CharField(help_text="opens, reopens, widens, corrected or closes")
    number = serializers.IntegerField(allow_null=True)
    zones = serializers.ListField(child=serializers.CharField())
    rule = serializers.CharField()
    message = serializers.CharField()

    class Meta:
        ref_name = "NcrChange"


class PreviewShape(serializers.Serializer[Any]):
    verdicts = _VerdictChangeShape(many=True)
    ncrs = _NcrChangeShape(many=True)
