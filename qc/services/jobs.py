"""Storing a job file as a project."""

from __future__ import annotations

from hashlib import sha256
from types import SimpleNamespace
from typing import Any

from django.db import transaction

from bondline.errors import InvalidInput, Problem
from bondline.projects.access import Actor
from bondline.projects.models import Project
from bondline.schema import dump
from design.queries import revisions_of
from design.services import save_design
from qc.jobs import Job
from qc.kinds import dump_record
from qc.models import ClimateLog, Revision
from qc.services.logs import store_log
from qc.services.records import submit_records
from qc.services.registers import save_entries, start_project
from qc.services.renewals import without_history
from qc.services.site import PARSERS

_REASON = "From a job file"


def load_job(*, actor: Actor, job: Job) -> Project:
    """All of it or none. What the project has already been given is passed over, even if since revised."""
    with transaction.atomic():
        project = Project.objects.filter(code=job.project.code).first()
        if project is None:
            project = start_project(actor=actor, settings=dump(job.project))
        _load_register(actor, project, "settings", {project.code: job.project})
        _load_register(actor, project, "product", job.products)
        _load_register(actor, project, "batch", job.batches)
        _load_register(actor, project, "instrument", job.instruments)
        _load_register(actor, project, "worker", job.workers)
        seen = {revision.design for revision in revisions_of(project)}
        for design in job.designs.values():
            if design not in seen:
                save_design(actor=actor, project=project, data=design, reason=_REASON)
        _load_register(actor, project, "zone", job.zones)
        # Logs first: judged without them, the records could raise an NCR that the whole job does not.
        _load_logs(actor, project, job)
        items = [dump_record(record) for record in job.records]
        receipts = submit_records(actor=actor, project=project, items=items, all_or_nothing=True)
        if refused := [Problem(f"record {r.id}", str(r.refusal)) for r in receipts if r.errors]:
            raise InvalidInput(refused)
    project.refresh_from_db()
    return project


def _load_register(actor: Actor, project: Project, register: str, entries: Any) -> None:
    stored = Revision.objects.filter(project=project, register=register).values_list("data", flat=True)
    # Bondline adds an entry's history as it is renewed, so the file may give it without.
    seen = {PARSERS[register](form) for data in stored for form in (data, without_history(register, data))}
    if fresh := [dump(entry) for entry in entries.values() if entry not in seen]:
        save_entries(actor=actor, project=project, register=register, entries=fresh, reason=_REASON)


def _load_logs(actor: Actor, project: Project, job: Job) -> None:
    withdrawn = ClimateLog.objects.filter(project=project).exclude(withdrawn_reason="")
    for item in job.logs:
        if withdrawn.filter(sha256=sha256(item.data).hexdigest()).exists():
            continue
        log = item.log
        reading: Any = SimpleNamespace(
            times=log.epoch_s,
            air_c=log.air_c,
            rh_pct=log.rh_pct,
            surface_c=log.surface_c,
            warnings=log.warnings,
        )
        store_log(
            actor=actor,
            project=project,
            instrument=item.entry.instrument,
            zones=item.entry.zones,
            name=log.id,
            originals=[item.data],
            reading=reading,
        )
