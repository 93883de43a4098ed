"""What the benchmarks share: timing, and one line for each target."""

import os
import subprocess
import sys
import time


def timed(work, repeats=1):
    """The best time of some runs, and the last result."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def command(*arguments, launcher=()):
    """The wall time, and the peak memory in GB of the largest process, of a wetmodes command."""
    start = time.perf_counter()
    call = [*launcher, sys.executable, "-m", "wetmodes", *map(str, arguments)]
    process = subprocess.Popen(call, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(call)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1e6


def verdict(text, met):
    print(f"{'met   ' if met else 'MISSED'}  {text}", flush=True)
