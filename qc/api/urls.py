from django.urls import path

from bondline.web.routes import API
from qc.api import ncrs, projects, records, registers, shift
from qc.services.registers import REGISTERS

NCR = f"{API}nonconformances/<int:number>/"

urlpatterns = [
    path("api/v1/inbox/", projects.Inbox.as_view(), name="api-inbox"),
    path("api/v1/projects/", projects.Projects.as_view(), name="api-projects"),
    path(API, projects.OneProject.as_view(), name="api-project"),
    path(f"{API}assessment/", projects.Assessment.as_view(), name="api-assessment"),
    path(f"{API}board/", projects.Board.as_view(), name="api-board"),
    path(f"{API}zones/<code:zone>/", projects.OneZone.as_view(), name="api-zone"),
    path(f"{API}zones/<code:zone>/release/", projects.ReleaseZone.as_view(), name="api-release"),
    path(f"{API}records/", records.Records.as_view(), name="api-records"),
    path(f"{API}records/<code:record>/", records.OneRecord.as_view(), name="api-record"),
    path(f"{API}records/<code:record>/choose/", records.ChooseCorrection.as_view(), name="api-choose"),
    path(f"{API}nonconformances/", ncrs.Ncrs.as_view(), name="api-ncrs"),
    path(f"{API}nonconformances/decide/", ncrs.Decisions.as_view(), name="api-decide"),
    path(NCR, ncrs.OneNcr.as_view(), name="api-ncr"),
    path(f"{NCR}propose/", ncrs.Propose.as_view(), name="api-propose"),
    path(f"{NCR}agree/", ncrs.Agree.as_view(), name="api-agree"),
    path(f"{NCR}work/", ncrs.RecordWork.as_view(), name="api-work"),
    path(f"{NCR}comments/", ncrs.AddComment.as_view(), name="api-comment"),
    *(
        path(f"{API}{r.plural}/", registers.entries_view(r), name=f"api-{r.plural}")
        for r in REGISTERS.values()
    ),
    path(f"{API}site-entries/", shift.SiteEntries.as_view(), name="api-site-entries"),
    path(f"{API}days/", shift.Days.as_view(), name="api-days"),
    path(f"{API}revisions/", registers.Revisions.as_view(), name="api-revisions"),
    path(
        f"{API}revisions/<uuid:revision>/decide/",
        registers.DecideRevision.as_view(),
        name="api-decide-revision",
    ),
    path(f"{API}decisions/", registers.DecisionList.as_view(), name="api-decisions"),
    path(f"{API}batches/<code:entry>/reject/", registers.RejectBatch.as_view(), name="api-reject-batch"),
    path(
        f"{API}instruments/<code:entry>/void/",
        registers.VoidCalibration.as_view(),
        name="api-void-calibration",
    ),
]
