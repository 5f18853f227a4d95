"""For each rule, lines where that rule alone costs a worker.

Each case takes whether its rule holds, and gives the line. Unless it says so, the cycle is 10.
"""

from collections import defaultdict

from small_lines import places as named
from small_lines import small_line, task, way

from taktline import Rule

TWO_STATIONS = [{"id": "S1"}, {"id": "S2", "tools": ["lift"]}]
CASES = defaultdict(list)
"""By kind of rule: each case, with the workers that it needs without the rule."""


def costs_a_worker(kind, *, beyond):
    def register(case):
        CASES[kind].append((case, beyond))
        return case

    return register


def when(ruled, *groups):
    return list(groups) if ruled else []


@costs_a_worker(Rule.RULE_CYCLE_TIME, beyond=1)
def cycle_time(ruled):
    """0.1 + 0.2 fills a cycle of 0.3 exactly, and does not fit one that is a millionth shorter."""
    return small_line({"a": 0.1, "b": 0.2}, cycle_time=0.299999 if ruled else 0.3)


@costs_a_worker(Rule.RULE_ASSIGNMENT, beyond=2)
def no_break(ruled):
    """Three tasks of 6 would fit two workers, if one of them could be done in halves."""
    return small_line({"a": 6, "b": 6} | ({"c": 6} if ruled else {"c": 3, "d": 3}))


@costs_a_worker(Rule.RULE_PLACES, beyond=2)
def places(ruled):
    """At S2, one worker does the 10 and another both 5s. With one place there, the 5s part."""
    stations = [{"id": "S1"}, {"id": "S2", "max_workers": 1 if ruled else 2}, {"id": "S3"}]
    tasks = {
        "a": task(5, eligible_stations=["S1", "S2"]),
        "b": task(10, eligible_stations=["S2"]),
        "c": task(5, eligible_stations=["S2", "S3"]),
    }
    return small_line(tasks, stations=stations)


@costs_a_worker(Rule.RULE_PRECEDENCE, beyond=2)
def precedence(ruled):
    """The two 5s would share a worker, but the 10 comes between them."""
    return small_line({"a": 5, "b": task(10, "a" * ruled), "c": task(5, "b" * ruled)})


@costs_a_worker(Rule.RULE_PRECEDENCE, beyond=2)
def precedence_inside_a_crew(ruled):
    """As above with two places: a second worker cannot shorten the wait for a predecessor."""
    tasks = {"a": 5, "b": task(10, "a" * ruled), "c": task(5, "b" * ruled)}
    return small_line(tasks, max_workers_per_station=2)


@costs_a_worker(Rule.RULE_PRECEDENCE, beyond=2)
def precedence_of_tasks_that_take_no_time(ruled):
    """Task "a" could join "c" at S3. To precede "b" at S2, it needs a worker at S1."""
    stations = [{"id": "S1"}, {"id": "S2"}, {"id": "S3"}]
    tasks = {
        "a": task(0, eligible_stations=["S1", "S3"]),
        "b": task(0, "a" * ruled, eligible_stations=["S2"]),
        "c": task(5, eligible_stations=["S3"]),
    }
    return small_line(tasks, stations=stations)


@costs_a_worker(Rule.RULE_WORKER_OVERLAP, beyond=1)
def worker_overlap(ruled):
    """Two tasks of 6 in one station need a worker each, unless one of them takes no time."""
    return small_line({"a": 6, "b": 6 * ruled}, max_workers_per_station=2, stations=[{"id": "S"}])


@costs_a_worker(Rule.RULE_ZONE_OVERLAP, beyond=2)
def zone_overlap(ruled):
    """Two full workers at S1 would both be in zone "x" for 6. So "b" leaves for S2, alone."""
    zone = "x" * ruled
    tasks = {
        "a": task(6, zone=zone, eligible_stations=["S1"]),
        "b": task(6, zone=zone),
        "c": task(4, eligible_stations=["S1"]),
        "d": task(4, eligible_stations=["S1"]),
    }
    return small_line(tasks, stations=TWO_STATIONS, max_workers_per_station=2)


