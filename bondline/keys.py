"""The installation's keys, each made on first use and kept in its data folder."""

from __future__ import annotations

import contextlib
import os
import secrets
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path


@cache
def secret_key(data_dir: Path) -> str:
    return kept_key(data_dir, "secret_key", lambda: secrets.token_urlsafe(50))


def kept_key(data_dir: Path, name: str, make: Callable[[], str]) -> str:
    path = data_dir / "keys" / name
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(make())
            draft.flush()
            from bondline.storage import flush_to_disk

            flush_to_disk(draft.fileno())
            # A link fails if the key exists, so processes that start together agree on one.
            with contextlib.suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
