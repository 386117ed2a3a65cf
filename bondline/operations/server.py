"""The web server, with a worker of its own where there is no Redis."""

from __future__ import annotations

import io
import ipaddress
import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import ifaddr
import segno
from django.conf import settings
from django.db import connections
from django.urls import reverse

from bondline import pango
from bondline.accounts.first_admin import first_admin_path
from bondline.errors import InvalidInput
from bondline.operations import children, tls
from bondline.operations.backup import nightly

log = logging.getLogger(__name__)

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8000
_GRACE_S = 10


def names_of(host: str) -> list[str]:
    """The names and addresses by which a server that listens on `host` is reached, the likeliest first."""
    if host not in ("0.0.0.0", "::"):
        return [host]
    found = [ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips if isinstance(ip.ip, str)]
    on_the_network = [ip for ip in found if not ipaddress.ip_address(ip).is_loopback]
    machine = socket.gethostname().lower().partition(".")[0]
    return [*on_the_network, DEFAULT_HOST, "localhost", machine, f"{machine}.local"]


def _bracketed(name: str) -> str:
    return f"[{name}]" if ":" in name else name


def address_of(host: str = DEFAULT_HOST, port: int = DEFAULT_PORT, *, https: bool = False) -> str:
    """What users type: `BONDLINE_URL` if it is set."""
    own = f"{'https' if https else 'http'}://{_bracketed(names_of(host)[0])}:{port}"
    return os.environ.get("BONDLINE_URL", "").rstrip("/") or own


def _claim(host: str, port: int) -> str:
    """The address to bind. Web processes share their port, and would share it with another server too."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        socket.create_server(address, family=family).close()
    except (OSError, OverflowError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise InvalidInput(f"{cause}. Choose another with --host or --port.", f"{host}:{port}") from None
    return str(address[0])


def _listeners(address: str, port: int, workers: int) -> list[socket.socket | tuple[str, int]]:
    """One for each web process. Held here, a socket keeps its callers waiting while a process is replaced."""
    if sys.platform == "win32":
        return [(address, port)]  # Windows ties a socket to the first process that waits on it.
    if sys.platform == "linux" and workers > 1:
        return [children.bind(address, port, shared=True) for _ in range(workers)]  # dealt out evenly
    return [children.bind(address, port)] * max(1, workers)


def _keep_running(jobs: list[tuple[str, Callable[[], None]]]) -> None:
    """Until interrupted, each job in a process that is replaced if it ends."""
    stopping: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda heard, _: stopping.append(heard))
    running: dict[int, multiprocessing.Process] = {}
    while not stopping:
        for index, (name, job) in enumerate(jobs):
            if index in running and not running[index].is_alive():
                log.error(
                    "The %s process ended with status %s; starting another", name, running[index].exitcode
                )
                del running[index]
            elif index not in running:
                running[index] = multiprocessing.Process(target=job, name=name)
                running[index].start()
        time.sleep(0.5)
    for process in running.values():
        process.terminate()
    # A worker that is stopped mid-report loses nothing: its lease lapses.
    deadline = time.monotonic() + _GRACE_S
    for process in running.values():
        process.join(max(0, deadline - time.monotonic()))
        process.kill()


def _renew_daily(names: list[str]) -> None:
    """By the calendar, because a laptop's timers stand still while it sleeps."""
    issued_on = time.time() // 86400
    while True:
        time.sleep(60)
        if (today := time.time() // 86400) != issued_on:
            try:
                tls.issue_certificate(names)
            except OSError as error:
                log.error("The certificate could not be renewed: %r", error)
            else:
                issued_on = today


def _configure_children(address: str, names: list[str], *, local_authority: bool) -> None:
    """They are started afresh, and read their settings from the environment."""
    if local_authority or not os.environ.get("BONDLINE_URL"):
        # A browser that had been told to insist on HTTPS could not fetch the authority, nor go back to HTTP.
        os.environ.setdefault("BONDLINE_HSTS_SECONDS", "0")
    os.environ["BONDLINE_URL"] = address
    os.environ["BONDLINE_OWN_AUTHORITY"] = str(local_authority)
    os.environ["BONDLINE_HOSTS"] = ",".join([*settings.ALLOWED_HOSTS, *map(_bracketed, names)])
    os.environ.setdefault("BONDLINE_KEEP_CONNECTIONS_S", "600")
    multiprocessing.set_start_method("spawn", force=True)


def _for_tablets(address: str) -> str:
    if urlsplit(address).hostname in ("localhost", "127.0.0.1", "::1"):
        return "No tablet can reach this address. Add --host 0.0.0.0 --tls to show them a QR code."
    link, code = address + reverse("operations:connect"), io.StringIO()
    segno.make(link, micro=False).terminal(out=code, compact=True, border=2)
    return f"Scan this with a tablet's camera, or open {link}\n{code.getvalue()}"


def _announce(address: str, *, local_authority: bool, qr: bool) -> None:
    lines = [f"Bondline is at {address}/ (Ctrl+C stops it). Its data is in {settings.DATA_DIR}."]
    if local_authority:
        lines.append(f"Each tablet must trust {address}{reverse('operations:authority')}, whose SHA-256 is")
        lines.append(f"  {tls.authority_fingerprint()}")
    if qr:
        lines.append(_for_tablets(address))
    if advice := pango.advice():
        lines.append(advice)
    if path := first_admin_path():
        lines.append("Nobody can sign in yet. This link makes the first administrator, once:")
        lines.append(f"  {address}{path}")
    print(*lines, sep="\n", flush=True)


def serve(
    host: str = DEFAULT_HOST,
    port: int = DEFAULT_PORT,
    *,
    workers: int = 1,
    certificate: tuple[Path, Path] | None = None,
    local_authority: bool = False,
    qr: bool = False,
    backup_folder: Path | None = None,
) -> None:
    """Serve until interrupted. The database must be prepared; `certificate` is a chain and its key."""
    bound = _claim(host, port)
    if backup_folder:
        nightly.check_folder(backup_folder)
        os.environ["BONDLINE_BACKUP_FOLDER"] = str(backup_folder.resolve())
    address = address_of(host, port, https=local_authority or bool(certificate))
    names = [urlsplit(address).hostname or host, *names_of(host)]
    if local_authority:
        both = tls.issue_certificate(names)
        certificate = (both, both)
    elif certificate:
        tls.check_certificate(*certificate)
    _configure_children(address, names, local_authority=local_authority)
    if local_authority:
        threading.Thread(target=_renew_daily, args=[names], daemon=True).start()
    _announce(address, local_authority=local_authority, qr=qr)
    connections.close_all()
    jobs: list[tuple[str, Callable[[], None]]] = [
        ("web", partial(children._listen, listener, certificate))
        for listener in _listeners(bound, port, workers)
    ]
    if not settings.REDIS_URL:
        jobs.append(("worker", children.worker))
    if backup_folder:
        threading.Thread(target=nightly.keep_backing_up, args=[backup_folder], daemon=True).start()
    _keep_running(jobs)
