"""The example cell: what a U saves, and its pictures."""

from project import EXAMPLES

import taktline

CELL = f"{EXAMPLES / 'cell.csv'} --in-order --cycle-time 50"


def test_a_u_saves_a_worker_in_the_example(run):
    assert "A U saves 1 worker." in run(f"study shape {CELL}").stdout


def test_the_report_draws_each_workers_loop_and_a_combination_table(run, tmp_path):
    assert "back)" in run(f"solve {CELL} --u-shaped --report cell.html").stdout
    page = (tmp_path / "cell.html").read_text()
    assert page.count("<polygon") == page.count('<table class="combination"') == 2
    assert page.count('<rect x="-29" y="-15" width="58" height="30" rx="4" class="machine"') == 4


def test_a_long_u_with_groups_gets_a_valid_balance():
    line = taktline.read_line(EXAMPLES / "plant-100.json", u_shaped=True)
    assert taktline.check(line, taktline.solve(line, threads=1, work_limit=1, then=[])).valid
