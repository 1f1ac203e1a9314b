"""Clocks, and the rows of the table."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

# Runs a command, and prints its seconds and its peak memory in bytes.
WATCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[2:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
if done.returncode != int(sys.argv[1]):
    sys.exit(f"The exit status was {done.returncode}: {done.stderr}")
unit = 1 if sys.platform == "darwin" else 1024
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit
print(json.dumps([time.perf_counter() - start, peak]))
"""


class Row(NamedTuple):
    """A line of the table. Its target is shown only if it is missed, after the table."""

    work: str
    measured: str
    result: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        return f"| {self.work} | {self.measured} | {self.result} |"


def once(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_of(*works: Callable[[], Any], repeats: int = 5) -> list[float]:
    """Seconds for each, after a warm-up. They take turns, so that a busy spell hits them alike."""
    rounds = [[once(work) for work in works] for _ in range(repeats + 1)]
    return [min(times) for times in zip(*rounds[1:], strict=True)]


def process(*command: str, status: int = 0) -> tuple[float, float]:
    """Seconds and peak bytes of a whole process, which must end with `status`."""
    watched = subprocess.run(
        [sys.executable, "-c", WATCHER, str(status), *command],
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    )
    seconds, peak = json.loads(watched.stdout)
    return seconds, peak


def faster(
    work: str, ours: float, theirs: float, peer: str, target: float, each: str = "cell"
) -> Row:
    """`ours` and `theirs` are seconds for each item."""

    def shown(seconds: float) -> str:
        return f"{seconds * 1e6:.3g} µs" if seconds < 1e-3 else f"{seconds * 1e3:.3g} ms"

    measured = f"{shown(ours)} a {each}; {peer} {shown(theirs)}"
    return Row(
        work, measured, f"{theirs / ours:.0f}× faster", f"{target:g}×", theirs / ours >= target
    )


def at_most(work: str, cost: float, unit: float, target: float) -> Row:
    measured = f"{cost:.2f} s against {unit:.2f} s"
    return Row(work, measured, f"{cost / unit:.1f}×", f"at most {target:g}×", cost / unit <= target)
