"""Conditions, the weights that follow from a book, and its limits."""

from random import Random

import pytest
from conditions import meets
from order_books import OPTIONS, random_condition

from taktline import InputError, Line, Order
from taktline.model.orders.notes import order_notes
from taktline.model.validation import validate

EVERY_CAR = [
    Order(id=str(n), model="Van", options=[o for bit, o in enumerate(OPTIONS) if n >> bit & 1])
    for n in range(16)
]


def line_with(when="", **fields):
    task = {"id": "roof", "duration": 32, "ergonomic_score": 8, "when": when}
    return Line(**{"cycle_time": 60, "tasks": [task], "orders": EVERY_CAR} | fields)


def test_random_conditions_hold_where_python_says_they_do():
    random = Random(0)
    for _ in range(200):
        when = random_condition([*OPTIONS, "Van", "City"], random, depth=4)
        book = validate(line_with(when)).book
        assert book.meets(when)[book.kinds].tolist() == [meets(when, car) for car in EVERY_CAR]


def test_a_task_is_weighted_by_the_orders_that_need_it():
    line = validate(line_with('sunroof and not "tow bar"'))
    assert (line.duration["roof"], line.score["roof"]) == (8_000_000, 2_000_000)


@pytest.mark.parametrize(
    ("when", "words"),
    [
        ("tow bar", "at character 5: `tow >>> bar`. Put a name that has a space in double quotes"),
        ("sunroof & Van", 'Write "and" for "&"'),
        ("sunroof and", "needs the name of an option or a model at its end"),
        ("a or (b and c", 'a "\\(" that is never closed at character 6'),
        ("a)", "closes nothing"),
        ('"tow bar', "a quote that is never closed"),
        ("not " * 51 + "a", "nested more than 50 deep"),
        ("(" * 2000 + "a", "nested more than 50 deep"),
        ("a or " * 800 + "a", "may have at most 4,000"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_condition_is_pointed_at(when, words):
    with pytest.raises(InputError, match=words) as refusal:
        validate(line_with(when))
    assert refusal.value.faults[0].place == "tasks[0].when"


def test_a_misspelt_option_gets_a_suggestion():
    (note,) = order_notes(line_with("sunrof"))
    assert note.place == "tasks[0].when" and '"sunroof"' in note.message


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"when": "sunroof", "orders": []}, "tasks[0].when"),
        ({"orders": [{"id": "a"}, {"id": "a"}]}, "orders[1].id"),
        ({"orders": [{"id": "a", "quantity": -1}]}, "orders[0].quantity"),
        ({"orders": [{"id": name, "quantity": 60_000} for name in "ab"]}, "orders"),
        ({"models": [{"id": "City"}]}, "orders[0].model"),
        ({"drift": -1}, "drift"),
        ({"stations": [{"id": "A", "drift": float("nan")}]}, "stations[0].drift"),
        ({"spacing": [{"when": "Van", "out_of": 2}]}, "spacing[0].at_most"),
        ({"spacing": [{"when": "Van", "at_most": 1}]}, "spacing[0].out_of"),
        ({"spacing": [{"at_most": 1, "out_of": 2}]}, "spacing[0].when"),
        ({"spacing": [{"when": "Van", "at_most": 1, "out_of": 2}] * 201}, "spacing"),
    ],
)
def test_a_malformed_book_is_refused_at_its_field(fields, place):
    with pytest.raises(InputError) as refusal:
        validate(line_with(**fields))
    assert refusal.value.faults[0].place == place
