"""The line that a conflict says has no balance."""

from small_lines import TASK_RULES

from taktline import Line, Rule


def with_only(line, rules):
    """The tasks, stations, places and cycle, and no rule but these."""
    bare = Line()
    bare.CopyFrom(line)
    for field in ("rules", "ergonomic_limit", "max_machines_per_worker", "walks", "setups"):
        bare.ClearField(field)
    for place in bare.places:
        del place.zones[:]
    given, tasks = {each.id: each for each in line.tasks}, {each.id: each for each in bare.tasks}
    for each in bare.tasks:
        del each.predecessors[:], each.tools[:], each.eligible_stations[:]
        each.ClearField("uses")
    shared = {each.zone for each in line.tasks if each.zone}
    for rule in rules:
        kind = Rule.Name(rule.rule).removeprefix("RULE_").lower()
        if kind == "precedence":
            assert rule.tasks[0] in given[rule.tasks[1]].predecessors
            tasks[rule.tasks[1]].predecessors.append(rule.tasks[0])
        elif kind in ("tools", "eligible_stations"):
            (name,) = rule.tasks
            getattr(tasks[name], kind).extend(getattr(given[name], kind))
        elif kind in TASK_RULES:
            assert getattr(bare.rules, kind).add(tasks=rule.tasks) in getattr(line.rules, kind)
        elif kind == "incompatible_zones":
            group = bare.rules.incompatible_zones.add(zones=rule.zones)
            assert group in line.rules.incompatible_zones
        elif kind == "zone_overlap":
            shared.remove(*rule.zones)
        elif kind == "transitions":
            bare.MergeFrom(Line(walks=line.walks, setups=line.setups))
        elif kind == "reach":
            for place, own in zip(bare.places, line.places, strict=True):
                place.CopyFrom(own)
        elif kind == "machines":
            bare.max_machines_per_worker = line.max_machines_per_worker
        elif kind == "station_limits":
            for name, each in tasks.items():
                each.uses[rule.limited] = given[name].uses.get(rule.limited, 0)
        else:
            assert kind == "ergonomic_limit"
            bare.ergonomic_limit = line.ergonomic_limit
    bare.rules.shared_zones.add(zones=sorted(shared))
    return bare
