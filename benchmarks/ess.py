"""Effective draws per CPU second on the MCMC reference cases, against the rate recorded for each peer.

Run it from the checkout: python benchmarks/ess.py [--seeds N] [METHOD ...]
"""

import argparse
import math
import sys
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import cases
from ilish import Registry


def measure(case: cases.Case, seed: int) -> tuple[float, float]:
    """The smallest bulk ESS over the CPU time of the whole fit, warm-up and charts included, and R-hat."""
    diagnostics = case.fit(seed).diagnostics
    ess, seconds = diagnostics.get("min_ess"), diagnostics.get("fit_cpu_seconds")
    if ess is None or not seconds:
        sys.exit(f"{case.method.name} reports no min_ess for {case.name}.")
    return ess / seconds, diagnostics.get("max_rhat") or math.nan


def line(case: cases.Case, seeds: int) -> str:
    rates, rhats = zip(*(measure(case, seed) for seed in range(seeds)), strict=True)
    ours = (
        f"{case.method.name + '/' + case.name:<36}{max(rhats):>7.3f}{median(rates):>9,.0f}{min(rates):>9,.0f}"
    )
    if not case.expected.get("peer_cpu_seconds"):
        return f"{ours}  the peer was not timed"
    peer = case.expected["peer_min_ess"] / case.expected["peer_cpu_seconds"]
    return f"{ours}{peer:>9.2f}{median(rates) / peer:>9,.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", help="default: every installed method with MCMC cases")
    parser.add_argument("--seeds", type=int, default=7, help="fits of each case")
    arguments = parser.parse_args()
    if arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    found = {
        method: [case for case in cases.find(method) if case.expected.get("peer_min_ess")]
        for method in Registry.installed()
    }
    if lacking := [method for method in arguments.methods if not found.get(method)]:
        parser.error(f"no installed method with MCMC reference cases is named {', '.join(lacking)}")
    print(
        f"{'effective draws a CPU second':<36}{'R-hat':>7}{'median':>9}{'slowest':>9}{'peer':>9}{'ratio':>9}"
    )
    for method in arguments.methods or found:
        for case in found[method]:
            print(line(case, arguments.seeds), flush=True)


if __name__ == "__main__":
    main()
