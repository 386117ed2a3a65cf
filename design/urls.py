from django.urls import URLPattern, URLResolver, include, path

from bondline.web.routes import API, PAGE
from design import api, views

ONE = "designs/<code:design>/"

app_name = "design"
# No code starts with a hyphen, so "designs/-/" can never hide a design.
urlpatterns: list[URLPattern | URLResolver] = [
    path(f"{PAGE}designs/", views.design_list, name="list"),
    path(f"{PAGE}designs/-/new/", views.new, name="new"),
    path(f"{PAGE}designs/-/by-others/", views.by_others, name="new-external"),
    path(f"{PAGE}{ONE}by-others/", views.by_others, name="edit-external"),
    path(f"{PAGE}{ONE}", views.detail, name="detail"),
    path(f"{PAGE}{ONE}edit/", views.edit, name="edit"),
    path(f"{PAGE}{ONE}compare/", views.compare, name="compare"),
    path(f"{PAGE}{ONE}revisions/<int:number>/approval/", views.approve, name="approve"),
    path(f"{API}designs/", api.Designs.as_view(), name="api-designs"),
    path(f"{API}designs/-/calculation/", api.Trial.as_view(), name="api-calculation"),
    path(f"{API}{ONE}", api.OneDesign.as_view(), name="api-design"),
    path(f"{API}{ONE}revisions/", api.Revisions.as_view(), name="api-revisions"),
    path(f"{API}{ONE}revisions/<int:number>/approval/", api.Approval.as_view(), name="api-approval"),
    path(f"{API}{ONE}changes/", api.Changes.as_view(), name="api-changes"),
    path(f"{API}{ONE}comparison/", api.Comparison.as_view(), name="api-comparison"),
    path(f"{API}{ONE}sizing/", api.Sizing.as_view(), name="api-sizing"),
    path(f"{API}{ONE}elevation/", api.Elevation.as_view(), name="api-elevation"),
    path("", include("design.analysis.urls")),
]
