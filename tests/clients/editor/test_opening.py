"""Tables that are opened through the page, where there is no flag to give."""

from html import unescape

from taktline.clients.editor.views.look import Look
from taktline.clients.editor.views.page import Page


def review(desk, table):
    (desk.folder / "t.csv").write_text(table)
    desk("open_file", path="t.csv")
    return unescape(Page(desk.editor).drawn(Look(), set())["parts"]["main"])


def test_each_label_stays_with_its_task_although_people_add_tasks(desk):
    review(desk, "Task,Time,People needed,Key point\nlift,4,2,Bend knees\nfix,3,1,Torque\n")
    desk("reread", workers_per_station="2")
    assert not desk("use_reading", cycle_time="10")
    labels = [each.labels["Key point"] for each in desk.line.tasks]
    assert labels == ["Bend knees", "Bend knees", "Torque"]


def test_columns_with_one_header_or_none_are_all_carried(desk):
    review(desk, "Task,Time,Part,Part,\na,4,bolt,nut,new\nb,3,clip,pin,old\n")
    desk("use_reading", cycle_time="10")
    assert desk.line.tasks[0].labels == {"Part C": "bolt", "Part D": "nut", "Column E": "new"}


def test_advice_names_the_pages_controls(desk):
    page = review(desk, "Task,City,Trail\na,4,5\nb,3,2\n")
    assert 'give "Models and their demand"' in page and "--mix" not in page
    desk("reread", mix="City=3, Trail=1")
    desk("use_reading", cycle_time="10")
    assert desk.line.tasks[0].model_durations == {"City": 4, "Trail": 5}


def test_a_table_without_precedence_is_offered_its_rows_order_or_a_second_file(desk):
    assert "Each row follows the row above" in review(desk, "Task,Time\na,4\nb,3\n")
    (desk.folder / "arcs.csv").write_text("from,to\nb,a\n")
    desk("open_file", path="arcs.csv", role="precedence")
    desk("use_reading", cycle_time="10")
    assert desk.line.tasks[0].predecessors == ["b"]
