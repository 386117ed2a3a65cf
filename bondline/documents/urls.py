from django.urls import path

from bondline.documents import api, views
from bondline.web.routes import API, PAGE

app_name = "documents"
urlpatterns = [
    path(f"{PAGE}reports/", views.document_list, name="list"),
    path(f"{PAGE}reports/new/<slug:kind>/", views.ask, name="request"),
    path(f"{PAGE}reports/<uuid:document>/", views.status, name="status"),
    path(f"{PAGE}reports/<uuid:document>/pdf/", views.pdf, name="pdf"),
    path(f"{PAGE}reports/title-block/", views.title_block, name="title-block"),
    path(f"{API}title-block/", api.TitleBlockView.as_view(), name="api-title-block"),
    path(f"{API}title-block/logo/", api.Logo.as_view(), name="api-logo"),
    path(f"{API}reports/<uuid:document>/signatures/", api.ReportSignatures.as_view(), name="api-signatures"),
    path(f"{API}reports/", api.Reports.as_view(), name="api-reports"),
    path(f"{API}reports/<uuid:document>/", api.Report.as_view(), name="api-report"),
    path(f"{API}reports/<uuid:document>/pdf/", api.ReportPdf.as_view(), name="api-report-pdf"),
]
