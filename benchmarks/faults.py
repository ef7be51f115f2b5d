"""Twenty jobs on two workers that are killed in between. Each job must end with one result, and be mailed.

It runs the compose file's processes on loopback, and kills only those.
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg

from benchmarks.lists import write_list
from benchmarks.load import sign_up
from benchmarks.timing import report
from tests.deployment.compose import composed
from tests.services import wait_for

USERS, JOBS_A_USER, KILLS = 4, 5, 6
AT_WORK = "status = 'running' AND heartbeat > now() - interval '1 second'"


def main(folder: Path) -> bool:
    write_list(folder / "list.xlsx", 3000)
    with (
        composed(folder, SONRAIL_JOB_STALE_SECONDS="10") as site,
        psycopg.connect(site.environment["DATABASE_URL"], autocommit=True) as database,
    ):

        def count(condition: str) -> int:
            return database.execute(f"SELECT count(*) FROM lists_job WHERE {condition}").fetchall()[0][0]

        start, users = time.monotonic(), sign_up(site, USERS)
        jobs = {user.upload(folder / "list.xlsx", format="csv"): user for user in users for _ in range(JOBS_A_USER)}
        for kill in range(KILLS):
            wait_for(lambda kill=kill: count("status = 'done'") >= 2 * kill and count(AT_WORK) == 2, "busy workers")
            site.workers[kill % 2].kill()
            site.workers[kill % 2].wait()
            site.workers[kill % 2] = site.up("worker")
            if kill == KILLS // 2:  # and the queue is lost
                site.redis.stop()
                site.redis.start()
            time.sleep(1.5)
        wait_for(lambda: count("status IN ('queued', 'running') OR mail_due IS NOT NULL") == 0, "all jobs", 600)

        answers = [user.request("GET", f"/api/v1/jobs/{job_id}/result/") for job_id, user in jobs.items()]
        files = [len(list((folder / "data" / "files" / "jobs" / job_id).glob("*/result"))) for job_id in jobs]
        again = count("attempts > 1")
        print(f"{len(jobs)} jobs, {KILLS} kills, {again} jobs begun again, {time.monotonic() - start:.0f} s")
        return all(
            [
                report(
                    "Jobs without exactly one result",
                    sum(n != 1 or a.status != 200 for n, a in zip(files, answers, strict=True)),
                    at_most=0,
                ),
                report("Different results from the same list", len({answer.body for answer in answers}), at_most=1),
                report("Jobs without a mail", sum(not site.smtp.about(job_id) for job_id in jobs), at_most=0),
            ]
        )


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        sys.exit(0 if main(Path(name)) else 1)
