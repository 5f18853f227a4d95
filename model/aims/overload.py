"""The aim `overload`. It needs a sequence, so its search is a stage of its own."""

from taktline.model.aims.goal import Figure, Goal, PlanAim, Values
from taktline.model.aims.measures import Totals
from taktline.model.problem import Plan
from taktline.v1.line_pb2 import Line

NOT_ON_A_U = "overload is not defined on a U-shaped line, whose workers serve two workpieces"


class LeastOverload(PlanAim):
    """Seeks the least work for helpers when the line's orders are built."""

    name = "overload"
    figures = (Figure.OVERLOAD,)
    takes_extra_workers = True

    def fault(self, line: Line) -> str | None:
        if line.u_shaped:
            return NOT_ON_A_U
        return None if line.orders else "overload needs a line with orders"

    def values(self, goal: Goal, plan: Plan, totals: Totals) -> Values:
        return (goal.overload(plan) if goal.overload else 0,)


OVERLOAD = LeastOverload()
