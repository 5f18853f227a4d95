"""The text of a solution on a line with walks, copies and places."""

from floor_balance import small_floor, small_floor_solution

from taktline.clients.cli.text.summary import solution_rows
from taktline.model.valid_line import ValidLine


def rows(solution):
    return [" ".join(row.split()) for row in solution_rows(ValidLine(small_floor()), solution, 200)]


def test_the_table_and_the_figures_count_copies_and_walks():
    text = rows(small_floor_solution())
    assert text[:4] == [
        "Station Copies Worker Place Load Busy Walking Tasks (start-end)",
        "1 2 1 left 16 90% 10% long (0-14), short (15-17)",
        "2 1 1 left 5 80% 30% a (2-4), lift (7-10)",
        "2 1 3 right 3 30% 0% hold (7-10)",
    ]
    assert text[6:8] == [
        "Cycle 10 s, 2 stations in use (1 with copies), efficiency 60.0%, "
        "walking and setups 12.5%.",
        "Loads from 3 to 8 per cycle.",
    ]


def test_a_model_overruns_the_stations_time_with_the_walks_in_every_copy():
    solution = small_floor_solution()
    loads = {"City": 18, "Van": 19}
    solution.worker_loads.add(station="1", worker=1, load=16, model_loads=loads, full_load=19)
    late = [row for row in rows(solution) if "past the cycle" in row]
    assert late == ['On "Van": 2 workers past the cycle, by up to 1.']


def test_a_move_names_the_places():
    solution = small_floor_solution()
    solution.rebalancing.moves.add(task="a", from_station="1", to_station="2", to_worker=1)
    assert "a: station 1 -> station 2, worker 1 (left)" in rows(solution)
