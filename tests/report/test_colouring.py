"""The colours of tasks, and their shares of the work."""

from taktline import Line
from taktline.model.validation import validate
from taktline.report.balance.colouring import MOST_LABELS, MOST_VALUES, Colouring, label_names


def line_of(*tasks):
    named = [{"id": f"T{row}", "duration": 1, **task} for row, task in enumerate(tasks)]
    return validate(Line(cycle_time=1000, tasks=named))


def shares(colouring):
    return [(key.name, key.share) for key in colouring.legend]


def test_shares_are_of_the_average_workpiece():
    line = line_of(
        {"zone": "10", "duration": 4, "proportion": 0.5, "labels": {"Class": "waste"}},
        {"zone": "2", "duration": 5, "labels": {"Class": ""}},
        {},
    )
    assert shares(Colouring(line)) == [("Zone 2", 5 / 8), ("Zone 10", 2 / 8), ("No zone", 1 / 8)]
    assert shares(Colouring(line, "Class")) == [("waste", 2 / 8), ("Not labelled", 6 / 8)]
    assert Colouring(line, "Class").look("T1") == "unzoned"


def test_a_line_without_zones_or_work_can_be_coloured():
    line = line_of({"duration": 0, "labels": {"Class": "waste"}})
    plain = Colouring(line)
    assert (plain.name, plain.legend, plain.look("T0")) == ("Nothing", [], "plain")
    assert shares(Colouring(line, "Class")) == [("waste", 0)]


def test_of_many_values_those_with_most_work_keep_a_colour():
    line = line_of(*({"duration": n, "labels": {"Part": f"P{n}"}} for n in range(1, 101)))
    *named, others = legend = Colouring(line, "Part").legend
    assert [key.name for key in named] == [f"P{100 - n}" for n in range(MOST_VALUES)]
    assert (others.name, others.share) == ("86 other values", sum(range(87)) / 5050)
    assert len({key.look for key in legend}) == len(legend)


def test_the_commonest_labels_are_offered():
    line = line_of(*({"labels": {f"L{n}": "x", "Part": "y", "Blank": ""}} for n in range(100)))
    names = label_names(line)
    assert (len(names), names[:3], names[-1]) == (MOST_LABELS, ["L0", "L1", "L2"], "Part")
