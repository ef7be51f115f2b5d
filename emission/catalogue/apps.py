from django.apps import AppConfig


class CatalogueConfig(AppConfig):
    name = "emission.catalogue"

    def ready(self) -> None:
        from accounts.signals import collect_user_data
        from emission.catalogue.user_data import templates_of

        collect_user_data.connect(templates_of)
