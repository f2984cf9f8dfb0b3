"""Runs the whole test and assembles its result."""

import numpy as np

from ilish import Advice, Chart, Check, Floats, Lever, Quantity, Result, Row, StockData, percent
from ilish._contract.advice import Tested
from ilish._judging.advice import choose_advice
from ilish.charts import BLUE, GREY, axis, layered, thresholds
from ilish.operating._aged import Aged
from ilish.operating._fishery import Fishery
from ilish.projections import series_chart, series_rows
from ilish_plugins.harvest_rules._added import added_rules
from ilish_plugins.harvest_rules._choice import Trials, better_size, choose, worth_of_data
from ilish_plugins.harvest_rules._loop import STRESSES, Loop
from ilish_plugins.harvest_rules._records import known_of
from ilish_plugins.harvest_rules._scores import Score
from ilish_plugins.harvest_rules._settings import HarvestRulesSettings
from ilish_plugins.harvest_rules._standing import assessments_of, status_of_stock
from ilish_plugins.harvest_rules._start import fishery_of, start_of

_YEARS = (25, 50)
_LABELS = {
    "effort_next_year": "Effort next year (today = 1)",
    "effort_long_run": "Effort in the long run (today = 1)",
    "catch_t": "Catch next year (t)",
    "risk": "Chance of being below a limit in the long run",
    "risk_today": "That chance at today's effort",
    "relative_yield": "Long-run yield (today's effort = 1)",
}


def assess(data: StockData, settings: HarvestRulesSettings, seed: int) -> Result:
    status = status_of_stock(data)
    model, checks = start_of(data, status)
    fishery = fishery_of(model, settings.replicates)
    known = known_of(data, settings, model, fishery)
    years = settings.years or int(np.clip(fishery.lifetime_years + 10, *_YEARS))
    trials = Trials(Loop(fishery, known, settings, years, seed), model, status.status == "healthy")
    advised = [
        Advice.model_validate({"kind": one["kind"], "value": one["value"]})
        for one in choose_advice(status, assessments_of(data))
    ]
    added, faults = added_rules()
    chosen = choose(trials, advised, added)
    tested = _tested(trials, chosen)
    rules = [_row(trials, one, chosen) for one in trials.scores]
    series = _series(trials, chosen)
    return Result(
        quantities={
            name: Quantity(estimate=value) for name in _LABELS if (value := getattr(tested, name)) is not None
        },
        labels=_LABELS,
        headline=["effort_long_run", "risk", "relative_yield"],
        checks=[*_checks(trials, faults), *checks],
        diagnostics={
            "replicates": settings.replicates,
            "years": years,
            "rules": len(rules),
            "risk_error": chosen.row(trials.today)["risk_error"],
        },
        series=series,
        tables={
            "rules": sorted(rules, key=lambda row: (not row["within_risk"], -row["relative_yield"])),
            "stress": [
                {
                    "stress": name,
                    "risk": one.risk,
                    "relative_yield": one.long_run_yield / trials.today.long_run_yield,
                }
                for name, stress in STRESSES.items()
                for one in [trials.score(chosen.rule, stress)]
            ],
            "rules_not_run": [{"rule": name, "message": why} for name, why in trials.skipped.items()],
        },
        charts=[
            _trade_off(rules, trials.allowed),
            series_chart(series["b_bmsy"], "Biomass under the advice", "B / Bmsy", 1.0),
            series_chart(series["catch"], "Catch under the advice", "Catch (the last year's = 1)", 1.0),
        ],
        tested=tested,
        levers=_levers(fishery),
        model={**model, "catch_t": known.catch_t, "years": years, "seed": seed % 2**32},
    )


