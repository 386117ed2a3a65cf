from django.urls import path

from bondline.web.routes import API
from qc.api import library, setup

ITEM = "api/v1/library/<slug:shelf>/<code:item>/"

urlpatterns = [
    path(f"{API}setup/", setup.SetUp.as_view(), name="api-setup"),
    path(f"{API}setup/copies/", setup.Copies.as_view(), name="api-setup-copies"),
    path(f"{API}setup/keep-in-library/", setup.KeepInLibrary.as_view(), name="api-keep-in-library"),
    path(f"{API}zone-series/", setup.AddZones.as_view(), name="api-zone-series"),
    path(f"{API}zone-changes/", setup.ChangeZones.as_view(), name="api-zone-changes"),
    path(f"{API}revisions/decide/", setup.DecideRevisions.as_view(), name="api-decide-revisions"),
    path(
        f"{API}revisions/<uuid:revision>/preview/",
        setup.RevisionPreview.as_view(),
        name="api-revision-preview",
    ),
    path("api/v1/library/", library.Library.as_view(), name="api-library"),
    path(ITEM, library.OneLibraryItem.as_view(), name="api-library-item"),
    path(f"{ITEM}papers/", library.LibraryPapers.as_view(), name="api-library-papers"),
    path(f"{ITEM}papers/<int:paper>/file/", library.LibraryPaperFile.as_view(), name="api-library-paper"),
]
