"""Counts what the sampler allocates in each call, during real fits, with numba's runtime statistics.

Run it from the checkout: python benchmarks/peers/allocations.py

A call allocates its scratch space and a record for each argument. If long calls allocate no more than
short ones, the loop allocates nothing. The exit status is 1 if they do.
"""

import os
import sys
from pathlib import Path
from typing import Any
from unittest.mock import patch

os.environ["NUMBA_NRT_STATS"] = "1"  # before numba loads
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

from numba.core.runtime import rtsys

import cases
from ilish.inference import _chains
from ilish.inference._nuts import LEAPFROGS, run_chain


def chain_calls(case: cases.Case) -> list[tuple[int, int]]:
    """The leapfrog steps and the allocations of each call in the case's fit."""
    calls = []

    def counted(*arguments: Any) -> float:
        before = rtsys.get_allocation_stats().alloc
        step = run_chain(*arguments)
        statistics = arguments[-2]
        calls.append((int(statistics[:, LEAPFROGS].sum()), rtsys.get_allocation_stats().alloc - before))
        return step

    with patch.object(_chains, "run_chain", counted):
        case.fit()
    return calls


def main() -> None:
    print(f"{'case':<40}{'calls':>6}{'leapfrog steps a call':>24}{'allocations a call':>20}")
    grows = False
    for case in (case for case in cases.find() if case.expected.get("peer_min_ess")):
        steps, counts = zip(*chain_calls(case), strict=True)
        grows |= min(counts) != max(counts)
        spans = (f"{min(values):,} to {max(values):,}" for values in (steps, counts))
        print(
            f"{case.method.name + '/' + case.name:<40}{len(steps):>6}{next(spans):>24}{next(spans):>20}",
            flush=True,
        )
    sys.exit(grows)


if __name__ == "__main__":
    main()
