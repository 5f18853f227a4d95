"""What users stored with a release still opens whole."""

import json
import shutil

import pytest
from google.protobuf.json_format import ParseDict
from project import RELEASES

import taktline
from taktline import Job, JobState
from taktline.v1.service_pb2 import SubmitJobRequest
from tests.releases.stored_files import as_dict, read


def rows(path):
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("release", "row"),
    [
        pytest.param(release, row, id=f"{release.name}-{row['file']}")
        for release in RELEASES
        for row in rows(release / "files.json")
    ],
)
def test_a_file_is_read_as_its_release_read_it(release, row):
    """Nothing is lost, and nothing is taken for a field that the release did not have."""
    message = read(release / "files", row["file"], row["keywords"])
    if release.name == "fa55b93" and row["keywords"].get("columns") == {"tools": ""}:
        # That release was told to leave out the Machine column, which changes nothing by itself.
        assert any(task.machine for task in message.tasks)
        for task in message.tasks:
            task.ClearField("machine")
    # Those releases did not pass on the unit of this file's header, "Time (s)".
    unit = {"time_unit": "s"} if row["file"] == "machines.csv" else {}
    assert as_dict(message) == row["read_as"] | unit


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_a_job_store_opens_whole_and_its_jobs_go_on(release, serve, tmp_path):
    stored = [
        (ParseDict(row["job"], Job()), ParseDict(row["request"], SubmitJobRequest()))
        for row in rows(release / "jobs.json")
    ]
    jobs = {job.request_id: job for job, _ in stored}
    (tmp_path / "data").mkdir()
    shutil.copy(release / "jobs.sqlite", tmp_path / "data")
    service = serve(taktline.solve, capacity=1, keep_days=1e6)
    with taktline.Client(service.address) as client:
        assert [job.id for job in client.list()] == [job.id for job, _ in stored]
        for job, request in stored:
            assert client.get_with_request(job.id)[1] == request
        jobs["queued"].queue_position = 1  # It is never stored, and the release did not give it.
        for name in ("done", "study", "cancelled", "queued"):
            assert client.get(jobs[name].id) == jobs[name]
        assert [job.id for job in client.list(labels=jobs["done"].labels)] == [jobs["done"].id]

        running, request = client.get_with_request(jobs["running"].id)
        assert 0 < running.solution.workers <= jobs["running"].solution.workers
        next(job for job in client.watch(running.id) if job.state == JobState.JOB_STATE_RUNNING)
        assert taktline.check(request.line, client.cancel(running.id).solution).valid

        queued, request = client.get_with_request(jobs["queued"].id)
        queued = client.wait(queued.id)
        assert queued.state == JobState.JOB_STATE_DONE
        assert taktline.check(request.line, queued.solution).valid
        assert 0 < len(queued.solution.rebalancing.moves) <= request.options.max_moves
