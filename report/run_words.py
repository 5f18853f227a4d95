"""A run in sentences and tables, which the terminal and the pages share."""

from taktline.model.weights import ticks
from taktline.model.wording import amount
from taktline.v1.line_pb2 import Line
from taktline.v1.run_pb2 import Run

MOST_ROWS = 20
"""A table has the workers who stop the line most, or the stations that work most."""
OWN_CONFIDENCE = (
    "The safety margin makes each worker likely to finish in time, but not all at once."
)


def with_margin(value: float, margin: float) -> str:
    """Such as "67.36 ± 0.11". The margin decides how many digits say something."""
    if not margin:
        return amount(ticks(float(f"{value:.5g}")))
    digits = max(0, min(6, 1 - int(f"{margin:e}".partition("e")[2])))
    return f"{value:,.{digits}f} \N{PLUS-MINUS SIGN} {margin:,.{digits}f}"


def run_sentences(line: Line, run: Run) -> list[str]:
    """What the line makes beside what was planned, and what holds it up."""
    unit = f" {line.time_unit}".rstrip()
    taken = with_margin(run.time_per_unit, run.time_per_unit_margin)
    sentences = [
        f"Simulated: {taken}{unit} a unit; planned: {amount(ticks(run.cycle_time))}{unit}."
    ]
    if run.HasField("units_per_shift"):
        made = with_margin(run.units_per_shift, run.units_per_shift_margin)
        shift, hourly = f"{amount(ticks(run.shift))}{unit}", ""
        if run.HasField("units_per_hour"):
            shift = f"{run.units_per_shift / run.units_per_hour:.3g} h"
            hourly = f", and {with_margin(run.units_per_hour, run.units_per_hour_margin)} an hour"
        planned = f"{run.shift / run.cycle_time:,.1f}".removesuffix(".0")
        sentences.append(
            f"That is {made} units in a shift of {shift}, of {planned} planned{hourly}."
        )
    if not run.paced:
        sentences.append(f'The line is unpaced, and its bottleneck is station "{run.bottleneck}".')
    elif run.stop_share:
        often = share_text(run.stop_share)
        sentences.append(
            f'The line stops in {often} of its cycles, most for station "{run.bottleneck}".'
        )
    else:
        sentences.append(f"The line did not stop in {run.workpieces:,} cycles.")
    return sentences + [OWN_CONFIDENCE] * bool(line.safety_deviations)


def run_table(run: Run, most: int = MOST_ROWS) -> list[list[str]]:
    """The headings and the rows. It is empty for a paced line that never stops."""
    if run.paced:
        late = sorted(run.workers, key=lambda each: (-each.stop_share, -each.overrun_share))
        rows = [
            [
                each.station,
                str(each.worker),
                *map(share_text, (each.stop_share, each.overrun_share)),
            ]
            for each in late[:most]
            if each.overrun_share
        ]
        return [["Station", "Worker", "Stops caused", "Overruns"], *rows] if rows else []
    busiest = {e.station for e in sorted(run.stations, key=lambda each: -each.working)[:most]}
    rows = [
        [each.station, *map(share_text, (each.working, each.blocked, each.starved))]
        for each in run.stations
        if each.station in busiest
    ]
    return [["Station", "Working", "Blocked", "Starved"], *rows]


def share_text(share: float) -> str:
    """A share in per cent. What is very small must not pass for nothing."""
    return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"
