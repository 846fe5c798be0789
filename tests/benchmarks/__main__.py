"""Backhaul beside the textbook model, in one run. It prints the tables of docs/speed.md.

    python -m tests.benchmarks [GROUP ...] [--patience N] [--jobs N]

It needs Linux or macOS, ../shared, and PuLP 3 (Python 3.11), which ships CBC.
"""

import argparse
import os
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

from tests.benchmarks import groups


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks")
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(groups.ALL)}; default: all")
    parser.add_argument(
        "--patience",
        type=float,
        default=1000,
        help="stop a baseline at this many times Backhaul's time",
    )
    parser.add_argument("--jobs", type=int, default=1, help="baselines to run at once")
    options = parser.parse_args()
    packages = ", ".join(f"{name} {version(name)}" for name in ("PuLP", "highspy", "PySCIPOpt"))
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()},",
        packages,
    )
    with tempfile.TemporaryDirectory() as folder:
        options.folder = Path(folder)
        for name in options.groups or groups.ALL:
            print(f"\n### {groups.ALL[name].__doc__}\n", flush=True)
            for line in groups.ALL[name](options):
                print(line, flush=True)


main()
