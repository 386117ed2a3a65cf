"""Routes that reach across all the projects that the caller may see."""

from __future__ import annotations

from datetime import date, datetime

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from bondline.errors import InvalidInput, Problem
from bondline.schema import parse
from bondline.web.api import UserView
from bondline.web.pages import page_of
from bondline.web.schema_form import SchemaForm
from inspections.api.lists import filters, list_of, listed
from inspections.inputs import Query, StockFilter
from inspections.services.calendar import new_feed_address, revoke_feed
from inspections.services.portfolio import tally
from inspections.services.search import search
from inspections.services.states import as_due_item, due_states, states_of
from inspections.services.stock import chosen_states, programme
from inspections.shapes import DueInZone, Shape
from inspections.states import StructureState


class StructureNow(Shape):
    project: str
    name: str
    condition: str
    #: How many zones are in each condition.
    zones: dict[str, int]
    in_service_on: date
    last_inspected_at: datetime | None
    next_due_on: date
    #: Why it is in that condition.
    reason: str = ""
    #: The restrictions on its use that are in force.
    restrictions: list[str] = []
    reference: str = ""
    location: str = ""
    kind: str = ""
    built_in: int | None = None
    #: Of its oldest strengthening.
    age_years: int = 0
    #: Some of it was strengthened before its record began, and is not verified.
    existing: bool = False


class DueInStructure(DueInZone):
    project: str
    zones: list[str]


class SearchHit(Shape):
    kind: str
    project: str
    zone: str
    title: str
    text: str
    at: datetime | None
    url: str
    #: More of this kind matched than are listed.
    cut_short: bool


class CalendarAddress(Shape):
    url: str


class PlannedWork(Shape):
    project: str
    year: int
    due_on: date
    kind: str
    title: str
    zones: list[str]
    is_overdue: bool


_STOCK_FILTERS = filters(*StockFilter.model_fields)


def _chosen(request: Request) -> StockFilter:
    form = SchemaForm(StockFilter, _as_on_the_page(request))
    if not form.is_valid():
        raise InvalidInput(Problem(place, str(errors[0])) for place, errors in form.errors.items())
    return form.value


def _as_on_the_page(request: Request) -> dict[str, str]:
    given = {name: request.query_params.get(name, "") for name in StockFilter.model_fields}
    flags = {"true": "yes", "false": "no"}
    return given | {name: flags.get(given[name], given[name]) for name in ("restricted", "existing")}


def _structure_now(state: StructureState) -> StructureNow:
    same = "condition reference location kind built_in age_years existing restrictions reason"
    dates = "in_service_on last_inspected_at next_due_on"
    return StructureNow(
        project=state.project.code,
        name=state.project.name,
        zones={part.condition: part.total for part in tally(state.zones.values())},
        **{name: getattr(state, name) for name in f"{same} {dates}".split()},
    )


class Portfolio(UserView):
    @extend_schema(
        responses=list_of(StructureNow),
        parameters=[*_STOCK_FILTERS, OpenApiParameter("page_size", int), OpenApiParameter("page", int)],
    )
    def get(self, request: Request) -> Response:
        """The structures in service, worst first. With `page_size`, a page of them and the `next`."""
        states = chosen_states(self.actor, _chosen(request))
        if not (size := request.query_params.get("page_size", "")):
            return listed(request, map(_structure_now, states))
        if not (size.isascii() and size.isdecimal() and len(size) < 5 and int(size)):
            raise InvalidInput(_("Give a number from 1 to 9999."), "page_size")
        page = page_of(request, states, int(size))
        url = replace_query_param(request.build_absolute_uri(), "page", page.number + 1)
        results = [_structure_now(state).as_json() for state in page]
        return Response({"results": results, "next": url if page.has_next() else None})


class Programme(UserView):
    @extend_schema(responses=list_of(PlannedWork), parameters=[*_STOCK_FILTERS, *filters("year", "project")])
    def get(self, request: Request) -> Response:
        """The inspections and repairs of the coming ten years, if each is made on its day."""
        planned = programme(chosen_states(self.actor, _chosen(request)))
        rows = (PlannedWork(**one._asdict(), project=one.state.project.code) for one in planned)
        return listed(request, rows, "year", "project")


class DueList(UserView):
    @extend_schema(responses=list_of(DueInStructure), parameters=filters("project", "kind", "is_overdue"))
    def get(self, request: Request) -> Response:
        """All that is due, earliest first."""
        items = (
            DueInStructure(
                **one.due._asdict(), is_overdue=one.is_overdue, project=one.project.code, zones=one.zones
            )
            for one in map(as_due_item, due_states(states_of(self.actor)))
        )
        return listed(request, items, "project", "kind", "is_overdue")


class Search(UserView):
    @extend_schema(
        responses=list_of(SearchHit),
        parameters=[*filters("q"), OpenApiParameter("since", date), OpenApiParameter("until", date)],
    )
    def get(self, request: Request) -> Response:
        query = parse(
            Query, {key: value for key in Query.model_fields if (value := request.query_params.get(key))}
        )
        hits = (
            SearchHit(
                **hit._asdict() | {"project": hit.project.code}, kind=group.kind, cut_short=group.cut_short
            )
            for group in search(self.actor, query)
            for hit in group.hits
        )
        return listed(request, hits)


class Calendar(UserView):
    @extend_schema(request=None, responses={201: CalendarAddress})
    def post(self, request: Request) -> Response:
        """A new secret address for the caller's iCalendar feed. Any earlier one stops working."""
        return Response(CalendarAddress(url=new_feed_address(self.actor)).as_json(), 201)

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        revoke_feed(self.actor)
        return Response(status=204)
