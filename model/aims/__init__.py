"""The aims that rank valid plans, each in one module, and the list of them.

Start with `goal.PlanAim`, which says what an aim provides. `measures` has the loads and strains
that aims add up, and `current_plan` has today's balance.
"""

from taktline.model.aims.evenness import LEVEL, LEVEL_STRAIN
from taktline.model.aims.goal import PlanAim
from taktline.model.aims.horizontal import HORIZONTAL
from taktline.model.aims.overload import OVERLOAD
from taktline.model.aims.stations import STATIONS

SECOND_AIMS: dict[str, PlanAim] = {
    aim.name: aim for aim in (LEVEL, LEVEL_STRAIN, STATIONS, HORIZONTAL, OVERLOAD)
}
"""The aims that a caller may ask for, by name. The fewest workers and moves rank before them."""
