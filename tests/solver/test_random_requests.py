"""Every rule and option in random mixes, against plain enumeration."""

from inspect import signature

import pytest
from enumeration import has_floor_rules
from random_requests import ENGINES, random_request, require_right_answer

from taktline import solve

SEEDS = range(200)
RARE = {
    1068: "a start whose times are valid only with today's is not taken",
    8845: "a later aim keeps the proof of the sequence",
    9010: "a task that is too long only with its own return, in a round with a shorter detour",
    11335: "a start without workers gets its fewest, even with no work for a search",
    11698: "one aim saves a worker, whom the next must not take for an extra one",
    18883: "a cycle that is one tick too short for a chain of returns is refuted",
}


@pytest.mark.parametrize("seed", [*SEEDS, *RARE])
def test_a_mix_of_rules_and_options_gets_the_right_answer(seed):
    require_right_answer(*random_request(seed, **{"later_share": 0} if seed in RARE else {}))


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(1698, id="people on a line without strain and with a limit of 0"),
        pytest.param(2107, id="the quickest people take no time at all"),
        pytest.param(3472, id="the fewest moves need more workers than the repaired start"),
        pytest.param(4231, id="a U is too short at the usual pace but not for its people"),
        pytest.param(16935, id="a seat without people takes nobody whom a trial has set free"),
    ],
)
def test_a_rare_mix_with_people_or_a_u_gets_the_right_answer(seed):
    require_right_answer(*random_request(seed, later_share=1))


def test_the_mixes_use_every_option_and_engine():
    requests = [random_request(seed)[1] for seed in SEEDS]
    unmixed = {"line", "time_limit", "on_incumbent", "cancel"}
    assert set().union(*requests) == set(signature(solve).parameters) - unmixed
    assert {keywords["engine"] for keywords in requests} == set(ENGINES)


def test_the_mixes_use_every_rule_of_the_floor_and_some_none():
    lines = [random_request(seed, ["cp"])[0] for seed in SEEDS[:60]]
    fields = {field.name for line in lines for field, _ in line.ListFields()}
    assert fields >= {"walks", "setups", "max_copies", "places"}
    assert any(line.rules.simultaneous for line in lines)
    assert not all(map(has_floor_rules, lines))
