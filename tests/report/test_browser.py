"""The report in headless Chromium, as a reader sees and uses it."""

import datetime
import os
import random
import re
import shutil

import pytest
from floor_balance import small_floor, small_floor_solution
from playwright.sync_api import expect, sync_playwright
from report_orders import small_book, small_book_solution
from report_pages import bicycle_solution, station_each

from taktline import Solution, check, write_report
from taktline.clients.python.reports import write_study_report
from taktline.formats.example import example_line
from taktline.model.sequences.costs import Workforce
from taktline.model.timetable import Timetable
from taktline.model.validation import validate
from taktline.report.solution_page import solution_page
from taktline.v1.study_pb2 import StudyResult

PATIENCE_MS = 120_000
HOSTILE = [
    "<script>window.hacked = 1</script>",
    "</script></noscript><img src=x onerror='window.hacked = 1'>",
    '" autofocus onfocus="window.hacked = 1',
    "{{ 7 * 7 }} &amp; <!--",
    "=1+1",
    "[red]",
]
MAP_COLOURS = """async () => {
  const image = new Image();
  image.src = document.getElementById("heat-map").style.backgroundImage.slice(5, -2);
  await image.decode();
  const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
  canvas.drawImage(image, 0, 0);
  const { data } = canvas.getImageData(0, 0, image.width, image.height);
  const colour = (_, at) => `rgb(${data.slice(4 * at, 4 * at + 3).join(", ")})`;
  return Array.from({ length: data.length / 4 }, colour);
}"""
LEGEND_COLOURS = (
    "keys => keys.map(k => [getComputedStyle(k.firstChild).backgroundColor, k.innerText])"
)


