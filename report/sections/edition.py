"""The revision and date by which the work sheets on the floor are told from older ones."""

import datetime
import json
from hashlib import sha256
from typing import NamedTuple

from taktline.report.balance.page_data import PageData

DIGEST_LETTERS = 6


class Edition(NamedTuple):
    """The revision and the date that each work sheet is printed with."""

    revision: str
    date: datetime.date


def balance_digest(page: PageData) -> str:
    """A short code for who does what and when, whatever the order of the assignments."""
    rounds = [
        (worker.seat, sorted((slot.task, str(slot.start), slot.duration) for slot in worker.slots))
        for worker in page.floor.workers
    ]
    return sha256(json.dumps([page.cycle, rounds]).encode()).hexdigest()[:DIGEST_LETTERS].upper()
