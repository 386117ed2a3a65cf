"""A zone has hundreds of findings, and a template takes a millisecond for each row."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from html import escape
from typing import Any

from django import template
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from bondline.web.tags import quantity
from qc.templatetags.qc import finding_badge, rule_title, sign

register = template.Library()


@register.simple_tag(takes_context=True)
def finding_rows(context: template.Context, findings: Iterable[dict[str, Any]]) -> str:
    """With `about_record` in the context, each names its zone in place of its record."""
    of_the_page: Any = context.render_context.dicts[0]
    once = of_the_page.setdefault("finding_rows", {})
    if not once:
        code = context["project"].code
        once["url"] = cache(lambda name, key: escape(reverse(name, args=[code, key])))
        once["title"] = cache(lambda rule: escape(rule_title(rule)))
        once["badge"] = cache(lambda *shown: finding_badge(dict(zip(_BADGED, shown, strict=True))))
        once["quantity"] = cache(lambda *given: escape(quantity(context, *given)))
    if context.get("about_record"):
        return mark_safe("".join(_row(found, once, None) for found in _said_once(findings)))
    record = escape(_("record"))
    return mark_safe("".join(_row(found, once, record) for found in findings))


_BADGED = ("outcome", "resolved", "do_not_bond")
_SHOWN = (*_BADGED, "rule", "message", "source", "value", "limit", "ncr")


def _said_once(findings: Iterable[dict[str, Any]]) -> Iterable[dict[str, Any]]:
    """A record that covers several zones is judged in each. What they share is one row, with its `zones`."""
    rows: dict[tuple[Any, ...], dict[str, Any]] = {}
    for found in findings:
        row = rows.setdefault(tuple(map(found.get, _SHOWN)), found | {"zones": {}})
        if found["zone"]:
            row["zones"][found["zone"]] = None
    return rows.values()


def _row(found: dict[str, Any], once: dict[str, Callable[..., str]], record: str | None) -> str:
    url, shown, value, limit = once["url"], once["quantity"], found["value"], found["limit"]
    notes = [escape(found["source"])]
    if record is None and found["zones"]:
        notes.append(", ".join(f'<a href="{url("qc:zone", z)}">{escape(z)}</a>' for z in found["zones"]))
    elif record and found["record"]:
        notes.append(f'<a href="{url("qc:record", found["record"])}">{record}</a>')
    if ncr := found.get("ncr"):
        notes.append(f'<a href="{url("qc:ncr", ncr.number)}">{escape(str(ncr))}</a>')
    measured = "" if value is None else shown(value, found["unit"], limit)
    allowed = (
        "" if limit is None else f"{escape(sign(found['comparison']))} {shown(limit, found['unit'], value)}"
    )
    return (
        f"<tr><td>{once['badge'](*map(found.get, _BADGED))}</td>"
        f"<td><strong>{once['title'](found['rule'])}.</strong> {escape(found['message'])} "
        f"<small>{' · '.join(notes)}</small></td>"
        f'<td class="number">{measured}</td><td class="number">{allowed}</td></tr>\n'
    )