@costs_a_worker(Rule.RULE_ZONE_OVERLAP, beyond=2)
def a_zone_that_is_not_shared(ruled):
    """As above; but if zone "x" has room for both 6s, two workers at S1 do it all."""
    line = zone_overlap(True)
    line.rules.shared_zones.add(zones=when(not ruled, "x"))
    return line


@costs_a_worker(Rule.RULE_INCOMPATIBLE_ZONES, beyond=1)
def shared_zones_stay_incompatible(ruled):
    """Room for everyone on either side does not let one worker walk around the workpiece."""
    tasks = {"a": task(1, zone="l"), "b": task(1, zone="r")}
    return small_line(tasks, shared_zones=["lr"], incompatible_zones=when(ruled, "lr"))


@costs_a_worker(Rule.RULE_ERGONOMIC_LIMIT, beyond=1)
def ergonomic_limit(ruled):
    """One worker has the time for both tasks, but 6 + 5 is above the limit of 10."""
    tasks = {"a": task(1, ergonomic_score=6), "b": task(1, ergonomic_score=5)}
    return small_line(tasks, ergonomic_limit=10 if ruled else None)


@costs_a_worker(Rule.RULE_TOOLS, beyond=1)
def tools(ruled):
    """Task "a" is held at S1, and the lift for "b" is at S2."""
    tasks = {"a": task(1, eligible_stations=["S1"]), "b": task(1, tools=when(ruled, "lift"))}
    return small_line(tasks, stations=TWO_STATIONS)


@costs_a_worker(Rule.RULE_ELIGIBLE_STATIONS, beyond=1)
def eligible_stations(ruled):
    """Task "b" needs the lift at S2, and "a" may only be at S1."""
    tasks = {"a": task(1, eligible_stations=when(ruled, "S1")), "b": task(1, tools=["lift"])}
    return small_line(tasks, stations=TWO_STATIONS)


@costs_a_worker(Rule.RULE_ADJACENT, beyond=2)
def adjacent(ruled):
    """Each 6 would take a 4 beside it, but the 4s are one block of 8."""
    return small_line({"a": 4, "b": 4, "c": 6, "d": 6}, adjacent=when(ruled, "ab"))


@costs_a_worker(Rule.RULE_ADJACENT, beyond=2)
def a_chain_holds_its_zones(ruled):
    """The chain of "a" and "b" holds zone "x" at S1 for all 8, which sends "c" to S2 alone."""
    tasks = {
        "a": task(1, zone="x", eligible_stations=["S1"]),
        "b": 7,
        "c": task(5, zone="x"),
        "d": task(5, eligible_stations=["S1"]),
    }
    return small_line(
        tasks,
        stations=TWO_STATIONS,
        max_workers_per_station=2,
        same_worker=["ab"],
        adjacent=when(ruled, "ab"),
    )


@costs_a_worker(Rule.RULE_SAME_WORKER, beyond=2)
def same_worker(ruled):
    """Each 6 would take a 4 beside it, but one worker has both 4s."""
    tasks = {"a": 4, "b": 4, "c": 6, "d": 6}
    return small_line(tasks, max_workers_per_station=2, same_worker=when(ruled, "ab"))


@costs_a_worker(Rule.RULE_SAME_STATION, beyond=2)
def same_station(ruled):
    """The 6s are at different stations and would take a 4 each, but the 4s stay together."""
    tasks = {"a": 4, "b": 4, "c": 6, "d": task(6, after="c")}
    return small_line(tasks, max_workers_per_station=2, same_station=when(ruled, "ab"))


@costs_a_worker(Rule.RULE_DIFFERENT_WORKERS, beyond=1)
def different_workers(ruled):
    """Nobody may check their own work, even if that takes no time."""
    tasks = {"a": 1, "b": task(0, after="a")}
    return small_line(tasks, max_workers_per_station=2, different_workers=when(ruled, "ab"))


@costs_a_worker(Rule.RULE_DIFFERENT_STATIONS, beyond=2)
def different_stations(ruled):
    """Two workers at S1 could do it all. "b" must leave, and neither 6 can follow it."""
    tasks = {name: task(6, eligible_stations=["S1"]) for name in "ac"} | {"b": 4}
    return small_line(
        tasks,
        stations=TWO_STATIONS,
        max_workers_per_station=2,
        different_stations=when(ruled, "ab"),
    )


