"""Uploaded lists: jobs, Celery tasks and their mail."""
