"""Tells whoever runs the jobs that one is waiting. A lost word only delays the job: the sweep says it again."""

import logging
import threading
import uuid

from django.conf import settings
from django.db.models.functions import Now

from emission.lists.models import QUEUED, Job

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 1.5
waiting = threading.Event()  # wakes the runner of ``sonrail serve``


def send(job_id: uuid.UUID) -> bool:
    """False if Redis does not answer. Call it after the commit."""
    row = Job.objects.filter(pk=job_id, status=QUEUED)
    if not settings.REDIS_URL:
        waiting.set()
    elif row.exists():
        from emission.site.celery import RUN_JOB, app

        options = {"max_retries": 0, "socket_timeout": TIMEOUT_SECONDS, "socket_connect_timeout": TIMEOUT_SECONDS}
        try:
            with app.connection_for_write(settings.REDIS_URL, transport_options=options) as broker:
                app.send_task(RUN_JOB, [str(job_id)], connection=broker, retry=False, ignore_result=True)
        except Exception as error:  # kombu, redis and the socket each have their own
            logger.warning("Job %s waits until Redis answers: %s", job_id, error)
            return False
        row.update(sent=Now())
    return True