@costs_a_worker(Rule.RULE_INCOMPATIBLE_ZONES, beyond=1)
def incompatible_zones(ruled):
    """One worker has the time for both sides of the workpiece, but may not walk around it."""
    tasks = {"a": task(1, zone="l"), "b": task(1, zone="r")}
    return small_line(tasks, max_workers_per_station=2, incompatible_zones=when(ruled, "lr"))


@costs_a_worker(Rule.RULE_MACHINES, beyond=1)
def machines(ruled):
    """One worker has the time for all five tasks, but they name three machines."""
    names = {"a": "lock", "b": "lock", "c": "overlock", "d": "press", "e": ""}
    tasks = {name: task(2, machine=machine) for name, machine in names.items()}
    return small_line(tasks, max_workers_per_station=2, max_machines_per_worker=2 if ruled else 3)


@costs_a_worker(Rule.RULE_MACHINES, beyond=2)
def a_chain_brings_all_its_machines(ruled):
    """The chain of "a" and "b" has two machines, so "c" cannot fill its worker, nor join "d"."""
    tasks = {name: task(3, machine=name) for name in "abc"} | {"d": task(8, machine="a")}
    return small_line(tasks, adjacent=["ab"], max_machines_per_worker=2 if ruled else None)


@costs_a_worker(Rule.RULE_STATION_LIMITS, beyond=1)
def station_limits(ruled):
    """0.1 + 0.2 racks fit a limit of 0.3 exactly. They are not weighted, and power has no limit."""
    tasks = {
        "a": task(1, uses={"rack": 0.1, "power": 9}),
        "b": task(1, proportion=0.5, uses={"rack": 0.2}),
    }
    limits = {"rack": 0.299999 if ruled else 0.3}
    return small_line(tasks, max_workers_per_station=2, station_limits=limits)


@costs_a_worker(Rule.RULE_STATION_LIMITS, beyond=1)
def a_stations_own_limit_wins(ruled):
    """The line allows one rack. Only S2 has its own limit, which holds both racks if it is 2."""
    stations = [{"id": "S1"}, {"id": "S2", "limits": {"rack": 1.5 if ruled else 2}}]
    tasks = {name: task(1, uses={"rack": 1}) for name in "ab"}
    return small_line(tasks, stations=stations, station_limits={"rack": 1})


@costs_a_worker(Rule.RULE_STATION_LIMITS, beyond=2)
def copies_share_no_racks(ruled):
    """Each copy needs the racks of all the station's tasks, so two copies have room for no more."""
    tasks = {"a": task(15, uses={"rack": 2}), "b": task(1, uses={"rack": 2 if ruled else 1})}
    return small_line(tasks, max_copies=2, station_limits={"rack": 3})


@costs_a_worker(Rule.RULE_TRANSITIONS, beyond=1)
def walks(ruled):
    """Two tasks of 4 leave 2 for the walk there and back: 1 each way fits, and 1.5 does not."""
    tasks = {"a": task(4, zone="l"), "b": task(4, zone="r")}
    return small_line(tasks, walks=[way("lr", 1.5 if ruled else 1)])


@costs_a_worker(Rule.RULE_TRANSITIONS, beyond=1)
def the_way_back(ruled):
    """Task "b" must come second, and then the return to "a" is a setup of 3 on top of 8."""
    return small_line({"a": 4, "b": task(4, "a")}, setups=[way("ba", 9, 3 if ruled else 2)])


@costs_a_worker(Rule.RULE_TRANSITIONS, beyond=1)
def a_detour(ruled):
    """From "a" to "c" takes 5, but nothing by way of "b", unless that must come last."""
    tasks = {"a": 4, "b": task(0, "c" * ruled), "c": task(4, "a")}
    return small_line(tasks, setups=[way("ac", 5)])


@costs_a_worker(Rule.RULE_COPIES, beyond=2)
def copies(ruled):
    """A task of 20 takes two copies of its station, and one that is a little longer three."""
    return small_line({"a": 20.5 if ruled else 20}, max_copies=3)


