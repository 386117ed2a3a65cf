"""Restrictions on use."""

from __future__ import annotations

from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from bondline.projects.models import Project
from bondline.web.api import ProjectView
from inspections.api.lists import filters, list_of, listed
from inspections.inputs import LiftingNote, NewRestriction, Signature
from inspections.models import Restriction
from inspections.services import restrictions as services
from inspections.services.lives import restrictions_of
from inspections.shapes import RestrictionNow, restriction_now


class RestrictionToLift(RestrictionNow):
    #: Why it cannot be lifted yet.
    obstacles: list[str]
    #: Signs its lifting.
    digest: str | None


class SignedLifting(LiftingNote, Signature):
    pass


def _one(project: Project, code: str, status: int = 200) -> Response:
    found = services.restriction_named(project, code)
    if found is None:
        raise Http404
    obstacles, digest = list[str](), None
    if not found.lifted_at:
        (_inspections, obstacles), digest = services.lifting_terms(project, found)
    shown = RestrictionToLift(**dict(restriction_now(found)), obstacles=obstacles, digest=digest)
    return Response(shown.as_json(), status)


class Restrictions(ProjectView):
    @extend_schema(
        operation_id="restrictions_list",
        responses=list_of(RestrictionNow),
        parameters=filters("in_force", "defect"),
    )
    def get(self, request: Request) -> Response:
        return listed(request, map(restriction_now, restrictions_of(self.project)), "in_force", "defect")

    @extend_schema(request=NewRestriction, responses={201: RestrictionToLift})
    def post(self, request: Request) -> Response:
        """An owner or a designer restricts the use of some zones, or of all."""
        row = services.restrict(actor=self.actor, project=self.project, given=self.read(NewRestriction))
        return _one(self.project, row.code, 201)


class OneRestriction(ProjectView):
    @extend_schema(responses=RestrictionToLift)
    def get(self, request: Request, restriction: str) -> Response:
        return _one(self.project, restriction)


class Lift(ProjectView):
    @extend_schema(request=SignedLifting, responses={201: RestrictionToLift})
    def post(self, request: Request, restriction: str) -> Response:
        """A designer signs with `digest`. While there are `obstacles`, it can only be replaced by another."""
        row = get_object_or_404(Restriction, project=self.project, code=restriction)
        given = self.read(SignedLifting)
        services.lift(actor=self.actor, restriction=row, given=given, signature=given)
        return _one(self.project, row.code, 201)
