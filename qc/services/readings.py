"""The stored form of logged readings: a header line, then four little-endian columns of equal length."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from bondline.storage import read_stored
from qc.models import ClimateLog
from qc.models.readings import ReadingsCopy

if TYPE_CHECKING:
    from numpy.typing import NDArray

_HEADER = b"bondline-readings/1    \n"
_TYPES = ("<i8", "<f8", "<f8", "<f8")


class Readings(NamedTuple):
    epoch_s: NDArray[Any]
    air_c: NDArray[Any]
    rh_pct: NDArray[Any]
    #: NaN where it was not logged.
    surface_c: NDArray[Any]

    def where(self, rows: NDArray[Any]) -> Readings:
        return Readings(*(column[rows] for column in self))

    def to_bytes(self) -> bytes:
        return _HEADER + b"".join(c.astype(kind).tobytes() for c, kind in zip(self, _TYPES, strict=True))


def keep_copy(data: bytes) -> None:
    copy = ReadingsCopy(sha256=hashlib.sha256(data).hexdigest(), data=data)
    ReadingsCopy.objects.bulk_create([copy], ignore_conflicts=True)


def copy_the_rest() -> None:
    """Of the logs that came in a pack, or from a release that kept no copies."""
    logs = ClimateLog.objects.filter(withdrawn_reason="").exclude(
        readings_sha256__in=ReadingsCopy.objects.all()
    )
    for sha256 in set(logs.values_list("readings_sha256", flat=True)):
        with suppress(FileNotFoundError):  # `verify` reports it.
            keep_copy(read_stored(sha256))


def _stored(sha256: str) -> Readings:
    import numpy as np

    data = bytes(ReadingsCopy.objects.filter(pk=sha256).values_list("data", flat=True).first() or b"")
    if hashlib.sha256(data).hexdigest() != sha256:
        data = read_stored(sha256)
    count = (len(data) - len(_HEADER)) // 32
    starts = (len(_HEADER) + index * count * 8 for index in range(4))
    return Readings(*(np.frombuffer(data, kind, count, at) for kind, at in zip(_TYPES, starts, strict=True)))


@lru_cache(maxsize=16)
def load_readings(sha256s: Sequence[str]) -> Readings:
    """Several files' readings as one series in order of time. A file never changes, so this is cached."""
    import numpy as np

    parts = [_stored(sha256) for sha256 in sha256s]
    if len(parts) == 1:
        return parts[0]
    joined = Readings(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))
    return joined.where(np.argsort(joined.epoch_s, kind="stable"))
