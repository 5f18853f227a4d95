"""Blocks that outlast the cycle, and the copies of a station that would make room for them."""

from taktline.model.budget import Budget
from taktline.model.rules.copies import MOST_COPIES
from taktline.model.valid_line import ValidLine
from taktline.model.wording import amount, listed
from taktline.solver.explain.members import LineMembers, LinePart
from taktline.solver.explain.trials import has_balance
from taktline.solver.explain.tuning import QUICK
from taktline.v1.solution_pb2 import Rule


def more_copies(
    members: LineMembers, conflict: LinePart, timed: list[str], budget: Budget
) -> list[str]:
    """A sentence on the copies to allow, where a lack of them stands in the way.

    `timed` has the tasks whose durations are part of the conflict.
    """
    line = members.line
    needed = max(line.copies_needed.values(), default=1)
    opened = [name for name, places in members.places.items() if places]
    fewest = min(map(line.max_copies, opened), default=line.max_copies())
    if not (line.has_places and fewest < needed <= MOST_COPIES):
        return []
    stations = line.message.stations
    own = [each.id for each in stations if each.id in opened and 0 < each.max_copies < needed]

    def is_cured(part: LinePart, raised: list[str]) -> bool | None:
        eased = members.line_of(part._replace(bystanders=[*part.bystanders, *line.copies_needed]))
        eased.max_copies = max(needed, eased.max_copies)
        for station in eased.stations:
            if station.id in raised:
                station.max_copies = needed
        return has_balance(eased, QUICK, budget)

    is_about_them = not line.copies_needed.keys().isdisjoint(timed)
    if needed <= line.most_copies and (not is_about_them or is_cured(conflict, own) is False):
        return []
    whole = LinePart([*members.specific, *members.general], list(line.tasks))
    changes = [f"--max-copies {needed}"] * (line.max_copies() < needed)
    if changes and own and is_cured(whole, []):
        own = []
    changes += [f"a max_copies of {needed} at {listed('station', own)}"] if own else []
    tasks = [task for task, copies in line.copies_needed.items() if copies > fewest]
    sentence = (
        f"With {' and '.join(changes)}, a station can be built up to {needed} times "
        f"side by side, which gives {listed('task', tasks)} the time"
    )
    if is_cured(whole, own) is False:
        sentence += ", though the line then still has no balance"
    return [sentence]


def quicker_machines(line: ValidLine, conflict: LinePart) -> list[str]:
    """A sentence on each machine of the conflict that cannot keep the cycle, with what would."""
    cures = []
    for (task,) in (m.tasks for m in conflict.members if m.rule == Rule.RULE_MACHINE_TIME):
        whole = line.quickest.duration[task] + line.machine_time[task]
        if 0 < line.cycle < whole:
            cures.append(
                f'The machine of task "{task}" keeps a cycle of {amount(whole)}, and would keep '
                f"this one if its run and its loading were {amount(whole - line.cycle)} shorter"
            )
    return cures
