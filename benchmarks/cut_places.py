"""Makes a line that is only just feasible, out of a line and a balance of it."""

from collections import Counter

from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance


def with_places_cut(line: Line, balance: Balance) -> Line:
    """The line with no place that the balance leaves empty."""
    seats = {(each.station, each.worker) for each in balance.assignments}
    crew = Counter(station for station, _ in seats)
    cut = Line()
    cut.CopyFrom(line)
    if not cut.stations:
        for name in sorted(crew, key=int):
            cut.stations.add(id=name)
    for station in cut.stations:
        station.max_workers = crew[station.id]
    return cut
