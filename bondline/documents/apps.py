from django.apps import AppConfig
from django.db.models.signals import post_save, pre_save


class DocumentsConfig(AppConfig):
    name = "bondline.documents"

    def ready(self) -> None:
        from bondline.accounts.models import Profile
        from bondline.documents.signatories import _note_around_a_change

        for signal in (pre_save, post_save):
            signal.connect(_note_around_a_change, sender=Profile)
