"""What the design pages show of the site. The app that holds it appends a function when it starts."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from bondline.projects.models import Project
from design.sizing import FrpProduct


class LinkedZone(NamedTuple):
    code: str
    url: str
    verdict: str


class NamedProduct(NamedTuple):
    code: str
    name: str


PRODUCT_SOURCES: list[Callable[[Project], Iterable[FrpProduct]]] = []
#: Every FRP product, with or without the figures that a calculation needs.
NAMED_PRODUCT_SOURCES: list[Callable[[Project], Iterable[NamedProduct]]] = []
ZONE_SOURCES: list[Callable[[Project, str], Iterable[LinkedZone]]] = []


def products_of(project: Project) -> list[FrpProduct]:
    return [product for source in PRODUCT_SOURCES for product in source(project)]


def named_products(project: Project) -> list[NamedProduct]:
    found = [NamedProduct(product.code, product.name) for product in products_of(project)]
    return sorted({*found, *(product for source in NAMED_PRODUCT_SOURCES for product in source(project))})


def zones_of(project: Project, design_code: str) -> list[LinkedZone]:
    return [zone for source in ZONE_SOURCES for zone in source(project, design_code)]
