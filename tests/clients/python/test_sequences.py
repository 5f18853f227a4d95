"""Both clients ask a server for sequences, and get what `taktline.sequence` gives."""

from concurrent.futures import ThreadPoolExecutor

import either_client
import grpc
import pytest
from roof_line import BEST, ONE_WORKER, ROOFS, WITHOUT_TASKS
from serving import DONE
from small_lines import today

import taktline
from taktline import InputError, Line, ServerError, Solution, SolveStatus, StopReason
from taktline.model.errors import Fault
from taktline.v1 import service_pb2_grpc
from taktline.wire.error_details import abort, invalid_argument

connect = either_client.connect


def timeless(solution):
    solution.ClearField("elapsed")
    solution.ClearField("found_after")
    return solution


def faults_of(call, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        call(*arguments, **keywords)
    return caught.value.faults


def test_every_way_gives_the_sequence_that_the_function_gives(address, connect):
    client = connect(address)
    for line, given in ((ROOFS, ONE_WORKER), (ROOFS, ONE_WORKER.balance), (WITHOUT_TASKS, None)):
        expected, heard = timeless(taktline.sequence(line, given)), []
        job = client.wait(client.submit_sequence(line, given).id)
        assert (job.state, job.is_sequence, expected.sequence.orders) == (DONE, True, BEST)
        for solution in (
            job.solution,
            client.sequence(line, given),
            client.sequence(line, given, on_incumbent=heard.append),
            list(client.sequence_stream(line, given))[-1],
        ):
            assert timeless(solution) == expected
        assert (heard[0].sequence.spacing_faults, heard[0].stop_reason) == (2, 0)


def test_bad_input_raises_what_it_would_in_process(address, connect):
    client = connect(address)
    unspaced = Line(orders=[{"id": "A"}], spacing=[{"when": "a and"}] * 100)
    for line, given, keywords in (
        (Line(cycle_time=1, tasks=[{"id": "a", "duration": 1}]), None, {}),
        (unspaced, None, {}),  # It has more faults than a status holds.
        (ROOFS, Solution(balance=today(a=1)), {}),
        (ROOFS, Solution(), {}),
        (ROOFS, "balance.json", {}),
        (ROOFS, None, {"threads": 0}),
    ):
        expected = faults_of(taktline.sequence, line, given, **keywords)
        for call in (client.sequence, client.submit_sequence):
            assert faults_of(call, line, given, **keywords) == expected


def test_a_cancel_before_any_sequence_says_so(address, connect):
    (cancel := connect.event()).set()
    solution = connect(address).sequence(ROOFS, cancel=cancel)
    assert solution.status == SolveStatus.SOLVE_STATUS_UNKNOWN
    assert solution.stop_reason == StopReason.STOP_REASON_CANCELLED
    assert solution.explanation.endswith("before it found a sequence")


def test_check_costs_a_sequence_with_or_without_a_balance(address, connect):
    client, alone = connect(address), Solution(sequence={"orders": BEST})
    short = Solution(sequence={"orders": BEST[1:]})
    for line, solution, verdict in (
        (ROOFS, ONE_WORKER, (True, 2, 4)),
        (ROOFS, alone, (True, 0, 0)),
        (WITHOUT_TASKS, alone, (True, 0, 0)),
        (WITHOUT_TASKS, Solution(), (True, 2, 0)),
        (WITHOUT_TASKS, short, (False, 0, 0)),
    ):
        result = client.check(line, solution)
        assert (result.valid, result.sequence.spacing_faults, result.sequence.overload) == verdict
        assert result == taktline.check(line, solution)


class OlderService(service_pb2_grpc.LineBalancerServiceServicer):
    """It has no calls for sequences, and refuses orders as unknown."""

    def Solve(self, request, context):  # noqa: N802
        number = Line.DESCRIPTOR.fields_by_name["orders"].number
        unknown = f"Line has no field number {number} in this version of Taktline. Upgrade it."
        faults = [Fault("line", unknown), Fault("line.tasks", "the line has no tasks.")]
        abort(context, invalid_argument(faults))

    def Sequence(self, request, context):  # noqa: N802
        context.abort(grpc.StatusCode.UNIMPLEMENTED, "Method not found!")


def test_an_unknown_call_or_field_gets_one_plain_message(connect):
    with ThreadPoolExecutor(1) as threads:
        server = grpc.server(threads)
        service_pb2_grpc.add_LineBalancerServiceServicer_to_server(OlderService(), server)
        client = connect(f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}")
        server.start()
        try:
            with pytest.raises(ServerError, match="does not know this call"):
                client.sequence(ROOFS)
            with pytest.raises(InputError, match=r"no field number \d+ in this version.* Upgrade"):
                client.solve(ROOFS)
        finally:
            server.stop(None).wait()
