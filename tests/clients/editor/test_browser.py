"""The planner's eight jobs, in headless Chromium against a real editor, with real drags."""

import os
import re
import shutil
from threading import Thread

import pytest
from playwright.sync_api import expect, sync_playwright
from project import EXAMPLES
from small_lines import small_line, task

import taktline
from taktline.clients.editor.serving import EditorServer
from taktline.solver.warm_up import warm_up
from taktline.wire.address import Address

PATIENCE_MS = 120_000
ROUNDS = {"1": ["abc"], "2": ["de"]}


def five_tasks():
    """Two full workers at a cycle of 10. Only "c" and "d" can change places."""
    tasks = {"a": 4, "b": task(4, after="a"), "c": 2, "d": 2, "e": task(8, after="b")}
    return small_line(tasks, max_workers_per_station=2)


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        give_up = pytest.fail if os.environ.get("TAKTLINE_TEST_EVERYTHING") == "1" else pytest.skip
        give_up("the editor's browser tests need chromium on the PATH")
    warm_up()
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])


@pytest.fixture
def visit(browser, desk):
    """Opens a tab on the editor. No tab may log anything, or ask another server."""
    server, slips = EditorServer(desk.editor, Address("127.0.0.1", 0)), []
    (thread := Thread(target=server.run)).start()
    context = browser.new_context(viewport={"width": 1024, "height": 768}, has_touch=True)
    context.set_default_timeout(PATIENCE_MS)
    context.on("console", lambda message: slips.append(message.text))
    context.on("weberror", lambda error: slips.append(error.error))
    context.on("request", lambda request: server.url in request.url or slips.append(request.url))

    def visit():
        (tab := context.new_page()).goto(server.url)
        return tab

    yield visit
    context.close()
    server.stop()
    thread.join()
    assert slips == []


def press(tab, name):
    tab.get_by_role("button", name=name, exact=True).last.click()
    settled(tab)


def settled(tab):
    expect(tab.locator("body")).to_have_attribute("data-asking", "0")


def bar(tab, name):
    return tab.locator("#chart [data-task]").filter(has=tab.get_by_text(name, exact=True))


def seat(tab, station, worker):
    which = f'[data-worker="{worker}"]' if worker else ".between"
    return tab.locator(f'[data-station="{station}"] {which}')


def middle(locator, height=0.5):
    expect(locator).to_be_visible()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] * height


def hold(tab, name, target, height=0.5):
    tab.mouse.move(*middle(bar(tab, name)))
    tab.mouse.down()
    tab.mouse.move(*middle(target, height), steps=3)


def drag(tab, name, target, height=0.5):
    hold(tab, name, target, height)
    tab.mouse.up()
    settled(tab)


