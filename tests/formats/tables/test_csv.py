"""Task tables in CSV and TSV, as planners save them."""

import pytest
from table_files import graph

HEADER = "id,duration,predecessors\n"
ROWS = '1,0.5,\n2,4,1\n3,6,"1,2"\n'
PLAIN = HEADER + ROWS
MEANING = {"1": (0.5, []), "2": (4, ["1"]), "3": (6, ["1", "2"])}

SAME = {
    "semicolons": 'Nr;Zeit;Vorgänger\n1;0,5;\n2;4;1\n3;6;"1;2"\n',
    "commas inside": "Nr;Zeit;Vorgaenger\n1;0,5;\n2;4;1\n3;6;1,2\n",
    "tabs": "id\ttime\tpred\n1\t0.5\t\n2\t4\t1\n3\t6\t1 2\n",
    "bars": "id|time|pred\n1|0.5|\n2|4|1\n3|6|1;2\n",
    "spaces": "id  time  pred\n1  0.5  -\n2  4  1\n3  6  1,2\n",
    "declared": "sep=:\nid:time:pred\n1:0.5:\n2:4:1\n3:6:1|2\n",
    "old mac": PLAIN.replace("\n", "\r"),
    "fenced": f"```csv\n{PLAIN}```\n",
    "titles": f"Door line\nPlanner:,Kim\nCycle time,60\n\n{PLAIN}",
    "titles with commas": "Door, left\nKim, May\nNr;Zeit;Vorgänger\n1;0,5;\n2;4,0;1\n3;6,0;1,2\n",
    "empty rows": PLAIN.replace("\n", "\n\n,,\n"),
    "padded": ' id , duration , predecessors ,\n 1 , 0.5 ,,\n2,\xa04, 1,\n3, 6, "1, 2",\n',
    "total": PLAIN + "Total,10.5,\n",
    "longer total": PLAIN + "Total work content,10.5,\n",
    "unnamed total": PLAIN + ",10.5,\n",
    "foreign total": PLAIN + "합계,10.5,\n",
    "numbered total": "id,name,time,pred\n1,a,0.5,\n2,b,4,1\n3,c,6,1 2\n4,Total,10.5,\n",
    "total on top": HEADER + "Total,10.5,\n" + ROWS,
    "kept as text": HEADER + '="1",0.5,\n="2",4,="1"\n="3",6,1 2\n',
    "parts": "id,time,pred,Part\n1,0.5,,Door\n2,4,1,Glass\n3,6,1 2,\n",
    "empty total": PLAIN + "Summe,,\n",
    "subtotals": HEADER + "1,0.5,\n2,4,1\nSubtotal,4.5,\n3,6,1 2\nSubtotal,6,\nTotal,10.5,\n",
    "footer": PLAIN + "Average,3.5\nCycle time,60\nSource: time study\n",
    "sections": HEADER + "Frame\n1,0.5,\n2,4,1\n" + HEADER + "Final\n3,6,1 2\n",
    "units row": HEADER + ",[s],\n" + ROWS,
    "units in cells": HEADER + "1,0.5 s,\n2,4s,1\n3,6 sec,1 2\n",
    "pandas": ",id,duration,predecessors\n0,1.0,0.5,nan\n1,2.0,4.0,1.0\n2,3.0,6.0,1.0 2.0\n",
    "german floats": "Nr;Zeit;Vorgänger\n1,0;0,5;0,0\n2,0;4;1,0\n3,0;6;1,2\n",
    "no header": ROWS,
    "no header, floats": "1,0.5,0.0\n2,4,1.0\n3,6,1.0 2.0\n",
    "no header, described": "1,Hang,0.5,\n2,Fit,4,1\n3,Test,6,1 2\n",
    "successors": "id,duration,successors\n1,0.5,2 3\n2,4,3\n3,6,\n",
    "both ways": "id,duration,pred,succ\n1,0.5,,2 3\n2,4,1,3\n3,6,1,\n",
    "columns of them": "id,duration,Pred 1,Pred 2\n1,0.5,,\n2,4,1,\n3,6,1,2\n",
    "row numbers": "ID,Task,Time,Predecessors\n101,1,0.5,\n102,2,4,1\n103,3,6,1 2\n",
    "unnamed ids": "Kz,Name,Time,Predecessors\n1,Hang,0.5,\n2,Fit,4,1\n3,Test,6,1 2\n",
    "other times": "id,Start time,Duration,pred\n1,0,0.5,\n2,1,4,1\n3,5,6,1 2\n",
    "unknown headers": f"작업,시간,선행\n{ROWS}",
    "wide digits": PLAIN.replace("4", "\uff14"),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_way_of_saving_changes_nothing(planner, content):
    assert graph(planner.read(content)) == MEANING


@pytest.mark.parametrize(
    "header",
    [
        "TASK ID,TASK TIME (SEC),IMMEDIATE PREDECESSOR(S)",
        "taskId,duration_s,depends_on",
        "#,Time [min],Preceded by",
        "Op. No.,Cycle time in seconds,Preceding tasks",
        "Element,Std. Time,Precedence",
        "Vorgangsnr.,Dauer in Sek.,direkte Vorgänger",
        "Arbeitsgang,Vorgabezeit,Vorgänger-Nr.",
        "N°,Durée (s),Prédécesseurs",
        "Tâche,Temps opératoire,Antériorités",
        "Tarea,Duración,Predecesoras",
        "Nº de operación,Tiempo (seg),Precedencias",
        "Nr. / No.,Zeit / Time,Vorgänger / Predecessor",
    ],
)
def test_columns_are_known_by_their_common_names(planner, header):
    assert graph(planner.read(f"{header}\n{ROWS}")) == MEANING


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        *((name, "Tür prüfen") for name in ("utf-8-sig", "utf-16", "cp1252", "cp850", "mac_roman")),
        ("cp1252", "Contrôle qualité à 90°"),
        ("cp1250", "Założenie łożyska i montaż śruby"),
        ("cp1254", "Kapağı tak ve vidayı sık"),  # noqa: RUF001
        ("cp1251", "Установить переднее колесо и проверить тормоза"),
        ("cp932", "前輪を取り付けて、ブレーキを確認する"),
        ("cp949", "앞바퀴를 장착하고 브레이크를 점검한다"),
        ("gbk", "安装前轮并检查刹车是否正常工作"),
    ],
)
def test_the_encoding_is_found_and_a_guess_is_said(planner, encoding, text):
    [task] = planner.read(f"id,name,time\n1,{text},2\n".encode(encoding)).tasks
    assert task.description == text
    assert ("--encoding" in planner.notes) == (not encoding.startswith("utf"))


