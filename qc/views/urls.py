from django.urls import path

from bondline.web.routes import PAGE
from qc.views import downloads, ncrs, projects, records, registers, zones

ZONE = f"{PAGE}zones/<code:zone>/"
RECORD = f"{PAGE}records/<code:record>/"
ENTRY = f"{PAGE}setup/<slug:register>/<code:entry>/"

urlpatterns = [
    path("", projects.projects, name="projects"),
    path("new-project/", projects.new_project, name="new-project"),
    path("inbox/", projects.inbox, name="inbox"),
    path("projects.<slug:format>", downloads.projects_list, name="projects-list"),
    path("inbox.<slug:format>", downloads.inbox_list, name="inbox-list"),
    path(PAGE, projects.board, name="board"),
    path(ZONE, zones.zone, name="zone"),
    path(f"{ZONE}release/<slug:point>/", zones.release_zone, name="release"),
    path(f"{ZONE}new-ncr/", ncrs.new_ncr, name="new-ncr"),
    path(f"{PAGE}records/", records.records, name="records"),
    path(RECORD, records.record, name="record"),
    path(f"{RECORD}correct/", records.correct, name="correct"),
    path(f"{RECORD}choose/", records.choose, name="choose"),
    path(f"{PAGE}new-record/", records.choose_kind, name="choose-kind"),
    path(f"{PAGE}new-record/<slug:kind>/", records.new_record, name="new-record"),
    path(f"{PAGE}ncrs/", ncrs.ncr_list, name="ncrs"),
    path(f"{PAGE}ncrs/decide/", ncrs.decide_together, name="decide-together"),
    path(f"{PAGE}ncrs/<int:number>/", ncrs.ncr, name="ncr"),
    path(f"{PAGE}setup/", registers.setup, name="setup"),
    path(f"{PAGE}setup/new-<slug:register>/", registers.edit_entry, name="new-entry"),
    path(f"{PAGE}setup/revisions/<uuid:revision>/decide/", registers.decide, name="decide-revision"),
    path(f"{PAGE}setup/batch/<code:entry>/reject/", registers.reject_batch, name="reject-batch"),
    path(f"{PAGE}setup/instrument/<code:entry>/void/", registers.void_calibration, name="void-calibration"),
    path(f"{PAGE}setup/<slug:register>/", registers.entries, name="entries"),
    path(ENTRY, registers.entry, name="entry"),
    path(f"{ENTRY}revise/", registers.edit_entry, name="edit-entry"),
]
