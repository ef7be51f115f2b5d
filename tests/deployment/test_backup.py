"""Backup, restore and upgrade as docs/operation.md has them. The restored site must answer as the first one did."""

import shutil
import subprocess

import pytest

from emission.engine.sonrail.examples import MANUAL_SECTION
from tests.deployment.browserless import Visitor
from tests.formats.tables import SAMPLE
from tests.services import Product, need, postgresql, wait_for

pytestmark = pytest.mark.service


def signed_in(site):
    return Visitor(site).sign_in("owner", "owner's password")


def used(site):
    """Leaves saved settings and a finished job, and returns their addresses with what they answer."""
    site.serve()
    site.sign_up()
    owner = signed_in(site)
    saved = owner.api("POST", "saved/", {"calculator": "section", "name": "Kept", "input": MANUAL_SECTION})
    job_id = owner.upload(SAMPLE)
    wait_for(lambda: owner.ended(job_id), "the job")
    answers = {
        path: owner.request("GET", path) for path in (f"/api/v1/saved/{saved['id']}/", f"/api/v1/jobs/{job_id}/result/")
    }
    assert [answer.status for answer in answers.values()] == [200, 200]
    return {path: answer.body for path, answer in answers.items()}


def assert_restored(site, answers):
    site.serve()  # which migrates, as after an upgrade
    owner = signed_in(site)
    assert {path: owner.request("GET", path).body for path in answers} == answers


@pytest.fixture
def folders(tmp_path):
    for name in ("first", "second"):
        (tmp_path / name).mkdir()
    return tmp_path / "first", tmp_path / "second"


def test_sqlite(folders):
    first, second = folders
    with Product(first) as site:
        answers = used(site)
    shutil.copytree(first / "data", second / "data")
    with Product(second) as site:
        assert_restored(site, answers)


def test_postgresql(folders):
    first, second = folders
    with postgresql() as url, Product(first, DATABASE_URL=url) as site:
        answers = used(site)
        dump = subprocess.run([need("pg_dump"), "--format", "custom", url], check=True, capture_output=True).stdout
        shutil.copytree(first / "data" / "files", second / "data" / "files")
    with postgresql() as url, Product(second, DATABASE_URL=url) as site:
        subprocess.run(
            [need("pg_restore"), "--no-owner", "--single-transaction", "--dbname", url], input=dump, check=True
        )
        assert_restored(site, answers)
