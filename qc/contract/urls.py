from django.urls import path

from bondline.web.routes import API, PAGE
from qc.contract import api, views

_PAGE = f"{PAGE}contract/"

urlpatterns = [
    path(_PAGE, views.contract, name="contract"),
    path(f"{_PAGE}clauses/", views.clauses, name="clauses"),
    path(f"{_PAGE}coupons.<slug:format>", views.coupon_sheet, name="coupon-sheet"),
    path(f"{_PAGE}panels/<code:panel>/coupons/", views.coupons, name="coupons"),
    path(f"{_PAGE}products/<code:entry>/accept/", views.accept, name="accept-product"),
    path(f"{_PAGE}checks/", views.checks, name="checks"),
    path(f"{_PAGE}checks.<slug:format>", views.export_checks, name="export-checks"),
    path(f"{_PAGE}checks/new/", views.edit_check, name="new-check"),
    path(f"{_PAGE}checks/import/", views.import_checks, name="import-checks"),
    path(f"{_PAGE}checks/<code:check>/edit/", views.edit_check, name="edit-check"),
    path(f"{_PAGE}checks/<code:check>/drop/", views.drop_check, name="drop-check"),
    path(f"{_PAGE}inspector/", views.works_inspections, name="works-inspections"),
    path(f"{_PAGE}inspector/request/", views.request_inspection, name="request-inspection"),
    path(f"{_PAGE}inspector/witness/", views.witness, name="witness"),
    path(f"{API}tests-owed/", api.TestsOwed.as_view(), name="api-tests-owed"),
    path(f"{API}witness-panels/", api.Panels.as_view(), name="api-panels"),
    path(f"{API}witness-panels/<code:panel>/coupons/", api.Coupons.as_view(), name="api-coupons"),
    path(f"{API}checks/", api.Checks.as_view(), name="api-checks"),
    path(f"{API}inspection-requests/", api.InspectionRequests.as_view(), name="api-inspection-requests"),
    path(f"{API}witness/", api.Witness.as_view(), name="api-witness"),
    path(f"{API}products/<code:entry>/accept/", api.AcceptProduct.as_view(), name="api-accept-product"),
]
