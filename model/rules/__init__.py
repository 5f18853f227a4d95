"""The rules of a balance, each in one module, and the list of them.

Start with `base.LineRule`, which says what a rule provides. Validation, the checker, the compile
step, conflicts, studies, tables and the report all go through `RULES`.
"""

from taktline.model.rules.adjacent import Adjacent
from taktline.model.rules.apart import DifferentStations, DifferentWorkers
from taktline.model.rules.assignment import AssignedOnce, CycleTime, WorkerOverlap
from taktline.model.rules.base import LineRule
from taktline.model.rules.copies import Copies
from taktline.model.rules.ergonomic_limit import ErgonomicLimit
from taktline.model.rules.incompatible_zones import IncompatibleZones
from taktline.model.rules.legs import Legs
from taktline.model.rules.machine_time import MachineTime
from taktline.model.rules.machines import Machines
from taktline.model.rules.people import People
from taktline.model.rules.places import Places
from taktline.model.rules.precedence import Precedence
from taktline.model.rules.reach import Reach
from taktline.model.rules.safety_margin import SafetyMargin
from taktline.model.rules.simultaneous import Simultaneous
from taktline.model.rules.sites import EligibleStations, Tools
from taktline.model.rules.station_limits import StationLimits
from taktline.model.rules.together import SameStation, SameWorker
from taktline.model.rules.transitions import Transitions
from taktline.model.rules.zone_overlap import ZoneOverlap
from taktline.model.valid_line import ValidLine

RULES: tuple[type[LineRule], ...] = (
    AssignedOnce,
    CycleTime,
    Places,
    Precedence,
    WorkerOverlap,
    ZoneOverlap,
    ErgonomicLimit,
    Tools,
    EligibleStations,
    Adjacent,
    SameWorker,
    SameStation,
    DifferentWorkers,
    DifferentStations,
    IncompatibleZones,
    Transitions,
    Copies,
    Reach,
    Simultaneous,
    Machines,
    StationLimits,
    MachineTime,
    Legs,
    SafetyMargin,
    People,
)
SETTINGS = [setting for rule in RULES for setting in rule.settings]
TASK_FIELDS = [field for rule in RULES for field in rule.task_fields]
GROUP_FIELDS = [rule.group_field for rule in RULES if rule.group_field]
TASK_RULES = [field.name for field in GROUP_FIELDS if field.members == "tasks"]


def rules_of(line: ValidLine) -> list[LineRule]:
    """Every rule, as it applies to this line."""
    return [rule(line) for rule in RULES]
