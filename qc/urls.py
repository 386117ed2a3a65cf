"""Routes are found, not listed: each package's `urls`, and each module in one whose name ends in `_urls`."""

from pathlib import Path

from django.urls import include, path

_HERE = Path(__file__).parent

app_name = "qc"
urlpatterns = [
    path("", include(f"qc.{module.parent.name}.{module.stem}"))
    for pattern in ("*/*_urls.py", "*/urls.py")
    for module in sorted(_HERE.glob(pattern))
]
