from __future__ import annotations

from django import template

from bondline.projects.models import Project
from qc.contract.inspections import Request, requests_of
from qc.contract.samples import owed_in
from qc.rules.owed import Owed

register = template.Library()


@register.simple_tag
def owed_tests(project: Project) -> list[Owed]:
    return owed_in(project)


@register.simple_tag
def inspections_asked_for(project: Project) -> list[Request]:
    return [request for request in requests_of(project) if request.waiting]
