"""The tablet's forms that are not records: entries added on site, NCR steps and the sign-off."""

from __future__ import annotations

from typing import Any

from bondline.schema import Schema, describe
from qc.inputs import NewNcr, Proposal, SignOff, Work
from qc.kinds.registers import Batch, Instrument, Worker
from qc.tablet.extensions import specs_json

#: Each form's schema, and the fields that the tablet supplies itself or that are the office's to keep.
_FORMS: dict[str, tuple[type[Schema], tuple[str, ...]]] = {
    "batch": (Batch, ()),
    "instrument": (Instrument, ("earlier_calibrations",)),
    "worker": (Worker, ("earlier_qualifications",)),
    "raise": (NewNcr, ("zone",)),
    "propose": (Proposal, ("basis",)),
    "work": (Work, ("basis",)),
    "day": (SignOff, ("id", "day", "signed_at", "outstanding")),
}


def forms_json() -> dict[str, list[dict[str, Any]]]:
    return {
        name: specs_json(spec for spec in describe(schema) if spec.name not in left_out)
        for name, (schema, left_out) in _FORMS.items()
    }
