"""`kill -9` of the server or a worker, at random moments under load."""

import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count, pairwise

import psutil

import taktline
from benchmarks.service.environment import ServerProcess, TrialEnvironment
from benchmarks.service.lines import endless_line, ten_tasks
from benchmarks.service.processes import HANG_SECONDS, wait_for
from benchmarks.service.result import TrialResult
from taktline import Client, Line, ServerError
from taktline.v1.job_pb2 import Job, JobState

SEARCH_SECONDS = 2.0
LONGEST_PAUSE = 2.5
"""The most seconds between kills. Some come before a new worker is warm, and most after."""


@dataclass
class Submission:
    """What an MES knows of a job of its own."""

    name: str
    line: Line
    job_id: str = ""
    streamed: list[int] = field(default_factory=list)

    def submit(self, client: Client) -> Job:
        """Submits the job under its own request id, so that a repeat gives the same job."""
        return client.submit(self.line, request_id=self.name, time_limit=SEARCH_SECONDS, threads=1)


def kills_under_load(env: TrialEnvironment, result: TrialResult) -> None:
    """Checks that no acknowledged job is lost, doubled or made worse by a kill."""
    server = env.serve("--spare-processes", 0)  # No job runs on one, so its kill would try nothing.
    submissions, enough = list[Submission](), threading.Event()
    victims = ["server", "worker"] * (1 if env.short else 25)
    env.rng.shuffle(victims)
    # Long jobs are there to be hit in their search, and short ones as they are stored.
    lines = [endless_line(), ten_tasks()] * (1 if env.short else 3)
    threads = ThreadPoolExecutor(len(lines))
    env.callback(enough.set)
    clients = [
        threads.submit(
            _submit_jobs, env.client(server, retry_for=HANG_SECONDS), line, submissions, enough
        )
        for line in lines
    ]
    wait_for(lambda: any(any(submission.streamed) for submission in submissions), "a first balance")
    for victim in victims:
        time.sleep(env.rng.uniform(0, 0.5 if env.short else LONGEST_PAUSE))
        _kill_server(server) if victim == "server" else _kill_worker(env, server)
    enough.set()
    for client in clients:
        client.result(HANG_SECONDS)

    result.figures.append(f"{len(victims)} kills, half of them of the server")
    _audit(env.client(server), submissions, result)


def _submit_jobs(
    client: Client, line: Line, submissions: list[Submission], enough: threading.Event
) -> None:
    for number in count():
        submission = Submission(f"{threading.get_ident()}-{number}", line)
        submissions.append(submission)
        submission.job_id = submission.submit(client).id
        try:
            for job in client.watch(submission.job_id):
                submission.streamed.append(job.solution.workers)
        except ServerError as error:
            if error.code != "NOT_FOUND":  # The audit counts a lost job.
                raise
        if enough.is_set():
            return


def _kill_server(server: ServerProcess) -> None:
    killed = server.program
    killed.kill()
    server.start()
    wait_for(lambda: not killed.orphans(), "the workers of a killed server to end")


def _kill_worker(env: TrialEnvironment, server: ServerProcess) -> None:
    with suppress(psutil.NoSuchProcess):
        env.rng.choice(wait_for(lambda: _workers(server), "a worker")).kill()


def _workers(server: ServerProcess) -> list[psutil.Process]:
    with suppress(psutil.NoSuchProcess):
        children = server.program.descendants()
        return [child for child in children if "resource_tracker" not in " ".join(child.cmdline())]
    return []


def _audit(client: Client, submissions: list[Submission], result: TrialResult) -> None:
    listed = client.list()
    copies = Counter(job.request_id for job in listed)
    for sent in submissions:
        if copies[sent.name] != 1:
            result.faults.append(f"job {sent.job_id} is stored {copies[sent.name]} times")
            continue
        result.require(sent.submit(client).id == sent.job_id, f"job {sent.job_id} changed id")
        job = client.get(sent.job_id)
        for before, after in pairwise([*sent.streamed, job.solution.workers]):
            if before:
                result.require(0 < after <= before, f"job {job.id} went from {before} to {after}")
        if job.solution.workers:
            valid = taktline.check(sent.line, job.solution).valid
            result.require(valid, f"job {job.id} ended with an invalid balance")
        # Failing is right for a job whose workers are killed again and again.
        ended = job.solution.workers or job.state == JobState.JOB_STATE_FAILED
        result.require(ended, f"job {job.id} ended without a balance")
    lost = sum(not copies[sent.name] for sent in submissions)
    doubled = sum(number > 1 for number in copies.values())
    failed = sum(job.state == JobState.JOB_STATE_FAILED for job in listed)
    updates = sum(len(each.streamed) for each in submissions)
    result.figures += [
        f"{len(submissions)} jobs acknowledged, {lost} lost, {doubled} doubled, "
        f"{failed} out of retries",
        f"{updates:,} updates held against the results",
    ]