def test_a_named_encoding_or_header_settles_the_code_page(planner):
    content = "id,время\nЯ,2\n".encode("cp1251")
    assert planner.read(content, columns={"duration": "время"}).tasks[0].id == "Я"
    assert planner.read("id,time\nЯ,2\n".encode("koi8-r"), encoding="koi8-r").tasks[0].id == "Я"


@pytest.mark.parametrize("name", ["Łożysko", "+ZeVnLIqe-", "~{<:Ky2;S{#~}", "a\x1bb"])
@pytest.mark.parametrize("rows_above", [0, 300])
def test_plain_utf_8_is_never_taken_for_anything_else(planner, name, rows_above):
    above = "".join(f"T{row}\t{'x' * 1000}\t1\n" for row in range(rows_above))
    assert planner.read(f"id\tname\ttime\n{above}a\t{name}\t2\n").tasks[-1].description == name
    assert "--encoding" not in planner.notes


def test_a_byte_order_mark_outranks_the_named_encoding(planner):
    assert planner.read("id,time\nŁ,2\n".encode("utf-8-sig"), encoding="cp1250").tasks[0].id == "Ł"


def test_it_says_what_it_took_ignored_and_skipped(planner):
    planner.read("Door\nNr,Time (s),Owner,predecessors\n1,2,Kim,\n2,3,Kim,1\nTotal,5\n")
    assert planner.notes.splitlines() == [
        't.csv, row 1: skipped "Door", above the table.',
        't.csv: took "Nr" as id, "Time (s)" as duration, "predecessors"; ignored "Owner".',
        't.csv, row 5: skipped "Total 5", a total.',
    ]


