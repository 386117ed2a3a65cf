"""Every module here is loaded, so a model need not be listed to be known to Django."""

from importlib import import_module
from pkgutil import iter_modules

from qc.models.decisions import Decision
from qc.models.drawings import Drawing, DrawingMark, DrawingRevision
from qc.models.imports import LogInterpretation
from qc.models.ncrs import NcrEvent, Nonconformance
from qc.models.notifications import (
    AllowedOrigin,
    Delivery,
    LedgerCursor,
    Mailbox,
    Notice,
    UnsentMail,
    Webhook,
)
from qc.models.recalls import RecallNote
from qc.models.records import ClimateLog, SiteRecord
from qc.models.registers import Revision
from qc.models.zones import ZoneState, ZoneUse

__all__ = [
    "AllowedOrigin",
    "ClimateLog",
    "Decision",
    "Delivery",
    "Drawing",
    "DrawingMark",
    "DrawingRevision",
    "LedgerCursor",
    "LogInterpretation",
    "Mailbox",
    "NcrEvent",
    "Nonconformance",
    "Notice",
    "RecallNote",
    "Revision",
    "SiteRecord",
    "UnsentMail",
    "Webhook",
    "ZoneState",
    "ZoneUse",
]

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
