from django.urls import include, path

from bondline.web.routes import PAGE
from inspections.views import defects, existing, handover, late, portfolio, restrictions, structure, visits

TAB = f"{PAGE}service/"

app_name = "inspections"
urlpatterns = [
    path("portfolio/", portfolio.portfolio, name="portfolio"),
    path("portfolio/due.<slug:format>", portfolio.due_list, name="due-list"),
    path("portfolio/structures.<slug:format>", portfolio.structures_list, name="structures-list"),
    path("portfolio/programme/", portfolio.coming_years, name="programme"),
    path("portfolio/programme.<slug:format>", portfolio.programme_list, name="programme-list"),
    path("portfolio/register/", existing.register, name="register"),
    path("portfolio/register/stock/", existing.stock, name="register-stock"),
    path("portfolio/register/template.xlsx", existing.template, name="stock-template"),
    path("portfolio/registrars/", existing.registrars, name="registrars"),
    path("search/hits.<slug:format>", portfolio.hits_list, name="search-list"),
    path("portfolio/calendar/", portfolio.calendar, name="calendar"),
    path("calendar/<slug:secret>.ics", portfolio.calendar_feed, name="calendar-feed"),
    path("search/", portfolio.find, name="search"),
    path(TAB, structure.home, name="home"),
    path(f"{TAB}handover/", handover.handover, name="handover"),
    path(f"{TAB}handover/sign-off/", handover.sign_off, name="sign-off"),
    path(f"{TAB}handover/accept/", handover.accept, name="accept"),
    path(f"{TAB}details/", existing.details, name="details"),
    path(f"{TAB}past-inspection/", existing.past_inspection, name="past-inspection"),
    path(f"{TAB}restrict/", restrictions.restrict, name="restrict"),
    path(f"{TAB}restrictions/<code:restriction>/", restrictions.restriction, name="restriction"),
    path(f"{TAB}plan/", structure.plan, name="plan"),
    path(f"{TAB}event/", structure.event, name="event"),
    # Warning plates carry this address for decades: it must never change.
    path(f"{TAB}zones/<code:zone>/", structure.zone_history, name="timeline"),
    path(f"{TAB}zones/<code:zone>/inspect/", visits.inspect, name="inspect"),
    path(f"{TAB}zones/<code:zone>/maintenance/", defects.new_action, name="new-action"),
    path(f"{TAB}visits/<int:number>/", visits.visit, name="visit"),
    path(f"{TAB}defects/<code:defect>/", defects.defect, name="defect"),
    path(f"{TAB}maintenance/<code:action>/", defects.action, name="action"),
    path(f"{TAB}maintenance/<code:action>/cancel/", defects.cancel_action, name="cancel-action"),
    path(f"{TAB}late-records/<int:number>/", late.late_record, name="late-record"),
    path("", include("inspections.api.urls")),
    path("", include("inspections.pack.urls")),
]
