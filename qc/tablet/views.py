"""The app's page, its service worker and its manifest."""

from __future__ import annotations

import json

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from bondline.projects.models import Project
from bondline.web.pages import PageRequest, project_page
from qc.tablet.extensions import EXTENSIONS
from qc.tablet.shell import PAGE_TEMPLATE, app_version, integrities, shell_files, url_of


@project_page()
def tablet(request: PageRequest, project: Project) -> HttpResponse:
    context = {
        "api": reverse("qc:api-tablet", args=[project.code]).removesuffix("tablet/"),
        "pages": request.path.removesuffix("tablet/"),
        "version": app_version(),
        "stylesheets": [url for url in shell_files() if url.endswith(".css")],
        "extensions": [url_of(extension.module) for extension in EXTENSIONS.values()],
    }
    response = render(request, PAGE_TEMPLATE, context)
    response["X-Bondline-App"] = str(context["version"])
    return response


@project_page()
def worker(request: PageRequest, project: Project) -> HttpResponse:
    app = json.dumps({"version": app_version(), "files": integrities()})
    return render(request, "qc/tablet/worker.js", {"app": app}, content_type="text/javascript")


@project_page()
def manifest(request: PageRequest, project: Project) -> HttpResponse:
    address = reverse("qc:tablet", args=[project.code])
    icons = [
        {"src": url_of(f"qc/tablet/icon-{px}.png"), "sizes": f"{px}x{px}", "purpose": "any maskable"}
        for px in (192, 512)
    ]
    content = {
        "id": address,
        "name": f"Bondline {project.code}",
        "short_name": project.code,
        "description": _("Site records, with or without a signal"),
        "start_url": address,
        # The whole site, so that signing in stays inside the installed app and its own cookies.
        "scope": "/",
        "display": "standalone",
        "background_color": "#eef2f4",
        "theme_color": "#0d171e",
        "icons": icons,
    }
    return JsonResponse(content, content_type="application/manifest+json")
