"""The rebuilding plan that a result carries, and the catch lever."""

import math
from collections.abc import Mapping

import numpy as np

from ilish._contract.advice import Advice, Lever
from ilish._contract.errors import IlishError
from ilish._contract.result import Chart, Check, Finding, Floats, Quantity, Result, Row
from ilish._contract.wording import percent
from ilish.fishery import AnnualCatch
from ilish.projections._charts import chance_chart, fan_chart
from ilish.projections._dynamics import Dynamics, Paths
from ilish.projections._ladder import Horizon, catch_ladder, harvest_ladder, largest_catch_t
from ilish.projections._settings import ProjectionSettings
from ilish.projections._summaries import series_rows


def with_plan(result: Result, dynamics: Dynamics, catch: AnnualCatch, settings: ProjectionSettings) -> Result:
    """`result` with projections, the catch limit and the catch lever. Call it from `Method.review`.

    The result must have the quantity `msy`, and its `ofl` is used if it has one. A result that failed a check
    gets no plan, since it gives no status either.
    """
    if not settings.plan_years or result.failures:
        return result
    horizon = _horizon(catch, settings)
    msy_t = result.quantities["msy"].estimate
    assert msy_t is not None
    limit_t = largest_catch_t(dynamics, horizon, settings.rebuild_probability, msy_t)
    catches_t = catch_ladder(settings, msy_t, _ofl_t(result, dynamics), catch.recent_t)
    if limit_t is not None:
        catches_t = dict(sorted({**catches_t, "Catch limit": limit_t}.items(), key=lambda item: item[1]))
    paths = {name: horizon.run(dynamics, "catch", catch_t) for name, catch_t in catches_t.items()}
    rows = [row for name in paths for row in _rows(name, "catch", catches_t[name], paths[name], horizon)]
    chart = chance_chart(rows, settings.rebuild_probability)
    for name, rate in _harvest_rates(dynamics, catch, settings).items():
        rows += _rows(name, "harvest_rate", rate, horizon.run(dynamics, "harvest_rate", rate), horizon)
    advised = horizon.run(dynamics, "catch", 0.0) if limit_t is None else paths["Catch limit"]
    chance = horizon.chance(advised)
    advice = Advice(
        kind="catch_limit",
        value=limit_t or 0.0,
        today=catch.recent_t,
        probability=chance,
        year=horizon.rebuild_year,
    )
    closed = horizon.chance_at(dynamics, 0.0)
    fans = {
        "at the recent catch": paths["Recent catch"],
        "at the limit" if limit_t else "with no catch": advised,
    }
    return result.extended(
        quantities={"catch_limit": Quantity(estimate=limit_t)},
        labels={"catch_limit": f"Largest catch for B > Bmsy in {horizon.rebuild_year} (t a year)"},
        checks=[_rebuilding_check(limit_t, closed, msy_t, horizon, settings.rebuild_probability)],
        tables={
            "rebuilding": [row for row in rows if row["year"] == horizon.rebuild_year],
            "projections": rows,
        },
        charts=[chart, *(_fan(result, horizon, found, f"Projection {name}") for name, found in fans.items())],
        advice=[advice],
        levers=[Lever(kind="catch", today=catch.recent_t, low=0.0, high=1.5 * max(catches_t.values()))],
        model={"plan": horizon.model_dump()},
    )


def what_if(result: Result, dynamics: Dynamics, positions: Mapping[str, float]) -> Result:
    """The stock in the plan's rebuilding year, after a constant catch of `positions["catch"]` tonnes."""
    if "plan" not in result.model:
        raise IlishError("This result has no projections. Set plan_years above 0 and assess again.")
    horizon = Horizon(**result.model["plan"])
    catch_t = positions.get("catch", next(lever.today for lever in result.levers if lever.kind == "catch"))
    if not math.isfinite(catch_t) or catch_t < 0:
        raise IlishError(f"A catch of {catch_t:g} t cannot be projected. Give 0 or more.")
    paths, year = horizon.run(dynamics, "catch", catch_t), horizon.rebuild_year
    b_bmsy = paths.b_bmsy[:, horizon.column(year)]
    yield_t = paths.yield_t[:, horizon.column(horizon.start_year) : horizon.column(year)].mean(axis=1)
    quantities = {
        "b_bmsy": Quantity.from_draws(b_bmsy),
        "p_below_bmsy": Quantity(estimate=1 - horizon.chance(paths)),
        "yield": Quantity.from_draws(yield_t),
    }
    return Result(
        quantities=quantities,
        labels={
            "b_bmsy": f"B/Bmsy in {year}",
            "p_below_bmsy": f"Chance that B is below Bmsy in {year}",
            "yield": "Mean catch that can be taken until then (t a year)",
        },
        headline=list(quantities),
        finding=Finding.from_draws(
            "b_bmsy", b_bmsy, limit=horizon.limit, target=horizon.target, years=(year, year)
        ),
        charts=[_fan(result, horizon, paths, f"Projection at {_tonnes(catch_t)} a year")],
    )


