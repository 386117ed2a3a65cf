"""The kinds of document. An app registers its own in `AppConfig.ready`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from django.utils.translation import gettext as _

from bondline.documents.snapshot import Content, Json, Snapshot
from bondline.errors import InvalidInput
from bondline.schema import Schema

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    from bondline.projects.models import Project


#: How many table rows a part should hold at most: laying one out takes about 0.12 MB.
PART_ROWS = 400

T = TypeVar("T")


class NoOptions(Schema):
    pass


@dataclass(frozen=True)
class Part:
    """A run of pages that is laid out by itself. Memory follows the largest part: keep to `PART_ROWS`.

    `context` may be a function, called when the part's turn comes. A part that `refers` to pages is laid
    out last, with `contents` (the headings of all parts) and `pages` (the page of each id) in its context.
    """

    template: str
    context: Json | Callable[[], Json] = field(default_factory=dict)
    refers: bool = False
    #: Further context, to be tried in turn for as long as the part runs over `most_pages`.
    shorter: Sequence[Json] = ()
    most_pages: int = 1

    def own_context(self) -> Json:
        return self.context() if callable(self.context) else self.context


def in_parts(rows: Sequence[T], size: int = PART_ROWS) -> Iterator[tuple[Sequence[T], bool]]:
    """Runs of rows that fit a part, each with whether it is the last. No rows make one empty run."""
    for start in range(0, max(len(rows), 1), size):
        yield rows[start : start + size], start + size >= len(rows)


@dataclass(frozen=True)
class Kind:
    """`freeze` reads the database and writes nothing; `parts` reads the snapshot and nothing else."""

    name: str
    label: StrOrPromise
    #: The letters in a document's reference: "CR" in "HALL-CR-001".
    prefix: str
    freeze: Callable[[Project, Any], Content]
    parts: Callable[[Snapshot], Sequence[Part]]
    options: type[Schema] = NoOptions
    #: Who may ask for one; any member, if none are named.
    roles: tuple[str, ...] = ()
    #: A template that offers this kind on the Reports page.
    offer: str = ""
    landscape: bool = False


KINDS: dict[str, Kind] = {}


def register(kind: Kind) -> None:
    KINDS[kind.name] = kind


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise InvalidInput(_("Choose one of: %(kinds)s.") % {"kinds": ", ".join(sorted(KINDS))}, "kind")
    return KINDS[name]
