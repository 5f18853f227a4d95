"""The verdict on a balance, as rows of text for people."""

from collections.abc import Iterator

from taktline.clients.phrases import counted
from taktline.v1.solution_pb2 import CheckResult, Rule


def verdict_rows(result: CheckResult) -> Iterator[str]:
    for violation in result.violations:
        yield f"{rule_name(violation.rule)}: {violation.message}"
    if result.valid:
        yield f"valid: {counted(result.workers, 'worker')}"
    else:
        yield f"invalid: {counted(len(result.violations), 'violation')}"


def rule_name(rule: Rule.ValueType) -> str:
    """A newer server may name a rule that this version does not know."""
    name = Rule.Name(rule) if rule in Rule.values() else "rule"
    return name.removeprefix("RULE_").replace("_", " ").lower()
