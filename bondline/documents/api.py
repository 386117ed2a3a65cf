"""API routes for reports and every other kind of document."""

from __future__ import annotations

from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import ConfigDict
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from bondline.documents.approval import Signing, sign_document, signatures_of
from bondline.documents.models import Document, Signature, Status, TitleBlock
from bondline.documents.services import documents_of, request_document
from bondline.documents.title_block import TitleBlockInput, save_logo, save_title_block, title_block_of
from bondline.errors import Conflict
from bondline.projects.attachments import read_upload
from bondline.schema import Code, Flag, Schema, field
from bondline.web.api import ProjectListView, ProjectView
from bondline.web.pages import stored_file_response


class ReportRequest(Schema):
    """Other keys are the kind's options, such as `zones` for "conformity" and `day` for "daily"."""

    model_config = ConfigDict(extra="allow")

    kind: Code = field("Kind of document", default="conformity")
    draft: Flag = field("Make a draft, to be prepared, checked and approved", default=False)


class _SignatureSerializer(serializers.ModelSerializer[Signature]):
    name = serializers.CharField(read_only=True)

    class Meta:
        model = Signature
        fields = ["step", "name", "qualification", "role", "recorded_by", "recorded_at"]


class _TitleBlockShape(serializers.ModelSerializer[TitleBlock]):
    class Meta:
        model = TitleBlock
        fields = [*TitleBlockInput.model_fields, "logo_sha256"]


class _LogoShape(serializers.Serializer[Any]):
    file = serializers.FileField()


class ReportSerializer(serializers.ModelSerializer[Document]):
    status = serializers.ChoiceField(Status.choices, read_only=True)
    progress_pct = serializers.IntegerField(read_only=True)
    error = serializers.CharField(read_only=True)
    pages = serializers.IntegerField(source="issue.pages", read_only=True, allow_null=True)
    sha256 = serializers.CharField(source="issue.sha256", read_only=True, allow_null=True)
    signer_fingerprint = serializers.CharField(
        source="issue.signer_fingerprint", read_only=True, allow_null=True
    )

    class Meta:
        model = Document
        exclude = ["project"]


def pdf_response(document: Document) -> HttpResponseBase:
    if not hasattr(document, "issue"):
        raise Conflict(_("The PDF is not ready yet.") if document.is_pending else document.error)
    return stored_file_response(document.issue.sha256, document.filename, shown_as="application/pdf")


class Reports(ProjectListView):
    queryset = Document.objects.select_related("issue", "job")
    serializer_class = ReportSerializer
    filterset_fields = ["kind", "reference", "issue_status"]

    @extend_schema(request=ReportRequest, responses={202: ReportSerializer})
    def post(self, request: Request) -> Response:
        """Freeze the data and queue the PDF. `{}` asks for the conformity report of the whole project."""
        asked = self.read(ReportRequest)
        document = request_document(
            actor=self.actor,
            project=self.project,
            kind=asked.kind,
            options=asked.model_extra,
            draft=asked.draft,
        )
        where = reverse("documents:api-report", args=[self.project.code, document.pk])
        return Response(ReportSerializer(document).data, 202, headers={"Location": where})


class Report(ProjectView):
    @extend_schema(responses=ReportSerializer)
    def get(self, request: Request, document: UUID) -> Response:
        return Response(ReportSerializer(get_object_or_404(documents_of(self.project), pk=document)).data)


class ReportPdf(ProjectView):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # A client that accepts only PDF is not to be refused for want of JSON.
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, document: UUID) -> HttpResponseBase:
        """The sealed PDF; 409 until the status is `done`."""
        return pdf_response(get_object_or_404(documents_of(self.project), pk=document))


class ReportSignatures(ProjectView):
    queryset = Signature.objects.none()
    pagination_class = None
    filter_backends = []

    @extend_schema(responses=_SignatureSerializer(many=True))
    def get(self, request: Request, document: UUID) -> Response:
        """Those on this revision, and on the drafts that it carries on."""
        signed = get_object_or_404(documents_of(self.project), pk=document)
        return Response(_SignatureSerializer(signatures_of(signed), many=True).data)

    @extend_schema(request=Signing, responses=ReportSerializer)
    def post(self, request: Request, document: UUID) -> Response:
        """Answers with the revision that now stands: a new one after `prepared` and after `approved`."""
        signed = get_object_or_404(documents_of(self.project), pk=document)
        standing = sign_document(actor=self.actor, document=signed, signing=self.read(Signing))
        return Response(ReportSerializer(standing).data)


class TitleBlockView(ProjectView):
    @extend_schema(responses=_TitleBlockShape)
    def get(self, request: Request) -> Response:
        return Response(title_block_of(self.project))

    @extend_schema(request=TitleBlockInput, responses=_TitleBlockShape)
    def put(self, request: Request) -> Response:
        save_title_block(actor=self.actor, project=self.project, block=self.read(TitleBlockInput))
        return Response(title_block_of(self.project))


class Logo(ProjectView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=_LogoShape, responses=_TitleBlockShape)
    def post(self, request: Request) -> Response:
        save_logo(actor=self.actor, project=self.project, logo=read_upload(request.FILES.get("file"))[1])
        return Response(title_block_of(self.project))

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        save_logo(actor=self.actor, project=self.project, logo=None)
        return Response(status=204)
