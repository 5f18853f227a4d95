"""The fields that the rules declare, grouped as the readers and writers of tables need them."""

from taktline.model.rules import RULES, SETTINGS, TASK_FIELDS

SETTING_NAMES = (
    *("name", *(setting.field for setting in SETTINGS)),
    *("drift", "buffer", "u_shaped", "time_unit"),
)
"""The rows of the Settings sheet, in order."""

NAME_FIELDS = [field.name for field in TASK_FIELDS if field.holds == "name"]
NUMBER_FIELDS = [field.name for field in TASK_FIELDS if field.holds == "number"]
TOOL_FIELDS = [field.name for field in TASK_FIELDS if field.holds == "tools"]
STATION_FIELDS = [field.name for field in TASK_FIELDS if field.holds == "stations"]
LIST_FIELDS = [*TOOL_FIELDS, *STATION_FIELDS]

LIMITS_ON_NAMES = {
    field.name: [setting.field for setting in rule.settings]
    for rule in RULES
    for field in rule.task_fields
    if field.holds == "name" and rule.settings
}
"""The names that only describe a task, unless the line has one of these settings."""
