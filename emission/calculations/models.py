import uuid

from django.conf import settings
from django.db import models

from emission.catalogue.models import Template

MAX_NAME_LENGTH = 100


class SavedSettings(models.Model):
    """A calculator's input, with the result that it gave and the checksum of the data behind that."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="saved_settings")
    calculator = models.CharField(max_length=20)
    name = models.CharField(max_length=MAX_NAME_LENGTH)
    input = models.JSONField()
    result = models.JSONField()
    levels = models.JSONField()  # the headline figures by key, readable whatever later happens to the result's shape
    checksum = models.CharField(max_length=64)
    templates = models.ManyToManyField(Template, related_name="saved_settings")
    revision = models.PositiveIntegerField(default=1)
    updated = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["owner", "calculator", "name"], name="unique_settings_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"/{self.calculator}/?saved={self.id}"