@pytest.fixture(scope="module")
def tab():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        give_up = pytest.fail if os.environ.get("TAKTLINE_TEST_EVERYTHING") == "1" else pytest.skip
        give_up("the report's browser tests need chromium on the PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        tab = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
        tab.set_default_timeout(PATIENCE_MS)
        tab.add_init_script("window.prints = 0; window.print = () => window.prints++")
        yield tab
        browser.close()


@pytest.fixture
def show(tab, tmp_path):
    """Opens a report. No page may raise an error, or ask for anything but itself."""
    path, slips = tmp_path / "report.html", []
    watches = {
        "pageerror": lambda error: slips.append(error),
        "console": lambda message: slips.append(message.text),
        "request": lambda request: request.url == path.as_uri() or slips.append(request.url),
    }

    def show(line, result, write=write_report, width=1280):
        write(line, result, path)
        tab.set_viewport_size({"width": width, "height": 800})
        tab.goto(path.as_uri())
        return tab

    for event, watch in watches.items():
        tab.on(event, watch)
    yield show
    tab.emulate_media(media="null")
    for event, watch in watches.items():
        tab.remove_listener(event, watch)
    assert slips == []


def figures(page, section="#headline"):
    rows = page.locator(f"{section} .figures div").all_inner_texts()
    return dict(row.splitlines()[:2] for row in rows)


def find(page, text):
    page.keyboard.press("/")
    page.keyboard.insert_text(text)
    page.keyboard.press("Enter")


def settle(page):
    page.evaluate("async () => { for (let n = 6; n--; ) await new Promise(requestAnimationFrame) }")


def printed_pages(page, button=None):
    if button:
        page.get_by_role("button", name=button).first.click()
    return len(re.findall(rb"/Type /Page\b", page.pdf()))


def chips(page, part):
    return page.locator(f'#panel [data-part="{part}"] .chip').all_inner_texts()


def bar(page, section, task):
    return page.locator(f"{section} a[data-task]", has_text=re.compile(rf"^{task}(?!\d)")).first


def test_the_headline_and_the_charts_are_true_to_scale(show):
    page = show(example_line(), bicycle_solution())
    assert figures(page) == {
        "Workers": "7",
        "Lower bound": "6",
        "Gap": "14.3%",
        "Efficiency": "72.6%",
        "Idle time": "115 s",
        "Cycle": "60 s",
        "Units a shift": "466",
    }
    assert " ".join(page.locator("#yamazumi .value").all_inner_texts()) == "52 40 36 48 46 38 45"
    cycle = page.locator("#yamazumi .scale").bounding_box()["height"]
    inspect = bar(page, "#yamazumi", "OP120").bounding_box()["height"]
    assert inspect / cycle == pytest.approx(45 / 60, abs=0.01)

    track = page.locator("#station-3 .track").first.bounding_box()
    brakes = bar(page, "#station-3", "OP90").bounding_box()
    assert (brakes["x"] - track["x"]) / track["width"] == pytest.approx(28 / 60, abs=0.01)
    assert page.locator("#station-3 .track .wait").get_attribute("title") == "Waits 8 s for OP80"
    assert "highest is 55, for worker 1 at S1; the limit is 100" in page.inner_text("#strain")
    assert page.locator("#progress .plot .best circle").count() == 2
    assert "1 of 7 workers would drift past the cycle" in page.inner_text("#mix")
    assert re.search(r"S2\s+1\s+36\s+30\s+50\s+50", page.inner_text("#mix table"))


def test_walks_copies_and_joint_tasks_are_true_to_scale(show):
    page = show(small_floor(), small_floor_solution())
    links = page.locator("#overview a")
    assert [link.get_attribute("title") for link in links.all()] == [
        "Station 1, 2 copies: idle time 2 s, walking and setups 2 s, strain 6",
        "Station 2: idle time 9 s, walking and setups 3 s, strain 7",
    ]
    assert page.locator("#yamazumi .value").all_inner_texts() == ["9", "8", "3"]
    assert page.locator("#yamazumi .stack .walk").all_inner_texts() == ["10%", "30%"]
    assert page.locator("#yamazumi .who").all_inner_texts() == ["left", "left", "right"]
    assert page.locator(".over").count() == 0

    def spans(station, kind, time):
        track = page.locator(f"{station} .track").first.bounding_box()
        boxes = [each.bounding_box() for each in page.locator(f"{station} .track {kind}").all()]
        scale = time / track["width"]
        return [(round((b["x"] - track["x"]) * scale), round(b["width"] * scale)) for b in boxes]

    assert spans("#station-1", ".walk", 20) == [(14, 1), (17, 1)]
    assert spans("#station-2", ".walk", 10) == [(0, 1), (4, 2)]
    assert spans("#station-2", ".link", 10) == [(7, 0), (7, 0)]
    page.focus('#overview [tabindex="0"]')
    for key in ("ArrowRight", "Enter"):
        page.keyboard.press(key)
    assert page.url.endswith("#station-2")


def test_zones_differ_in_pattern_as_well_as_colour(show):
    line, solution = station_each(list("abcdefgh"))
    for task in line.tasks:
        task.zone = task.id
    styles = (
        show(line, solution)
        .locator(".track a")
        .evaluate_all("bars => bars.map(getComputedStyle).map(s => s.backgroundImage)")
    )
    assert len({re.sub(r"rgba?\([^)]*\)", "", style) for style in styles}) == 8


@pytest.mark.parametrize("count", [20, 100])
def test_the_reader_colours_the_yamazumi_by_a_label(show, count):
    """A hundred stations make a dense chart. The choice holds on paper too."""
    line, solution = station_each([f"T{row}" for row in range(count)])
    for row, task in enumerate(line.tasks):
        task.zone = "LR"[row % 2]
        if row % 4:
            task.labels["Class"] = "waste" if row % 4 == 1 else "value"
    page = show(line, solution)
    legend = page.locator("#yamazumi .shares:visible li")

    def colours(parts):
        return parts.evaluate_all("parts => parts.map(each => getComputedStyle(each).background)")

    def drawn():
        keys = (" ".join(text.split()) for text in legend.all_inner_texts())
        names = dict(zip(colours(legend.locator(".swatch")), keys, strict=True))
        return [names[colour] for colour in colours(page.locator("#yamazumi .stack a"))[:4]]

    by_zone = 2 * ["Zone L 50.0%", "Zone R 50.0%"]
    by_class = ["Not labelled 25.0%", "waste 25.0%", "value 50.0%", "value 50.0%"]
    assert drawn() == by_zone
    page.get_by_label("Colour by").select_option("Class")
    assert drawn() == by_class
    page.emulate_media(media="print")
    assert drawn() == by_class
    assert "Class: waste" in page.text_content("#station-2 .sheet")
    page.emulate_media(media="null")
    page.get_by_label("Colour by").select_option("Zone")
    assert drawn() == by_zone


def test_the_keyboard_finds_a_task_and_follows_its_links(show):
    page = show(example_line(), bicycle_solution())
    find(page, "front WHEEL")
    assert page.inner_text("#panel h2") == "OP70"
    expect(page.locator("#station-3 .gantt .chosen")).to_be_in_viewport()
    assert "Needs lift" in page.inner_text("#panel")
    parts = [chips(page, part) for part in ("Rules", "Predecessors", "Successors")]
    assert parts == [["OP80"], ["OP30"], ["OP90"]]

    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert page.inner_text("#panel h2") == "OP80"
    page.keyboard.press("Escape")
    assert page.is_hidden("#panel")

    page.focus('#yamazumi [tabindex="0"]')
    for key in ("ArrowRight", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    assert page.inner_text("#panel h2") == "OP30"


def test_a_violation_is_marked_where_it_occurs(show):
    page = show(example_line(), bicycle_solution(OP70="S2 1 36 56"))
    assert page.inner_text("h1 .badge") == "Invalid"
    assert 'Task "OP70" needs "lift"' in page.inner_text("#station-2 .faults")
    assert "faulty" in bar(page, "#yamazumi", "OP70").get_attribute("class")
    assert "faulty" in bar(page, "#station-2", "OP70").get_attribute("class")
    assert page.locator("#station-1 :is(.faulty, .bang)").count() == 0


def test_each_station_prints_on_a_page_of_its_own(show):
    page = show(example_line(), bicycle_solution(), width=768)
    for button, sheets in (("Print work sheets", 4), ("Print this sheet", 1)):
        assert printed_pages(page, button) == sheets


def test_an_address_prints_the_sheets_once(show):
    page = show(example_line(), bicycle_solution())
    address = page.url
    page.goto("about:blank")
    for count, (ending, sheets) in enumerate([("#print", 4), ("#print-station-2", 1)], 1):
        page.goto(address + ending)
        page.wait_for_function(f"() => window.prints === {count}")
        assert printed_pages(page) == sheets
    page.reload()
    page.goto(address + "#print-station-9")
    settle(page)
    assert page.evaluate("window.prints") == 0


def test_a_printed_sheet_has_its_revision_its_date_and_a_box_to_sign(show):
    def write(line, solution, path):
        day = datetime.date(2026, 3, 9)
        html = solution_page(validate(line), solution, check(line, solution), HOSTILE[1], day)
        path.write_text(html, "utf-8")

    page = show(example_line(), bicycle_solution(), write)
    block = page.locator("#station-2 .title-block")
    assert block.is_hidden()
    page.emulate_media(media="print")
    assert block.locator("dd").all_inner_texts() == [HOSTILE[1], "2026-03-09", ""]
    box = block.locator(".signature").bounding_box()
    assert box["width"] > 200
    assert box["height"] > 50


def test_names_wrap_in_their_bars_and_have_room_on_the_sheet(show):
    line, solution = station_each([f"T{row}" for row in range(16)])
    line.tasks[0].id = solution.balance.assignments[0].task = "Mount the rear bumper support beam"
    line.tasks[0].duration = solution.balance.assignments[0].end = 2
    line.tasks[1].predecessors.pop()
    line.tasks[1].id = solution.balance.assignments[1].task = "Mount the front bumper beam"
    line.tasks[2].predecessors.pop()
    line.tasks[1].labels["Key point"] = 10 * "Check that the clip has clicked home. "
    page = show(line, solution, width=1024)
    is_whole = "name => name.scrollHeight <= name.clientHeight + 1"
    for section, row in (("#yamazumi", 1), ("#station-1 .track", 0)):
        name = page.locator(f'{section} [data-task="{row}"] span')
        assert name.bounding_box()["height"] > 20
        assert name.evaluate(is_whole)
    cut = page.locator('#yamazumi [data-task="0"]')
    assert cut.locator("span").bounding_box()["height"] <= cut.bounding_box()["height"]

    page.set_viewport_size({"width": 700, "height": 800})
    page.emulate_media(media="print")
    assert page.locator("#station-1 thead th").all_text_contents()[3:] == ["Task"]
    for row in (0, 1):
        assert page.locator(f"#task-{row} a").bounding_box()["height"] < 25


@pytest.mark.parametrize("count", [30, 100])
def test_the_panel_the_search_and_back_keep_the_readers_place(show, count):
    """The tools fill each card's heading, which so takes another line beside the panel."""
    line, solution = station_each([f"T{row}" for row in range(count)])
    for station in line.stations:
        station.tools.extend(f"torque wrench {number}" for number in range(8))
    page = show(line, solution)
    page.click('#overview [href="#station-20"]')
    settle(page)
    task = page.locator("#station-21 .track a")
    place = pytest.approx(task.bounding_box()["y"], abs=2)

    def top_after(action, *arguments):
        action(*arguments)
        settle(page)
        return task.bounding_box()["y"]

    assert top_after(task.click) == place
    assert top_after(page.keyboard.press, "Escape") == place
    assert top_after(page.keyboard.type, "/T10") == place
    page.keyboard.press("Enter")
    expect(page.locator("#station-11 .gantt .chosen")).to_be_in_viewport()
    assert top_after(page.go_back) == place
    assert page.is_hidden("#panel")
    expect(task).to_be_focused()

    find(page, "T10")
    page.keyboard.press("Escape")
    expect(page.locator("#station-11 .track a")).to_be_focused()


def test_the_search_finds_empty_and_closed_stations(show):
    line, solution = station_each([f"T{row}" for row in range(10)])
    line.stations.add(id="Spare")
    line.stations.add(id="Paint", max_workers=0)
    page = show(line, solution)
    for text, expected in (("spare", "Station Spare empty · 1 place"), ("closed", "Paint closed")):
        find(page, text)
        expect(page.locator("section:focus")).to_be_in_viewport()
        assert " ".join(page.inner_text("section:focus").split()).endswith(expected)
    assert printed_pages(page, "Print work sheets") == 10


def test_a_rebalancing_shows_before_and_after(show):
    solution = bicycle_solution()
    solution.rebalancing.before.CopyFrom(bicycle_solution(OP110="S4 1 45 61").balance)
    page = show(example_line(), solution)
    assert figures(page, "#changes")["Moves"] == "1"
    before, after = page.locator("#changes .row").all()
    assert before.locator(".group:has(.moved) .label").inner_text() == "S4"
    assert after.locator(".group:has(.moved) .label").inner_text() == "S2"


def test_a_long_line_builds_every_station_and_keeps_text_as_text(show):
    """The names come last, where the page's script builds the stations from markup."""
    names = [*(f"T{row}" for row in range(294)), *HOSTILE]
    line, solution = station_each(names, name=HOSTILE[0], time_unit=HOSTILE[1])
    for task in line.tasks[-len(HOSTILE) :]:
        task.description = task.zone = task.labels[task.id] = task.id
        task.tools.append(task.id)
    page = show(line, solution)
    for name in HOSTILE:
        find(page, name)
        assert page.text_content("#panel h2") == name
    expect(page.locator("#station-300 .gantt .chosen")).to_be_in_viewport()
    expect(page.locator(".gantt")).to_have_count(300)
    assert page.locator(".track a").all_text_contents() == names
    assert page.locator("#yamazumi .column").count() == 300
    assert page.text_content("h1 bdi") == HOSTILE[0]
    assert page.evaluate("[window.hacked ?? 0, document.images.length]") == [0, 0]
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_long_line_is_all_on_the_first_screen_and_leads_to_its_stations(show):
    line, solution = station_each([f"T{row}" for row in range(300)], walks=[{"time": 1}])
    line.tasks[249].ergonomic_score = 9
    page = show(line, solution)
    box = page.locator("#overview").bounding_box()
    assert box["y"] + box["height"] <= page.viewport_size["height"]
    assert page.locator("#overview .strip-bars a i").count() == 3 * 300
    assert page.inner_text("#overview .highest").split()[-4:] == ["Most", "strain", "T249", "9"]
    page.click('#overview .strip-bars [href="#station-250"]')
    expect(page.locator("#station-250 .gantt")).to_be_in_viewport()


def test_the_heat_map_and_a_workers_lateness_follow_the_keys_and_the_mouse(show):
    line = small_book()
    line.orders[2].id = line.orders[2].model = HOSTILE[1]
    line.orders[2].options.append(HOSTILE[0])
    line.spacing[0].when += f' or "{HOSTILE[0]}"'
    page = show(line, small_book_solution(["roof", HOSTILE[1], "base", "base"]))
    assert figures(page)["Overload"] == "0.35"
    colours = page.evaluate(MAP_COLOURS)
    legend = page.locator("#overload .legend").first.locator("li")
    names = dict(legend.evaluate_all(LEGEND_COLOURS))
    assert [names[colour] for colour in colours] == [
        *("1 to 2 s", "2 to 4 s", "On time", "On time"),
        *("On time", "More", "On time", "On time"),
    ]

    # The worker with most overload comes first: 9 past the cycle, against a drift of 1.
    expect(page.locator("#lateness .limit")).to_have_text("Drift 1 s")
    area, limit = (page.locator(f"#lateness .{name}").bounding_box() for name in ("area", "limit"))
    assert (limit["y"] - area["y"]) / area["height"] == pytest.approx(8 / 9, abs=0.02)
    page.focus("#heat-map")
    for key in ("ArrowUp", "ArrowRight"):
        page.keyboard.press(key)
    assert page.text_content("#readout") == (
        f"Station A, worker 1 · position 2, order {HOSTILE[1]}: 2 s late and 4 s of overload"
    )
    assert page.inner_text("#worker-summary").startswith("Late on 2 and helped on 2 of 4")
    page.click("#heat-map", position={"x": 5, "y": 30})
    assert page.input_value("#worker") == "Station C, worker 1"
    page.click("#by-option [data-worker='0']")
    assert page.input_value("#worker") == "Station A, worker 1"
    find(page, "tow bar")
    assert '"tow bar": 12 s on 25% of workpieces' in page.inner_text("#panel")
    assert page.evaluate("[window.hacked ?? 0, document.images.length]") == [0, 0]


def test_a_long_sequence_is_binned_and_true_to_the_costs(show):
    line = small_book(max_copies=2)
    line.tasks[2].duration = 16.3  # So C is built twice.
    for order in line.orders:
        order.quantity = 750 * (order.quantity or 1) + 1
    orders = [order.id for order in line.orders for _ in range(order.quantity)]
    random.Random(1).shuffle(orders)
    solution = small_book_solution(orders)
    for each in solution.balance.assignments:
        each.ClearField("start"), each.ClearField("end")
    solution.balance.CopyFrom(check(line, solution).scheduled)
    valid = validate(line)
    steps = list(Workforce(valid, Timetable(valid, solution)).run(orders))
    page = show(line, solution)
    assert "the mean of each 4 workpieces" in page.inner_text("#overload")

    for row, copies in enumerate((1, 2)):
        # A worker leaves a workpiece as late as that copy starts its next.
        late = [start[row] for start, _ in steps[copies:]]
        past = [late + overload[row] for late, (_, overload) in zip(late, steps, strict=False)]
        worst = [max(past[first : first + 4]) for first in range(0, 3000, 4)]
        page.select_option("#worker", index=row)
        late_bars, overload_bars = (
            [int(y) for y in re.findall(r"V(\d+)h", page.get_attribute(f"#lateness {name}", "d"))]
            for name in (".lateness", ".overloaded")
        )
        drift = max(late_bars)
        drawn = [low + high - drift for low, high in zip(late_bars, overload_bars, strict=True)]
        assert drawn[:750] == pytest.approx([1000 * each / max(worst) for each in worst], abs=1)

    page.check("#enlarge")
    page.press("#heat-map", "End")
    assert "positions 3,001 to 3,003" in page.inner_text("#readout")
    expect(page.locator("#heat-map .down")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_conflict_leads_to_its_tasks(show):
    rule = {"rule": "RULE_TOOLS", "tasks": ["OP70"], "message": 'task "OP70" needs the lift'}
    solution = Solution(status="SOLVE_STATUS_INFEASIBLE", conflict={"rules": [rule]})
    page = show(example_line(), solution)
    assert 'Task "OP70" needs the lift.' in page.inner_text("#conflict")
    page.click("#conflict .chip")
    assert chips(page, "Predecessors") == ["OP30"]


def test_a_study_charts_its_cases(show):
    outcomes = {50: {"status": "SOLVE_STATUS_INFEASIBLE"}, 60: {"workers": 7}, 80: {"workers": 5}}
    cases = [{"value": value, "solution": solution} for value, solution in outcomes.items()]
    result = StudyResult(kind="STUDY_KIND_CYCLE_TIME", cases=cases)
    page = show(example_line(), result, write_study_report)
    assert page.locator(".plot .best title").all_text_contents() == ["60: 7", "80: 5"]
    assert page.inner_text("#cases .own").split()[:2] == ["60", "7"]
