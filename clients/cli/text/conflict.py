"""Why there is no balance, as rows of text for people."""

from collections.abc import Iterator

from taktline.clients.cli.text.verdict import rule_name
from taktline.v1.solution_pb2 import Solution, SolveStatus

MOST_RULES = 20


def no_balance_rows(solution: Solution) -> Iterator[str]:
    """The explanation, which has the figures of capacity too, and then the rules one by one."""
    proven = solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    if solution.explanation:
        yield f"{'Reason' if proven else 'Note'}: {solution.explanation}."
    if not (rules := solution.conflict.rules):
        return
    yield "This rule cannot hold:" if len(rules) == 1 else "These rules cannot all hold:"
    for rule in rules[:MOST_RULES]:
        yield f"  {rule_name(rule.rule)}: {rule.message}"
    if len(rules) > MOST_RULES:
        yield f"  and {len(rules) - MOST_RULES:,} more, which --json lists."
