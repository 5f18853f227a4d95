"""What a balance costs by the rules of the whole line, which its case may have left out."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping

from taktline.model import rule_checks
from taktline.model.requirements import Requirements
from taktline.model.timetable import Timetable
from taktline.model.weights import number
from taktline.solver.options import MOST_COUNT
from taktline.v1.line_pb2 import TaskGroup
from taktline.v1.study_pb2 import StudyCase


def add_figures(line: Requirements, case: StudyCase) -> None:
    """Fills in the highest strain and, in a study of the rules, the violations."""
    balance = Timetable(line, case.solution)
    strains = (sum(line.score[task] for task in tasks) for tasks in balance.crews.values())
    case.highest_strain = number(max(strains, default=0))
    if case.HasField("value"):
        return
    if not case.ergonomics:
        case.ergonomics_violations = sum(1 for _ in rule_checks.ergonomic_limit(line, balance))
    if not case.zones:
        case.zone_violations = min(_zone_pairs(line, balance), MOST_COUNT)
    if not case.assignment:
        case.assignment_violations = min(_assignment_violations(line, balance), MOST_COUNT)


def _zone_pairs(line: Requirements, balance: Timetable) -> int:
    """The checker names two blocks once. Here each of their tasks in that zone counts."""
    members = {chain[0]: chain for chain in line.chains}

    def in_its_zone(task: str) -> int:
        block = members.get(line.head.get(task, task), [task])
        return sum(line.zone.get(member) == line.zone[task] for member in block)

    overlaps = (breach.tasks for breach in rule_checks.zone_overlap(line, balance))
    return sum(in_its_zone(one) * in_its_zone(other) for one, other in overlaps)


def _assignment_violations(line: Requirements, balance: Timetable) -> int:
    """A pair counts once for each kind of rule that it breaks, however many groups hold it."""
    unsuited = (*rule_checks.tools(line, balance), *rule_checks.eligible_stations(line, balance))
    worker = balance.seat
    station = {task: seat[0] for task, seat in worker.items()}
    return (
        len({breach.tasks[0] for breach in unsuited})
        + _grouped_pairs(line.rules.same_worker, worker, sharing=False)
        + _grouped_pairs(line.rules.same_station, station, sharing=False)
        + _grouped_pairs(line.rules.different_workers, worker, sharing=True)
        + _grouped_pairs(line.rules.different_stations, station, sharing=True)
        + _incompatible_pairs(line, balance)
    )


def _grouped_pairs(
    groups: Iterable[TaskGroup], where: Mapping[str, Hashable], *, sharing: bool
) -> int:
    """The pairs with a group in common that share a place, or those that do not."""
    at: dict[Hashable, set[str]] = defaultdict(set)
    for task, place in where.items():
        at[place].add(task)
    groups_of: dict[str, list[set[str]]] = defaultdict(list)
    for group in groups:
        for task in (members := set(group.tasks)):
            groups_of[task].append(members)
    ends = 0
    for task, own in groups_of.items():
        partners = own[0].union(*own[1:]) if own[1:] else own[0]
        beside = len(partners & at[where[task]])
        ends += beside - 1 if sharing else len(partners) - beside
    return ends // 2


def _incompatible_pairs(line: Requirements, balance: Timetable) -> int:
    rivals: dict[str, set[str]] = defaultdict(set)
    for group in line.rules.incompatible_zones:
        for zone in group.zones:
            rivals[zone] |= set(group.zones) - {zone}
    ends = 0
    for tasks in balance.crews.values():
        zones = [line.zone[task] for task in tasks if line.zone.get(task) in rivals]
        ends += sum(other in rivals[zone] for zone in zones for other in zones)
    return ends // 2
