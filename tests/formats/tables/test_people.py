"""People as a list or a skill matrix, and their names in a balance."""

import pytest
from table_files import workbook

import taktline
from taktline import InputError, Person

TASKS = "Task,Time,Skill\nhem,4,overlock\npress,5,iron\npack,3,\n"
BY_MACHINE = TASKS.replace("Skill", "Machine")
PLAIN = "Task,Time\nhem,4\npress,5\npack,3\n"
SKILLS = {"Ann": {"overlock": 1, "iron": 0.8}, "Bo": {"iron": 1}}


def read(planner, people, tasks=TASKS, **keywords):
    return planner.read(tasks, people=planner.save(people, "people.csv"), **keywords)


def skills(line):
    return {person.id: dict(person.skills) for person in line.people}


@pytest.mark.parametrize("tasks", [TASKS, BY_MACHINE])
@pytest.mark.parametrize(
    "people",
    [
        "Name,Overlock,Iron\nAnn,x,80%\nBo,,x\n",
        "Operator;overlock;iron\nAnn;1;0,8\nBo;-;1\n",
        "Skill matrix,,\n\nName,Overlock,Iron\nAnn,100,80\nBo,0,100\nTotal,1,2\n",
        ",Ann,Bo\nOverlock,\u2713,\nIron,80%,100%\n",
        "Skill,Ann,Bo\nOverlock,yes,no\nIron,0.8,yes\n",
    ],
)
def test_a_matrix_is_read_either_way_round(planner, people, tasks):
    line = read(planner, people, tasks)
    assert skills(line) == SKILLS
    assert [each.skill for each in line.tasks] == ["overlock", "iron", ""]


def test_a_list_has_every_field(planner):
    people = (
        "ID,Name,Pace,Ergonomic limit,Skills,Durations,Excluded tasks,Stations,Absent\n"
        '7,Ann,90%,12,"overlock, iron=0.8",hem=3,pack,"1, 2",\n8,Bo,,,,,,,x\n'
    )
    assert list(read(planner, people, stations=3).people) == [
        Person(
            id="7", labels={"Name": "Ann"}, pace=0.9, ergonomic_limit=12, skills=SKILLS["Ann"],
            durations={"hem": 3}, excluded_tasks=["pack"], eligible_stations=["1", "2"],
        ),
        Person(id="8", labels={"Name": "Bo"}, absent=True),
    ]  # fmt: skip


@pytest.mark.parametrize("levels", ["1234", "ILUO", "\u25d4\u25d1\u25d5\u25cf"])
def test_levels_are_asked_about_and_never_guessed(planner, levels):
    low, middle, _, high = levels
    people = f"Name,Overlock,Iron\nAnn,{high},{middle}\nBo,{low},{high}\n"
    with pytest.raises(InputError, match=f"--levels .?{low}=1,{middle}=1,{high}=1"):
        read(planner, people)
    assert skills(read(planner, people, levels={low: 0, middle: 0.8, high: 1})) == SKILLS
    with pytest.raises(InputError, match=r"row 3.*no pace"):
        read(planner, people, levels={middle: 0.8, high: 1})


def test_figures_against_tasks_may_be_times(planner):
    people = "Name,hem,press\nAnn,12,15\nBo,,14\n"
    with pytest.raises(InputError, match="--levels times"):
        read(planner, people, PLAIN)
    line = read(planner, people, PLAIN, levels="times", cycle_time=20)
    assert 'no column is about task "pack"' in planner.notes
    placed = {
        each.task: (each.people, each.end - each.start)
        for each in taktline.solve(line).balance.assignments
    }
    assert (placed["hem"], placed["press"]) == ((["Ann"], 12), (["Bo"], 14))


@pytest.mark.parametrize(
    ("people", "words"),
    [
        ("Name,Overlok,Iron\nAnn,x,x\n", 'Did you mean "overlock"'),
        ("Name,Drill,Saw\nAnn,x,x\n", "name no skill, machine, task or station"),
        ("Name,Overlock,Iron\nAnn,x,soon\n", 'people.csv, row 2: column "Iron" holds "soon"'),
        ("Name,Pace\nAnn,0\n", "people.csv, row 2"),
        ("Name,Pace\nAnn,1\nAnn,1\n", "people.csv, row 3"),
        ("Name,Absent\nAnn,perhaps\n", "neither yes nor no"),
        ('Name,Skills\nAnn,"iron=1,1"\n', "with a point"),
    ],
)
def test_a_fault_has_its_place_and_cause(planner, people, words):
    with pytest.raises(InputError) as caught:
        read(planner, people, BY_MACHINE)
    assert words in str(caught.value)


def test_a_people_sheet_is_read_and_the_absent_are_named(planner):
    book = workbook(
        Tasks=[row.split(",") for row in TASKS.split()],
        People=[["Name", "Overlock", "Iron"], ["Ann", "x", 0.8], ["Bo", None, "x"]],
    )
    line = planner.read(book, absent=["Bo"])
    assert skills(line) == SKILLS
    assert [each.absent for each in line.people] == [False, True]
    assert 'Did you mean "Ann"' in planner.fault(book, absent=["Anne"])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_awkward_names_and_the_legs_come_back(planner, suffix):
    names = ["=1+1", "Lee, Kim", "007", "Total"]
    people = [Person(id=name, skills={"a=b, c": 1.25}, labels={"shift": ""}) for name in names]
    tasks = [
        {"id": str(k), "duration": d, "skill": "a=b, c", "predecessors": [str(k - 1)] * (k > 0)}
        for k, d in enumerate([6, 12, 12, 12, 6])
    ]
    line = taktline.Line(cycle_time=10, tasks=tasks, people=people, u_shaped=True, buffer=0)
    taktline.write_line(line, "line.xlsx")
    assert taktline.read_line("line.xlsx") == line
    taktline.write_solution(solution := taktline.solve(line), f"today.{suffix}", line)
    assert taktline.read_solution(f"today.{suffix}", line).balance == solution.balance
    assert solution.workers == 4


def test_a_planners_balance_names_its_workers(planner):
    line = read(planner, "Name,Overlock,Iron\nAnn,x,\nBo,,x\n", cycle_time=9)
    path = planner.save("Task,Station,Operator\nhem,1,Ann\npack,1,Ann\npress,2,Bo\n", "today.csv")
    solution = taktline.read_solution(path, line)
    assert [each.people for each in solution.balance.assignments] == [["Ann"], ["Ann"], ["Bo"]]
    assert taktline.check(line, solution).valid


def test_an_alwabp_file_asks_for_the_shortest_cycle_of_all_its_people(run, tmp_path):
    (tmp_path / "three.alwabp").write_text("3\n4 Inf\n2 5\n9 3\n1 2\n2 3\n-1 -1\n")
    assert "cycle 6 with 2 workers, optimal" in run("solve three.alwabp").stdout
