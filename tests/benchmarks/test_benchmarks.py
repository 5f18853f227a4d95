import subprocess
import sys

import pytest
from project import ROOT

from benchmarks import __main__ as command
from benchmarks import engines, report
from benchmarks.records import load
from benchmarks.suites import known_suites

HEADER = "suite,file,lower_bound,optimum,planted,target\n"
PUBLISHED = "suite,file,best,lower_bound\n"
LINE = '{"cycle_time": 10, "tasks": [{"id": "a", "duration": 6}, {"id": "b", "duration": 6}]}'
TWO_STATIONS = (
    "<number of tasks>\n3\n<number of stations>\n2\n<task times>\n1 5\n2 4\n3 3\n"
    "<precedence relations>\n<end>\n"
)


@pytest.fixture
def run_main(monkeypatch, capsys):
    """Runs a module's `main` in this process, so that all tests share one warm fork server."""
    monkeypatch.chdir(ROOT)

    def run(main, *arguments):
        monkeypatch.setattr(sys, "argv", ["benchmarks", *map(str, arguments)])
        try:
            exit_code = main()
        except SystemExit as ending:
            exit_code = ending.code
        return subprocess.CompletedProcess(arguments, exit_code, *capsys.readouterr())

    return run


@pytest.fixture
def lines(tmp_path):
    """One line of two workers, listed once truly and once as if a single worker could do it."""
    folder = tmp_path / "lines"
    folder.mkdir()
    (folder / "pair.json").write_text(LINE)
    (folder / "reference.csv").write_text(HEADER + "true,pair.json,2,2,,2\nfalse,pair.json,,,1,\n")
    return folder


def rows(ran, beginning):
    table = (row.replace(" ", "") for row in ran.stdout.splitlines())
    return [row for row in table if row.startswith(f"|{beginning}")]


def test_runs_are_printed_saved_and_reported_again(run_main, lines, tmp_path):
    saved = tmp_path / "runs.jsonl"
    options = ["--only", "pair", "--only", "tiny-[02]", "--solvers", "taktline", "cp-sat"]
    ran = run_main(command.main, "true", "tiny", "--lines", lines, *options, "--save", saved)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    assert rows(ran, "pair")[0].startswith("|pair|taktline|0|2|2|optimal|2|")
    assert run_main(report.main, saved).stdout == ran.stdout


def test_a_bound_above_a_known_balance_fails_the_benchmark(run_main, lines):
    ran = run_main(command.main, "false", "--lines", lines)
    assert ran.returncode == 1
    assert "false bound" in ran.stdout
    assert "wrong proof" in ran.stdout


def test_cycles_are_held_against_the_published_ones(run_main, lines):
    """Two workers share 5, 4 and 3 in a cycle of 7 at best. The second row claims one of 6."""
    for name in ("right", "wrong"):
        (lines / f"{name}.alb").write_text(TWO_STATIONS)
    (lines / "published.csv").write_text(PUBLISHED + "cycles,right.alb,8,7\ncycles,wrong.alb,6,6\n")
    options = ["--lines", lines, "--solvers", "taktline", "cp-sat", "--no-levelling"]
    ran = run_main(command.main, "cycles", *options)
    assert ran.returncode == 1
    for solver in ("taktline", "cp-sat"):
        assert rows(ran, f"right|{solver}|0|7|7|optimal|8|7|")
        assert "falsebound:abalancehasacycleof6" in rows(ran, f"wrong|{solver}")[0]
        assert rows(ran, f"{solver}|2|2|14|1of2|1of2|2of2|0|2|")


def test_a_sample_is_spread_evenly_over_the_open_lines(run_main, lines):
    for number in range(8):
        (lines / f"p{number}.json").write_text(LINE)
    listed = (f"otto-1000,p{number}.json,2,{1 + (number < 2)}\n" for number in range(8))
    (lines / "published.csv").write_text(PUBLISHED + "".join(listed))
    options = ["--lines", lines, "--open", "--sample", 2, "--seeds", "4-5"]
    ran = run_main(command.main, "otto-all", *options)
    runs = [row.split("|")[1:4:2] for row in rows(ran, "p")]
    assert runs == [["p3", "4"], ["p3", "5"], ["p6", "4"], ["p6", "5"]]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--solvers", "no-such-engine"], "is not among the solvers"),
        (["--seeds", "5-2"], "nor a range"),
        (["--sample", "0"], "above 0"),
    ],
)
def test_options_that_cannot_work_are_refused(run_main, lines, options, said):
    ran = run_main(command.main, "true", "--lines", lines, *options)
    assert (ran.returncode, ran.stdout) == (2, "")
    assert said in ran.stderr


def test_the_tight_relays_are_ten_different_lines():
    lines = {case.read().SerializeToString() for case in known_suites(None)["tight"]()}
    assert len(lines) == 10


def test_a_trial_of_sequences_holds_taktline_and_its_peer_against_the_published_faults(
    run_main, tmp_path
):
    """Three of four cars have an option that may not come twice in a row: one fault at least."""
    from benchmarks.sequences.trials import TRIALS
    from benchmarks.what_ifs.command import run_trials

    (tmp_path / "cars/classic").mkdir(parents=True)
    (tmp_path / "cars/classic/four.txt").write_text("4 1 2\n1\n2\n0 3 1\n1 1 0\n")
    (tmp_path / "reference.csv").write_text(HEADER)
    (tmp_path / "published.csv").write_text(
        PUBLISHED + "cars,cars/classic/four.txt,1,\ncars,cars/classic/four.txt,0,\n"
    )
    ran = run_main(lambda: run_trials("trials", TRIALS), "classic", "--lines", tmp_path, "--peer")
    met, missed = (" ".join(row.split()) for row in ran.stdout.splitlines()[2:])
    assert "| met | 1 faults, 1 published; CP-SAT 1 on 1 of 1" in met
    assert "| MISSED | 1 faults, 0 published" in missed
    assert ran.returncode == 1


def test_a_run_may_end_at_the_known_bound(run_main, tmp_path):
    """plant-100 takes many seconds to reach its true bound; any balance meets this one."""
    plant = ROOT / "examples" / "plant-100.json"
    (tmp_path / "reference.csv").write_text(HEADER + f"plant,{plant},1000,,,\n")
    ran = run_main(command.main, "plant", "--lines", tmp_path, "--until-bound")
    row = next(row for row in ran.stdout.splitlines() if row.startswith("| plant-100"))
    assert "feasible" in row
    assert "the reference says that there is no such balance" in row


def test_only_the_engines_that_had_a_turn_are_left_out_in_turn(run_main, tmp_path):
    saved, plant = tmp_path / "runs.jsonl", ROOT / "examples" / "plant-100.json"
    options = ["--solvers", "taktline", "each-left-out", "--work-limit", 0.05, "--threads", 1]
    assert (
        run_main(command.main, plant, *options, "--no-levelling", "--save", saved).returncode == 0
    )
    whole, *others = load(saved)
    assert "local-search" in whole.engines
    assert {run.settings.solver for run in others} == {f"no-{name}" for name in whole.engines}
    for run in others:
        assert run.engines
        assert run.settings.solver.removeprefix("no-") not in run.engines
    turns, gains, _ = whole.engines["local-search"]
    assert rows(run_main(engines.main, saved), f"local-search|1|{turns}|{gains}|")
