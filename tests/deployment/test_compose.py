import re
import shutil

import pytest

from emission.engine.sonrail.examples import MANUAL_SECTION
from tests.deployment.browserless import Visitor
from tests.deployment.compose import SERVICES, composed
from tests.formats.tables import SAMPLE
from tests.services import ROOT, wait_for


def test_every_service_has_a_health_check_and_the_image_does_not_run_as_root():
    assert [name for name, service in SERVICES.items() if "healthcheck" in service] == [
        "web",
        "worker",
        "sweep",
        "redis",
        "postgres",
    ]
    assert int(re.findall(r"^USER (\d+)", (ROOT / "Dockerfile").read_text(), re.M)[-1]) > 0


@pytest.mark.service
@pytest.mark.skipif(not shutil.which("sh"), reason="the services' commands need a Unix shell")
def test_the_compose_files_commands_serve_https_behind_a_proxy_and_run_jobs(tmp_path):
    with composed(tmp_path, SONRAIL_SITE_URL="https://sonrail.example.org") as site:
        wait_for(lambda: site.healthy("worker") and site.healthy("sweep"), "the health checks")
        assert site.run("manage", "check", "--deploy", "--fail-level", "WARNING").returncode == 0
        password = re.search(r"Password: (\S+)", site.run("manage", "create_first_administrator").stdout)[1]
        admin = Visitor(site).sign_in("admin", password)
        assert admin.cookies["sessionid"]["secure"]
        assert "max-age" in admin.request("GET", "/section/").headers["Strict-Transport-Security"]
        assert admin.request("GET", "/static/css/base.css").status == 200
        assert (
            admin.request("GET", "/", **{"X-Forwarded-Proto": "http"}).headers["Location"]
            == "https://sonrail.example.org/"
        )
        assert admin.request("GET", "/", Host="other.example.org").status == 400
        assert admin.api("POST", "section/", MANUAL_SECTION)["day"]["leq"] == pytest.approx(55.5, abs=0.1)

        site.sign_up("owner")
        owner = Visitor(site).sign_in("owner", "owner's password")
        for job_id in [owner.upload(SAMPLE) for _ in range(3)]:
            assert wait_for(lambda job_id=job_id: owner.ended(job_id), "the job")["status"] == "done"
            wait_for(lambda job_id=job_id: site.smtp.about(f"https://sonrail.example.org/lists/{job_id}/"), "its mail")

        site.redis.stop()
        assert not site.healthy("worker")
        assert "POST /api/v1/section/ 200" in site.log
        secrets = [password, site.token, admin.cookies["sessionid"].value, site.dotenv["SONRAIL_SECRET_KEY"]]
        assert [secret for secret in secrets if secret in site.log] == []
