"""What a zone's records are measured against, worked out here so that the tablet need not read designs."""

from __future__ import annotations

from typing import Any

from qc.rules import Limit
from qc.rules.criteria import _criteria
from qc.rules.evidence import Evidence

Criterion = dict[str, Any]


def limit_json(limit: Limit) -> dict[str, Any]:
    choices = {} if limit.choices is None else {"choices": limit.choices}
    return {
        "value": limit.value,
        "unit": limit.unit,
        "source": limit.source,
        "origin": limit.origin,
    } | choices


def criteria(zone: Evidence) -> list[Criterion]:
    """Each is one field of one kind of record, against one limit."""
    return [found._asdict() | {"limit": limit_json(found.limit)} for found in zone.once(_criteria)]
