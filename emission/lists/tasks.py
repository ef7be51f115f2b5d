"""Celery's tasks: thin wrappers. Its Django integration renews the database connection around each."""

from emission.lists import supervisor, sweep
from emission.site.celery import RUN_JOB, SWEEP, app


@app.task(name=RUN_JOB)
def run_job(job_id: str) -> None:
    supervisor.run_job(job_id)


@app.task(name=SWEEP)
def sweep_jobs() -> None:
    sweep.sweep()
