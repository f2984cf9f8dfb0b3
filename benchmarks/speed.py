"""CPU time of `fit` on the reference cases of methods without MCMC, against the time recorded for each peer.

Run it from the checkout: python benchmarks/speed.py [--seeds N] METHOD ...
"""

import argparse
import os
import sys
from pathlib import Path
from statistics import median

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before numpy loads, as the command does
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import cases
from ilish import Registry


def line(case: cases.Case, seeds: int) -> str:
    """The times leave out imports, compilation, standing scenarios and the review."""
    seconds = [case.fit(seed).diagnostics["fit_cpu_seconds"] or 0.0 for seed in range(seeds)]
    ours = f"{case.method.name + '/' + case.name:<44}{median(seconds):>9.4f}{max(seconds):>9.4f}"
    if not (peer := case.expected.get("peer_cpu_seconds")):
        return f"{ours}  the peer was not timed"
    if not median(seconds):
        return f"{ours}{peer:>9.2f}  too quick for this clock"
    return f"{ours}{peer:>9.2f}{peer / median(seconds):>9,.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="+")
    parser.add_argument("--seeds", type=int, default=5, help="fits of each case")
    arguments = parser.parse_args()
    if arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    installed = Registry.installed()
    found = {
        method: [case for case in cases.find(method) if not case.expected.get("peer_min_ess")]
        for method in arguments.methods
    }
    if lacking := [method for method in found if method not in installed or not found[method]]:
        parser.error(f"no installed method with reference cases without MCMC is named {', '.join(lacking)}")
    print(f"{'CPU seconds':<44}{'median':>9}{'slowest':>9}{'peer':>9}{'ratio':>9}")
    for own in found.values():
        for case in own:
            print(line(case, arguments.seeds), flush=True)


if __name__ == "__main__":
    main()