@pytest.mark.parametrize("word", ["-", "0", "none", "None", "\u2013", "keine"])
def test_a_word_for_no_predecessor_may_be_an_id(planner, word):
    assert graph(planner.read(f"{HEADER}a,1,{word}\n")) == {"a": (1, [])}
    assert graph(planner.read(f"{HEADER}{word},1,\na,1,{word}\n"))["a"] == (1, [word])


@pytest.mark.parametrize(
    ("ids", "cell", "expected"),
    [
        (["Fit fork", "Fit stem"], "Fit fork, Fit stem", ["Fit fork", "Fit stem"]),
        (["Fit fork", "Fit stem"], "Fit fork Fit stem", ["Fit fork", "Fit stem"]),
        (["Press, grease", "b"], "Press, grease, b", ["Press, grease", "b"]),
        (["A", "1", "A 1"], "A 1", ["A 1"]),
        (["007", "010"], "7;10", ["007", "010"]),
        (["1.0", "1.1", "1.10"], "1.0 1.10", ["1.0", "1.10"]),
        (["1", "0"], "1,0", ["1", "0"]),
        (["a", "b"], "a\nb,", ["a", "b"]),
    ],
)
def test_a_list_is_split_into_the_ids_that_there_are(planner, ids, cell, expected):
    rows = "".join(f'"{name}",1,\n' for name in ids)
    assert planner.read(f'{HEADER}{rows}z,1,"{cell}"\n').tasks[-1].predecessors == expected


@pytest.mark.parametrize(
    "rows", ["a,2,\nb,3,\nTotal,5,b\n", "a,2,\nTotal,2,\nb,3,Total\n", "a,2,\nb,3,\nTotal,1,\n"]
)
def test_a_task_may_be_named_total(planner, rows):
    assert graph(planner.read(HEADER + rows)).keys() == {"a", "b", "Total"}


@pytest.mark.parametrize(
    ("cells", "keywords", "expected"),
    [
        (["1:30", "0:07.5", "45"], {}, [90, 7.5, 45]),
        (["0:01:00", "0:00:24"], {}, [60, 24]),
        (["01:30:00", "00:24:00"], {"clock": "m:ss"}, [90, 24]),
        (["01:30:00"], {"clock": "h:mm"}, [5400]),
        (["1,234", "0,5"], {}, [1.234, 0.5]),
        (["1.234", "0.5"], {}, [1.234, 0.5]),
        (["1.234"], {"decimal": ","}, [1234]),
        (["1.234,5", "1 200", "2,5E+01"], {}, [1234.5, 1200, 25]),
    ],
)
def test_times(planner, cells, keywords, expected):
    rows = "".join(f"T{row};{cell}\n" for row, cell in enumerate(cells))
    tasks = planner.read(f"id;time\n{rows}", **keywords).tasks
    assert [task.duration for task in tasks] == expected


@pytest.mark.parametrize(
    ("header", "cell", "keywords"),
    [
        ("proportion", "0.333", {}),
        ("Anteil", "33.3 %", {}),
        ("Take rate (%)", "33.3", {}),
        ("share", "333/1000", {}),
        ("volume", "333", {"total_volume": 1000}),
        ("proportion", "333", {"total_volume": 1000}),
        ("Volume (of 1000)", "333", {}),
        ("volume,total", "666,2000", {}),
    ],
)
def test_a_proportion_is_a_share_a_percentage_or_a_volume(planner, header, cell, keywords):
    optional, always = planner.read(f"id,time,{header}\na,1,{cell}\nb,1,\n", **keywords).tasks
    assert optional.proportion == 0.333
    assert not always.HasField("proportion")


def test_a_title_may_give_the_total_volume(planner):
    assert planner.read("Total volume:,800\nid,time,volume\na,1,200\n").tasks[0].proportion == 0.25


