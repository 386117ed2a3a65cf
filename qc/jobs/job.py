"""A job as it has been read, and the way back to its JSON."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bondline.schema import Code, Name, Schema, dump, field
from design.inputs import AnyDesign
from qc.kinds import Record, dump_record
from qc.kinds.registers import Batch, Instrument, Product, ProjectSettings, Worker, Zone
from qc.readers.results import DateOrder, LogMapping
from qc.rules import Log, Site

FORMAT = "bondline-job/1"
REGISTERS = ("products", "batches", "instruments", "workers", "designs", "zones")


class LogEntry(Schema):
    file: Name = field("File", min_length=1, hint="Relative to the job file.")
    instrument: Code | None = field("Instrument", default=None, ref="instrument")
    zones: tuple[Code, ...] = field("Zones", ref="zone", min_length=1)
    date_order: DateOrder | None = field("Date order", default=None, hint="Where the file leaves a doubt.")
    mapping: LogMapping | None = field("Corrections to how the file is read", default=None)


@dataclass(frozen=True)
class JobLog:
    """A log's entry in the job file, the logger's file as it was, and its readings."""

    entry: LogEntry
    data: bytes
    log: Log


@dataclass(frozen=True)
class Job:
    """Registers are keyed by code, in the order of the file."""

    project: ProjectSettings
    products: Mapping[str, Product]
    batches: Mapping[str, Batch]
    instruments: Mapping[str, Instrument]
    workers: Mapping[str, Worker]
    designs: Mapping[str, AnyDesign]
    zones: Mapping[str, Zone]
    records: Sequence[Record[Any]]
    logs: Sequence[JobLog]

    def site(self) -> Site:
        registers = {name: getattr(self, name) for name in REGISTERS}
        return Site(self.project, **registers, records=self.records, logs=[entry.log for entry in self.logs])


def dump_job(site: Site, logs: Iterable[Mapping[str, Any]] = ()) -> dict[str, Any]:
    """A site as a job file, without its decisions. `logs` are the entries of the files written beside it."""
    return {
        "format": FORMAT,
        "project": dump(site.project),
        **{name: [dump(entry) for entry in getattr(site, name).values()] for name in REGISTERS},
        "logs": [dict(entry) for entry in logs],
        "records": [dump_record(record) for record in site.records],
    }
