from django.urls import path

from bondline.web.routes import API, PAGE
from qc.api.rule_changes import RuleChanges
from qc.views.rule_changes import rule_changes

urlpatterns = [
    path(f"{PAGE}rule-changes/", rule_changes, name="rule-changes"),
    path(f"{API}rule-changes/", RuleChanges.as_view(), name="api-rule-changes"),
]