def paste(locator, text):
    locator.evaluate(
        """(target, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          target.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        text,
    )


def test_a_table_is_opened_corrected_and_edited(visit, desk):
    table = "Task,Time A,Time B,Predecessors,Side note\na,4,5,,top\nb,3,2,a,rear\nc,6,7,a,top\n"
    tab = visit()
    expect(tab.get_by_role("heading", name="Open a line to balance")).to_be_visible()
    upload = {"name": "door.csv", "mimeType": "text/csv", "buffer": table.encode()}
    tab.locator("[data-upload]").set_input_files(upload)
    tab.locator(".doubt").get_by_role("button", name=re.compile("Time B")).click()
    expect(tab.get_by_label("Column C holds")).to_have_value("duration")
    tab.get_by_label("Takt").fill("10")
    tab.get_by_label("Column E holds").select_option("zone")
    settled(tab)
    press(tab, "Use this table")
    assert [(each.duration, each.zone) for each in desk.line.tasks] == [
        *((5, "top"), (2, "rear"), (7, "top"))
    ]
    assert desk.line.cycle_time == 10 and desk.line.tasks[0].labels == {"Time A": "4"}

    press(tab, "Tasks")
    tab.get_by_label("Time of b", exact=True).fill("2.5")
    tab.get_by_label("Predecessors of c").fill("a; b")
    tab.keyboard.press("Enter")
    settled(tab)
    paste(tab.get_by_label("New task"), "d\tFit seal\t3\tc\r\ne\tCheck\t1\td\r\n")
    expect(tab.get_by_label("Predecessors of e")).to_have_value("d")
    assert [each.duration for each in desk.line.tasks] == [5, 2.5, 7, 3, 1]
    assert desk.line.tasks[2].predecessors == ["a", "b"]

    (time := tab.get_by_label("Time of b", exact=True)).fill("soon")
    time.press("Enter")
    expect(tab.locator("#notices")).to_contain_text("soon")
    expect(time).to_have_value("2.5")
    expect(tab.get_by_label("Time of c", exact=True)).to_be_focused()
    # The new takt is drawn while the button is down, and the click still counts.
    tab.get_by_label("Takt").fill("11")
    tab.mouse.move(*middle(tab.get_by_role("button", name="Solve…")))
    tab.mouse.down()
    settled(tab)
    tab.mouse.up()
    expect(tab.locator("#dialog")).to_contain_text("for a takt of 11")


def test_the_example_is_solved_for_workers_and_for_the_cycle(visit, desk):
    tab = visit()
    press(tab, "Try the example")
    press(tab, "Solve…")
    press(tab, "Start")
    expect(tab.locator(".key-figures")).to_contain_text("proven fewest")
    press(tab, "Solve…")
    tab.get_by_label("with this many workers").fill("6")
    press(tab, "Start")
    expect(tab.get_by_label("Takt")).not_to_have_value("60")
    shortest = taktline.solve(desk.line, workers=6, engine="cp").cycle_time
    assert desk.line.cycle_time == shortest > 60 and desk.board.is_valid


def test_a_solve_shows_its_balances_and_stops_when_asked(visit, desk, endless_file):
    desk.editor.open(endless_file, {})
    tab = visit()
    press(tab, "Solve…")
    tab.get_by_label("Seconds at most").fill("600")
    press(tab, "Start")
    expect(tab.locator("#progress")).to_contain_text("workers, no fewer than")
    expect(tab.locator("#chart [data-task]").first).to_be_visible()
    press(tab, "Stop")
    expect(tab.get_by_role("button", name="Solve…")).to_be_visible()
    assert desk.board.is_valid
    press(tab, "Undo")
    assert not desk.board.assigned


def test_tasks_are_moved_by_mouse(visit, desk):
    desk.open(five_tasks(), ROUNDS)
    tab = visit()
    hold(tab, "a", seat(tab, 2, 1))
    expect(seat(tab, 2, 1)).to_have_attribute("data-answer", "no")
    expect(tab.locator("#held")).to_contain_text('"a" comes before "b"')
    tab.keyboard.press("Escape")
    tab.mouse.up()
    hold(tab, "d", seat(tab, 1, 1))
    expect(seat(tab, 1, 1)).to_have_attribute("data-answer", "may")
    expect(seat(tab, 1, 2)).to_have_attribute("data-answer", "fits")
    tab.mouse.up()
    expect(tab.locator('[data-station="1"] .fault')).to_have_text(re.compile("load 12, cycle 10"))
    expect(tab.locator("#verdict")).to_contain_text("1 fault")
    drag(tab, "d", seat(tab, 1, 2))
    assert desk.rounds["1"][1] == "d" and desk.board.is_valid
    drag(tab, "c", seat(tab, 1, 1), 0.05)
    assert desk.rounds["1"][0] == "abc"
    drag(tab, "c", bar(tab, "b"), 0.9)
    assert desk.rounds["1"][0] == "acb"
    bar(tab, "c").click()
    settled(tab)
    bar(tab, "d").click(modifiers=["Control"])
    settled(tab)
    drag(tab, "c", seat(tab, 1, None))
    assert sorted(desk.rounds["1a"][0]) == ["c", "d"]
    expect(tab.locator(".post-name")).to_have_text(["1", "1a", "2", "3"])


def test_tasks_are_moved_by_keyboard_and_by_touch(visit, desk):
    desk.open(five_tasks(), ROUNDS)
    tab = visit()
    bar(tab, "c").focus()
    for key in ("Space", "ArrowRight", "Space"):
        tab.keyboard.press(key)
    settled(tab)
    assert desk.rounds["1"] == ["ab", "c"]
    expect(bar(tab, "c")).to_be_focused()

    finger = tab.context.new_cdp_session(tab)
    (x, y), (to_x, to_y) = middle(bar(tab, "d")), middle(seat(tab, 1, 2))
    way = [("touchStart", x, y), ("touchMove", x - 30, y), ("touchMove", to_x, to_y)]
    for kind, x, y in way:
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(seat(tab, 1, 2).locator("[data-task]")).to_have_count(2)


def test_objections_are_listed_and_taken_back(visit, desk):
    desk.open(five_tasks(), ROUNDS)
    tab = visit()
    bar(tab, "c").click()
    press(tab, "Pin to station")
    press(tab, "Choose more")
    bar(tab, "a").click()
    press(tab, "Different workers")
    expect(tab.locator("#verdict")).to_contain_text("Invalid")
    for station, action in [("2", "Freeze this station"), ("1", "Add a station after")]:
        press(tab, station)
        press(tab, action)
    press(tab, "1a")
    press(tab, "Close this station")
    expect(tab.locator("#objections li span")).to_have_text(
        [
            'Task "c" is pinned to station "1".',
            'Tasks "c" and "a" have different workers.',
            'Station "2" is frozen.',
            'Station "1a" is added.',
            'Station "1a" is closed.',
        ]
    )
    tab.keyboard.press("Escape")
    settled(tab)
    drag(tab, "c", seat(tab, 2, 2))
    expect(tab.locator("#verdict")).to_contain_text('Station "2" is frozen')
    for _ in range(5):
        press(tab, "Take back")
    expect(tab.locator("#verdict")).to_contain_text("Every rule is kept")


def test_proposals_repair_and_free_and_a_conflict_is_shown(visit, desk):
    desk.open(five_tasks(), ROUNDS)
    tab = visit()
    drag(tab, "d", seat(tab, 1, 1))
    press(tab, "Repair")
    expect(tab.locator("#chart .proposed")).to_have_text(["c"])
    press(tab, "Drop")
    assert not desk.board.is_valid
    press(tab, "Repair")
    press(tab, "Accept")
    assert desk.board.is_valid and desk.board.assigned["c"].station == "2"

    drag(tab, "c", seat(tab, 3, 1))
    bar(tab, "c").click()
    press(tab, "Free this worker")
    press(tab, "Accept")
    assert sorted(desk.rounds) == ["1", "2"] and desk.board.is_valid

    bar(tab, "a").click()
    settled(tab)
    bar(tab, "e").click(modifiers=["Shift"])
    press(tab, "Same worker")
    press(tab, "Repair")
    expect(tab.locator("#failure")).to_contain_text("must share a worker")
    expect(tab.locator("#chart .conflicting")).to_contain_text(["a", "e"])


def test_undo_redo_and_scenarios(visit, desk):
    desk.open(five_tasks(), ROUNDS)
    tab, today = visit(), desk.rounds
    press(tab, "Scenarios")
    tab.get_by_label("Name").fill("Today")
    press(tab, "Keep as a scenario")
    press(tab, "Balance")
    drag(tab, "d", seat(tab, 3, 1))
    tab.keyboard.press("Control+z")
    settled(tab)
    assert desk.rounds == today
    press(tab, "Redo")
    press(tab, "Scenarios")
    expect(tab.locator("#comparison tr", has_text="Workers").locator("td")).to_have_text(["2", "3"])
    expect(tab.locator("#moves td")).to_have_text(["d", "2/1", "3/1"])
    press(tab, "Go on from here")
    assert desk.rounds == today


def test_precedence_a_gantt_chart_models_and_labels_are_seen(visit, desk):
    line = five_tasks()
    line.models.extend([taktline.Model(id=name, demand=1) for name in ("City", "Trail")])
    line.tasks[4].ClearField("duration")
    line.tasks[4].model_durations.update(City=5, Trail=11)
    for each, value in zip(line.tasks, "VVNNV", strict=True):
        each.labels["Class"] = value
    desk.open(line, ROUNDS)
    tab = visit()
    bar(tab, "b").click()
    expect(tab.locator("#chart .comes-before")).to_have_text(["a"])
    expect(tab.locator("#chart .comes-after")).to_have_text(["e"])
    expect(tab.locator(".graph line")).to_have_count(2)
    tab.get_by_label("Colour by").select_option(label="Class")
    expect(tab.locator(".shares li")).to_have_text(["N 20.0%", "V 80.0%"])
    press(tab, "2")
    expect(tab.locator("#dialog .track [data-task]")).to_have_count(2)
    expect(tab.locator(".crew td.n")).to_have_text(["10", "7", "13"])
    tab.keyboard.press("Escape")
    press(tab, "Models and output")
    expect(tab.locator("#mix")).to_contain_text("1 of 2 workers would drift")


def test_the_overload_is_seen_on_a_line_with_orders(visit, desk):
    desk.editor.open(EXAMPLES / "trim.json", {}, str(EXAMPLES / "trim-balance.csv"))
    tab = visit()
    press(tab, "Models and overload")
    overload = taktline.check(desk.line, desk.editor.step.solution()).sequence.overload
    expect(tab.locator("#launch .figures")).to_contain_text(f"{overload:,.4g}")


def test_a_balance_is_saved_and_printed_and_each_tab_keeps_up(visit, desk, run):
    desk.open(five_tasks(), ROUNDS)
    tab, other = visit(), visit()
    tab.bring_to_front()
    drag(tab, "d", seat(tab, 3, 1))
    expect(seat(other, 3, 1)).to_contain_text("d")
    tab.reload()
    expect(seat(tab, 3, 1)).to_contain_text("d")
    press(tab, "Save…")
    tab.get_by_label("File", exact=True).fill("plan.xlsx")
    press(tab, "Save")
    expect(tab.locator("#saved")).to_have_text("saved")
    assert run("check plan.xlsx plan.xlsx").exit_code == 0

    with tab.context.expect_page() as opened:
        tab.get_by_role("link", name="Print work sheets").click()
    (sheets := opened.value).emulate_media(media="print")
    for words in ("Date", "Revision", "Sign"):
        expect(sheets.locator("#station-1")).to_contain_text(words, ignore_case=True)


def test_the_users_text_stays_text(visit, desk):
    text = "\"'><img src=x onerror=console.log(1)></script>{{ 7*7 }}"
    line = small_line({text: 4, "b": 4}, name=text, stations=[{"id": text}, {"id": "S"}])
    line.tasks[0].description = line.tasks[0].labels[text] = line.tasks[0].zone = text
    line.tasks[1].predecessors.append(text)
    desk.open(line, {text: [[text]], "S": ["b"]})
    tab = visit()
    drag(tab, "b", tab.locator(".seat").first)
    assert desk.board.assigned["b"].station == text
    bar(tab, text).click()
    press(tab, "Pin to station")
    expect(tab.locator("#chosen h2")).to_have_text(text)
    tab.locator(".post-name").first.click()
    press(tab, "Freeze this station")
    press(tab, "Scenarios")
    tab.get_by_label("Name").fill(text)
    press(tab, "Keep as a scenario")
    press(tab, "Tasks")
    expect(tab.locator("#cell-0-1")).to_have_value(text)
    assert tab.locator("img").count() == 0


def test_an_absence_is_ticked_and_a_person_is_dragged_to_the_place(visit, desk):
    people = [
        {"id": "Ann", "skills": {"weld": 1}},
        {"id": "Bo"},
        {"id": "Cy", "skills": {"weld": 1}},
    ]
    desk.open(small_line({"a": task(6, skill="weld"), "b": 7}, people=people))
    for name, station in ("a1", "b2"):
        desk("move", tasks=[name], station=station)
    tab = visit()
    tab.get_by_role("checkbox", name="Ann is absent").click()
    expect(tab.locator("#verdict")).to_contain_text('"Ann", who is absent')
    bar(tab, "a").click()
    expect(tab.locator("#candidates button")).to_have_text(["Cy"])
    tab.locator("[data-person]", has_text="Cy").drag_to(seat(tab, "1", 1))
    expect(tab.locator("#verdict")).to_have_attribute("data-valid", "true")
    assert desk.board.team(("1", 1)) == ["Cy"]


def test_a_task_is_dropped_on_either_leg_of_a_u(visit, desk):
    line = small_line({"a": 5, "b": task(10, "a"), "c": task(5, "b")}, u_shaped=True)
    desk.open(line, {"1": ["a"], "2": ["b"], "3": ["c"]})
    tab = visit()
    for share, is_back in ((0.25, False), (0.75, True)):
        box = seat(tab, "1", 1).bounding_box()
        x, y = middle(bar(tab, "c"))
        tab.mouse.move(x, y)
        tab.mouse.down()
        tab.mouse.move(box["x"] + box["width"] * share, y, steps=3)
        tab.mouse.up()
        settled(tab)
        assert desk.board.assigned["c"].return_leg == desk.board.is_valid == is_back
    press(tab, "Cell")
    expect(tab.locator(".cell .loop")).to_have_count(2)
