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
_METER = """
import resource, subprocess, sys
subprocess.run([sys.executable, *sys.argv[1:]])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
"""A child's peak memory starts at its parent's, so a small parent stands in between."""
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
            [sys.executable, "-c", _METER, *map(str, arguments)],
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        while process.poll() is None:
            if time.monotonic() - started > allowed():
                os.killpg(process.pid, signal.SIGKILL)
            time.sleep(0.01)
        seconds = time.monotonic() - started
        output.seek(0)
        *answer, peak = output.read().splitlines() or [0]
    if process.returncode:
        return Run(seconds, 0)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Run(seconds, int(peak) / unit, json.loads(answer[0]) if answer else {})


def backhaul(command, book, folder):
    return timed(["-m", "addin", command, book, "-o", folder / "out.xlsx", "--json"])


def race(book, seconds, jobs, baselines=BASELINES, overrun=_OVERRUN):
    """Only the fastest matters, so a baseline is stopped once another has a quicker proof."""
    proofs = [seconds + overrun]

    def run(baseline):
        result = timed(
            ["-m", "tests.benchmarks.textbook", book, *baseline, seconds], lambda: min(proofs)
        )
        assert result.answer or not result.megabytes, f"the baseline {baseline} failed"
        if result.is_proven:
            proofs.append(result.seconds)
        return result

    with ThreadPoolExecutor(jobs) as executor:
        return list(executor.map(run, baselines))
