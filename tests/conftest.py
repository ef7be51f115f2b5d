import os
import runpy
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent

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
