"""Choosing the zones of a conformity report."""

from __future__ import annotations

from django.http import HttpResponse
from django.shortcuts import redirect, render

from bondline.documents.services import request_document
from bondline.projects.models import Project
from bondline.web.pages import PageRequest, project_page
from qc.models import ZoneState


@project_page()
def choose_zones(request: PageRequest, project: Project) -> HttpResponse:
    chosen = (request.GET if request.posted is None else request.posted).getlist("zones")
    if request.posted is not None and chosen:
        options, draft = {"zones": chosen, "annex": "annex" in request.POST}, "draft" in request.POST
        document = request_document(
            actor=request.user, project=project, kind="conformity", options=options, draft=draft
        )
        return redirect("documents:status", project.code, document.pk)
    zones = ZoneState.objects.filter(project=project).only("code", "data", "verdict")
    context = {"zones": zones, "chosen": set(chosen), "none_chosen": request.posted is not None}
    return render(request, "qc/reports/zones.html", context)