@costs_a_worker(Rule.RULE_COPIES, beyond=2)
def copies_at_one_station_only(ruled):
    """The 15 and the 5 fill a double station. But the 5 is held at S1, which may stay single."""
    stations = [{"id": "S1", "max_copies": 1 if ruled else 2}, {"id": "S2"}]
    tasks = {"a": 15, "b": task(5, eligible_stations=["S1"])}
    return small_line(tasks, stations=stations, max_copies=2)


@costs_a_worker(Rule.RULE_ERGONOMIC_LIMIT, beyond=2)
def copies_carry_more_strain(ruled):
    """A worker of a double station may carry twice the limit of 5: 7 + 3, but not 7 + 4."""
    tasks = {"a": task(15, ergonomic_score=7), "b": task(1, ergonomic_score=4 if ruled else 3)}
    return small_line(tasks, ergonomic_limit=5, max_copies=2)


@costs_a_worker(Rule.RULE_REACH, beyond=1)
def reach(ruled):
    """One worker has the time for both sides, if the second place reaches both."""
    tasks = {"a": task(1, zone="l"), "b": task(1, zone="r")}
    return small_line(tasks, places=named("l", "r" if ruled else "lr"))


@costs_a_worker(Rule.RULE_SIMULTANEOUS, beyond=1)
def simultaneous(ruled):
    """One worker has the time for both tasks, but cannot start them together."""
    return small_line({"a": 1, "b": 1}, max_workers_per_station=2, simultaneous=when(ruled, "ab"))


@costs_a_worker(Rule.RULE_SIMULTANEOUS, beyond=2)
def simultaneous_inside_a_chain(ruled):
    """Task "c" starts with "b", from 4 to 6 at best, which leaves its worker no 7 in one piece."""
    tasks = {"a": 4, "b": 6, "c": 2, "d": 7}
    joint = when(ruled, "bc")
    return small_line(tasks, max_workers_per_station=2, adjacent=["ab"], simultaneous=joint)


@costs_a_worker(Rule.RULE_CYCLE_TIME, beyond=1)
def proportion(ruled):
    """A task of 20 counts as 5 on a quarter of the workpieces, and as 6 on three tenths."""
    return small_line({"a": 5, "b": task(20, proportion=0.3 if ruled else 0.25)})


@costs_a_worker(Rule.RULE_CYCLE_TIME, beyond=1)
def model_durations(ruled):
    """Task "b" counts as 5 when the demands are equal, and as 6.5 when Sport has three in four."""
    models = [{"id": "City", "demand": 1}, {"id": "Sport", "demand": 3 if ruled else 1}]
    return small_line({"a": 5, "b": {"model_durations": {"City": 2, "Sport": 8}}}, models=models)


@costs_a_worker(Rule.RULE_LEGS, beyond=2)
def no_way_back(ruled):
    """On a U, one worker has both the first task and the last."""
    return small_line({"a": 5, "b": task(10, "a"), "c": task(5, "b")}, u_shaped=not ruled)


@costs_a_worker(Rule.RULE_SAFETY_MARGIN, beyond=1)
def safety_margin(ruled):
    """The deviations of 0.6 and 0.8 make one of 1, for which a load of 9.5 has no room."""
    tasks = {"a": task(4.5, deviation=0.6), "b": task(5, deviation=0.8)}
    return small_line(tasks, safety_deviations=1 if ruled else 0.5)


@costs_a_worker(Rule.RULE_PEOPLE, beyond=1)
def skills(ruled):
    """Nobody has both skills."""
    people = [{"id": "X", "skills": {"weld": 1}}, {"id": "Y", "skills": {"sew": 1}}]
    tasks = {"a": task(2, skill="weld"), "b": task(2, skill="sew")}
    return small_line(tasks, people=people * ruled)


@costs_a_worker(Rule.RULE_MACHINE_TIME, beyond=2)
def machine_time(ruled):
    """A run of 7 after a task of 4 takes two machines side by side, for which only S2 has room."""
    tasks = {
        "a": task(4, machine_time=7 * ruled),
        "b": task(6, eligible_stations=["S1"]),
        "c": task(7, eligible_stations=["S2"]),
    }
    return small_line(tasks, stations=[{"id": "S1"}, {"id": "S2", "max_copies": 2}])
