"""The certificate authorities that Bondline trusts when it calls another server."""

from __future__ import annotations

import os
import ssl
from typing import Any

from django.conf import settings
from requests.adapters import HTTPAdapter


class TrustingAdapter(HTTPAdapter):
    """Beside the public authorities: the system's own, and a company's in `BONDLINE_CA_FILE`."""

    def init_poolmanager(self, *args: Any, **options: Any) -> None:
        context = ssl.create_default_context()
        for path in (
            settings.CA_FILE,
            os.environ.get("REQUESTS_CA_BUNDLE"),
            os.environ.get("CURL_CA_BUNDLE"),
        ):
            if path and os.path.isfile(path):  # noqa: PTH113
                context.load_verify_locations(path)
        super().init_poolmanager(*args, **options, ssl_context=context)
