from typing import Any

from django.db import migrations


def lower(apps: Any, schema_editor: Any) -> None:
    for user in apps.get_model("projects", "User").objects.exclude(email=""):
        if user.email != user.email.lower():
            user.email = user.email.lower()
            user.save(update_fields=["email"])


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_works_inspector")]

    operations = [migrations.RunPython(lower, migrations.RunPython.noop)]
