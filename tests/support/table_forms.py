"""One small line in the forms that planners keep, and a user who follows advice."""

import re
import shlex

from table_files import workbook

ABCD = {"A": (5, []), "B": (7.5, ["A"]), "C": (4, ["A"]), "D": (9, ["B", "C"])}
NUMBERED = {"1": (5, []), "2": (7.5, ["1"]), "3": (4, ["1"]), "4": (9, ["2", "3"])}
UNLINKED = {name: (time, []) for name, (time, _) in ABCD.items()}
TIMES = "Task,Time\nA,5\nB,7.5\nC,4\nD,9\n"
ROWS = "A,5,\nB,7.5,A\nC,4,A\nD,9,B C\n"
PLAN = [["Task", "Time"], ["A", 5], ["B", 7.5], ["C", 4], ["D", 9]]


def with_links(*cells, header="Predecessors", ids="ABCD"):
    rows = zip(ids, (5, 7.5, 4, 9), cells, strict=True)
    return f"Task\tTime\t{header}\n" + "".join(f"{a}\t{b}\t{c}\n" for a, b, c in rows)


def with_columns(header, *rows):
    return f"Task,{header}\n" + "".join(f"{a},{b}\n" for a, b in zip("ABCD", rows, strict=True))


def saved(content):
    return workbook(**content) if isinstance(content, dict) else content


def followed(planner, content, choice=0, **keywords):
    """Reads again with flags from the refusal: of each sentence, the first or `choice` run."""
    message = planner.fault(saved(content), **keywords)
    columns = {}
    for sentence in re.split(r"(?<=\.) (?=[A-Z])", message):
        runs = re.findall(r"(?:--(?:column|total-volume) [\w=-]+ ?)+", sentence)
        words = shlex.split(runs[min(choice, len(runs) - 1)]) if runs else []
        for flag, value in zip(words[::2], words[1::2], strict=True):
            if flag == "--total-volume":
                keywords["total_volume"] = float(value)
            else:
                columns.setdefault(value.partition("=")[0], []).append(value.partition("=")[2])
    return message, planner.read(saved(content), **keywords | {"columns": columns})
