"""The routes that need no sign-in, and the reply when a request breaks."""

from __future__ import annotations

import re
import sys
from functools import cache

import segno
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import InterfaceError, OperationalError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from bondline.operations.health import health


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    report = health()
    return JsonResponse(report, status=503 if report["status"] == "down" else 200)


@login_not_required
@require_safe
def authority(request: HttpRequest) -> HttpResponse:
    """The certificate that a tablet is told to trust."""
    from bondline.operations.tls import authority_certificate

    certificate = authority_certificate()
    if certificate is None:
        raise Http404
    return HttpResponse(certificate, content_type="application/x-x509-ca-cert")


@login_not_required
@require_safe
def connect(request: HttpRequest) -> HttpResponse:
    """Where the QR code of `serve --qr` leads."""
    from bondline.operations.tls import authority_certificate, authority_fingerprint

    agent, client = request.headers.get("User-Agent", ""), request.META.get("REMOTE_ADDR")
    link = settings.BONDLINE_URL + request.path
    context = {
        "device": "android" if "Android" in agent else "ipad" if re.search("iPad|iPhone", agent) else "",
        "link": link,
        "qr": segno.make(link, micro=False).svg_data_uri(scale=7, light="white"),
        "fingerprint": settings.OWN_AUTHORITY and authority_certificate() and authority_fingerprint(),
        # A page that came over a link that is not yet trusted cannot vouch for the certificate.
        "on_the_laptop": client in ("127.0.0.1", "::1", request.META.get("SERVER_NAME")),
    }
    return render(request, "operations/connect.html", context)


@cache
def _openapi_document() -> bytes:
    from drf_spectacular.generators import SchemaGenerator
    from drf_spectacular.renderers import OpenApiJsonRenderer

    schema = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    return bytes(OpenApiJsonRenderer().render(schema))


@login_not_required
@require_safe
def openapi(request: HttpRequest) -> HttpResponse:
    """Made once in each process: it takes seconds, and anyone may ask."""
    return HttpResponse(_openapi_document(), content_type="application/json")


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the exception. Nothing here may touch the database."""
    away = isinstance(sys.exception(), OperationalError | InterfaceError)
    status, headers = (503, {"Retry-After": "5"}) if away else (500, {})
    if not request.path.startswith("/api/"):
        page = render_to_string("operations/database_away.html" if away else "500.html")
        return HttpResponse(page, status=status, headers=headers)
    detail = (
        _("The server cannot use its database. Send this again later: a record is never stored twice.")
        if away
        else _("Something went wrong on the server, and has been logged.")
    )
    return JsonResponse({"detail": detail}, status=status, headers=headers)
