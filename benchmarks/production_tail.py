"""How often jabba and bsm converge on a set of stocks, and how slow their slowest fits are.

Run it from the checkout: python benchmarks/production_tail.py INDEX.csv... [--seed N] [--every N]

Beside each file of indices must lie catch.csv and life_history.csv, all with ilish's own headings. Every
stock that a method can assess is fitted once with default settings, without scenarios or a review.
"""

import argparse
import os
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before numpy loads, as the command does
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import polars as pl

import cases
from ilish import IlishError, LifeHistory, Registry, StockData, timed_fit

METHODS = ("jabba", "bsm")


class Fit(NamedTuple):
    seconds: float
    stock: str
    verdict: str  # of the convergence check


def stocks(index_file: Path) -> Iterator[StockData]:
    index, catch, life = (
        pl.read_csv(index_file.with_name(name), infer_schema_length=None)
        for name in (index_file.name, "catch.csv", "life_history.csv")
    )
    for stock in index["stock"].unique().sort():
        tables = {"index": index.filter(stock=stock), "catch": catch.filter(stock=stock)}
        (values, *_) = life.filter(stock=stock).drop("stock").to_dicts() or [{}]
        yield StockData(
            stock, {name: cases.table(name, rows) for name, rows in tables.items()}, LifeHistory(**values)
        )


def fits(name: str, datasets: Sequence[StockData], seed: int) -> Iterator[Fit]:
    method = Registry.installed()[name]
    method.warm_up()
    for data in datasets:
        if method.missing(data, method.settings()):
            continue
        try:
            result = timed_fit(method, data, method.settings(), seed)
        except IlishError:
            yield Fit(0.0, data.stock, "fail")
            continue
        (verdict,) = (check.verdict for check in result.checks if check.name == "convergence")
        yield Fit(result.diagnostics["fit_cpu_seconds"] or 0.0, data.stock, verdict)


def show(label: str, found: Sequence[Fit]) -> None:
    verdicts, middle, slowest = (
        Counter(fit.verdict for fit in found),
        median(fit.seconds for fit in found),
        max(found),
    )
    print(
        f"{label}: {len(found)} fits, of which {verdicts['warn']} warn and {verdicts['fail']} fail. "
        f"CPU s: {sum(fit.seconds for fit in found):.1f} in all, median {middle:.2f}, slowest "
        f"{slowest.seconds:.2f} ({slowest.seconds / middle:.1f} times, {slowest.stock})",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("indices", nargs="+", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--every", type=int, default=1, help="fit only every Nth stock")
    arguments, everything = parser.parse_args(), []
    for path in arguments.indices:
        datasets = list(stocks(path))[:: arguments.every]
        for name in METHODS:
            if found := list(fits(name, datasets, arguments.seed)):
                show(f"{path.parent.name}/{path.name}, {name}", found)
                everything += found
    if not everything:
        sys.exit("Neither method can assess any of these stocks.")
    show("All", everything)
    for fit in everything:
        if fit.verdict == "fail":
            print(f"Not converged: {fit.stock}")


if __name__ == "__main__":
    main()
