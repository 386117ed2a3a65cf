"""What a shift sends besides its records: entries added on site, and the day's sign-off."""

from __future__ import annotations

from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from bondline.web.api import ProjectListView, ProjectView
from qc.inputs import SignOff, SiteEntry
from qc.models.sign_offs import DaySignOff
from qc.services.sign_offs import sign_day
from qc.services.site_entries import add_site_entry

_ADDED = inline_serializer(
    "SiteEntryReceipt",
    {
        "id": serializers.CharField(),
        "register": serializers.CharField(),
        "code": serializers.CharField(help_text="As the project spells it. Records must name this."),
        "entry": serializers.DictField(help_text="What is in force."),
    },
)


class _SignOffSerializer(serializers.ModelSerializer[DaySignOff]):
    id = serializers.CharField(source="code")

    class Meta:
        model = DaySignOff
        ref_name = "DaySignOff"
        exclude = ["project", "code"]


class Days(ProjectListView):
    queryset = DaySignOff.objects.all()
    serializer_class = _SignOffSerializer
    filterset_fields = ["day"]

    @extend_schema(request=SignOff, responses={200: _SignOffSerializer, 201: _SignOffSerializer})
    def post(self, request: Request) -> Response:
        """Sign a day off. From an independent inspector it is the countersignature."""
        row, created = sign_day(actor=self.actor, project=self.project, sign_off=self.read(SignOff))
        return Response(_SignOffSerializer(row).data, 201 if created else 200)


class SiteEntries(ProjectView):
    @extend_schema(request=SiteEntry, responses={200: _ADDED, 201: _ADDED})
    def post(self, request: Request) -> Response:
        """Add a batch, instrument or worker unless the project has it. A figure that differs is refused."""
        entry = self.read(SiteEntry)
        row, created = add_site_entry(actor=self.actor, project=self.project, entry=entry)
        receipt = {"id": entry.id, "register": row.register, "code": row.code, "entry": row.data}
        return Response(receipt, 201 if created else 200)
