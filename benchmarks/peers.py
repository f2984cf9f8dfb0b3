"""Times each method's `fit` on the reference cases, beside the R tool that does the same job.

Run it from the checkout: python benchmarks/peers.py [METHOD ...] [--cases GLOB ...] [--r-cases [GLOB ...]]

An R tool is run if it is installed. Otherwise its recorded time is used, and the row says which.
docs/speed.md explains the columns.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from statistics import median
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before numpy loads, as the command does
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import cases
from ilish import Registry, Result

DRIVERS = Path(__file__).resolve().with_suffix("")
SHORT_SECONDS = 1.0  # an R run this short is one score or a few draws, so its ratio measures fixed costs


@dataclass(frozen=True)
class Goal:
    """How many times faster than the R tool, and the quantity that the method's driver reports."""

    ratio: float
    quantity: str
    of_draws: bool = False


GOALS = {
    "blicc": Goal(500, "spr", of_draws=True),
    "jabba": Goal(300, "msy", of_draws=True),
    "bsm": Goal(100, "msy", of_draws=True),
    "dbsra": Goal(300, "msy"),
    "cmsy": Goal(300, "msy"),
    "elefan": Goal(50, "rn"),
}


@dataclass(frozen=True)
class Run:
    source: str
    seconds: float | None
    answer: float | None
    ess: float | None = None
    rhat: float | None = None

    @property
    def speed(self) -> float | None:
        """Effective draws per CPU second for MCMC, and otherwise fits per CPU second."""
        return (self.ess or 1.0) / self.seconds if self.seconds else None


