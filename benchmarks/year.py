"""A simulated year of the scheduler's nights, each with a new catch file in the inbox.

python benchmarks/year.py [NIGHTS]

The clock moves a day for each night. A stand-in method gives each run 200 kB of draws, as a real fit does.
"""

import logging
import resource
import sys
import tempfile
import threading
from contextlib import nullcontext
from datetime import UTC, datetime, timedelta
from pathlib import Path
from unittest import mock

import numpy as np

from ilish import Finding, Method, Quantity, Registry, Result, Settings
from ilish_services import Workspace
from ilish_services.scheduler import Scheduler
from ilish_services.workers import open_lanes

STOCKS = 4


class StandIn(Method[Settings]):
    name, version, evidence, tables, settings = "stand_in", "1", "catch_only", ("catch",), Settings

    def missing(self, data, settings):
        return []

    def fit(self, data, settings, seed):
        last_t = data.table("catch")["catch_t"][-1]
        draws = np.random.default_rng(int(last_t)).lognormal(np.log(last_t / 1000), 0.2, 25_000)
        finding = Finding.from_draws("b_bmsy", draws, limit=0.5, target=1, years=(2000, 2000))
        return Result(
            quantities={"b_bmsy": Quantity.from_draws(draws)}, finding=finding, draws={"b_bmsy": draws}
        )


def size_mb(path: Path) -> float:
    return sum(file.stat().st_size for file in (path, *path.rglob("*")) if file.is_file()) / 1e6


def main() -> None:
    from year import StandIn  # under a name that the workers can import

    nights, start = int(sys.argv[1]) if sys.argv[1:] else 365, datetime.now(UTC)
    print("| Night | Warehouse (MB) | Whole folder (MB) | Peak memory (MB) |\n| --- | --- | --- | --- |")
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch("ilish_warehouse._database.datetime") as calendar,
        mock.patch("ilish_warehouse._snapshot.time") as clock,
        open_lanes(1, None) as lanes,  # one worker for the year, as starting it is half of a night's time
        mock.patch("ilish_services.assessing._assess.open_lanes", return_value=nullcontext(lanes)),
    ):
        workspace = Workspace(folder, Registry([StandIn()]))
        home = workspace.home
        home.config_path.write_text("schedule.inbox_seconds = 0.01")
        with Scheduler(workspace, threading.Event()) as scheduler:
            logging.getLogger("ilish").handlers[-1].setLevel(logging.ERROR)
            for night in range(1, nights + 1):
                calendar.now.return_value = start + timedelta(days=night)
                clock.time.return_value = calendar.now.return_value.timestamp()
                rows = "".join(
                    f"Simulated {stock},2000,{600 + 2 * night + stock},yes\n" for stock in range(STOCKS)
                )
                (home.inbox / f"{night}.csv").write_text(f"stock,year,catch_t,simulated\n{rows}")
                if faults := scheduler.run_once():
                    raise SystemExit(faults)
                if night in (30, 60, 120, 240, nights):
                    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
                    sizes = f"{size_mb(home.warehouse.path):.0f} | {size_mb(home.path):.0f}"
                    print(f"| {night} | {sizes} | {peak_mb:.0f} |", flush=True)


if __name__ == "__main__":
    main()
