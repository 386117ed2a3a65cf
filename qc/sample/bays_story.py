"""Storing the half-done job with its approvals and its days' sign-offs."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime, time, timedelta

from django.db import transaction
from django.utils import timezone

from bondline.documents.title_block import TitleBlockInput, save_title_block, title_block_of
from bondline.errors import Conflict
from bondline.projects.access import COMMAND_LINE
from bondline.projects.models import Project, Role, User
from bondline.projects.services import grant_role
from design.queries import latest_revisions
from design.services import approve_design
from qc.inputs import SignOff
from qc.jobs import parse_job
from qc.kinds import dump_record
from qc.models.library import LibraryItem
from qc.sample.bays import BONDED_DAYS_AGO, CODE, half_done_job
from qc.sample.story import Team
from qc.services.jobs import load_job
from qc.services.library import keep_in_library
from qc.services.records import submit_records
from qc.services.sign_offs import sign_day


def load_half_done_job(team: Team) -> Project:
    """Its dates follow today's, so it is loaded once and then left as its users leave it."""
    if project := Project.objects.filter(code=CODE).first():
        if not team.admin.memberships.filter(project=project).exists():
            raise Conflict(f"A real project has the code {CODE}. Set BONDLINE_DATA to another folder.")
        return project
    today = timezone.localdate()
    job = parse_job(half_done_job(today))
    with transaction.atomic():
        project = load_job(actor=COMMAND_LINE, job=replace(job, records=[]))
        for role in Role.values:
            if user := getattr(team, role, None):
                grant_role(actor=COMMAND_LINE, project=project, user=user, role=role)
        for revision in latest_revisions(project).values():
            approve_design(actor=team.designer, revision=revision, password=team.password)
        as_typed = [dump_record(record) | {"entered_at": record.taken_at} for record in job.records]
        submit_records(actor=team.supervisor, project=project, items=as_typed)
        for lot, days_ago in BONDED_DAYS_AGO.items():
            day = today - timedelta(days=days_ago)
            sign_off = SignOff(
                id=f"day-{lot}",
                day=day,
                signed_at=datetime.combine(day, time(16, 30), project.tzinfo),
                weather="Dry and still",
                heating="Level 3 sheeted, with two heaters overnight",
                remarks=f"Lot {lot} bonded.",
            )
            sign_day(actor=team.supervisor, project=project, sign_off=sign_off)
        save_sample_title_block(project)
        # Invented products must not turn up in a real firm's library.
        members = {getattr(team, role).pk for role in Role.values if getattr(team, role, None)}
        if not (LibraryItem.objects.exists() or User.objects.exclude(pk__in=members).exists()):
            keep_in_library(actor=team.supervisor, project=project)
    return project


def save_sample_title_block(project: Project) -> None:
    if title_block_of(project)["firm"]:
        return
    block = TitleBlockInput(
        firm="Sample contractor",
        client="Sample car park owner",
        site_address="An invented car park",
        job_number=f"J-{project.code}",
    )
    save_title_block(actor=COMMAND_LINE, project=project, block=block)
