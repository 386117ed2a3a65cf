"""Writing a ZIP that lists and seals its own files, under names that every system can unpack."""

from __future__ import annotations

import base64
import hashlib
import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime
from pathlib import PurePosixPath
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from bondline.documents.seal import sign_bytes
from bondline.documents.timestamps import timestamp_bytes
from inspections.pack.manifest import CHECKSUMS, MANIFEST, SEAL, Listed, Manifest

_STEM_LENGTH = 60
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
#: Users' files that a click would run, in the browser or on the computer. They get ".bin" appended.
_RUNS = re.compile(
    r"\.([sxm]?html?|xht|mht|svgz?|xml|xslt?|m?js|jse|vb[se]|ws[fh]|hta|exe|com|scr|pif|cpl|msi|bat|cmd|ps1|sh"
    r"|command|desktop|lnk|url|reg|jar|py)"
)
_COMPRESSED = (".jpg", ".jpeg", ".png", ".webp", ".heic", ".xlsx", ".zip")


def plain_name(text: str) -> str:
    """Any text as one part of a path: ASCII letters, digits, hyphens and underscores."""
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    name = re.sub(r"[^A-Za-z0-9_]+", "-", unaccented)[:_STEM_LENGTH].strip("-") or "unnamed"
    return f"{name}_" if _WINDOWS_DEVICE.fullmatch(name) else name


def split_name(name: str) -> tuple[str, str]:
    """The stem and the ending of a user's file name. The ending may be empty."""
    found = re.fullmatch(r"(.*)(\.[A-Za-z0-9]{1,8})", name, re.DOTALL)
    if found is None:
        return name, ""
    stem, ending = found[1], found[2].lower()
    return stem, f"{ending}.bin" if _RUNS.fullmatch(ending) else ending


class Archive:
    def __init__(self, archive: ZipFile, made_at: datetime) -> None:
        self._zip = archive
        self._made_at = made_at
        self._files: dict[str, Listed] = {}
        self._taken: set[str] = set()

    def reserve(self, folder: str, stem: str, ending: str) -> str:
        """A path that no other file has, even where upper and lower case are the same."""
        start = f"{folder}/{plain_name(stem)}"
        path, number = f"{start}{ending}", 1
        while path.lower() in self._taken:
            number += 1
            path = f"{start}-{number}{ending}"
        self._taken.add(path.lower())
        return path

    def add(self, path: str, content: str | bytes | Iterable[bytes]) -> Listed:
        if isinstance(content, str):
            content = content.encode()
        info = ZipInfo(path, self._made_at.timetuple()[:6])
        info.compress_type = ZIP_STORED if PurePosixPath(path).suffix in _COMPRESSED else ZIP_DEFLATED
        info.external_attr = 0o100644 << 16
        digest, size = hashlib.sha256(), 0
        with self._zip.open(info, "w") as member:
            for block in [content] if isinstance(content, bytes) else content:
                digest.update(block)
                size += member.write(block)
        self._files[path] = Listed(sha256=digest.hexdigest(), size=size)
        return self._files[path]

    def seal(self, manifest: Manifest) -> Manifest:
        """List all that was added, and sign the list. Nothing may be added afterwards."""
        checksums = "".join(f"{self._files[path].sha256}  {path}\n" for path in sorted(self._files)).encode()
        self.add(CHECKSUMS, checksums)
        # Inside the manifest, since a file beside it would be one too many for a reader that knows of none.
        token = timestamp_bytes(checksums)
        manifest = manifest.model_copy(
            update={
                "files": dict(sorted(self._files.items())),
                "timestamp": token and base64.b64encode(token).decode(),
            }
        )
        text = f"{manifest.model_dump_json(indent=1)}\n".encode()
        self.add(MANIFEST, text)
        self.add(SEAL, sign_bytes(text))
        return manifest
