"""The company library's routes."""

from __future__ import annotations

from typing import Any, Literal

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import mixins, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from bondline.errors import InvalidInput
from bondline.projects.attachments import read_upload
from bondline.schema import Schema, field, parse
from bondline.web.api import UserView
from bondline.web.pages import stored_file_response
from qc.models.library import LibraryItem, LibraryPaper
from qc.services import library
from qc.services.renewals import Change


class LibraryEntry(Schema):
    register_name: Literal["product", "instrument", "worker", "limits", "checks"] = field(
        "Register", alias="register"
    )
    data: dict[str, Any] = field(
        "The entry", hint="As a project's register takes it. A set has code, name, and limits or checks."
    )
    change: Change | None = field("Renewal or correction", default=None)


class LibraryItemSerializer(serializers.ModelSerializer[LibraryItem]):
    class Meta:
        model = LibraryItem
        exclude = ["id", "offered"]


class LibraryPaperSerializer(serializers.ModelSerializer[LibraryPaper]):
    class Meta:
        model = LibraryPaper
        exclude = ["preview_sha256"]


class Library(mixins.ListModelMixin, UserView):
    queryset = LibraryItem.objects.none()
    serializer_class = LibraryItemSerializer
    filterset_fields = ["register", "code"]

    def get_queryset(self) -> QuerySet[Any]:
        return (
            super().get_queryset()
            if getattr(self, "swagger_fake_view", False)
            else library.library_items(self.actor)
        )

    def get(self, request: Request) -> Response:
        return self.list(request)

    @extend_schema(request=LibraryEntry, responses=LibraryItemSerializer)
    def post(self, request: Request) -> Response:
        """Add an item, or a later version of the one with its code."""
        entry = parse(LibraryEntry, request.data)
        try:
            item = library.save_item(
                actor=self.actor, register=entry.register_name, data=entry.data, change=entry.change
            )
        except InvalidInput as error:
            raise error.within("data") from None
        return Response(LibraryItemSerializer(item).data)


class _ItemView(UserView):
    pagination_class, filter_backends = None, []

    def item(self, shelf: str, item: str) -> LibraryItem:
        return get_object_or_404(library.library_items(self.actor), register=shelf, code=item)


class OneLibraryItem(_ItemView):
    @extend_schema(responses=LibraryItemSerializer)
    def get(self, request: Request, shelf: str, item: str) -> Response:
        return Response(LibraryItemSerializer(self.item(shelf, item)).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, shelf: str, item: str) -> Response:
        """Stop offering it. Projects keep their copies."""
        library.withdraw_item(actor=self.actor, item=self.item(shelf, item))
        return Response(status=204)


class LibraryPapers(_ItemView):
    parser_classes = [MultiPartParser]

    @extend_schema(responses=LibraryPaperSerializer(many=True))
    def get(self, request: Request, shelf: str, item: str) -> Response:
        return Response(LibraryPaperSerializer(library.papers_of(self.item(shelf, item)), many=True).data)

    @extend_schema(
        request=inline_serializer("LibraryPaperUpload", {"file": serializers.FileField()}),
        responses=LibraryPaperSerializer,
    )
    def post(self, request: Request, shelf: str, item: str) -> Response:
        found = self.item(shelf, item)
        name, data = read_upload(request.FILES.get("file"))
        paper = library.add_paper(actor=self.actor, item=found, name=name, data=data)
        return Response(LibraryPaperSerializer(paper).data)


class LibraryPaperFile(_ItemView):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, shelf: str, item: str, paper: int) -> HttpResponseBase:
        found = get_object_or_404(library.papers_of(self.item(shelf, item)), pk=paper)
        return stored_file_response(found.sha256, found.name)
