"""How owners share the queue, and where a job stands in it."""

from contextlib import ExitStack

import pytest
from serving import Caller, code_of, made_up

from taktline.server.security.access import Access
from taktline.server.security.tokens import Tokens


@pytest.fixture
def owners(serve, tmp_path):
    """Starts a server with one worker, and gives the callers "mes" and "erp"."""
    (tokens := tmp_path / "tokens").write_text("mes one\nerp two\n")
    with ExitStack() as callers:

        def start(**limits):
            address = serve(capacity=1, access=Access(tokens=Tokens(tokens)), **limits).address
            return [callers.enter_context(Caller(address, token=each)) for each in ("one", "two")]

        yield start


def test_owners_take_turns_in_the_order_of_the_positions(owners, searches, door):
    mes, erp = owners()
    seeds = {mes: [1, 2, 3, 4], erp: [11, 12]}
    jobs = {
        seed: (owner, owner.submit(door, options={"seed": seed}))
        for owner, own in seeds.items()
        for seed in own
    }
    positions = {seed: owner.get(job).queue_position for seed, (owner, job) in jobs.items()}
    assert positions == {1: 0, 11: 1, 2: 2, 12: 3, 3: 4, 4: 5}
    started = []
    for _ in jobs:
        (search := searches.next()).end(made_up(1))
        started.append(search.options["seed"])
    assert started == sorted(positions, key=positions.get)


def test_every_call_gives_the_position_and_a_job_ahead_that_leaves_lowers_it(serve, door):
    service = serve(capacity=0)
    first, second = service.submit(door), service.submit(door)
    assert [job.queue_position for job in service.page().jobs] == [2, 1]
    assert second.queue_position == service.until(second, bool).queue_position == 2
    assert service.cancel(first).queue_position == 0
    assert service.get(second).queue_position == 1


def test_one_owner_cannot_fill_the_queue_for_the_others(owners, door):
    mes, erp = owners(queue=4)
    for _ in range(5):
        mes.submit(door)
    assert code_of(mes.submit, door) == "RESOURCE_EXHAUSTED"
    assert [erp.submit(door).queue_position for _ in range(2)] == [1, 3]
    assert code_of(erp.submit, door) == "RESOURCE_EXHAUSTED"
