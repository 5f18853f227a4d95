"""`sequence`, `solve` and `check` on a line with orders. `sunroof_line` explains the figures."""

import csv
import json
import signal
from pathlib import Path

import pytest
from small_lines import today
from sunroof_line import sunroof_line

import taktline
from taktline import Line, Sequence, Solution
from taktline.clients.cli.text.phrases import outcome
from taktline.clients.cli.text.sequences import launch_rows, proof_words
from taktline.model.valid_line import ValidLine

QUICK = "--work-limit 0.1 --threads 1"


@pytest.fixture(autouse=True)
def files(run):
    line = sunroof_line()
    taktline.write_line(line, "line.json")
    taktline.write_line(Line(orders=line.orders, spacing=line.spacing), "book.json")
    Path("balance.csv").write_text("task,station\ntrim,1\nroof,1\n")


def rows(result):
    return [" ".join(row.split()) for row in result.stdout.splitlines()]


def test_the_summary_has_the_order_both_costs_their_bounds_and_the_proof(run):
    result = run(f"sequence line.json balance.csv {QUICK}")
    assert result.exit_code == 0
    assert rows(result)[:-1] == [
        "Position Order Options",
        "1 S1 sunroof",
        "2 plain",
        "3 S2 sunroof",
        "4 plain",
        "",
        "Sequence As listed Lower bound",
        "Spacing faults 0 1 0",
        "Overload 0 6 0",
        "in workers' worth 0.00 0.15 0.00",
        "",
        "The sequence of 4 workpieces is proven best for this balance.",
        "The balance is as given: 1 worker, cycle 10.",
    ]
    assert "0 spacing faults, overload 0, proven best" in result.stderr


def test_a_server_gives_the_same_summary(run, address):
    words = f"sequence line.json balance.csv {QUICK}"
    assert rows(run(f"{words} --server {address}"))[:-1] == rows(run(words))[:-1]


def test_without_a_balance_only_the_spacing_is_spoken_of(run):
    result = run(f"sequence line.json {QUICK}")
    assert "Overload" not in result.stdout
    assert "The sequence of 4 workpieces is proven best for the spacing." in rows(result)
    found = json.loads(run(f"sequence book.json --json {QUICK}").stdout)
    assert (found["status"], len(found["sequence"]["orders"])) == ("SOLVE_STATUS_OPTIMAL", 4)


@pytest.mark.parametrize(
    ("costs", "ending"),
    [
        ({"spacing_faults": 2, "spacing_faults_bound": 1}, "may have fewer spacing faults"),
        ({"spacing_faults": 1, "spacing_faults_bound": 1, "overload": 3}, "may have less overload"),
    ],
)
def test_a_sequence_without_a_proof_says_what_may_still_fall(costs, ending):
    words = proof_words(ValidLine(sunroof_line()), Sequence(orders=["S1"], **costs))
    assert words.endswith(f"is not proven best: another {ending}")


def test_a_large_book_is_shown_by_its_first_ids():
    text = list(launch_rows(ValidLine(sunroof_line()), Sequence(orders=["plain"] * 1200), 80))
    assert ("".join(text).count("plain"), max(map(len, text)) <= 80) == (1000, True)
    assert text[-1].startswith("and 200 more")


def test_the_launch_list_is_saved_and_can_be_checked(run):
    assert run(f"sequence line.json balance.csv {QUICK} --output launch.csv").exit_code == 0
    saved = csv.DictReader(Path("launch.csv").read_text("utf-8-sig").splitlines())
    assert [row["order"] for row in saved] == ["S1", "plain", "S2", "plain"]
    assert rows(run("check line.json balance.csv --sequence launch.csv"))[1:] == [
        "Sequence As listed",
        "Spacing faults 0 1",
        "Overload 0 6",
        "in workers' worth 0.00 0.15",
        "valid: 1 worker, 4 workpieces, 0 spacing faults, overload 0",
    ]
    assert rows(run("check book.json launch.csv"))[-1] == "valid: 4 workpieces, 0 spacing faults"


