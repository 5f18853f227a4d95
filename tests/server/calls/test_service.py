"""The service with its checks and quotas, as a front other than gRPC calls it."""

import math
from contextlib import closing

import pytest

from taktline.server.calls.call import Call
from taktline.server.calls.service import METHODS, Service
from taktline.server.errors import BusyError, UnauthenticatedError
from taktline.server.jobs.manager import JobManager
from taktline.server.jobs.store import Store
from taktline.server.limits import Limits
from taktline.server.monitoring.health import Health
from taktline.server.searches.resources import Resources
from taktline.server.security.access import Access
from taktline.server.security.tokens import Tokens
from taktline.server.workers.in_process import InProcess
from taktline.v1.service_pb2 import SubmitJobRequest, WatchJobRequest


def test_a_front_needs_only_to_describe_its_calls(searches, door, tmp_path):
    def ask(method, request, token):
        headers = {"authorization": f"Bearer {token}"}
        call = Call(f"LineBalancerService/{method}", headers, "a test", "", math.inf)
        return service.answers(call, lambda: request.SerializeToString())

    (tmp_path / "tokens").write_text("mes one\n")
    resources = Resources(InProcess(searches), None, Limits(streams=1))
    with (
        closing(Store(tmp_path / "data")) as store,
        closing(JobManager(store, resources, Health())) as jobs,
    ):
        service = Service(resources, jobs, Access(tokens=Tokens(tmp_path / "tokens")))
        for method in METHODS:
            with pytest.raises(UnauthenticatedError):
                next(ask(method, None, "wrong"))  # The request is not even read.
        [submitted] = ask("SubmitJob", SubmitJobRequest(line=door), "one")
        watching = WatchJobRequest(id=submitted.job.id)
        with closing(ask("WatchJob", watching, "one")) as watch:
            assert next(watch).job.id == submitted.job.id
            with pytest.raises(BusyError):
                next(ask("WatchJob", watching, "one"))
