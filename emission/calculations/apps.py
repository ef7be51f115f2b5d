from django.apps import AppConfig


class CalculationsConfig(AppConfig):
    name = "emission.calculations"

    def ready(self) -> None:
        from emission.calculations import receivers  # noqa: F401
