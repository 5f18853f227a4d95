"""What the CP-SAT model minimises."""

from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.formula import Formula, Terms, Variable
from taktline.exact.cpsat.variables import Variables
from taktline.model.problem.lists import Lists


def fewest_workers(formula: Formula, variables: Variables, among: range, gather_idle: bool) -> int:
    """Sets the objective, and returns what one worker weighs in it."""
    in_use = variables.workers
    workers = formula.integer(among[0], among[-1], formula.hinted_sum(in_use))
    formula.equal(workers, in_use)

    if gather_idle and variables.duration:
        weight = tuning.LOAD_STEPS + 1
        formula.minimize({workers: weight, _lightest_load(formula, variables, workers): 1})
        return weight
    formula.minimize({workers: 1})
    return 1


def share_idle_time(formula: Formula, variables: Variables, at_most: int) -> None:
    """Shares the line's idle time out. That is implied, but rules out a worker with a gap at once.

    That makes some proofs many times shorter, and others many times longer.
    """
    spare = at_most * variables.cycle - sum(variables.duration)
    if not 0 <= spare < variables.cycle:
        return
    idle_times = []
    for blocks, count in variables.seats():
        unused = {flag: people * variables.cycle for flag, people in count.items()}
        for chosen, time in variables.load(blocks).items():
            unused[chosen] = unused.get(chosen, 0) - time
        idle_times.append(formula.integer(0, spare, min(max(formula.hinted_sum(unused), 0), spare)))
        formula.equal(idle_times[-1], unused)
    formula.linear(dict.fromkeys(idle_times, 1), most=spare)


def _lightest_load(formula: Formula, variables: Variables, workers: Variable) -> Variable:
    """The load, in steps, of any one worker. Where a crew's are alike, its first stands for all."""
    step = -(-variables.longest // tuning.LOAD_STEPS)
    loads = {
        working: variables.load(blocks)
        for crew, in_use in zip(variables.does, variables.in_use, strict=True)
        for blocks, working in zip(
            crew[: variables.problem.named_places or 1], in_use, strict=False
        )
    }
    hinted = {first: formula.hinted_sum(loads[first]) for first in loads if formula.hinted[first]}
    hinted_choice = min(hinted, key=hinted.__getitem__, default=None)
    lightest = formula.integer(0, tuning.LOAD_STEPS, -(-min(hinted.values(), default=0) // step))

    choices = []
    for working, load in loads.items():
        choices.append(chosen := formula.flag(working == hinted_choice))
        formula.implies(chosen, [working])
        formula.linear({**load, lightest: -step}, most=0, only_if=chosen)
    formula.exactly_one(choices)

    # The others take a cycle each at most. This ends the search when they are all full.
    work = sum(variables.duration)
    formula.linear({lightest: step, workers: variables.cycle}, least=work + variables.cycle)
    return lightest


def moves(variables: Variables, homes: Lists) -> Terms:
    """The tasks that are not at their current station."""
    return {
        there: len(stations) - stations.count(station)
        for at, stations in zip(variables.at, homes.rows(), strict=True)
        for station, there in at.items()
    }
