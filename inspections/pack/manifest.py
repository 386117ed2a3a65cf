"""What a pack says about itself. Packs are kept for decades: add to this format, and never change it."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, NonNegativeInt

from bondline.errors import InvalidInput

FORMAT = "bondline-pack/1"
MANIFEST = "manifest.json"
SEAL = "manifest.seal"
LEDGER = "ledger.jsonl"
CHECKSUMS = "SHA256SUMS"

Sha256 = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class _Part(BaseModel):
    """Keys that a later release has added are passed over."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class Listed(_Part):
    sha256: Sha256
    size: NonNegativeInt


class ProjectNamed(_Part):
    id: str
    code: str
    name: str


class LedgerEnd(_Part):
    length: NonNegativeInt
    head: Sha256


class Manifest(_Part):
    format: str = FORMAT
    project: ProjectNamed
    stage: Literal["interim", "handed_over"]
    made_at: AwareDatetime
    made_by: str
    bondline_version: str
    ledger: LedgerEnd
    verdict: str
    zones: dict[str, str]
    #: Where any zone is in service: the structure's condition, and the restrictions on use in force.
    condition: str | None = None
    restrictions: list[str] = []
    #: An RFC 3161 token over the list of checksums, in Base64, where the installation has an authority.
    timestamp: str | None = None
    #: By path: everything in the pack but the manifest and its seal.
    files: dict[str, Listed] = {}

    @property
    def is_interim(self) -> bool:
        return self.stage == "interim"

    @property
    def unpacked_bytes(self) -> int:
        return sum(file.size for file in self.files.values())


class LedgerLine(BaseModel):
    """One line of the ledger's file: an entry exactly as it was hashed."""

    model_config = ConfigDict(strict=True, defer_build=True)

    format: int
    seq: int
    at: Annotated[str, Field(max_length=32)]
    actor: Annotated[str, Field(max_length=200)]
    action: Annotated[str, Field(max_length=64)]
    subject: Annotated[str, Field(max_length=64)]
    key: Annotated[str, Field(max_length=36)]
    content: str
    previous: Sha256
    hash: Sha256


def read_fingerprint(text: str) -> str:
    """As Bondline prints it, or as openssl does."""
    digits = re.sub(r"[\s:-]", "", text.rpartition("=")[2]).lower()
    if not re.fullmatch("[0-9a-f]{64}", digits):
        raise InvalidInput(
            "A fingerprint is 64 characters, each 0 to 9 or a to f. Give all of it.", "fingerprint"
        )
    return digits


def printable(text: Any) -> str:
    """Text from a pack, made unable to forge a line of a report or to steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text)[:300])
