"""A worker's times between blocks, for walks and setups."""

from typing import NamedTuple

import numpy as np

from taktline.model.problem.lists import Ints

FORWARD, RETURNING = 0, 1
"""The first index of a table of times: on one workpiece, or from one workpiece to the next."""


class TransitionTimes(NamedTuple):
    """The walk from one block's exit to another's entry, plus the setup between the two."""

    entry_zone: Ints
    exit_zone: Ints
    """For each block, where its first and its last task are, as indices of `walks`."""
    walks: Ints
    """The walks' times, by `[FORWARD or RETURNING, origin, destination]`."""
    setup_origin: Ints
    setup_destination: Ints
    setup_times: Ints
    """The setups' times, by `[FORWARD or RETURNING, setup]`. Only those above 0 are listed."""

    def dense(self) -> Ints:
        """Every time, by `[FORWARD or RETURNING, from block, to block]`. For few blocks only."""
        times = self.walks[:, self.exit_zone[:, None], self.entry_zone]
        times[:, self.setup_origin, self.setup_destination] += self.setup_times
        return np.ascontiguousarray(times)

    def at(self, direction: int, origins: Ints, destinations: Ints) -> Ints:
        """The time from each of these blocks to the one beside it. No origin is given twice."""
        times = self.walks[direction, self.exit_zone[origins], self.entry_zone[destinations]]
        position = np.full(len(self.exit_zone), -1)
        position[origins] = np.arange(len(origins))
        listed = np.flatnonzero(position[self.setup_origin] >= 0)
        rows = position[self.setup_origin[listed]]
        taken = destinations[rows] == self.setup_destination[listed]
        times[rows[taken]] += self.setup_times[direction, listed[taken]]
        return np.asarray(times)

    def quickest(self, duration: Ints) -> "TransitionTimes":
        """Times that no way from one block to another beats, whatever blocks it leads through.

        They have no setups, and only the zones that blocks begin or end in.
        """
        zones, numbers = np.unique([*self.entry_zone, *self.exit_zone], return_inverse=True)
        entries, exits = numbers.reshape(2, -1)
        walks = self.walks.min(axis=0)[np.ix_(zones, zones)]
        np.minimum.at(walks, (entries, exits), duration)
        np.fill_diagonal(walks, 0)
        for via in range(len(zones)):
            np.minimum(walks, walks[:, via, None] + walks[via], out=walks)
        none = self.setup_origin[:0]
        return TransitionTimes(
            entries, exits, np.stack([walks, walks]), none, none, self.setup_times[:, :0]
        )

    def restricted(self, blocks: Ints, numbers: Ints) -> "TransitionTimes":
        """The times among these blocks. `numbers` has each block's new number, or -1."""
        origin, destination = numbers[self.setup_origin], numbers[self.setup_destination]
        kept = (origin >= 0) & (destination >= 0)
        return TransitionTimes(
            self.entry_zone[blocks],
            self.exit_zone[blocks],
            self.walks,
            origin[kept],
            destination[kept],
            self.setup_times[:, kept],
        )

    def mirrored(self, highest: int) -> "TransitionTimes":
        """The times in reverse, with the blocks numbered down from the `highest`."""
        return TransitionTimes(
            self.exit_zone[::-1].copy(),
            self.entry_zone[::-1].copy(),
            self.walks.transpose(0, 2, 1).copy(),
            highest - self.setup_destination,
            highest - self.setup_origin,
            self.setup_times,
        )
