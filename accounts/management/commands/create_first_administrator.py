import secrets
from typing import Any

from django.core.management.base import BaseCommand
from django.db import IntegrityError, transaction

from accounts.models import User


class Command(BaseCommand):
    help = "Creates the administrator “admin” with a random password, if there is no user yet."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        if User.objects.exists():
            return
        password = secrets.token_urlsafe(12)
        try:
            with transaction.atomic():
                User.objects.create_superuser("admin", "", password)
        except IntegrityError:  # another container, started at the same moment, shows its password
            return
        self.stdout.write(
            f"First start. Sign in with these; the password is shown only now.\n  User: admin\n  Password: {password}"
        )
        self.stdout.flush()
