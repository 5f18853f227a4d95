"""The cells' arithmetic contradicts a header in any language, and what is left open is asked."""

import csv
import io
import shlex

import pytest
from table_files import graph, workbook

from taktline import read_line
from taktline.formats.lines import reading_of

TIMES = [18, 31, 9, 24]


def table(header, *rows):
    """Each row gets the id A, B, and so on. The rows may also be given as one text, with spaces."""
    rows = rows[0].split() if len(rows) == 1 else rows
    return f"{header}\n" + "".join(f"{a},{b}\n" for a, b in zip("ABCDEFGHI", rows, strict=False))


def as_workbook(text):
    def cell(text):
        if text.endswith("%") and text[0].isdigit():
            return float(text[:-1]) / 100, "0%"
        return float(text) if text.replace(".", "", 1).isdigit() else text or None

    return workbook(Plan=[list(map(cell, row)) for row in csv.reader(io.StringIO(text))])


def mirrored(text):
    """The same table with all columns but the first in the opposite order."""
    rows = [[first, *rest[::-1]] for first, *rest in csv.reader(io.StringIO(text))]
    return "".join(",".join(row) + "\n" for row in rows)


def work(line):
    return [t.duration * (t.proportion if t.HasField("proportion") else 1) for t in line.tasks]


TAKEN = {
    "takt": table("Task,Durata,Takt time", "18,60 31,60 9,60 24,60"),
    "cycle": table("Op,Cycle time (s),Czas", "45,18 45,31 45,9 45,24"),
    "foreign takt": table("工序,工时,节拍(s)", "18,50 31,50 9,50 24,50"),
    "idle": table("Task,Work,Idle time (s)", "18,22 31,9 9,31 24,16"),
    "deviation": table("Task,Average,SD (s)", "18,2 31,3.5 9,1 24,2"),
    "variance": table("Task,Expected time,Time variance", "18,4 31,9 9,1 24,2"),
    "german deviation": table("Nr,Mittelwert (s),Standardabweichung (s)", "18,2 31,3 9,1 24,2"),
    "foreign deviation": table("Task,Mean time (s),Hajonta (s)", "18,2 31,3 9,1 24,2"),
    "running sum": table("Fase,Durata,Progressivo (s)", "18,18 31,49 9,58 24,82"),
    "start and end": table("Fase,Inizio,Durata,Fine", "0,18,18 18,31,49 0,9,9 9,24,33"),
    "share": table("Task,Time,Share", "18,22% 31,38% 9,11% 24,29%"),
    "share as a fraction": table("Nr,Zeit,Anteil", "18,0.2195 31,0.378 9,0.1098 24,0.2927"),
    "share in per cent": table("Task,Time (s),% ", "18,22.0 31,37.8 9,11.0 24,29.3"),
    "count": table("Task,Time (s),Qty,Total", "3,6,18 31,1,31 4.5,2,9 6,4,24"),
    "count, two times": table("Nr,Einzelzeit,Anzahl,Gesamtzeit", "3,6,18 31,1,31 4.5,2,9 6,4,24"),
    "count, once": table("Task,Time,Qty,Sum", "18,1,18 31,1,31 4.5,2,9 24,1,24"),
    "count, gaps": table("Task,Time,Qty,Sum", "3,6,18 31,,31 9,,9 24,,24"),
    "frequency, in TMU": table("Task,TMU,Freq,Time (s)", "125,4,18 861,1,31 125,2,9 667,1,24"),
    "readings, sum and mean": table(
        "Task,Time 1,Time 2,Time 3,Total,Average",
        "17,17,20,54,18 30,30,33,93,31 9,9,9,27,9 22,25,25,72,24",
    ),
    "frequency": table("Task,Time,Frequency,Total time", "3,6,18 31,1,31 4.5,2,9 6,4,24"),
    "frequency, included": table("Task,Stk,Häufigkeit,Zeit", "3,6,18 31,1,31 4.5,2,9 6,4,24"),
    "frequency, rated": table(
        "Task,Basic time,Freq,Std time", "2.61,6,18 26.96,1,31 3.91,2,9 5.22,4,24"
    ),
    "rate, included": table("Task,Base,Take rate,Time", "36,50%,18 31,100%,31 45,20%,9 24,1,24"),
    "rate, weighted": table("Task,Time,Share,Weighted time", "36,.5,18 31,1,31 45,.2,9 24,1,24"),
    "man-time": table("Task,Time,Operators,Total time", "18,2,36 31,1,31 9,3,27 24,1,24"),
    "two units": table("Task,Time (min),Time (s)", "0.3,18 0.52,31 0.15,9 0.4,24"),
    "three units": table("Op,TMU,Sec,Min", "500,18,0.3 861,31,0.517 250,9,0.15 667,24,0.4"),
    "parts and total": table("Op,Manual,Walk,Total", "16,2,18 30,1,31 5,4,9 20,4,24"),
    "foreign readings": table("Fase,I,II,Snitt", "17,19,18 30,32,31 9,9,9 22,26,24"),
    "min.sec": table("Task,Time (mm.ss)", "0.18 0.31 0.09 0.24"),
    "foreign min.sec": table("Task,Süre (dk.sn)", "0.18 0.31 0.09 0.24"),
    "people": table("Task,Time,People needed", "18,0 31,1 9,1 24,1"),
    "area": table("Task,Time,Area (m)", "18,1.5 31,2 9,0.75 24,1"),
}


