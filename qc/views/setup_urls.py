from django.urls import path

from bondline.web.routes import PAGE
from qc.views import days, guided, library, registers

ITEM = "library/<slug:shelf>/<code:item>/"

urlpatterns = [
    path(f"{PAGE}setup/changes/", registers.pending_changes, name="pending-changes"),
    path(f"{PAGE}setup/instruments-and-crew/", guided.kit, name="new-kit"),
    path(f"{PAGE}setup/delivery/", guided.batches, name="new-batches"),
    path(f"{PAGE}setup/design-and-zones/", guided.work, name="new-work"),
    path(f"{PAGE}setup/zone-series/", guided.zone_series, name="zone-series"),
    path(f"{PAGE}setup/zone-changes/", guided.zone_changes, name="zone-changes"),
    path(f"{PAGE}setup/library/", library.take, name="take-from-library"),
    path(f"{PAGE}setup/library/keep/", library.keep, name="keep-in-library"),
    path(f"{PAGE}days/", days.day, name="today"),
    path(f"{PAGE}days/<slug:day>/", days.day, name="day"),
    path("library/", library.library, name="library"),
    path("library/new-<slug:shelf>/", library.edit_item, name="new-library-item"),
    path(ITEM, library.library_item, name="library-item"),
    path(f"{ITEM}revise/", library.edit_item, name="edit-library-item"),
    path(f"{ITEM}withdraw/", library.withdraw_item, name="withdraw-library-item"),
    path(f"{ITEM}papers/<int:paper>/", library.library_paper, name="library-paper"),
]
