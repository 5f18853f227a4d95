"""Each worker's safety margin. Its squares are rounded down, so the model rules out no plan."""

from taktline.exact.cpsat.formula import Formula, Variable
from taktline.exact.cpsat.variables import Variables


def seat_margins(formula: Formula, variables: Variables) -> list[Variable]:
    """For each of the `seats`, a variable that is at least its margin. It is empty without any."""
    if not (spread := variables.problem.spread) or variables.margins:
        return variables.margins
    teams, tasks = variables.teams, variables.problem.tasks.rows()
    least = [spread.least_square(spread.starts[own]) for own in tasks]
    added = [
        teams.figure(block, [each.square - least[block] for each in timings.values()])
        for block, timings in enumerate(teams.timings if teams else ())
        if teams
    ]
    for blocks, _ in variables.seats():
        squares = {does: least[block] for block, does in blocks.items()}
        for block, does in blocks.items() if added else ():
            if (more := added[block]) is not None:
                squares[formula.gated(does, more)] = 1
        variables.margins.append(formula.root(squares, variables.longest, spread.unit))
    return variables.margins
