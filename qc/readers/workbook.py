"""The visible sheets of an XLSX, XLS or ODS workbook."""

from __future__ import annotations

import io
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from bondline.errors import InvalidInput
from qc.readers import limits
from qc.readers.delimited import Row

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNREADABLE = (
    "The workbook cannot be opened: it is damaged, protected by a password or not a spreadsheet. "
    "Save it again as XLSX or CSV."
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def sheets_of(data: bytes) -> list[tuple[str, list[Row]]]:
    return [(sheet["name"], list(map(tuple, sheet["rows"]))) for sheet in _unpacked(data)]


def _unpacked(data: bytes) -> list[dict[str, Any]]:
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    caps = [str(limits.MAX_WORKBOOK_MEMORY_BYTES), str(limits.MAX_CELLS)]
    try:
        done = subprocess.run(
            [sys.executable, "-m", "qc.readers.unpack", *caps],
            cwd=Path(__file__).parents[2],
            input=data,
            capture_output=True,
            timeout=limits.MAX_WORKBOOK_SECONDS,
            check=False,
            # openpyxl imports numpy, which would reserve memory for a thread on every core.
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
    except subprocess.TimeoutExpired:
        raise limits.too_large(f"takes more than {limits.MAX_WORKBOOK_SECONDS} seconds to open") from None
    if re.search(rb"MemoryError|memory allocation|Cell limit", done.stderr):
        raise limits.too_large(f"spans more than {limits.MAX_CELLS:,} cells, or is too large to open")
    if done.returncode:
        raise InvalidInput(_UNREADABLE)
    return list(json.loads(done.stdout))


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InvalidInput(_UNREADABLE) from None
    if size > limits.MAX_UNPACKED_BYTES:
        raise limits.too_large(f"unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB")
