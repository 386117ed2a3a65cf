"""The worker that `serve` runs where there is no Redis: the same Celery tasks, woken by files."""

from __future__ import annotations

import json
import logging
import threading
import time
from contextlib import suppress
from multiprocessing import get_context
from multiprocessing.process import BaseProcess
from pathlib import Path

from django.db import connections

from bondline.celery import app, is_long, spool, spool_folder
from bondline.operations import children

log = logging.getLogger(__name__)

_POLL_S = 0.2


def _waiting() -> list[Path]:
    stamped = []
    for path in spool_folder().glob("*.json"):
        with suppress(FileNotFoundError):
            stamped.append((path.stat().st_mtime_ns, path))
    return [path for _, path in sorted(stamped)]


def _run(message: Path) -> None:
    try:
        text = message.read_text()
        message.unlink()
    except FileNotFoundError:
        return  # another worker took it
    name, args = json.loads(text)
    app.tasks[name].apply(args, throw=True)


def run_woken() -> None:
    """Run, in this thread, every task that has been woken and every task that those wake."""
    app.autodiscover_tasks(force=True)
    while waiting := _waiting():
        _run(waiting[0])


def _run_and_log(message: Path) -> None:
    try:
        _run(message)
    except Exception:
        log.exception("The task of %s failed", message.name)
    finally:
        connections.close_all()


def work(stop: threading.Event) -> None:
    """Until `stop` is set. Each task runs once at a time, and long ones take turns in a process apart."""
    app.autodiscover_tasks(force=True)
    due = dict.fromkeys(app.conf.beat_schedule, 0.0)
    running: dict[str, threading.Thread | BaseProcess] = {}
    while not stop.wait(_POLL_S):
        for name, entry in app.conf.beat_schedule.items():
            if time.monotonic() >= due[name]:
                due[name] = time.monotonic() + entry["schedule"]
                try:
                    spool(name, [])
                except OSError as error:
                    log.warning("Could not wake %s: %r", name, error)
        for message in _waiting():
            name = message.name.rpartition("-")[0]
            lane = "long" if is_long(name) else name
            if lane not in running or not running[lane].is_alive():
                running[lane] = (
                    get_context("spawn").Process(target=children._long_task, args=[message], daemon=True)
                    if is_long(name)
                    else threading.Thread(target=_run_and_log, args=[message], daemon=True)
                )
                running[lane].start()
