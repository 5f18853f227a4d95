"""Has a server of the imported Taktline fill a job store, with a job in each state but failed."""

import random
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import taktline
from tests.releases.stored_files import as_dict, full_line, outdated_balance


@contextmanager
def served(data):
    """The address of a server that runs one search at a time, and is killed in the end."""
    flags = ["--listen", "127.0.0.1:0", "--processes", "1", "--data", data]
    command = [sys.executable, "-m", "taktline", "serve", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.kill()


def record_jobs(folder):
    """Leaves `jobs.sqlite` in the folder. Gives each job and its request as the server did."""
    with served(folder) as address, taktline.Client(address) as client:
        submit_jobs(client)
        answers = [client.get_with_request(job.id) for job in client.list()]
    with closing(sqlite3.connect(folder / "jobs.sqlite")) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # One file is enough to keep.
    (folder / "reserve").unlink()
    return [{"job": as_dict(job), "request": as_dict(request)} for job, request in answers]


def submit_jobs(client):
    def start_long_search(name):
        job = client.submit(
            unproven_line(), request_id=name, engine="heuristic", threads=1, time_limit=600
        )
        return next(each for each in client.watch(job.id) if each.solution.workers)

    line = full_line()
    done = client.submit(line, request_id="done", labels={"shift": "früh"}, workers=3)
    client.wait(done.id)
    study = taktline.Study(kind="STUDY_KIND_CYCLE_TIME", values=[20, 60, 120])
    client.wait(client.submit(line, request_id="study", study=study).id)
    client.cancel(start_long_search("cancelled").id)
    start_long_search("running")
    client.submit(
        line,
        request_id="queued",
        time_limit=30,
        work_limit=20,
        threads=1,
        seed=7,
        engine="cp",
        start=client.get(done.id).solution,
        current=outdated_balance(line),
        max_moves=6,
        frozen_tasks=["pick"],
        frozen_stations=["S4"],
        then=["strain", "level"],
    )


def unproven_line():
    """A generated line on which the heuristics neither meet the bound nor give up."""
    draw = random.Random(1)
    tasks = [
        {
            "id": f"T{row}",
            "duration": draw.randint(34, 70),
            "zone": "1",
            "predecessors": [f"T{row - gap}" for gap in (1, 2) if gap <= row and row % 5],
        }
        for row in range(40)
    ]
    return taktline.Line(cycle_time=100, max_workers_per_station=2, tasks=tasks)
