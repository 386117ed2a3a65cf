from django.apps import AppConfig


class QcConfig(AppConfig):
    name = "qc"

    def ready(self) -> None:
        from qc.imports import waiting
        from qc.wiring import connect

        connect()
        waiting.connect()
