"""A pack in a few lines, as the commands print it."""

from __future__ import annotations

from bondline.documents.seal import Signer
from bondline.documents.timestamps import Timestamp
from inspections.pack.manifest import Manifest, printable
from inspections.rules.condition import CONDITIONS

_CONDITIONS: dict[str, str] = {name: label.lower() for name, (_tone, label) in CONDITIONS.items()}


def summary(manifest: Manifest, signer: Signer, timestamp: Timestamp | None = None) -> str:
    lines = {
        "Project": f"{manifest.project.code} {manifest.project.name}",
        "Stage": "INTERIM, not handed over" if manifest.is_interim else "handed over",
        "Condition": _CONDITIONS.get(manifest.condition or "", manifest.condition),
        "Restrictions": "; ".join(manifest.restrictions),
        "Site verdict": manifest.verdict.replace("_", " "),
        "Made": f"{manifest.made_at.isoformat(sep=' ')} by {manifest.made_by}",
        "Ledger": f"{manifest.ledger.length} entries, head {manifest.ledger.head}",
        "Sealed by": f"{signer.name} (as its certificate claims)",
        "Fingerprint": signer.fingerprint,
    }
    if timestamp:
        lines["Timestamp"] = (
            f"{timestamp.at.isoformat(sep=' ')} by {timestamp.authority} (as its certificate claims)"
        )
        lines["Authority"] = timestamp.fingerprint
    return "\n".join(f"  {f'{label}:':<14}{printable(text)}" for label, text in lines.items() if text)
