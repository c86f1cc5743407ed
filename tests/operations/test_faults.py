"""Real processes, killed or cut off at the worst moment."""

import hashlib

import pytest
import redis
import requests

from labcal.lab.jobs.kinds import DAILY_JOBS
from tests.operations import gates
from tests.operations.threads import in_thread
from tests.servers import wait_for

pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def lab_api(with_services):
    with_services.lab.start_worker()
    with_services.lab.start_beat()
    return with_services


def health(lab_api):
    response = lab_api.send("GET", f"{lab_api.lab.url}/health/")
    return response.status_code, response.json()["status"]


def assert_nothing_is_lost_or_doubled(lab_api, *certificates):
    lab = lab_api.lab
    wait_for(lambda: not lab_api.count_unrendered(), "every certificate to be rendered")
    for address in certificates:
        certificate = lab_api.call("GET", address)
        pdf = lab_api.send("GET", certificate["pdf"]).content
        assert (certificate["status"], hashlib.sha256(pdf).hexdigest()) == ("issued", certificate["pdf_sha256"])
        assert pdf.rstrip().endswith(b"%%EOF")
    [(approved,)] = lab.query("SELECT count(*) FROM certificates_calibration WHERE status = 'approved'")
    assert lab_api.serials() == list(range(1, approved + 1))
    on_disk = [file for file in (lab.data / "files/certificates").rglob("*") if file.is_file()]
    assert sorted(file.suffix for file in on_disk) == [".pdf"] * approved + [".xml"] * approved
    assert lab.query("SELECT count(*) FROM lab_storedfile WHERE path LIKE 'certificates/%'") == [(2 * approved,)]
    assert "Everything agrees." in lab.run("verify").stdout


def test_a_worker_is_killed_with_a_certificate_half_written(lab_api):
    with gates.shut(lab_api.lab, gates.HALF_WRITTEN) as reached:
        certificate = lab_api.approve(lab_api.create_submitted())
        reached()
        lab_api.lab.kill("worker")
    assert lab_api.call("GET", certificate)["status"] == "rendering"
    lab_api.lab.start_worker()
    assert_nothing_is_lost_or_doubled(lab_api, certificate)


def test_redis_is_stopped_and_emptied_with_jobs_waiting(lab_api):
    lab = lab_api.lab
    with lab.paused("worker", "beat"):
        certificates = [lab_api.approve(lab_api.create_submitted()) for _ in range(2)]
        with redis.Redis.from_url(lab.environment["REDIS_URL"]) as broker:
            assert broker.llen("celery")
        lab.kill("redis")
    certificates.append(lab_api.approve(lab_api.create_submitted()))
    assert health(lab_api) == (200, "degraded")
    assert lab_api.count_unrendered() >= 2
    lab.start_redis()
    assert_nothing_is_lost_or_doubled(lab_api, *certificates)
    assert health(lab_api) == (200, "ok")


def test_postgresql_crashes_during_a_render_and_then_during_an_approval(lab_api, cluster):
    interrupted = lab_api.create_submitted()
    with gates.shut(lab_api.lab, gates.HALF_WRITTEN) as reached:
        certificate = lab_api.approve(lab_api.create_submitted())
        reached()
        cluster.stop()
    down = health(lab_api)
    cluster.start()
    assert down == (503, "down")
    wait_for(lambda: not lab_api.count_unrendered(), "the worker to find the database again")

    with gates.shut(lab_api.lab, gates.CERTIFICATE_SAVED) as reached:
        approval = in_thread(lab_api.try_to_approve, interrupted)
        reached()
        cluster.stop()
        cluster.start()
    assert approval.result().status_code >= 500
    assert lab_api.call("GET", f"calibrations/{interrupted}/")["status"] == "submitted"
    assert_nothing_is_lost_or_doubled(lab_api, certificate, lab_api.approve(interrupted))


def test_the_embedded_server_is_killed_during_an_approval_and_then_during_its_render(embedded):
    lab, calibration, before = embedded.lab, embedded.create_submitted(), embedded.serials()
    with gates.shut(lab, gates.CERTIFICATE_SAVED) as reached:
        approval = in_thread(embedded.try_to_approve, calibration)
        reached()
        lab.kill("web")
    assert isinstance(approval.exception(), requests.ConnectionError)
    lab.serve()
    assert (embedded.call("GET", f"calibrations/{calibration}/")["status"], embedded.serials()) == ("submitted", before)

    with gates.shut(lab, gates.HALF_WRITTEN) as reached:
        certificate = embedded.approve(calibration)
        reached()
        lab.kill("web")
    lab.serve()
    assert_nothing_is_lost_or_doubled(embedded, certificate)


def test_the_storage_fails_for_longer_than_a_job_is_retried_and_is_then_mended(embedded):
    def failure():
        # Cuts the pauses between the attempts short.
        embedded.lab.query("UPDATE lab_job SET due_at = created_at WHERE status = 'queued' AND error <> ''")
        return embedded.call("GET", certificate)["render_error"]

    with gates.shut(embedded.lab, gates.DISK_FULL):
        certificate = embedded.approve(embedded.create_submitted())
        assert "No space left on device" in wait_for(failure, "the job to fail")
        assert embedded.call("GET", certificate)["pdf"] is None
    assert_nothing_is_lost_or_doubled(embedded, certificate)


def test_the_embedded_server_runs_the_daily_jobs(embedded):
    done = "SELECT kind FROM lab_job WHERE status = 'done'"
    wait_for(lambda: {(kind,) for kind in DAILY_JOBS} <= set(embedded.lab.query(done)), "the daily jobs")
