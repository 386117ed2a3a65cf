"""Work that was strengthened before its records were kept here."""

from __future__ import annotations

from collections.abc import Iterator

from qc.rules.evidence import Evidence
from qc.rules.registry import rule
from qc.rules.results import Result, warning


@rule(
    "zone.existing",
    "Existing work",
    "A zone that was strengthened before its record began is not verified. It needs no site records, and "
    "only a record that fails counts against it.",
    step="design",
)
def _work_was_not_seen(zone: Evidence) -> Iterator[Result]:
    if existing := zone.spec.existing:
        message = f"The zone was strengthened in {existing.built_in}, before this record: it is not verified."
        yield warning(message, source="Bondline")
