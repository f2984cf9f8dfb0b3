"""Assesses 112 and 1,120 simulated stocks, then times an idle night.

python benchmarks/scale.py FOLDER [STOCKS ...]

Each stock has one length sample, and every method is planned. The length catch curve is fitted at its mode,
so that the service's own costs show. The working folders stay in FOLDER, for benchmarks/viewers.py.
"""

import subprocess
import sys
import tomllib
from pathlib import Path

import polars as pl
from measure import ILISH, measured

CASE = Path(__file__).parents[1] / "tests" / "reference" / "blicc" / "sim_logistic_mcmc"


def prepare(home: Path, stocks: int) -> None:
    """The simulated reference sample, under many names and with Linf spread so that statuses differ."""
    home.mkdir(parents=True)
    names = pl.DataFrame(
        {"stock": [f"Simulated stock {number}" for number in range(stocks)], "simulated": True}
    )
    names.join(pl.read_csv(CASE / "lengths.csv").drop("stock"), how="cross").write_csv(home / "lengths.csv")
    life = tomllib.loads((CASE / "settings.toml").read_text())["life_history"]
    spread = 0.9 + pl.int_range(pl.len()) % 28 / 100
    names.with_columns(**life).with_columns(pl.col("linf_cm") * spread).write_csv(home / "life_history.csv")
    (home / "ilish.toml").write_text('[methods.blicc]\nfit = "mpd"\n')
    subprocess.run([*ILISH, "load", home, "--home", home], check=True, stdout=subprocess.DEVNULL)


def main() -> None:
    folder = Path(sys.argv[1])
    measured(*ILISH, "run", "blicc", CASE)  # compiles
    print(f"One MCMC fit with start-up: {measured(*ILISH, 'run', 'blicc', CASE).seconds:.1f} s\n")
    print("| Stocks | Assess (s) | A stock (ms) | Peak memory (MB) | Idle assess (s) | Idle night (s) |")
    print("| --- | --- | --- | --- | --- | --- |")
    for stocks in map(int, sys.argv[2:] or (112, 1120)):
        prepare(home := folder / str(stocks), stocks)
        full, idle = (measured(*ILISH, "assess", "--home", home) for _ in range(2))
        _, night = (measured(*ILISH, "schedule", "--once", "--home", home) for _ in range(2))
        each_ms = 1000 * full.seconds / stocks
        print(
            f"| {stocks:,} | {full.seconds:.0f} | {each_ms:.0f} | {full.peak_mb:.0f} | {idle.seconds:.1f} "
            f"| {night.seconds:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
