import pytest

from taktline.formats.json.writer import list_rows, to_json
from taktline.v1.job_pb2 import Job
from taktline.v1.service_pb2 import ListJobsResponse


@pytest.mark.parametrize("count", [0, 1, 3])
def test_a_list_that_is_written_an_item_at_a_time_reads_the_same(count):
    jobs = [Job(id=f"job [] {number}", labels={"é": "[]"}) for number in range(count)]
    whole = to_json(ListJobsResponse(jobs=jobs))
    assert list(list_rows(ListJobsResponse(), jobs)) == whole.splitlines()