def test_every_optional_column(planner):
    line = planner.read(
        "Nr;Bezeichnung;Zeit;Zone;Ergonomie;Werkzeug;Zulässige Stationen\n"
        "1;Glas;4;9.0;1,5;lift, torque wrench;S1 S2\n"
        "2;;4;-;-;-;alle\n",
        stations=["S1", "S2"],
        station_tools={"S2": ["lift", "torque wrench"]},
        incompatible_zones=[["1", "9"]],
    )
    full, bare = line.tasks
    assert (full.description, full.zone, full.ergonomic_score) == ("Glas", "9", 1.5)
    assert full.tools == line.stations[1].tools == ["lift", "torque wrench"]
    assert full.eligible_stations == ["S1", "S2"]
    assert [field.name for field, _ in bare.ListFields()] == ["id", "duration"]
    assert line.rules.incompatible_zones[0].zones == ["1", "9"]
    assert 'no task is in zone "1"' in planner.notes


def test_zones_that_differ_only_in_spelling_are_pointed_out(planner):
    planner.read("id,time,zone\na,1,front\nb,1,Front.\n")
    assert '"front" and "Front." count as two zones' in planner.notes


@pytest.mark.parametrize("header", ["A,B", "a (s),b (s)", "Time A,Time B", "Model A,B Zeit [s]"])
def test_a_time_per_model(planner, header):
    line = planner.read(
        f"task,{header},Mean time\nx,4,-,2\ny,0,6,3\nTotal,4,6,5\n", mix={"A": 1, "B": 3}
    )
    assert [dict(task.model_durations) for task in line.tasks] == [{"A": 4}, {"A": 0, "B": 6}]
    assert [(model.id, model.demand) for model in line.models] == [("A", 1), ("B", 3)]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (f"작업,시간,선행\n{ROWS}", {"id": "작업", "duration": "시간", "predecessors": "선행"}),
        (f"작업,시간,선행\n{ROWS}", {"id": "A", "duration": "B", "predecessors": "C"}),
        (",0.5,1\n1,4,2\n1 2,6,3\n", {"id": "C", "duration": "B", "predecessors": "A"}),
        ("id,time,Soll (s),pred\n1,9,0.5,\n2,9,4,1\n3,9,6,1 2\n", {"duration": "soll"}),
        (HEADER + ROWS.replace('"', ""), {"predecessors": ["C", "D"]}),
        ("id,time,pred,tools\n1,0.5,,saw\n2,4,1,\n3,6,1 2,\n", {"tools": ""}),
        ("id,time,pred,volume\n1,0.5,,7\n2,4,1,\n3,6,1 2,\n", {"ignore": "volume"}),
    ],
)
def test_the_user_may_name_the_columns(planner, content, columns):
    assert graph(planner.read(content, columns=columns)) == MEANING


