"""Run in an installation: upgrade it, open its pages, make its waiting PDFs, and print what it holds."""

import json
import os
import sys

import django


def pages_that_do_not_open(project):
    from django.test import Client

    from bondline.documents.models import Document
    from bondline.projects.models import Membership
    from qc.models import Nonconformance, SiteRecord, ZoneState

    client = Client()
    client.force_login(Membership.objects.filter(project=project, role="designer").first().user)
    one_of_each_kind = dict(SiteRecord.objects.filter(project=project).values_list("kind", "code"))
    paths = ["", "records/", "ncrs/", "reports/", "designs/", "service/", "rule-changes/"]
    paths += [f"zones/{state.code}/" for state in ZoneState.objects.filter(project=project)]
    paths += [f"ncrs/{ncr.number}/" for ncr in Nonconformance.objects.filter(project=project)]
    paths += [f"records/{code}/" for code in one_of_each_kind.values()]
    paths += [
        f"reports/{one.pk}/pdf/" for one in Document.objects.filter(project=project, issue__isnull=False)
    ]
    paths = ["/", *(f"/projects/{project.code}/{path}" for path in paths)]
    return [path for path in paths if client.get(path, follow=True).status_code != 200]


def summary(project):
    from bondline.documents.models import Document
    from bondline.ledger.models import Entry
    from bondline.ledger.verify import verify_project
    from qc.models import Nonconformance, SiteRecord
    from qc.models.rule_changes import RuleChange
    from qc.services.judging import assessment

    ncrs = Nonconformance.objects.filter(project=project).order_by("number")
    return {
        "faults": verify_project(project.pk) + pages_that_do_not_open(project),
        "hashes": list(Entry.objects.filter(project=project).order_by("seq").values_list("hash", flat=True)),
        "records": SiteRecord.objects.filter(project=project).count(),
        "zones": assessment(project)["zones"],
        "ncrs": list(ncrs.values_list("number", "zone", "rule", "status")),
        "changes": [zone for change in RuleChange.objects.filter(project=project) for zone in change.zones],
        "documents": [(one.kind, one.status, one.error) for one in Document.objects.filter(project=project)],
    }


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "bondline.settings"
    django.setup()
    from django.conf import settings

    from bondline.database import prepare_database
    from bondline.documents import jobs
    from bondline.projects.models import Project

    settings.ALLOWED_HOSTS = ["testserver"]
    prepare_database()
    if "--make-documents" in sys.argv:
        for job in jobs.waiting():
            jobs.run(job.pk)
    print(json.dumps({project.code: summary(project) for project in Project.objects.all()}))
