from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.sessions.models import Session
from django.utils import timezone

from accounts.models import RateCount


def delete_expired() -> int:
    """Deletes the sessions and rate-limit rows that have run out, and returns their number."""
    now = timezone.now()
    expired = (
        Session.objects.filter(expire_date__lte=now),
        RateCount.objects.filter(expires__lte=now),
        AccessAttempt.objects.filter(attempt_time__lte=now - settings.AXES_COOLOFF_TIME),
    )
    return sum(rows.delete()[0] for rows in expired)