def test_ctrl_c_keeps_the_best_sequence(command, tmp_path):
    """Either rule could be kept alone, but not both. So the bound stays out of reach."""
    counts = {"ab": 400, "a": 200, "c": 600}
    orders = [{"id": name, "options": list(name), "quantity": n} for name, n in counts.items()]
    spacing = [{"when": name, "at_most": 1, "out_of": n} for name, n in (("a", 2), ("b", 3))]
    taktline.write_line(Line(orders=orders, spacing=spacing), tmp_path / "many.json")
    process = command.start("sequence", "many.json", "--threads", 1, "--output", "best.json")
    assert any("spacing faults" in row for row in process.stderr)
    process.send_signal(signal.SIGINT)
    result = command.finish(process)
    assert (result.returncode, "Cancelled after" in result.stdout) == (0, True)
    assert len(taktline.read_solution(tmp_path / "best.json").sequence.orders) == 1200


def test_solve_shows_the_costs_and_counts_the_extra_workers_apart(run):
    result = run(f"solve line.json --drift 0 --extra-workers 1 {QUICK} --output new.csv")
    assert "new.csv will hold the balance alone" in result.stderr
    assert "Overload 4 4 4" in rows(result)
    assert "2 workers: 1 extra on top of 1, which is optimal." in rows(result)
    assert "1 extra on top of 1, bound 1, gap 0.0%; 0 spacing faults, overload 4" in result.stderr


def test_the_gap_leaves_the_extra_workers_out():
    solution = Solution(status="SOLVE_STATUS_FEASIBLE", workers=22, extra_workers=2, lower_bound=19)
    assert outcome(solution) == "22 workers: 2 extra on top of 20, bound 19, gap 5.0%"


def test_check_costs_the_orders_as_listed_and_names_the_rule(run):
    fault = 'spacing: sunroof, at most 1 in 2: 1 fault, first at position 2 (order "S2").'
    for words in ("check line.json", "check book.json"):
        result = run(words)
        assert result.exit_code == 0
        assert rows(result) == [
            fault,
            "As listed",
            "Spacing faults 1",
            "valid: 4 workpieces, 1 spacing fault",
        ]
    assert rows(run("check line.json balance.csv"))[-1].endswith("1 spacing fault, overload 6")


def test_a_balance_can_be_checked_without_its_outdated_sequence(run):
    old = Solution(balance=today(trim=1, roof=1), sequence={"orders": ["V0"], "overload": 1})
    taktline.write_solution(old, "old.json")
    result = run("check line.json old.json")
    assert (result.exit_code, "--as-listed" in result.stdout) == (1, True)
    assert run("check line.json old.json --as-listed").exit_code == 0


@pytest.mark.parametrize(
    "words",
    [
        "solve book.json",
        "study rules book.json",
        "export book.json book.lp",
        "check book.json balance.csv",
        "report book.json balance.csv --output page.html",
    ],
)
def test_a_line_without_tasks_is_pointed_to_sequence(run, words):
    result = run(words)
    assert (result.exit_code, "use `taktline sequence`" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("sequence door.json", "door.json: the line has no orders"),
        ("sequence line.json --threads 0", "--threads: must be"),
        ("sequence line.json balance.csv --cycle-time 9", "balance.csv: its balance is not valid"),
        ("sequence line.json balance.csv --cycle-time 9", "Use `taktline solve --from`"),
        ("sequence line.json balance.csv --output balance.csv", "the balance's own file"),
        ("solve line.json --orders book.csv --output book.csv", "the file of --orders"),
        ("solve door.json --then overload", "--then: overload needs a line with orders"),
        ("solve line.json --extra-workers -1", "--extra-workers: must be"),
        ("study sweep door.json --over drift", "--over: this sweep is of the overload"),
        ("check door.json", "name a SOLUTION"),
        ("check door.json balance.csv --as-listed", "--as-listed: the line has no orders"),
        ("check line.json --sequence balance.csv", "balance.csv: it has no sequence"),
    ],
)
def test_bad_input_is_named_and_nothing_is_overwritten(run, door, words, message):
    taktline.write_line(door, "door.json")
    Path("book.csv").write_text("order,options\nV1,sunroof\nV2,\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run(words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
