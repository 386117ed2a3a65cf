from typing import Any

from django.db import migrations


def _link(apps: Any, schema_editor: Any) -> None:
    using, link = schema_editor.connection.alias, apps.get_model("qc", "NcrZone")
    ncrs = apps.get_model("qc", "Nonconformance").objects.using(using).values_list("pk", "project_id", "zone")
    link.objects.using(using).bulk_create(
        (link(ncr_id=ncr, project_id=project, zone=zone) for ncr, project, zone in ncrs),
        batch_size=500,
        ignore_conflicts=True,
    )


class Migration(migrations.Migration):
    dependencies = [("qc", "0006_ncrs_by_cause")]

    operations = [migrations.RunPython(_link, migrations.RunPython.noop)]
