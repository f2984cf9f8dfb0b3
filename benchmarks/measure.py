"""Runs a command, and measures it."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

ILISH = [sys.executable, "-m", "ilish_services"]


@dataclass(frozen=True)
class Cost:
    """`peak_mb` is that of the largest single process."""

    seconds: float
    peak_mb: float


def measured(*command: object) -> Cost:
    started = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, code, usage = os.wait4(process.pid, 0)
    process.returncode = code
    if code:
        raise SystemExit(f"{command} failed")
    return Cost(time.perf_counter() - started, usage.ru_maxrss / 1024)
