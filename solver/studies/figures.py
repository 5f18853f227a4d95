"""What a balance costs by the rules of the whole line, which its case may have left out."""

from collections.abc import Sequence

from taktline.model.options import MOST_COUNT
from taktline.model.rules.base import LineRule, StudyGroup
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.v1.study_pb2 import StudyCase

_COUNT_FIELDS = {
    StudyGroup.ERGONOMICS: "ergonomics_violations",
    StudyGroup.ZONES: "zone_violations",
    StudyGroup.ASSIGNMENT: "assignment_violations",
}


def add_figures(line: ValidLine, rules: Sequence[LineRule], case: StudyCase) -> None:
    """Fills in the highest strain and, in a study of the rules, the violations."""
    balance = Timetable(line, case.solution)
    strains = (sum(line.score[task] for task in tasks) for tasks in balance.crews.values())
    case.highest_strain = number(max(strains, default=0))
    for group, field in _COUNT_FIELDS.items():
        if not (case.HasField("value") or getattr(case, group)):
            counts = (rule.violation_count(balance) for rule in rules if rule.study_group is group)
            setattr(case, field, min(sum(counts), MOST_COUNT))
