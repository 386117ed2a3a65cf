"""What the app above adds to a zone's page."""

from __future__ import annotations

from collections.abc import Callable

from bondline.projects.models import Project

#: Each is given a project and a zone's code, and gives the label and address of a button.
ZONE_LINKS: list[Callable[[Project, str], tuple[str, str]]] = []
