"""Starts a server, streams a solve of a generated 100-station line from it, and stops it."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import taktline

LINE = Path(__file__).with_name("plant-100.json")
SECONDS = 10


def stream_from(address: str) -> bool:
    line = taktline.read_line(LINE)
    print(f"Sending {LINE.name}: {len(line.tasks)} tasks, {len(line.stations)} stations.")
    with taktline.Client(address) as client:
        for solution in client.solve_stream(line, time_limit=SECONDS):
            seconds = solution.elapsed.ToMilliseconds() / 1000
            engine = taktline.Engine.Name(solution.engine).removeprefix("ENGINE_")
            source = "final" if solution.stop_reason else engine.replace("_", " ").lower()
            figures = f"{solution.workers} workers, bound {solution.lower_bound}"
            print(f"{seconds:5.1f} s  {figures} ({source})", flush=True)
        result = client.check(line, solution)
    print(f"The last balance is {'valid' if result.valid else 'not valid'}.")
    return result.valid


def main() -> int:
    command = [sys.executable, "-m", "taktline", "serve", "--listen", "127.0.0.1:0"]
    command += ["--processes", "1", "--spare-processes", "0"]  # One search needs no more.
    with (
        TemporaryDirectory() as data,
        subprocess.Popen([*command, "--data", data], stdout=subprocess.PIPE, text=True) as server,
    ):
        assert server.stdout
        try:
            if not (greeting := server.stdout.readline()):
                return server.wait() or 1
            print(f"The server is {greeting.strip()}.")
            return 0 if stream_from(greeting.split()[-1]) else 1
        except KeyboardInterrupt:
            return 130
        finally:
            server.terminate()


if __name__ == "__main__":
    sys.exit(main())
