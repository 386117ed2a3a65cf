from django.urls import path

from bondline.web.routes import API
from qc.api import ncrs

_NCR = f"{API}nonconformances/<int:number>/"

urlpatterns = [
    path(f"{API}ncr-steps/", ncrs.QueuedSteps.as_view(), name="api-ncr-steps"),
    path(f"{API}nonconformances/decide/preview/", ncrs.PreviewDecisions.as_view(), name="api-decide-preview"),
    path(f"{_NCR}split/", ncrs.SplitNcr.as_view(), name="api-split"),
    path(f"{_NCR}remedies/", ncrs.NcrRemedies.as_view(), name="api-ncr-remedies"),
    path(f"{_NCR}remedies/preview/", ncrs.PreviewRemedy.as_view(), name="api-ncr-remedy-preview"),
]