@pytest.mark.parametrize("form", [str, mirrored, as_workbook])
@pytest.mark.parametrize("text", TAKEN.values(), ids=TAKEN)
def test_the_one_reading_that_is_left_is_taken(planner, text, form):
    line = planner.read(form(text), time_unit="s")
    assert work(line) == TIMES
    assert not any(task.zone for task in line.tasks)


LOG = "1,Get,17\n1,Fit,30\n1,Turn,9\n1,Lay,22\n2,Get,19\n2,Fit,32\n2,Turn,9\n2,Lay,26\n"
STYLES = "Polo,1,Hem,18\n,2,Cuff,31\n,3,Neck,9\n,4,Tag,24\nTee,1,Hem,11\n,2,Neck,5\n"
ASKED = {
    "foreign idle": (table("Fase,Lavoro,Attesa (s)", "18,22 31,9 9,31 24,16"), "Attesa", 0),
    "wait": (table("Task,Time,Wait,Total", "18,2,20 31,0,31 9,5,14 24,1,25"), "Total", 1),
    "foreign deviation": (table("Görev,Ortalama,Sapma (s)", "18,2 31,3 9,1 24,2"), "Sapma", 0),
    "parts and takt": (
        table("Op,VA (s),NNVA (s),Muda (s),Ritmo (s)", "12,4,2,40 31,0,0,40 5,3,1,40 20,4,0,40"),
        "a part", 0,
    ),
    "a fixed part": (table("Op,Hand,Walk (s),Takt", "16,2,40 29,2,40 7,2,40 22,2,40"), "part", 0),
    "rated": (
        table("Görev,Gözlem (s),Tempo %,Pay,Standart", "15,105,15,18.11 30,90,15,31.05 "
              "8,98,15,9.02 19,110,15,24.04"), "Standart", 0,
    ),
    "two factors": (
        table("Task,Time,Ocena,Narzut,Norma", "15,1.1,9%,18 30,.9,15%,31 8,1,12%,9 19,1.2,5%,24"),
        "Norma", 0,
    ),
    "allowance": (table("Task,Time,Norma", "15.65,18 26.96,31 7.83,9 20.87,24"), "Norma", 0),
    "count": (table("Task,Time,Adet,Toplam", "3,6,18 31,1,31 4.5,2,9 6,4,24"), "Toplam", 0),
    "share of the takt": (table("Task,Time,Ratio", "18,.3 31,.52 9,.15 24,.4"), "Ratio", 0),
    "readings": (table("Task,R1,R2,R3", "17,18,19 29,33,31 9,9,9 22,24,26"), "readings", 0),
    "sum below": (table("Task,Time", "18 31 9 24 82"), "E 82", 0),
    "sum above": (table("Task,Time", "82 18 31 9 24"), "A 82", 0),
    "sums of sections": (table("Task,Time", "49 18 31 33 9 24"), "1 more", 0),
    "sections and their sum": (table("Task,Time", "18 31 49 9 24 33 82"), "2 more", 0),
    "figure below a sum": (table("Task,Time", "18 31 9 24 82 20.5"), "E 82", 1),
    "takt under a sure header": (table("Task,Time,Kesto", "40,18 40,31 40,9 40,24"), "Kesto", 0),
    "ragged log": (
        "Element,Time\nGet,17\nFit,30\nTurn,9\nLay,24\nGet,19\nFit,32\nTurn,9\nLay,24\nGet,18\n",
        "Element", 0,
    ),
    "log": (f"Ciclo,Elemento,Tiempo\n{LOG}", "Ciclo", 0),
    "log by element": ("Obs,Element,Time\n" + "".join(sorted(
        LOG.splitlines(True), key=lambda row: "GFTL".index(row[2]))), "Obs", 0),
    "bare log": ("Element,Time\n" + LOG.replace("1,", "").replace("2,", ""), "Element", 0),
    "other styles": ("Style,Op,SAM\nX,a,18\nX,b,31\nX,c,9\nX,d,24\nY,e,3\nY,f,4\n", "Style", 0),
    "numbered readings": (
        table("Task,1,2,3,4", *(f"{t - 1},{t + 1},{t - 2},{t + 2}" for t in TIMES)), "readings", 0
    ),
    "styles": (f"Artikel,Nr,Bezeichnung,Zeit\n{STYLES}", "Artikel", 0),
}  # fmt: skip