@dataclass(frozen=True)
class Comparison:
    """`ours` has a run for each seed, slowest first. `misses` counts those that miss a reference check."""

    case: cases.Case
    ours: list[Run]
    misses: int
    peer: Run

    @property
    def typical(self) -> Run:
        return self.ours[(len(self.ours) - 1) // 2]

    def ratio(self, run: Run | None = None) -> float | None:
        speed = (run or self.typical).speed
        return speed / self.peer.speed if speed and self.peer.speed else None

    @property
    def scores_lower(self) -> bool:
        """Whether any seed's search ends below the R tool's, which no speed makes up for."""
        if "at_least" not in key_check(self.case):
            return False
        return any((run.answer or 0.0) < (self.peer.answer or 0.0) - 1e-9 for run in self.ours)


def key_check(case: cases.Case) -> dict[str, Any]:
    """The reference check on the one answer that is shown beside the times."""
    goal = GOALS.get(case.method.name)
    central = [check for check in case.expected["checks"] if check["stat"] in ("estimate", "median")]
    return next((check for check in central if goal and check["quantity"] == goal.quantity), central[0])


def answer(result: Result, check: dict[str, Any]) -> float | None:
    if "year" not in check:
        return getattr(result.quantities[check["quantity"]], check["stat"])
    rows = result.to_json()["series"][check["quantity"]]
    return next(row[check["stat"]] for row in rows if row["year"] == check["year"])


def recorded(case: cases.Case) -> Run:
    expected, check = case.expected, key_check(case)
    value = check.get("value", check.get("at_least"))
    return Run("recorded", expected.get("peer_cpu_seconds"), value, expected.get("peer_min_ess"))


def run_r(case: cases.Case) -> Run | None:
    """None if the method has no driver, or R or the tool is not installed."""
    driver = DRIVERS / f"{case.method.name}.R"
    if not (driver.exists() and shutil.which("Rscript")):
        return None
    settings = tomllib.loads((case.folder / "settings.toml").read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as scratch:  # some tools write into the folder that they run in
        output = Path(scratch) / "output.json"
        command = ["Rscript", DRIVERS / "case.R", driver, case.folder, json.dumps(settings), output]
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{driver.name} failed on {case.name}:\n{done.stderr[-2000:]}")
        return Run(**json.loads(output.read_text(encoding="utf-8"))) if output.exists() else None


def compare(case: cases.Case, seeds: int, with_r: bool) -> Comparison:
    """Our times leave out imports, compilation, standing scenarios and the review."""
    peer = (run_r(case) if with_r else None) or recorded(case)
    results, check = [case.fit(seed) for seed in range(seeds)], key_check(case)
    runs = [
        Run(
            "ilish",
            result.diagnostics["fit_cpu_seconds"],
            answer(result, check),
            result.diagnostics["min_ess"] if peer.ess else None,
            result.diagnostics.get("max_rhat"),
        )
        for result in results
    ]
    misses = sum(bool(cases.misses(result, case.expected["checks"])) for result in results)
    return Comparison(case, sorted(runs, key=lambda run: run.speed or 0.0), misses, peer)


def figure(value: float | None, digits: int = 3) -> str:
    if value is None:
        return "-"
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def line(label: str, figures: list[str], note: str) -> str:
    return f"{label:<40}{''.join(f'{text:>10}' for text in figures)}  {note}"


def case_line(found: Comparison) -> str:
    ours, peer = found.typical, found.peer
    speeds = [ours.seconds, ours.ess, peer.seconds, peer.ess, found.ratio(), found.ratio(found.ours[0])]
    answers = [median(run.answer or 0.0 for run in found.ours), peer.answer]
    rhat = max(run.rhat or 0.0 for run in found.ours) or None
    source = peer.source if peer.source == "recorded" else f"ran {peer.source}"
    return line(
        f"{found.case.method.name}/{found.case.name}",
        [*map(figure, speeds), *(figure(value, 4) for value in (*answers, rhat)), str(found.misses)],
        f"{key_check(found.case)['quantity']}, {source if peer.seconds else 'R not timed'}",
    )


def verdict(found: list[Comparison], goal: Goal | None) -> str:
    worst = min(found, key=lambda item: item.ratio() or 0.0)
    ratio = worst.ratio() or 0.0
    said = f"{figure(ratio)} times on {worst.case.name} ({worst.peer.source})"
    if goal is None:
        return f"{said}, no target"
    if lower := [item.case.name for item in found if item.scores_lower]:
        return f"{said}, target {goal.ratio} MISSED: a lower score on {', '.join(lower)}"
    return f"{said}, target {goal.ratio} {'met' if ratio >= goal.ratio else 'MISSED'}"


def print_worst(method: str, found: list[Comparison]) -> None:
    goal = GOALS.get(method)
    timed = [item for item in found if item.ratio() and (item.peer.ess or not (goal and goal.of_draws))]
    print(f"{method:<12}{verdict(timed, goal) if timed else 'no timed case to judge by'}")
    long = [item for item in timed if (item.peer.seconds or 0.0) > SHORT_SECONDS]
    if long and verdict(long, goal) != verdict(timed, goal):
        print(f"{'':<12}where R takes over {SHORT_SECONDS:g} s: {verdict(long, goal)}")


def matches(case: cases.Case, patterns: list[str]) -> bool:
    return any(
        fnmatch(name, pattern)
        for name in (case.name, f"{case.method.name}/{case.name}")
        for pattern in patterns
    )


def chosen() -> tuple[argparse.Namespace, list[cases.Case]]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", help="default: every installed method")
    parser.add_argument("--cases", nargs="+", default=["*"], help="patterns of CASE or METHOD/CASE")
    parser.add_argument(
        "--r-cases", nargs="*", default=["*"], help="run R on these cases only; with no pattern, on none"
    )
    parser.add_argument("--seeds", type=int, default=5, help="our fits of each case")
    arguments = parser.parse_args()
    installed = list(Registry.installed())
    if arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    if unknown := [method for method in arguments.methods if method not in installed]:
        parser.error(f"no installed method is named {', '.join(unknown)}")
    found = [case for method in dict.fromkeys(arguments.methods or installed) for case in cases.find(method)]
    for pattern in (*arguments.cases, *arguments.r_cases):
        if not any(matches(case, [pattern]) for case in found):
            parser.error(f"no reference case matches {pattern}")
    return arguments, [case for case in found if matches(case, arguments.cases)]


def main() -> None:
    arguments, found = chosen()
    heads = ["CPU s", "ESS", "R CPU s", "R ESS", "ratio", "slowest", "answer", "R answer", "R-hat", "misses"]
    print(line("case", heads, "the answer, and the source of R's figures"))
    by_method: dict[str, list[Comparison]] = {}
    for case in found:
        comparison = compare(case, arguments.seeds, matches(case, arguments.r_cases))
        by_method.setdefault(case.method.name, []).append(comparison)
        print(case_line(comparison), flush=True)
    print("\nThe worst case of each method:")
    for method, comparisons in by_method.items():
        print_worst(method, comparisons)


if __name__ == "__main__":
    main()