@pytest.mark.parametrize(
    ("content", "keywords", "expected"),
    [
        (HEADER + "OP11,1,\nOP12,1,OP1I\n", {}, ['row 3: task "OP12" follows "OP1I"', '"OP11"?']),
        (PLAIN + "4,1,1,2\n", {}, ["row 5: the row is longer than the header"]),
        (PLAIN + "4,,1\n", {}, ['row 5: task "4" has no duration']),
        (PLAIN + "4\n", {}, ['row 5: task "4" has no duration']),
        (PLAIN + ",3,\n", {}, ["row 5: this task has no id"]),
        (PLAIN + "3,1,\n", {}, ['row 5: an earlier task has the id "3"']),
        (PLAIN + "4,ca. 3,\n", {}, ['row 5: column "duration" holds "ca. 3"']),
        (PLAIN + "4,1½,\n", {}, ["row 5", "not a number"]),
        (PLAIN + "4,1,#REF!\n", {}, ["row 5", "the error #REF!"]),
        (PLAIN + "4,1,1.2\n", {}, ["row 5", "makes of the list 1,2"]),
        (PLAIN + "4,1,02-Jan\n", {}, ["row 5", "the date"]),
        (PLAIN + "01. Feb,1,\n", {}, ["row 5", "the date"]),
        (PLAIN + '4,1,"1\n5,1,\n', {}, ["row 5", "quote"]),
        (PLAIN + "Total,99,\n", {}, ["row 5", "a total or a task"]),
        (PLAIN + "Total,10.5,\nWorkers,3,\n", {}, ["row 6", "a figure below the total"]),
        (HEADER + "10,1,\n20,1,\n30,1,10.2\n", {}, ["row 4", "Type it as 10; 20"]),
        ("id,time (h:mm)\na,1:30\n", {}, ["row 2", "--clock"]),
        ("1,4,L,\n2,4,R,1\n", {}, ["no header", "--column id=A"]),
        (PLAIN + '"1,2",1,\n', {}, ["row 4", "both an id and a list"]),
        (HEADER + "a,2 min,\nb,30 s,\n", {}, ["row 3", "one unit"]),
        ("id,time (min)\na,2\nb,0:30\n", {}, ["row 3", "one unit"]),
        ("id;time\na;1.234\n", {}, ["row 2", "1.234 or 1234", "--decimal"]),
        ("id;time\na;0.5\n", {"decimal": ","}, ["row 2", "--decimal"]),
        ("id,time\na,01:30:00\n", {}, ["row 2", "--clock m:ss for 90 s"]),
        ("id,time,share\na,1,30\n", {}, ["row 2", "--total-volume 100"]),
        ("id,time,volume\na,1,30\n", {}, ["row 2", "--total-volume N"]),
        ("id,time,tools\na,1,saw\nb,1,saw\n", {}, ["row 2", "--station-tools"]),
        ("id,time,tools\na,1,saw\n", {"stations": 2}, ["row 2", "--station-tools"]),
        ("id,time,stations\na,1,S1\nb,1,S1\n", {}, ["row 2", "--stations"]),
        ("id,time,Vorher nötig\n1,1,\n2,1,1\n", {}, ["row 1", "--column predecessors=C"]),
        ("id,time (s),time (min)\na,60,1\n", {}, ["row 1", "--column duration=B to take"]),
        ("No,Seq,time,pred\n1,2,1,\n2,1,1,1\n", {}, ["row 1", "--column id=A for"]),
        ("task,City,Trail\na,1,2\n", {}, ["row 1", "--mix"]),
        ("task,City,Trail\na,1,2\n", {"mix": {"City": 1, "Trial": 1}}, ["duration:Trial=HEADER"]),
        ("작업,시간,수량\na,5,2\nb,3,7\n", {}, ["row 1", '"작업", "시간", "수량"', "--column"]),
        (PLAIN, {"columns": {"duration": "durtion"}}, ['Did you mean "duration"?']),
        (PLAIN, {"columns": {"durtion": "B"}}, ['columns: there is no field "durtion"']),
        (PLAIN, {"encoding": "rot13"}, ["encoding: "]),
        (PLAIN, {"station_tools": {"S1": ["saw"]}}, ["station_tools: ", "--stations"]),
        (PLAIN, {"stations": 2, "station_tools": {"S1": []}}, ['"S1", which is not a station']),
        (PLAIN, {"incompatible_zones": ["19"]}, ["incompatible_zones: "]),
        ("task,A\na,1\n", {"mix": {"A": -1}}, ["mix: ", "negative"]),
        ("id,time\nü,1\n".encode() + b"\xe4,1\n", {"encoding": "utf-8"}, ["row 3", "--encoding"]),
    ],
)
def test_a_doubt_is_one_fault_with_its_place_and_remedy(planner, content, keywords, expected):
    fault = planner.fault(content, **keywords)
    assert [each for each in expected if each not in fault] == [], fault


def test_a_column_of_counts_is_not_taken_for_precedence(planner):
    assert planner.read("id,time,parts\n1,5,1\n2,5,1\n").tasks[1].predecessors == []
    assert "no precedence was found" in planner.notes


def test_the_example_is_a_line(planner, door_file):
    line = planner.read(door_file.with_name("tasks.csv").read_bytes())
    assert graph(line)["Fit belt"] == (15, ["Fit pulley", "Mount motor"])


def test_a_common_time_fills_in_for_tasks_with_none_by_model(planner):
    text = "ID,TIME (S),CITY,VAN\na,5,,\nb,,3,4\n"
    common, by_model = planner.read(text, mix={"City": 1, "Van": 1}).tasks
    assert (common.duration, dict(by_model.model_durations)) == (5, {"City": 3, "Van": 4})
