"""Adds rules 18 to 21 to a tiny line at random: machine times, a U, people and a margin."""

from enumeration import fewest_workers

from taktline import Line

SKILLS = ("weld", "sew")
KINDS = ("people", "margin", "u", "machines")


def add_later_rules(line, random, kinds=KINDS):
    """Adds one of these kinds of rule, and perhaps others. Without a balance, it draws again."""
    for _ in range(random.choice([1, 4, 8]) if fewest_workers(line) else 1):
        drawn = Line()
        drawn.CopyFrom(line)
        _draw_rules(drawn, random, kinds)
        if fewest_workers(drawn):
            break
    line.CopyFrom(drawn)


def _draw_rules(line, random, kinds):
    certain = random.choice(kinds)
    chosen = [kind for kind in KINDS if kind == certain or random.random() < 0.25]
    if "machines" in chosen:
        for task in random.sample(list(line.tasks), 2):
            task.machine_time = random.choice([1, 2.5, 4, 6, 9, 14])
    if "margin" in chosen:
        add_margin(line, random)
    if "u" in chosen:
        line.u_shaped = True
        if random.random() < 0.35:
            line.crossing_time = random.choice([0, 0.5, 1, 3])
    if "people" in chosen:
        add_people(line, random)
    if {"machines", "people"} & set(chosen) and random.random() < 0.25:
        line.max_copies = 2


def add_margin(line, random):
    line.safety_deviations = random.choice([0.5, 1, 1, 1.645, 2])
    if random.random() < 0.6:
        line.variation = random.choice([0.05, 0.1, 0.25, 0.5])
    for task in line.tasks:
        if random.random() < 0.5:
            task.deviation = random.choice([0, 0.3, 0.4, 1, 1.5, 2])


def add_people(line, random):
    names = [task.id for task in line.tasks]
    for task in line.tasks:
        task.skill = random.choice(["", "", "", *SKILLS])
    for number in range(random.choice([2, 3, 3, 4, 4, 4, 5])):
        person = line.people.add(id=f"P{number}", absent=random.random() < 0.1)
        if random.random() < 0.5:
            person.pace = random.choice([0.5, 0.7, 0.8, 1, 1.25, 2])
        for skill in SKILLS:
            if random.random() < 0.7:
                person.skills[skill] = random.choice([1, 1, 0.8, 1.1])
        if random.random() < 0.2:
            person.ergonomic_limit = random.choice([0, 4, 6, 12])
        if random.random() < 0.2:
            person.excluded_tasks.append(random.choice(names))
        if line.stations and random.random() < 0.2:
            person.eligible_stations.extend(random.sample([each.id for each in line.stations], 2))
        for task in line.tasks:
            if not task.model_durations and random.random() < 0.1:
                person.durations[task.id] = random.randint(0, 12)
