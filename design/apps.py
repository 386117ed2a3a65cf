from django.apps import AppConfig


class DesignConfig(AppConfig):
    name = "design"

    def ready(self) -> None:
        from bondline.documents.kinds import register
        from bondline.projects.attachments import ATTACHABLE, Attachable
        from design.documents import CALCULATION_SHEET
        from design.queries import revisions_of
        from design.services import ENTERERS

        register(CALCULATION_SHEET)
        ATTACHABLE["design"] = Attachable(
            ENTERERS, lambda project, code: revisions_of(project, [code]).exists()
        )
