"""A printable sheet of QR labels. Each holds the app's own address, so a phone's camera opens it too."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import quote

import segno
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from bondline.projects.models import Project
from bondline.web.pages import PageRequest, page_of, project_page
from qc.contract.samples import panel_states, standing
from qc.models import ZoneState, ZoneUse
from qc.services.site import current

# Ten full sheets.
_PER_PAGE = 100


class Label(NamedTuple):
    of: str
    code: str
    detail: str
    address: str

    @property
    def image(self) -> str:
        # Level Q still reads with a quarter of the code lost under resin.
        return segno.make_qr(self.address, error="q").svg_data_uri(border=4, omitsize=True, light="white")


def labels_of(request: HttpRequest, project: Project, of: str = "") -> list[Label]:
    """Of "zone", "batch", "panel" or "cup"; of zones and batches where `of` is none of these."""
    app = request.build_absolute_uri(reverse("qc:tablet", args=[project.code]))
    if of in ("panel", "cup"):
        return list(_of_panels(project, app) if of == "panel" else _of_cups(project, app))

    def label(kind: str, code: str, detail: str) -> Label:
        return Label(kind, code, detail, f"{app}#/{kind}/{quote(code, safe='')}")

    zones = ZoneState.objects.filter(project=project, closed=False).values_list("code", "data")
    batches = current(project, "batch").order_by("code").values_list("code", "data")
    return [
        *(label("zone", code, data.get("element", "")) for code, data in zones if of != "batch"),
        *(label("batch", code, _batch_detail(data)) for code, data in batches if of != "zone"),
    ]


def _of_panels(project: Project, app: str) -> Iterator[Label]:
    """The latest first, each with the day and the zones that it stands for."""
    for panel in panel_states(project, list(standing(project, "witness_panel")[:_PER_PAGE])):
        detail = " · ".join(filter(None, (str(panel.day), panel.frp_batch, ", ".join(panel.zones))))
        yield Label("panel", panel.name, detail, f"{app}#/record/{quote(panel.id, safe='')}")


def _of_cups(project: Project, app: str) -> Iterator[Label]:
    """One for each of the latest mixes. It opens the form for that cup's hardness."""
    mixes = list(standing(project, "mix")[:_PER_PAGE])
    uses = ZoneUse.objects.filter(project=project, ref="mix", code__in=[mix.code for mix in mixes])
    used = list(uses.order_by("zone").values_list("code", "zone"))
    for mix in mixes:
        zones = ", ".join(zone for code, zone in used if code == mix.code)
        made = f"{mix.taken_at.astimezone(project.tzinfo):%Y-%m-%d %H:%M}"
        detail = " · ".join(filter(None, (mix.data["values"]["batch"], zones)))
        yield Label("cup", made, detail, f"{app}#/new/hardness?mix={quote(mix.code, safe='')}")


def _batch_detail(batch: dict[str, Any]) -> str:
    return str(
        _("%(product)s, expires %(expires_on)s") % batch if "expires_on" in batch else batch["product"]
    )


@project_page()
def labels(request: PageRequest, project: Project) -> HttpResponse:
    of = request.GET.get("of", "")
    page = page_of(request, labels_of(request, project, of), _PER_PAGE)
    return render(request, "qc/tablet/labels.html", {"page": page, "of": of})