def _tested(trials: Trials, chosen: Score) -> Tested:
    loop, today = trials.loop, trials.today
    relative, gains = chosen.against(today), chosen.yields - today.yields
    next_catch = chosen.run.ordered[0] if chosen.rule.controls == "catch" else chosen.run.catch[0]
    size, gain = better_size(trials, chosen) or (None, None)
    return Tested(
        rule=chosen.rule.name,
        effort_next_year=chosen.efforts[0],
        effort_long_run=chosen.efforts[1],
        catch_t=loop.known.catch_t and float(f"{loop.known.catch_t * np.median(next_catch):.3g}"),
        risk=chosen.risk,
        risk_today=today.risk,
        risk_allowed=trials.allowed,
        risk_unfished=trials.closed.risk,
        relative_yield=chosen.long_run_yield / today.long_run_yield,
        early_loss=max(1 - float(relative.min()), 0.0),
        years_to_gain=_years_until(gains),
        years_to_pay_back=_years_until(np.cumsum(gains)),
        first_year=trials.model["last_year"] + 1,
        years=loop.years,
        worth_of_data=worth_of_data(trials, chosen),
        chance_needless=1 - today.risk,
        mesh=size.rule.gearing.mesh.get(None) if size else None,
        minimum_size_cm=size.rule.gearing.minimum_size_cm if size else None,
        size_gain=gain,
        answers=trials.model["answers"],
    )


def _years_until(gains: Floats) -> int | None:
    """The first year from which there is never a loss again."""
    losing = np.flatnonzero(gains < 0)
    return None if gains[-1] < 0 else int(losing[-1]) + 2 if losing.size else 0


def _row(trials: Trials, one: Score, chosen: Score) -> Row:
    gearing = one.rule.gearing
    return {
        **one.row(trials.today),
        "size": gearing.mesh.get(None) or gearing.minimum_size_cm,
        "within_risk": one.risk <= trials.allowed,
        "chosen": one is chosen,
    }


def _series(trials: Trials, chosen: Score) -> dict[str, list[Row]]:
    """From the last year of data. Those that end in _today are at today's effort."""
    start, years = trials.loop.fishery.today, trials.model["last_year"] + np.arange(trials.loop.years + 1)
    return {
        name + ending: [
            {key: value if key == "year" else float(f"{value:.4g}") for key, value in row.items()}
            for row in series_rows(years, np.vstack([getattr(start, name), getattr(one.run, name)]).T)
        ]
        for ending, one, names in (
            ("", chosen, ("b_bmsy", "catch", "effort")),
            ("_today", trials.today, ("b_bmsy", "catch")),
        )
        for name in names
    }


def _checks(trials: Trials, faults: list[str]) -> list[Check]:
    risk, closed = trials.loop.settings.risk, trials.closed.risk
    message = f"With no fishing at all, the chance of being below a limit is {percent(closed)}."
    if trials.allowed > risk:
        message += f" So {percent(trials.allowed)} is allowed in place of {percent(risk)}."
    checks = [Check(name="attainable", verdict="warn" if trials.allowed > risk else "pass", message=message)]
    faults = [
        *faults,
        *(f"{name}: {why}" for name, why in trials.skipped.items() if name.endswith("(added)")),
    ]
    return checks + [Check(name="added_rules", verdict="warn", message=fault) for fault in faults]


def _levers(fishery: Fishery) -> list[Lever]:
    if not isinstance(fishery, Aged):
        return [Lever(kind="effort", today=1, low=0, high=2)]
    return [
        lever
        for gear in dict.fromkeys(fishery.population.gears)
        for lever in (
            Lever(kind="effort", today=1, low=0, high=2, gear=gear),
            Lever(kind="size", today=1, low=0.5, high=2, gear=gear),
        )
    ]


def _trade_off(rules: list[Row], allowed: float) -> Chart:
    names = ("rule", "setting", "risk", "relative_yield", "chosen")
    encoding = {
        "x": axis("risk", "Chance of being below a limit", axis={"format": "%"}),
        "y": axis("relative_yield", "Long-run yield (today's effort = 1)"),
        "color": {
            "field": "chosen",
            "scale": {"domain": [True, False], "range": [BLUE, GREY]},
            "legend": None,
        },
        "tooltip": [{"field": name} for name in names],
    }
    points = {"mark": {"type": "point", "filled": True, "size": 70}, "encoding": encoding}
    rows = [{name: row[name] for name in names} for row in rules]
    spec = layered(rows, points, *thresholds({"allowed": allowed}))
    return Chart(
        title="Yield against risk", spec=spec, caption="Each dot is a rule. The blue one is advised."
    )
