"""Quick methods for testing the machinery. They live in a module so that workers can import them."""

import os
import signal
import time
from pathlib import Path
from typing import Literal

import numpy as np

from ilish import (
    Advice,
    Chart,
    Check,
    Finding,
    IlishError,
    Lever,
    Method,
    Quantity,
    Result,
    Settings,
    SprSettings,
    hookimpl,
    obstacles,
)
from ilish.charts import density
from ilish.fishery import CatchSettings, annual_catch


class TotalSettings(SprSettings):
    scale: float = 1.0
    seconds: float = 0.0
    gear: str = "net"
    other_scales: tuple[float, ...] = ()
    fault: (
        Literal["raise", "segfault", "hang", "exit", "refuse", "fail", "junk", "print", "hang_asking"] | None
    ) = None
    dies_once: str | None = None  # a file that marks the death
    log: str | None = None  # a file that gets a line for each fit begun


class Total(Method[TotalSettings]):
    """Its "SPR" is the total catch over 100 t."""

    name = "total"
    version = "1"
    title = "Total catch"
    evidence = "length"
    tables = ("catch", "life_history")
    settings = TotalSettings

    def missing(self, data, settings):
        if settings.fault == "hang_asking":
            time.sleep(600)
        return ["Load a catch."] if data.table("catch").is_empty() else []

    def scenarios(self, data, settings):
        return {
            f"scale {scale:g}": settings.model_copy(
                update={"scale": scale, "fault": None if scale else "refuse"}
            )
            for scale in settings.other_scales
        }

    def review(self, data, settings, seed, result, scenarios):
        return result.extended(diagnostics={"scenarios": len(scenarios)})

    def fit(self, data, settings, seed):
        _misbehave(data.stock, settings)
        catch = data.table("catch")
        total = catch["catch_t"].sum() * settings.scale
        draws = total / 100 + np.random.default_rng(seed).normal(0, 0.01, 200)
        years = (catch["year"].min(), catch["year"].max())
        return Result(
            quantities={"total": Quantity(estimate=total), "spr": Quantity.from_draws(draws)},
            finding=Finding.from_draws(
                "spr",
                draws,
                limit=settings.spr_limit,
                target=settings.spr_target,
                years=years,
                model_error=0.0,
            ),
            headline=["total", "spr"],
            checks=[
                Check(
                    name="toy",
                    verdict="fail" if settings.fault == "fail" else "pass",
                    message="As it was told.",
                )
            ],
            tables={"junk": [{"value": object()}]} if settings.fault == "junk" else {},
            advice=[Advice(kind="effort", value=total / 40, today=1)],
            levers=[Lever(kind="effort", today=1, low=0, high=2, gear=settings.gear)],
            charts=[Chart(title="SPR", spec=density(draws, "SPR (share)", {data.stock: 0.2}, 1))],
            draws={"spr": draws, "file": draws[:3]},
        )

    def what_if(self, result, positions):
        (effort,) = positions.values()
        draws = abs(result.draws["spr"]) ** effort
        return Result(
            quantities={"spr": Quantity.from_draws(draws), "relative_yield": Quantity(estimate=effort**0.5)},
            headline=["spr", "relative_yield"],
            finding=Finding.from_draws("spr", draws, limit=0.2, target=0.4, years=(2001, 2001)),
        )


def _misbehave(stock, settings):
    if settings.log:
        with Path(settings.log).open("a") as log:
            log.write(f"{stock}\t{os.getpid()}\n")
    if settings.dies_once and not Path(settings.dies_once).exists():
        Path(settings.dies_once).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    time.sleep(600 if settings.fault == "hang" else settings.seconds)
    match settings.fault:
        case "raise":
            raise ZeroDivisionError("vessel V17 is secret")
        case "segfault":
            os.kill(os.getpid(), signal.SIGSEGV)
        case "exit":
            raise SystemExit(0)
        case "refuse":
            raise IlishError("The priors and catches conflict.")
        case "print":
            os.write(1, b"chatter\n")


class Double(Method[Settings]):
    """Doubles the draws of `total`."""

    name = "double"
    version = "1"
    needs = ("total",)
    settings = Settings

    def missing(self, data, settings):
        return []

    def fit(self, data, settings, seed):
        return Result(quantities={"double": Quantity.from_draws(2 * data.upstream["total"].draws["spr"])})


class Judge(Double):
    """Speaks to the same question as `total`, and is surer of it."""

    name = "judge"
    evidence = "catch_and_index"
    factor = 2

    def fit(self, data, settings, seed):
        draws = np.full(2, self.factor * data.upstream["total"].draws["spr"].mean())
        finding = Finding.from_draws("spr", draws, limit=0.2, target=0.4, years=(2001, 2001), model_error=0.0)
        return Result(quantities={"spr": Quantity.from_draws(draws)}, finding=finding)


class NewJudge(Judge):
    version = "2"
    factor = 3


@hookimpl
def ilish_methods():
    return [Double(), Total()]


class CatchSum(Method[CatchSettings]):
    """All the catch of a stock, loaded or estimated."""

    name, version, settings = "catch_sum", "1", CatchSettings
    tables, uses = ("catch", "groups"), ("raising", "apportion")

    def missing(self, data, settings):
        return obstacles(annual_catch, data, settings)

    def fit(self, data, settings, seed):
        catch = annual_catch(data, settings)
        total_t = catch.catch_t.sum()
        total = Quantity(estimate=total_t, q10=0.999 * total_t, q90=1.001 * total_t)
        return Result(quantities={"total": total}, checks=list(catch.checks))
