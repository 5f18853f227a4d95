"""A sewing line's operation bulletin, with its machines, from the table to the work sheet."""

import pytest
from small_lines import small_line, task

from taktline import InputError, Rule, solve

BULLETIN = """\
No,Operation,Machine,SMV
1,Join shoulder,Overlock,0.3
2,Attach rib,Overlock,0.2
3,Top stitch,Flatlock,0.2
4,Attach label,Lockstitch,0.2
5,Fold,-,0.1
"""


def test_the_limit_costs_a_worker_and_the_work_sheet_names_the_machines(run, tmp_path):
    (tmp_path / "shirt.csv").write_text(BULLETIN)
    line = "shirt.csv --cycle-time 1 --in-order"
    assert "1 worker, optimal" in run(f"solve {line} --output one.json").stdout
    limited = run(f"solve {line} --max-machines 2 --report shirt.html")
    assert "2 workers, optimal" in limited.stdout
    assert "machine: Flatlock" in (tmp_path / "shirt.html").read_text()
    verdict = run(f"check {line} one.json --max-machines 2")
    assert verdict.exit_code == 1
    assert 'machines "Overlock", "Flatlock" and "Lockstitch", but the limit is 2' in verdict.stdout


def test_a_conflict_names_the_machines():
    tasks = {"a": task(1, machine="press"), "b": task(1, machine="drill"), "c": 1}
    solution = solve(small_line(tasks, same_worker=["ab"], max_machines_per_worker=1))
    assert {each.rule for each in solution.conflict.rules} == {
        Rule.RULE_SAME_WORKER,
        Rule.RULE_MACHINES,
    }
    assert solution.explanation == (
        'tasks "a" and "b" must share a worker; no worker may run more than 1 machine, '
        'and task "a" needs "press" while task "b" needs "drill"'
    )


@pytest.mark.parametrize(("limit", "count", "cause"), [(-1, 1, "negative"), (2, 1001, "1,000")])
def test_a_limit_that_cannot_be_is_refused(limit, count, cause):
    tasks = {f"T{number}": task(1, machine=f"M{number}") for number in range(count)}
    with pytest.raises(InputError, match=f"max_machines_per_worker: .*{cause}"):
        solve(small_line(tasks, max_machines_per_worker=limit))