@pytest.mark.parametrize("form", [str, as_workbook])
@pytest.mark.parametrize(("text", "word", "right"), ASKED.values(), ids=ASKED)
def test_one_message_asks_and_each_answer_works(planner, text, word, right, form):
    path, keywords = planner.save(form(text)), {"cycle_time": 99}
    reading = reading_of(path, **keywords)
    [fault], [doubt] = reading.faults, reading.doubts
    assert word in fault.message
    lines = [read_line(path, **answer.added_to(keywords)) for answer in doubt.answers]
    assert work(lines[right]) == pytest.approx(TIMES, abs=0.12)


def test_a_sum_of_two_tasks_is_asked_about_unless_its_name_is_a_code(planner):
    assert "is the sum" in planner.fault("Task,Time\nFold box,18\nTape box,31\nWork content,49\n")
    assert work(planner.read(table("Task,Time", "18 31 49"))) == [18, 31, 49]


@pytest.mark.parametrize("unit", ["tenths of a second", "centièmes de seconde", "Zehntel Sek."])
def test_a_fraction_of_a_second_is_not_read_as_a_second(planner, unit):
    assert not planner.read(table(f"Task,Time ({unit})", "18 31 9 24")).time_unit


def test_the_printed_flags_work_in_a_shell(planner, run):
    planner.save(f"Style,No,Operation,SAM\n{STYLES}".replace("Polo", "Kim's $5 polo"))
    [doubt] = reading_of("t.csv").doubts
    assert doubt.answers[0].flags in run("convert t.csv out.json --cycle-time 60").stderr
    assert shlex.split(doubt.answers[0].flags) == ["--column", "only=A:Kim's $5 polo"]
    assert run(f"convert t.csv out.json --cycle-time 60 {doubt.answers[0].flags}").exit_code == 0
    assert work(read_line("out.json")) == TIMES


