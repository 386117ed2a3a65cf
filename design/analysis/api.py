"""The analyses over HTTP. They are sent by POST for the sake of their body, and store nothing."""

from __future__ import annotations

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from design.analysis.inputs import ContinuousStudy, SectionStudy, in_bending
from design.analysis.results import ContinuousAnalysis, SectionAnalysis
from design.api import RevisionView

_REVISION = OpenApiParameter("revision", int, description="The design's revision; by default, the latest.")


class SectionAnalysisView(RevisionView):
    @extend_schema(request=SectionStudy, responses=SectionAnalysis, parameters=[_REVISION])
    def post(self, request: Request, design: str) -> Response:
        """Moment-curvature, stiffness and a simple span's load-deflection, with and without strengthening."""
        from design.analysis.studies import analyse_section

        return Response(
            analyse_section(in_bending(self.revision(design).design), self.read(SectionStudy)).model_dump()
        )


class ContinuousAnalysisView(RevisionView):
    @extend_schema(request=ContinuousStudy, responses=ContinuousAnalysis, parameters=[_REVISION])
    def post(self, request: Request, design: str) -> Response:
        """A continuous member's deflections, reactions and redistribution, up to its first failure."""
        from design.analysis.studies import analyse_continuous

        return Response(
            analyse_continuous(
                in_bending(self.revision(design).design), self.read(ContinuousStudy)
            ).model_dump()
        )
