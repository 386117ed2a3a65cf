"""Whether a finding has changed for the worse since an NCR last held it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from bondline.figures import compare
from qc.rules import Finding, Site
from qc.rules.version import RULES_VERSION

_WORD = re.compile(r"\w+(?:[-.:/]\w+)*")


def _wording_of(site: Site) -> str:
    """While this stays the same, a message changes only with its facts."""
    return f"{RULES_VERSION} {site.project.units} {site.project.time_zone}"


def _is_not_for_the_better(found: Finding, held: Mapping[str, Any], wording: str) -> bool:
    """Whether any fact has changed, other than for the better. A concession covers only what was signed."""
    before = Finding.from_json(held)
    if found.is_worse_than(before):
        return True
    if found.superseded and not before.superseded:
        return False
    same_wording = held.get("wording") == wording
    new_words = set(_WORD.findall(found.message)) - set(_WORD.findall(before.message))
    if found.value is None or found.limit is None or before.value is None or before.limit is None:
        # Dates and codes outlast a change of wording.
        return any(same_wording or any(map(str.isdigit, word)) for word in new_words)
    better = 1 if found.comparison.startswith(">") else -1
    moves = (compare(found.value, before.value) * better, compare(before.limit, found.limit) * better)
    return min(moves) < 0 or (max(moves) == 0 and same_wording and bool(new_words))