def test_doubts_about_columns_and_rows_come_in_one_message(planner):
    path = planner.save(table("Task,Hand (s),Walk (s)", "16,2 30,1 5,4 20,4 71,11"))
    reading, keywords = reading_of(path, cycle_time=99), {"cycle_time": 99}
    for doubt in reading.doubts:
        keywords = doubt.answers[0].added_to(keywords)
    assert (len(reading.faults), [doubt.rows for doubt in reading.doubts]) == (1, [[], [6]])
    assert work(read_line(path, **keywords)) == TIMES


def test_ten_readings_are_not_advised_to_be_added(planner):
    rows = (",".join(str(time + step % 3 - 1) for step in range(10)) for time in TIMES)
    fault = planner.fault(table("Element," + ",".join(f"Time {n}" for n in range(10)), *rows))
    assert "--column readings=B:K if they are readings" in fault
    assert "add" not in fault


@pytest.mark.parametrize(
    "rows",
    [
        "Line,,82\nP1,a,18\nP2,b,31\nP3,c,9\nP4,d,24\n",
        "P1,a,18\nP2,b,31\nP3,c,9\nP4,d,24\nYhteensä,,82\n",
        "Frame,,49\nP1,a,18\nP2,b,31\nPaint,,33\nP3,c,9\nP4,d,24\n",
        "All,,82\nP1,a,18\nP2,b,31\nP3,c,9\nP4,d,24\nTotal,,82\n",
        "P1,a,18\nP2,b,31\nP3,c,9\nP4,d,24\n,Inhalt,82.3\n",
    ],
)
def test_a_sum_that_is_unlike_the_tasks_is_skipped_with_a_note(planner, rows):
    assert work(planner.read(f"Code,Name,Time\n{rows}")) == TIMES
    assert "a total" in planner.notes


@pytest.mark.parametrize(
    "text",
    [
        table("Task,Time", "5 7 12 3"),
        table("Task,Time,Pred", "5, 7, 3, 15,C"),
        table("Task,Time,Share", "5,0.5 7,0.3 12,0.2 3,1"),
        table("Task,Time,Lot", "5,2 5,7 5,1 5,3"),
        "Station,Element,Time\n1,Get,5\n1,Fit,7\n2,Get,5\n2,Fit,8\n",
        "ID,Name,Side,Time\n1,Get,L,5\n2,Fit,L,7\n3,Get,R,5\n4,Fit,R,8\n",
    ],
)
def test_chance_raises_no_doubt(planner, text):
    assert len(planner.read(text).tasks) == 4


@pytest.mark.parametrize("times", [("0", "0"), ("", ""), ("49", "33")])
def test_groups_pass_their_precedence_on_to_their_tasks(planner, times):
    text = "Nr,Zeit,Vorgänger\nG1,{},\na,18,\nb,31,\nG2,{},G1\nc,9,\nd,24,\n".format(*times)
    assert '"G2"' in planner.fault(text)
    [doubt] = reading_of("t.csv").doubts
    line = planner.read(text, **doubt.answers[0].keywords)
    assert graph(line) == {"a": (18, []), "b": (31, []), "c": (9, [*"ab"]), "d": (24, [*"ab"])}


def test_milestones_are_no_groups(planner):
    assert len(planner.read(table("Task,Time,Pred", "0, 5,A 0,B 7,C")).tasks) == 4


