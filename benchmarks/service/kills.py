"""`kill -9` of the server or a worker, at random moments under load."""

import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

import psutil

from benchmarks.service.finding import Finding
from benchmarks.service.following import require_no_worse
from benchmarks.service.lab import Lab, Server
from benchmarks.service.lines import endless_line, ten_tasks
from benchmarks.service.processes import PATIENCE, wait_for
from taktline import Client, Line, ServerError
from taktline.v1.job_pb2 import Job, JobState

SEARCH_SECONDS = 2.0
LONGEST_CALM = 2.5
"""Seconds between kills. Some come before a new worker is warm, and most after."""


@dataclass
class Order:
    """What an MES knows of a job of its own."""

    name: str
    line: Line
    job_id: str = ""
    streamed: list[int] = field(default_factory=list)

    def submit(self, client: Client) -> Job:
        return client.submit(self.line, request_id=self.name, time_limit=SEARCH_SECONDS, threads=1)


def kills_under_load(lab: Lab, finding: Finding) -> None:
    server, orders, enough = lab.serve(), list[Order](), threading.Event()
    victims = ["server", "worker"] * (1 if lab.short else 25)
    lab.chance.shuffle(victims)
    # Long jobs are there to be hit in their search, and short ones as they are stored.
    lines = [endless_line(), ten_tasks()] * (1 if lab.short else 3)
    threads = ThreadPoolExecutor(len(lines))
    lab.callback(enough.set)
    plants = [
        threads.submit(_place_orders, lab.client(server, retry_for=PATIENCE), line, orders, enough)
        for line in lines
    ]
    wait_for(lambda: any(any(order.streamed) for order in orders), "a first balance")
    for victim in victims:
        time.sleep(lab.chance.uniform(0, 0.5 if lab.short else LONGEST_CALM))
        _kill_server(server) if victim == "server" else _kill_worker(lab, server)
    enough.set()
    for plant in plants:
        plant.result(PATIENCE)

    finding.figures.append(f"{len(victims)} kills, half of them of the server")
    _audit(lab.client(server), orders, finding)


def _place_orders(client: Client, line: Line, orders: list[Order], enough: threading.Event) -> None:
    for number in count():
        order = Order(f"{threading.get_ident()}-{number}", line)
        orders.append(order)
        order.job_id = order.submit(client).id
        try:
            for job in client.watch(order.job_id):
                order.streamed.append(job.solution.workers)
        except ServerError as error:
            if error.code != "NOT_FOUND":  # The audit counts a lost job.
                raise
        if enough.is_set():
            return


def _kill_server(server: Server) -> None:
    killed = server.program
    killed.kill()
    server.start()
    wait_for(lambda: not killed.orphans(), "the workers of a killed server to end")


def _kill_worker(lab: Lab, server: Server) -> None:
    with suppress(psutil.NoSuchProcess):
        lab.chance.choice(wait_for(lambda: _workers(server), "a worker")).kill()


def _workers(server: Server) -> list[psutil.Process]:
    with suppress(psutil.NoSuchProcess):
        children = server.program.descendants()
        return [child for child in children if "resource_tracker" not in " ".join(child.cmdline())]
    return []


def _audit(client: Client, orders: list[Order], finding: Finding) -> None:
    listed = client.list()
    copies = Counter(job.request_id for job in listed)
    for order in orders:
        if copies[order.name] != 1:
            finding.faults.append(f"job {order.job_id} is stored {copies[order.name]} times")
            continue
        finding.require(order.submit(client).id == order.job_id, f"job {order.job_id} changed id")
        job = client.get(order.job_id)
        require_no_worse(finding, order.line, order.streamed, job)
        # Failing is right for a job whose workers are killed again and again.
        ended = job.solution.workers or job.state == JobState.JOB_STATE_FAILED
        finding.require(ended, f"job {job.id} ended without a balance")
    lost = sum(not copies[order.name] for order in orders)
    doubled = sum(number > 1 for number in copies.values())
    failed = sum(job.state == JobState.JOB_STATE_FAILED for job in listed)
    finding.figures += [
        f"{len(orders)} jobs acknowledged, {lost} lost, {doubled} doubled, {failed} out of retries",
        f"{sum(len(order.streamed) for order in orders):,} updates held against the results",
    ]
