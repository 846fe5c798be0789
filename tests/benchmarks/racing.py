"""Times whole commands, each in a process of its own."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

TIME_LIMIT = 120
BASELINES = [("big-m", "CBC"), ("strong", "HiGHS"), ("big-m", "HiGHS"), ("strong", "CBC")]
_OVERRUN = 12  # CBC can ignore its time limit for minutes


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    answer: dict = field(default_factory=dict)

    @property
    def is_proven(self):
        return self.answer.get("status") == "optimal"

    def __str__(self):
        cost, gap = self.answer.get("total_cost"), self.answer.get("gap")
        if self.is_proven:
            return f"{self.seconds:.1f} s, {self.megabytes:,.0f} MB"
        found = "" if cost is None else f", best {cost:,.0f}" + (f" (gap {gap:.1%})" if gap else "")
        return f"unproven at {self.seconds:.0f} s{found}"


def timed(arguments, allowed=lambda: float("inf")):
    """Run Python. It is stopped, with its children, after `allowed()` seconds."""
    with tempfile.TemporaryFile() as output:
        started = time.monotonic()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            if time.monotonic() - started > allowed():
                os.killpg(process.pid, signal.SIGKILL)
            time.sleep(0.01)
        seconds, process.returncode = time.monotonic() - started, ended[1]
        output.seek(0)
        text = output.read()
    if ended[1] and not text and not os.WIFSIGNALED(ended[1]):
        raise RuntimeError(f"{arguments} failed")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Run(seconds, ended[2].ru_maxrss / unit, json.loads(text or "{}"))


def backhaul(command, book, folder):
    return timed(["-m", "addin", command, book, "-o", folder / "out.xlsx", "--json"])


def race(book, seconds, jobs, baselines=BASELINES):
    """Only the fastest matters, so a baseline is stopped once another has a quicker proof."""
    proofs = [seconds + _OVERRUN]

    def run(baseline):
        result = timed(
            ["-m", "tests.benchmarks.textbook", book, *baseline, seconds], lambda: min(proofs)
        )
        if result.is_proven:
            proofs.append(result.seconds)
        return result

    with ThreadPoolExecutor(jobs) as executor:
        return list(executor.map(run, baselines))
