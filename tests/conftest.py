import os
import runpy

import pytest
from hypothesis import HealthCheck, settings

from tests.helpers import ROOT, ApiClient, signed_in

settings.register_profile(
    "quick", derandomize=True, max_examples=40, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

runpy.run_path(str(ROOT / "locale" / "catalogues.py"))["compile_stale"]()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """A machine without Chromium or a service skips those tests; CI has them all, so there a skip is a fault."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"No test may skip in CI: {report.longrepr}"
    return report


@pytest.fixture
def owner(django_user_model):
    return django_user_model.objects.create_user("owner", "owner@example.org", "owner's password")


@pytest.fixture
def outsider(django_user_model):
    return django_user_model.objects.create_user("outsider", "outsider@example.org", "outsider's password")


@pytest.fixture
def visitor(db):
    return ApiClient()


@pytest.fixture
def as_owner(owner):
    return signed_in(owner)


@pytest.fixture
def as_outsider(outsider):
    return signed_in(outsider)
