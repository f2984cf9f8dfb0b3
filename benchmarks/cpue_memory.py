"""Peak memory and time of CPUE standardisation on a large simulated logbook.

Run it from the checkout: python benchmarks/cpue_memory.py [--rows N] [--species N] [--warehouse]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import polars as pl
import psutil

from ilish import Registry, StockData, timed_fit

STOCK = "Species 0"
YEARS = 12
DECLINE = 0.05  # of the log catch rate, in a year


def logbook(rows: int, vessels: int, species: int) -> pl.DataFrame:
    """Every trip has a row for each species, and three in ten have no catch."""
    rng, trips = np.random.default_rng(0), rows // species
    vessel, area, day = (rng.integers(count, size=trips) for count in (vessels, 20, 365 * YEARS))
    effort, depth_m = 1.0 + rng.poisson(6, trips), rng.uniform(10, 100, trips).round()
    log_rate = rng.normal(0, 0.4, vessels)[vessel] + 0.02 * area - DECLINE * day / 365 + 0.2 * np.log(depth_m)
    table = pl.DataFrame(
        {
            "date": np.datetime64("2010-01-01") + day,
            "v": vessel,
            "a": area,
            "effort": effort,
            "depth_m": depth_m,
        }
    ).with_columns(
        trip=pl.format("T{}", pl.int_range(pl.len())),
        vessel=pl.format("V{}", "v"),
        gear=pl.format("gear {}", pl.col("v") % 4),
        area=pl.format("area {}", "a"),
        simulated=True,
    )
    return pl.concat(
        table.drop("v", "a").with_columns(
            species=pl.lit(f"Species {number}"),
            catch_kg=(effort * rng.lognormal(log_rate + 2, 0.7) * (rng.random(trips) < 0.7)).round(2),
        )
        for number in range(species)
    )


def fit(path: Path) -> None:
    """As a worker does it: the whole table in memory, `missing` and then `fit`."""
    method, data = Registry.installed().require("cpue"), StockData(STOCK, {"logbook": pl.read_parquet(path)})
    if missing := method.missing(data, method.settings()):
        sys.exit(" ".join(missing))
    result = timed_fit(method, data, method.settings(), 0)
    index = [row["estimate"] for row in result.series["index"]]
    print(next(check.message for check in result.checks if check.name == "covariates"))
    slope = np.polyfit(range(len(index)), np.log(index), 1)[0]
    print(f"Decline in a year: {-slope:.4f}, simulated as {DECLINE}")


def measure(title: str, *arguments: object) -> None:
    """Samples the resident memory of a Python process and its children, added up."""
    started, peak = time.monotonic(), 0
    process = psutil.Popen([sys.executable, *map(str, arguments)], stderr=subprocess.STDOUT)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(
                peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True)))
            )
        time.sleep(0.02)
    if process.returncode:
        sys.exit(f"{title} failed.")
    print(f"{title}: a peak of {peak / 1e9:.2f} GB, in {time.monotonic() - started:.0f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--vessels", type=int, default=500)
    parser.add_argument("--species", type=int, default=1, help="rows for each trip. 1 gives the most trips")
    parser.add_argument(
        "--warehouse", action="store_true", help="also measure `ilish load` and `ilish assess`"
    )
    parser.add_argument("--fit", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.fit:
        return fit(arguments.fit)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "logbook.parquet"
        logbook(arguments.rows, arguments.vessels, arguments.species).write_parquet(path)
        measure("The method, with the table", __file__, "--fit", path)
        if arguments.warehouse:
            pl.scan_parquet(path).sink_csv(path.with_suffix(".csv"))
            ilish = ("-m", "ilish_services", "--home", Path(folder) / "home")
            measure("ilish load", *ilish, "load", path.with_suffix(".csv"))
            measure("ilish assess", *ilish, "assess", "--stock", STOCK, "--method", "cpue", "--jobs", 1)
    return None


if __name__ == "__main__":
    main()