@pytest.mark.parametrize(
    "arcs",
    [
        "(1,2),(1,3),\n(2,4),\n(3,4)\n",
        "[(1, 2), (1, 3), (2, 4), (3, 4)]\n",
        "Arcs\n1,2 1,3\n2,4\n3,4\n",
        "1,2;1,3\n2,4;3,4\n",
        "1->2, 3->4\n1->3\n2->4\n",
        "1-2\n1-3; 2-4; 3-4\n",
    ],
)
def test_a_row_may_hold_several_arcs_for_a_bare_column_of_times(planner, arcs):
    line = planner.read("5\n7\n12\n3\n", "t.txt", precedence=planner.save(arcs, "arcs.txt"))
    assert graph(line) == {"1": (5, []), "2": (7, ["1"]), "3": (12, ["1"]), "4": (3, ["2", "3"])}


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Time (s)", "s"),
        ("SMV", "min"),
        ("Süre (dk)", "min"),
        ("工时(分)", "min"),
        ("Thời gian (giây)", "s"),
        ("Time (hundredths of a minute)", "cmin"),
        ("Zeit in Hundertstelminuten", "cmin"),
        ("Tiempo (centésimas de minuto)", "cmin"),
    ],
)
def test_the_unit_of_a_header_is_that_of_the_line(planner, header, unit):
    assert planner.read(table(f"Task,{header}", "18 31")).time_unit == unit


def test_a_model_named_as_a_unit_gives_its_times_none(planner):
    line = planner.read("Task,S,Time H\na,5,7\n", mix={"S": 1, "H": 1})
    assert (dict(line.tasks[0].model_durations), line.time_unit) == ({"S": 5, "H": 7}, "")


def test_minutes_that_are_far_too_long_for_the_takt_may_be_hundredths(planner):
    text = table("Task,Czas (setne części min)", "18 31")
    assert "--time-unit cmin for hundredths" in planner.fault(text, cycle_time="45s")
    assert planner.read(text, cycle_time="45s", time_unit="cmin").cycle_time == 75


@pytest.mark.parametrize(
    "sheet",
    [
        [["Name", 1, 2, 3], ["Kim", None, 1, 1], ["May", None, None, 1], ["Lou"]],
        [["Task", "Kim", "May", "Lou"], [1, 0, 1, 1], [2, 0, 0, 1], [3, 0, 0, 0]],
        [["Worker", 1, 2, 3], [1, None, "x"], [2, None, None, "x"], [3, "x"]],
        [["Task", "Kim", "May"], [1, 3, 1], [2, 2, 2], [3, 1, 1]],
        [["Station", "Task", "Worker", "Strain"], [1, 1, 2, 3], [2, 2, 1, 1], [3, 3, 1, 0]],
    ],
)
def test_a_balance_or_a_sheet_of_people_by_tasks_is_no_precedence(planner, sheet):
    line = planner.read(workbook(Plan=[["Task", "Time"], [1, 5], [2, 7], [3, 4]], Skills=sheet))
    assert not any(task.predecessors for task in line.tasks)


@pytest.mark.parametrize(
    ("cells", "stations"),
    [
        (["2", "", "3"], ["1", "2", "3", "4"]),
        (["S01", "S01; S03", "S02"], ["S01", "S02", "S03"]),
        (["Station 2", "-", "any"], ["Station 1", "Station 2", "Station 3", "Station 4"]),
        (["OP10", "OP30", "OP30"], ["OP10", "OP20", "OP30"]),
    ],
)
def test_a_fixed_station_needs_no_list_of_stations(planner, cells, stations):
    line = planner.read(table("Task,Time,Fixed station", *(f"5,{cell}" for cell in cells)))
    assert [station.id for station in line.stations] == stations
    assert line.tasks[0].eligible_stations == cells[:1]


def test_stations_in_no_series_have_to_be_listed(planner):
    assert "--stations" in planner.fault(table("Task,Time,Fixed station", "5,press 7,oven"))


def test_a_column_is_carried_as_a_label_of_the_tasks_or_of_the_orders(planner):
    orders = planner.save("Order,Options,Paint\nO1,Lamp,red\n", "orders.csv")
    text = table("Task,Time,Class,When", "5,VA, 7,,Lamp")
    line = planner.read(text, columns={"labels": ["Class", "Paint"]}, orders=orders)
    assert [dict(task.labels) for task in line.tasks] == [{"Class": "VA"}, {}]
    assert line.orders[0].labels["Paint"] == "red"
    assert "no such column" in planner.fault(text, columns={"labels": "Paint"})
