"""A document as blocks that flow on from one another, packed into parts of a size that memory allows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from bondline.documents.kinds import PART_ROWS, Part, in_parts
from bondline.documents.snapshot import Json


class Block(NamedTuple):
    """`template` gets `context` as `section`. `rows` is what it weighs, in plain table rows."""

    template: str
    context: Json | Callable[[], Json]
    rows: int = 1


def table(template: str, items: Sequence[Any], weight: int = 1, **more: object) -> Iterator[Block]:
    """Blocks with runs of `items`, each told whether it is the `first` and the `last`."""
    for number, (run, last) in enumerate(in_parts(items, PART_ROWS // weight)):
        context = {"items": run, "first": number == 0, "last": last, **more}
        yield Block(template, context, 3 + len(run) * weight)


def flow(blocks: Iterable[Block]) -> Iterator[Part]:
    run: list[Block] = []
    for block in blocks:
        if run and sum(one.rows for one in run) + block.rows > PART_ROWS * 1.25:
            yield Part("qc/pdf/flow.html", partial(_context, run))
            run = []
        run.append(block)
    if run:
        yield Part("qc/pdf/flow.html", partial(_context, run))


def _context(run: list[Block]) -> Json:
    return {
        "sections": [
            {"template": f"qc/pdf/{one.template}.html"}
            | (one.context() if callable(one.context) else one.context)
            for one in run
        ]
    }
