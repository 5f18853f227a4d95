"""Seeded tiny order books, and the costs of their sequences, without the product's code."""

from collections import defaultdict
from functools import cache
from itertools import pairwise, permutations

from conditions import listed, meets, raw_time
from enumeration import Enumeration, exact, millionths

from taktline.v1.line_pb2 import Order

OPTIONS = ("sunroof", "tow bar", "or", "4x4")


def add_order_book(line, random, most_cars=7):
    """Conditions stretch some tasks, so that the average car fits and a real one may not."""
    models = [model.id for model in line.models] or random.choice([[""], ["City", "Van"]])
    cars = random.randint(1, most_cars) if random.random() < 0.2 else most_cars
    while cars:
        quantity = min(cars, random.choice([1, 1, 1, 2, 3]))
        order = _order(f"V{len(line.orders)}", models, random)
        if quantity > 1 or random.random() < 0.2:
            order.quantity = quantity
        line.orders.append(order)
        cars -= quantity
    names = [*OPTIONS, *filter(None, models)]
    for task in line.tasks:
        if not task.HasField("proportion") and random.random() < 0.6:
            _add_condition(line, task, random_condition(names, random))
    if random.random() < 0.85:
        line.drift = random.choice([0.5, 2, 3, 5, 25])
    for station in line.stations:
        if random.random() < 0.3:
            station.drift = random.choice([0, 1.25, 4])
    for _ in range(random.choice([0, 0, 1, 2, 3])):
        out_of = random.randint(1, 5)
        rule = line.spacing.add(when=random_condition(names, random), out_of=out_of)
        rule.at_most = random.choice([1, 1, random.randint(0, out_of)])
        if random.random() < 0.3:
            rule.weight = random.choice([0, 2, 7])
    for number in range(random.choice([0, 0, 1, 3, 6])):
        line.launched.append(_order(f"L{number}", models, random))


def random_condition(names, random, depth=2):
    if not depth or random.random() < 0.5:
        name = random.choice(names)
        return f'"{name}"' if " " in name or name == "or" or random.random() < 0.1 else name
    one, other = (random_condition(names, random, depth - 1) for _ in range(2))
    forms = ["not {}", "NOT({})", "{} and {}", "{} Or {}", "({} or {})", "{} AND not {}"]
    return random.choice(forms).format(one, other)


def _order(name, models, random):
    options = [option for option in (*OPTIONS, "red") if random.random() < 0.45]
    return Order(id=name, model=random.choice(models), options=options)


def _add_condition(line, task, when):
    cars = listed(line)
    task.when = when
    if task.duration and (needing := sum(meets(when, order) for order in cars)):
        task.duration *= len(cars) // needing


class Launches:
    """The sequences of a line's orders on one balance. Costs are faults, and millionths."""

    def __init__(self, line, balance):
        self.line, rules = line, Enumeration(line)
        teams = ((rules.block_of[a.task], tuple(a.people)) for a in balance.assignments if a.people)
        self.rules = rules.under((), tuple(teams))
        self.orders = {order.id: order for order in line.orders}
        self.listed = [order.id for order in listed(line)]
        work = defaultdict(list)
        for each in sorted(balance.assignments, key=lambda each: (each.start, each.end)):
            work[each.station, each.worker].append(each.task)
        self.workers = [self._worker(station, work, own) for (station, _), own in work.items()]
        self.marks = [
            (
                [meets(rule.when, order) for order in line.launched],
                {order.id: meets(rule.when, order) for order in line.orders},
            )
            for rule in line.spacing
        ]
        self.best = cache(lambda: min(map(self.costs, set(permutations(self.listed)))))

    def costs(self, sequence):
        return self._faults(sequence), self._overload(sequence)

    def require_true(self, sequence):
        """Asserts all that a `Sequence` claims."""
        assert sorted(sequence.orders) == sorted(self.listed)
        costs = self.costs(sequence.orders[:])
        assert _in_millionths(sequence.spacing_faults, sequence.overload) == costs
        listed_costs = _in_millionths(sequence.listed_spacing_faults, sequence.listed_overload)
        assert listed_costs == self.costs(self.listed)
        assert sequence.HasField("overload") == bool(self.workers)
        bounds = _in_millionths(sequence.spacing_faults_bound, sequence.overload_bound)
        assert all(bound <= least for bound, least in zip(bounds, self.best(), strict=True))
        assert sequence.proven == (bounds == costs)

    def _worker(self, station, work, tasks):
        here = [task for (at, _), own in work.items() if at == station for task in own]
        own = [
            each.drift
            for each in self.line.stations
            if each.id == station and each.HasField("drift")
        ]
        times = {name: self._time(tasks, order) for name, order in self.orders.items()}
        return times, self.rules.copies(here), millionths(exact([*own, self.line.drift][0]))

    def _time(self, names, order):
        rules, total, way = self.rules, 0, []
        for task in map(rules.tasks.get, names):
            if (time := raw_time(task, order)) is not None:
                time = (
                    exact(task.duration) * exact(task.proportion)
                    if task.HasField("proportion")
                    else exact(time)
                )
                if weighted := rules.weighted[task.id]:
                    total += millionths(time * rules.duration[task.id] / weighted)
                elif task.duration or task.model_durations or task.when:
                    total += millionths(time)
                else:
                    total += rules.duration[task.id]
                way.append(task.id)
        back = rules.between(way[-1], way[0], True) if way else 0
        return total + back + sum(rules.between(*pair) for pair in pairwise(way))

    def _faults(self, sequence):
        total = 0
        for rule, (before, marks) in zip(self.line.spacing, self.marks, strict=True):
            run, size = before + [marks[name] for name in sequence], rule.out_of
            weight = rule.weight if rule.HasField("weight") else 1
            for end in range(max(size, len(before) + 1), len(run) + 1):
                total += weight * max(0, sum(run[end - size : end]) - rule.at_most)
        return total

    def _overload(self, sequence):
        total = 0
        for times, copies, drift in self.workers:
            cycle = copies * self.rules.cycle
            for copy in range(copies):
                late = 0
                for name in sequence[copy::copies]:
                    over = late + times[name] - cycle
                    late = 0 if over < 0 else min(over, drift)
                    total += over - drift if over > drift else 0
        return total


def _in_millionths(faults, overload):
    return faults, millionths(exact(overload))
