"""Stored files, named by the SHA-256 of their content, so that none is ever overwritten."""

from __future__ import annotations

import hashlib
import logging
import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from django.core.files.base import ContentFile, File
from django.core.files.storage import FileSystemStorage, default_storage
from django.utils.translation import gettext as _

from bondline.errors import Unavailable

log = logging.getLogger(__name__)

SHA256 = re.compile("[0-9a-f]{64}")


#: After a bucket has failed to answer, calls fail at once for this long, and then one tries again.
_REST_S = 5
_away_until = 0.0


def flush_to_disk(descriptor: int) -> None:
    """On macOS, `fsync` hands the data to the drive, which may still lose it in a power cut."""
    with suppress(ImportError, AttributeError, OSError):  # Not macOS, or a network drive.
        import fcntl

        fcntl.fcntl(descriptor, getattr(fcntl, "F_FULLFSYNC"))  # noqa: B009
        return
    os.fsync(descriptor)


def _sync_folder(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            flush_to_disk(descriptor)
        finally:
            os.close(descriptor)


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(mode=0o700, exist_ok=True)
        _sync_folder(folder.parent)


@contextmanager
def durably(path: Path) -> Iterator[IO[bytes]]:
    """Write a file for its owner alone, which after any crash is there in full or not at all."""
    _make_folder(path.parent)
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".draft-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            flush_to_disk(file.fileno())
        Path(draft).replace(path)
        _sync_folder(path.parent)
    finally:
        Path(draft).unlink(missing_ok=True)


class DurableStorage(FileSystemStorage):
    """Django's own storage neither waits for the disk nor hides a file that is half written."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        return name

    def _save(self, name: str, content: File[Any]) -> str:
        with durably(Path(self.path(name))) as file:
            shutil.copyfileobj(content, file)
        return name


@contextmanager
def _reaching_storage(*, may_be_missing: bool = False) -> Iterator[None]:
    """A disk raises OSError, and an S3 client errors of its own with no common base."""
    global _away_until
    if time.monotonic() < _away_until:
        raise _unavailable(_("it does not answer"))
    if _away_until:
        _away_until = time.monotonic() + 3 * _REST_S
    silent = False
    try:
        yield
    except Exception as error:
        if may_be_missing and isinstance(error, FileNotFoundError):
            raise
        log.error("The file storage failed: %r", error)
        silent = not isinstance(default_storage, FileSystemStorage) and not getattr(error, "response", None)
        raise _unavailable(getattr(error, "strerror", None) or type(error).__name__) from error
    finally:
        _away_until = time.monotonic() + _REST_S if silent else 0.0


def _unavailable(cause: str) -> Unavailable:
    return Unavailable(
        _("The server cannot use its file storage (%(cause)s). Nothing was saved; try again later.")
        % {"cause": cause}
    )


def storage_answers() -> bool:
    try:
        with _reaching_storage():
            if not isinstance(default_storage, FileSystemStorage):
                default_storage.listdir("health")
            elif os.path.lexists(default_storage.path("")):
                os.scandir(default_storage.path("")).close()
    except Unavailable:
        return False
    return True


def stored_name(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


def store(data: bytes) -> str:
    """Keep `data`, and return its hash. Call it before the row that names it is committed."""
    sha256 = hashlib.sha256(data).hexdigest()
    store_as(sha256, data)
    return sha256


def store_as(sha256: str, data: bytes) -> None:
    """Only a restore names the hash itself, so that a damaged file is still seen to be damaged."""
    with _reaching_storage():
        if not default_storage.exists(stored_name(sha256)):
            default_storage.save(stored_name(sha256), ContentFile(data))


def open_stored(sha256: str) -> IO[bytes]:
    with _reaching_storage(may_be_missing=True):
        file = default_storage.open(stored_name(sha256), "rb")
        file.seek(0)  # S3 fetches at first use, and should fail here rather than half way through a reply
    return file


def read_stored(sha256: str) -> bytes:
    with open_stored(sha256) as file:
        return file.read()


def stored_hashes() -> Iterator[str]:
    with suppress(FileNotFoundError), _reaching_storage(may_be_missing=True):
        for folder in sorted(default_storage.listdir("")[0]):
            if len(folder) == 2:
                yield from filter(SHA256.fullmatch, sorted(default_storage.listdir(folder)[1]))
