"""The heat map of workers by workpieces, and what the page's script needs to chart one worker."""

import zlib
from base64 import b64encode
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from taktline.model.weights import number
from taktline.report.balance.floor import Worker
from taktline.report.balance.page_data import PageData
from taktline.report.charts.outline import outline
from taktline.report.charts.raster import raster
from taktline.report.numerals import round_values
from taktline.report.sections.worker_charts import worker_name
from taktline.report.sequence.launch import Launch
from taktline.report.sequence.run import OverloadRun

ON_TIME = "#ffffff"
LATE = ("#e6f0f8", "#c5dcee")
"""The colours for lateness up to half the drift, and beyond. Overload is darker, in grey too."""
OVERLOADED = ("#f7b267", "#ec7c32", "#c73a14", "#6e1005")
MAP_PIXELS, TALLEST_ROW, LABEL_PIXELS = 540, 20, 14
SPANNED_SHARE = 0.95
"""The colours span this share of the overloads, so that a rare large one does not pale the rest."""
LARGEST_CODE = 2**16 - 1


class StationLabel(NamedTuple):
    """A station beside the map, at the row of its first worker."""

    id: str
    row: int
    fits: bool
    """Whether the label has room before the map is enlarged."""


class HeatMap:
    """A row for each worker and a column for each bin of workpieces, with the sums of both."""

    def __init__(self, page: PageData, launch: Launch, run: OverloadRun) -> None:
        self._page, self._launch, self._run = page, launch, run
        self.bins = run.bins
        seated = {worker.seat: worker for worker in page.floor.workers}
        self.workers: list[Worker] = [seated[seat] for seat in run.workforce.seats]
        self.row_pixels = max(1, min(TALLEST_ROW, MAP_PIXELS // len(self.workers)))
        self.is_fine = self.row_pixels < LABEL_PIXELS or self.bins.count > 100
        """Whether the map's cells are small enough to be worth enlarging."""
        self.has_drift = bool(run.workforce.drifts.any())
        self._limits = self._overload_limits()
        self._colours = OVERLOADED[-len(self._limits) - 1 :]

        by_bin = self.bins.mean(run.by_car)
        self.most_by_bin, self.most_by_worker = int(by_bin.max()), int(run.by_worker.max())
        self.bin_bars = outline(by_bin, self.most_by_bin)
        self.worker_bars = outline(run.by_worker, self.most_by_worker)

    @property
    def image(self) -> str:
        """The map's data URL."""
        run = self._run
        late = np.sign(run.mean_lateness) + (2 * run.mean_lateness > run.workforce.drifts)
        overloaded = 1 + len(LATE) + np.searchsorted(self._limits, run.mean_overload)
        cells = np.where(run.mean_overload > 0, overloaded, late)
        return raster(cells.T, (ON_TIME, *LATE, *self._colours))

    def legend(self) -> Iterator[tuple[str, str]]:
        """Each colour with its meaning."""
        time = self._page.time.with_unit
        yield ON_TIME, "On time"
        if self.has_drift:
            yield from zip(LATE, ("Late", "Late by over half the drift"), strict=True)
        if not self._limits:
            yield from [(self._colours[0], "Overload")] * bool(self.most_by_worker)
            return
        spans = [f"{self._page.time(low)} to {time(high)}" for low, high in pairwise(self._limits)]
        words = [f"Overload up to {time(self._limits[0])}", *spans, "More"]
        yield from zip(self._colours, words, strict=True)

    def labels(self) -> Iterator[StationLabel]:
        """The label of each manned station."""
        free_from = 0
        for row, worker in enumerate(self.workers):
            if not row or worker.station != self.workers[row - 1].station:
                if fits := row * self.row_pixels >= free_from:
                    free_from = row * self.row_pixels + LABEL_PIXELS * (1 + (self.row_pixels < 4))
                yield StationLabel(worker.station, row, fits)

    def script_data(self) -> dict[str, object]:
        """The data from which lateness.js charts a worker.

        Its `cells` are 16-bit counts of `step` by series, worker and bin, deflated and in base64.
        """
        run, is_binned = self._run, self.bins.size > 1
        series = np.array(
            [run.worst_lateness, run.worst_overload, *[run.mean_lateness] * is_binned]
        )
        step = self._page.time.grain
        while series.max() > step * LARGEST_CODE:
            step *= 10
        codes = np.maximum(series > 0, (series + step // 2) // step).astype("<u2")
        return {
            "cars": self.bins.items,
            "size": self.bins.size,
            "columns": self.bins.count,
            "orders": [] if is_binned else self._launch.orders,
            "unit": self._page.line.time_unit,
            "step": number(step),
            "workers": [self._entry(row) for row in range(len(self.workers))],
            "cells": b64encode(zlib.compress(codes.swapaxes(1, 2).tobytes())).decode(),
        }

    def _entry(self, row: int) -> dict[str, object]:
        run, worker = self._run, self.workers[row]
        late, calls = run.late_by_worker[row], run.calls_by_worker[row]
        summary = f"Late on {late:,} and helped on {calls:,} of {self.bins.items:,}"
        if calls:
            summary += f", with {self._page.total(int(run.by_worker[row]))} of overload"
        if worker.copies > 1:
            summary += f". The {worker.copies} copies take the workpieces in turn"
        return {
            "name": worker_name(worker),
            "card": self._page.floor.anchors[worker.station],
            "drift": number(int(run.workforce.drifts[row])),
            "summary": f"{summary}.",
        }

    def _overload_limits(self) -> list[int]:
        """The round amounts at which one colour of overload gives way to the next."""
        overloads = self._run.mean_overload[self._run.mean_overload > 0]
        if not len(overloads):
            return []
        usual = int(np.quantile(overloads, SPANNED_SHARE))
        steps = round_values(0, usual, 2 * len(OVERLOADED))[1:]
        return [steps[0] * factor for factor in (1, 2, 4)] if steps else []
