"""Whether the server should get calls, as its health service and its probe page tell."""

import threading
from enum import StrEnum

SERVICE = "taktline.v1.LineBalancerService"


class Obstacle(StrEnum):
    """What keeps a server from saying SERVING."""

    STARTING = "the workers are not warm yet"
    STORE = "the job store cannot be written"
    STOPPING = "the server is stopping"


class Health:
    """The obstacles that a server has at the moment. With none, it is healthy."""

    def __init__(self) -> None:
        self.obstacles = frozenset({Obstacle.STARTING})
        self.has_stopped = False
        self.changed = threading.Condition()

    def report(self, obstacle: Obstacle, is_present: bool) -> None:
        """Notes that an obstacle has come or gone."""
        with self.changed:
            others = self.obstacles - {obstacle}
            self.obstacles = others | {obstacle} if is_present else others
            self.wake()

    def stop(self) -> None:
        """Turns the status to NOT_SERVING for good, and ends the watches."""
        with self.changed:
            self.has_stopped = True
            self.report(Obstacle.STOPPING, True)

    def wake(self) -> None:
        """Makes those who wait for a change look again."""
        with self.changed:
            self.changed.notify_all()
