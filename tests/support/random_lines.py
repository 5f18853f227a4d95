"""Seeded lines that are small enough to enumerate, and between them use every rule."""

from random import Random

from single_steps import compile_line

from taktline.model.errors import InfeasibleError
from taktline.v1.line_pb2 import Line, Task

ZONES = ("left", "right", "roof")
TOOLS = ("lift", "press")
TASK_RULES = ("same_worker", "same_station", "different_workers", "different_stations")


def random_line(seed: int, most_tasks: int = 7) -> Line:
    """A well-formed line. About one in three cannot be balanced."""
    random = Random(seed)
    line = Line(name=f"random-{seed}", cycle_time=random.choice([8, 10, 10, 12, 12.5]))
    if random.random() < 0.85:
        line.max_workers_per_station = random.choice([1, 2, 2, 2, 3])
    if random.random() < 0.35:
        line.ergonomic_limit = random.choice([6, 7.5, 10])
    if random.random() < 0.25:
        line.models.add(id="City", demand=random.choice([1, 2, 50]))
        line.models.add(id="Sport", demand=random.choice([0, 1, 25]))
    if random.random() < 0.6:
        _add_stations(line, random)

    for number in range(random.randint(3, most_tasks)):
        _add_task(line, f"T{number}", random)
    _add_rules(line, random)
    line = _shuffled(line, random)
    if random.random() < 0.2:
        line.rules.shared_zones.add(zones=random.sample(ZONES, random.choice([1, 2])))
    if random.random() < 0.3:
        add_machines(line, random)
    if random.random() < 0.3:
        add_station_limits(line, random)
    return line


def add_station_limits(line: Line, random: Random) -> None:
    for name in random.sample(["rack", "power", "floor"], random.choice([1, 1, 2, 3])):
        for task in line.tasks:
            if random.random() < 0.6:
                task.uses[name] = random.choice([0, 0.1, 0.2, 0.5, 1, 1, 2])
        if random.random() < 0.8:
            line.station_limits[name] = random.choice([1.3, 2, 2, 2.5, 3, 4])
        for station in line.stations:
            if random.random() < 0.35:
                station.limits[name] = random.choice([0, 0.3, 1, 2, 5])


def add_machines(line: Line, random: Random) -> None:
    for task in line.tasks:
        task.machine = random.choice(["", "lock", "lock", "overlock", "press", "hem"])
    if random.random() < 0.9:
        line.max_machines_per_worker = random.choices([0, 1, 2, 3], [1, 15, 15, 3])[0]


def simple_line(seed: int, most_tasks: int = 9) -> Line:
    """One worker at a station, and no rule but precedence. It can always be balanced."""
    random = Random(seed)
    cycle = random.randint(6, 20)
    line = Line(name=f"simple-{seed}", cycle_time=cycle)
    density = random.choice([0.0, 0.2, 0.5])
    for number in range(random.randint(4, most_tasks)):
        earlier = [task.id for task in line.tasks if random.random() < density]
        line.tasks.add(id=f"T{number}", duration=random.randint(0, cycle), predecessors=earlier)
    return _shuffled(line, random)


def _add_stations(line: Line, random: Random) -> None:
    for number in range(random.randint(2, 5)):
        tools = [tool for tool in TOOLS if random.random() < 0.6]
        station = line.stations.add(id=f"S{number}", tools=tools)
        if random.random() < 0.35:
            station.max_workers = random.randint(0, 3)


def _add_task(line: Line, name: str, random: Random) -> None:
    earlier = [task.id for task in line.tasks if random.random() < 0.3]
    task = line.tasks.add(id=name, predecessors=earlier, ergonomic_score=random.randint(0, 5))
    _add_duration(line, task, random)
    if random.random() < 0.65:
        task.zone = random.choice(ZONES)
    if line.stations and random.random() < 0.12:
        task.tools.append(random.choice(TOOLS))
    if line.stations and random.random() < 0.15:
        task.eligible_stations.extend(random.sample([each.id for each in line.stations], 2))


def _add_duration(line: Line, task: Task, random: Random) -> None:
    if random.random() < 0.15:
        task.duration = 0
    elif line.models and random.random() < 0.6:
        for model in random.sample(list(line.models), random.randint(1, 2)):
            task.model_durations[model.id] = random.randint(0, 8)
    elif random.random() < 0.2:
        task.duration = random.randint(1, 14)
        task.proportion = random.choice([0, 0.1, 0.25, 0.333333, 0.5])
    else:
        task.duration = random.randint(1, 7)


def _add_rules(line: Line, random: Random) -> None:
    names = [task.id for task in line.tasks]
    if random.random() < 0.35:
        begin = random.randrange(len(names) - 1)
        chain = names[begin : begin + random.choice([2, 2, 3])]
        if random.random() < 0.3:
            chain = random.sample(names, len(chain))
        if len(chain) == 3 and random.random() < 0.5:
            line.rules.adjacent.add(tasks=chain[1:])
            chain = chain[:2]
        line.rules.adjacent.add(tasks=chain)
    for rule in TASK_RULES:
        while random.random() < 0.22:
            getattr(line.rules, rule).add(tasks=random.sample(names, random.choice([2, 2, 2, 3])))
    while random.random() < 0.3:
        line.rules.incompatible_zones.add(zones=random.sample(ZONES, random.choice([2, 2, 3])))


def _shuffled(line: Line, random: Random) -> Line:
    """Nothing may rely on a task being listed after its predecessors."""
    rank = {task.id: random.random() for task in line.tasks}
    line.tasks.sort(key=lambda task: rank[task.id])
    return line


def compiled(lines):
    """Those of the lines that take a search to settle, each with its problem and names."""
    for line in lines:
        try:
            yield line, *compile_line(line)
        except InfeasibleError:
            continue
