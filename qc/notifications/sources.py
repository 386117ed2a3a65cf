"""Where news comes from. A module adds its own sources here, from its app's `ready`.

Both kinds yield `outbox.News`, whose notice is told once for each `key`, by mail and by webhook.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Any

from bondline.ledger.models import Entry, Ledgered
from bondline.projects.models import Project
from qc.models.notifications import Notice
from qc.notifications.outbox import News

_Reader = Callable[[Project, Entry], Iterable[News]]

#: By the label of the model whose ledger entries they read.
_READERS: dict[str, list[_Reader]] = {}
#: Each is asked hourly for what the date brings, in all projects.
_CALENDARS: list[Callable[[], Iterable[News]]] = []


def on_entry(model: type[Ledgered]) -> Callable[[_Reader], _Reader]:
    """Have a function read each ledger entry about a row of `model`, once and soon after it is written."""

    def register(reader: _Reader) -> _Reader:
        _READERS.setdefault(model._meta.label_lower, []).append(reader)
        return reader

    return register


def hourly(source: Callable[[], Iterable[News]]) -> Callable[[], Iterable[News]]:
    _CALENDARS.append(source)
    return source


def news_of(entry: Entry, roles: Collection[str], topic: str, **notice: Any) -> News:
    """`notice` gives the `type`, `title`, `path`, and any `text` and `data`."""
    notice["data"] = notice.get("data", {}) | {"by": entry.actor, "ledger_entry": entry.seq}
    known = {"project_id": entry.project_id, "key": f"entry {entry.seq}", "at": entry.moment}
    return News(Notice(topic=topic, **known | notice), roles, entry.actor)
