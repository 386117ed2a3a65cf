from __future__ import annotations

import logging
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

log = logging.getLogger(__name__)


class ProviderAway:
    """A company's sign-in service that is down, or answers nonsense, is no fault of this server's."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not request.path.startswith("/accounts/oidc/") or not isinstance(error, OSError | KeyError):
            return None
        log.error("The company sign-in at BONDLINE_OIDC_URL cannot be used: %r", error)
        return render(request, "accounts/provider_away.html", status=503)
