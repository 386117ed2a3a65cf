"""For a monitor: the database, the broker, the storage, backups, and how long documents wait."""

from __future__ import annotations

import logging
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import Error
from django.db.models import Min
from django.utils import timezone

from bondline.documents.models import Job, Status
from bondline.operations.backup import nightly
from bondline.storage import storage_answers

log = logging.getLogger(__name__)

LATE_AFTER_S = 600
_BROKER_TIMEOUT_S = 1


def _broker() -> str:
    if not settings.REDIS_URL:
        return "none"
    import redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    patience = {"socket_timeout": _BROKER_TIMEOUT_S, "socket_connect_timeout": _BROKER_TIMEOUT_S}
    try:
        with redis.Redis.from_url(settings.REDIS_URL, retry=Retry(NoBackoff(), 0), **patience) as client:
            client.ping()
    except redis.RedisError as error:
        log.warning("The broker does not answer: %r", error)
        return "down"
    return "ok"


def _queue_age_s() -> int:
    unfinished = Job.objects.filter(status__in=[Status.QUEUED, Status.RUNNING])
    oldest = unfinished.aggregate(oldest=Min("queued_at"))["oldest"]
    return round((timezone.now() - oldest).total_seconds()) if oldest else 0


def health() -> dict[str, Any]:
    """Records are accepted for as long as the database is up, so anything else is only "degraded"."""
    broker = _broker()
    try:
        age_s = _queue_age_s()
    except Error as error:
        log.warning("The database does not answer: %r", error)
        return {"status": "down", "database": "down", "broker": broker, "queue_age_s": None}
    further = {}
    if not (answers := storage_answers()) or "OPTIONS" in settings.STORAGES["default"]:
        further["storage"] = "ok" if answers else "down"
    if settings.BACKUP_FOLDER:
        further["backup"] = "late" if nightly.is_late(Path(settings.BACKUP_FOLDER)) else "ok"
    well = broker != "down" and age_s <= LATE_AFTER_S and set(further.values()) <= {"ok"}
    status = "ok" if well else "degraded"
    return {"status": status, "database": "ok", "broker": broker, "queue_age_s": age_s, **further}
