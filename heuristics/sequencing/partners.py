"""Which kinds go well side by side. Few moves pay unless they bring two of those together."""

import numpy as np

from taktline.heuristics.sequencing import tuning
from taktline.heuristics.sequencing.lateness import junction_overloads
from taktline.heuristics.sequencing.stretches import Lanes, Steps
from taktline.model.sequences.problem import SpacingRules


def with_partners(lanes: Lanes, rules: SpacingRules, usual_lateness: Steps) -> Lanes:
    """Adds each kind's partners, in time that is quadratic in the kinds. Copies do not count."""
    single = slice(lanes.groups[0, 1] if lanes.groups[0, 2] == 1 else 0)
    drifts = lanes.drifts[single]
    late = np.clip(usual_lateness[single] + lanes.times[:-1, single], 0, drifts)
    overloads = np.empty((len(late), len(late)), np.float32)
    junction_overloads(np.ascontiguousarray(late), drifts, overloads)
    count = int(tuning.PARTNER_SHARE * len(late))
    marks = rules.marks[rules.at_most == 1].astype(np.float32)
    overloads += (marks.T @ marks > 0) * overloads.max()
    # A heavy kind must stand beside some other too, so each is judged against its own best places.
    usual: np.ndarray = np.zeros(len(late), np.float32)
    for _ in range(tuning.PARTNER_PASSES):
        usual = (usual + np.partition(overloads - usual, count)[:, count]) / 2
    partners = np.argpartition(overloads - usual, count)[:, :count]
    return lanes._replace(partners=np.ascontiguousarray(partners))