def _horizon(catch: AnnualCatch, settings: ProjectionSettings) -> Horizon:
    if problems := settings.plan_problems(catch.last_year):
        raise IlishError(problems[0])
    start = settings.start_of_plan(catch.last_year)
    rebuild_year = settings.rebuild_year or start + settings.plan_years
    return Horizon(
        last_catch_year=catch.last_year,
        start_year=start,
        rebuild_year=rebuild_year,
        end_year=max(rebuild_year, start + settings.plan_years),
        interim_catch_t=catch.recent_t if settings.interim_catch_t is None else settings.interim_catch_t,
        limit=settings.b_bmsy_limit,
        target=settings.b_bmsy_target,
    )


def _ofl_t(result: Result, dynamics: Dynamics) -> float:
    """The overfishing limit: what fishing at Fmsy would take in the year after the last catch."""
    if "ofl" in result.quantities and (ofl_t := result.quantities["ofl"].estimate) is not None:
        return ofl_t
    return float(np.median(dynamics.harvest_limit(dynamics.biomass_t) * dynamics.biomass_t))


def _harvest_rates(dynamics: Dynamics, catch: AnnualCatch, settings: ProjectionSettings) -> dict[str, float]:
    biomass_t = float(np.median(dynamics.biomass_t))
    recent = catch.recent_t / biomass_t if biomass_t > catch.recent_t else 1.0
    return harvest_ladder(settings, float(np.median(dynamics.harvest_msy)), recent)


def _rows(option: str, kind: str, value: float, paths: Paths, horizon: Horizon) -> list[Row]:
    high, light = paths.b_bmsy > 1, paths.f_fmsy < 1
    columns = {
        "b_bmsy": _medians(paths.b_bmsy),
        "yield_t": _medians(paths.yield_t),
        "p_b_above_bmsy": high.mean(axis=0),
        "p_f_below_fmsy": light.mean(axis=0),
        "p_both": (high & light).mean(axis=0),
    }
    return [
        {"option": option, "kind": kind, "value": value, "year": year}
        | {name: float(values[column]) for name, values in columns.items()}
        for column, year in enumerate(horizon.years)
    ]


def _medians(draws: Floats) -> Floats:
    """Of each column. A vectorised sort is several times as quick as numpy's own median."""
    ordered = np.sort(draws, axis=0)
    medians: Floats = (ordered[(len(draws) - 1) // 2] + ordered[len(draws) // 2]) / 2
    return medians


def _fan(result: Result, horizon: Horizon, paths: Paths, title: str) -> Chart:
    past = [row for row in result.series.get("b_bmsy", []) if row["year"] <= horizon.last_catch_year]
    return fan_chart(past[-15:], series_rows(horizon.years, paths.b_bmsy), title)


def _rebuilding_check(
    limit_t: float | None, closed: float, msy_t: float, horizon: Horizon, probability: float
) -> Check:
    goal = f"a {probability:.0%} chance of B > Bmsy in {horizon.rebuild_year}"
    if limit_t is None:
        message = f"No catch gives {goal}: with no fishing at all the chance is {percent(closed)}."
        return Check(name="rebuilding", verdict="warn", message=message)
    message = f"Up to {_tonnes(limit_t)} a year from {horizon.start_year} gives {goal}."
    if closed < 0.9:  # the draws that cannot recover then hold the limit down
        message += f" Even with no fishing the chance is only {percent(closed)}."
    if limit_t > msy_t:
        message += f" That is above MSY ({_tonnes(msy_t)}), so it runs the stock down and cannot last."
    return Check(name="rebuilding", verdict="warn" if limit_t > msy_t else "pass", message=message)


def _tonnes(catch_t: float) -> str:
    return f"{catch_t:,.0f} t" if catch_t >= 100 else f"{catch_t:.3g} t"
