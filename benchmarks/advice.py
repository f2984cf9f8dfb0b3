"""Follows each stock's advice in its true population, on the harder simulator, and times the test.

Run it from the checkout:

    ilish validate --hard --stocks 130 --seed 100 --quick --keep HOME
    python benchmarks/advice.py HOME

Only harvest_rules is run, on the fits that HOME holds. "Methods' advice" is the first thing that the single
methods advise: an effort, or a constant catch. Each course meets the same recruitment, for 40 years.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from statistics import mean, median
from typing import Any, NamedTuple

import numpy as np

from ilish import BASE, Lever, Result, StockData, seed_for, stock_data, timed_fit
from ilish._judging.advice import choose_advice
from ilish.fishery import annual_catch
from ilish.production._dynamics import dynamics
from ilish.projections import with_plan
from ilish_plugins.blicc import Blicc
from ilish_plugins.blicc._review import _effort_advice
from ilish_plugins.blicc._stored import restore
from ilish_plugins.harvest_rules import HarvestRules, HarvestRulesSettings
from ilish_plugins.harvest_rules._standing import assessments_of, status_of_stock
from ilish_plugins.jabba import JabbaSettings
from ilish_services import Workspace
from ilish_services.simulation.hard._stock import HardStock
from ilish_services.simulation.hard._study import hard_stock
from ilish_warehouse import StockReader, full_results, read_catalogue

YEARS, LATE, MOST_EFFORT = 40, slice(-10, None), 3.0


class Ending(NamedTuple):
    below_limit: bool  # an SPR under 20%, or under half of Bmsy, over the last ten years
    overcut: bool  # to under half of the effort that it could have kept: today's, or less if MSY needs less
    overcut_limit: bool  # or of the most, up to today's, that keeps it above the limits
    yield_msy: float


def stocks_in(home: str) -> Iterator[StockData]:
    workspace, method = Workspace(home), HarvestRules()
    runs = workspace.runs().filter(scenario=BASE, outcome="fitted", pruned=False)
    runs = runs.unique(["stock", "method"], keep="last")
    with workspace.home.warehouse.connect() as db:
        catalogue = read_catalogue(db)
        for name, stock in catalogue.stocks.items():
            own = dict(runs.filter(stock=name).select("method", "run_id").rows())
            stored = full_results(db, list(own.values()))
            tables = StockReader(catalogue.as_of).read(db, [stock.inputs], set(method.tables))[name]
            results = {other: stored[run_id] for other, run_id in own.items() if other in method.uses}
            data = stock_data(name, tables.select(list(method.tables)), stock.inputs.life_history, results)
            yield with_own_advice(data)


def with_own_advice(data: StockData) -> StockData:
    """Quick fits have no review, which is where these two methods give advice."""
    results = dict(data.upstream)
    if (fit := results.get("blicc")) and not fit.advice:
        results["blicc"] = fit.extended(advice=_effort_advice(restore(fit.model, fit.model["panel"])))
    if (fit := results.get("jabba")) and not fit.advice:
        settings = JabbaSettings()
        results["jabba"] = with_plan(fit, dynamics(fit), annual_catch(data, settings), settings)
    return stock_data(data.stock, data.tables, data.life_history, results)


def follow(stock: HardStock, effort: float, catch: float | None = None) -> Ending:
    """`catch` is a multiple of the recent one, so that a misreported catch is misreported alike."""
    seed = seed_for(stock.name, "luck")
    world, rng, efforts = stock.world, np.random.default_rng(seed), np.full(YEARS, effort)
    if catch is not None:
        state, wanted_t, used = stock.past.end, catch * stock.past.catch_t[-3:].sum() / 3, 1.0
        for year in range(YEARS):
            taken_t = world.fish(state, np.array([used]), None).catch_t.sum()
            efforts[year] = used = float(np.clip(used * wanted_t / max(taken_t, 1e-12), 1e-6, MOST_EFFORT))
            state = world.fish(state, np.array([used]), rng).end
    course, held = stock.project(efforts, np.random.default_rng(seed)), float(efforts[LATE].mean())
    return Ending(
        world.steady(held).spr < 0.2 or course.b_bmsy[LATE].mean() < 0.5,
        held < min(1.0, world.effort_msy) / 2,
        held < 0.5 and is_safe(stock, 2 * held),
        course.catch_t[LATE].sum(axis=1).mean() / world.steady(world.effort_msy).catch_t,
    )


def is_safe(stock: HardStock, effort: float) -> bool:
    steady, at_msy = stock.world.steady(effort), stock.world.steady(stock.world.effort_msy)
    return steady.spr >= 0.2 and steady.depletion >= at_msy.depletion / 2


def signs(stock: HardStock, result: Result, data: StockData) -> Iterator[tuple[str, bool]]:
    """For a stock whose SPR is under 20%: whether each what-if has the sign of a cut of 30% right."""
    if stock.spr >= 0.2:
        return
    change = stock.world.steady(0.7).catch_t / max(stock.world.steady(1.0).catch_t, 1e-9) - 1
    known = status_of_stock(data).status == "below_limit"
    for method, fit in ((HarvestRules(), result), (Blicc(), data.upstream.get("blicc"))):
        if fit:
            cut = fit.model_copy(update={"levers": [Lever(kind="effort", today=1, low=0, high=2)]})
            found = method.what_if(cut, {"effort": 0.7}).quantities["relative_yield"].estimate
            groups = {
                "all": True,
                "a true change over 5%": abs(change) > 0.05,
                "judged below the limit": known,
            }
            for group in filter(groups.get, groups):
                yield f"{method.name}, {group}", (found > 1) == (change > 0)


def methods_course(data: StockData) -> tuple[float, float | None]:
    for one in choose_advice(status_of_stock(data), assessments_of(data)):
        if one["kind"] == "effort":
            return min(one["value"], 1.0), None
        if one["kind"] == "catch_limit" and one["today"]:
            return 1.0, one["value"] / one["today"]
    return 1.0, None


def truth_of(name: str) -> HardStock:
    seed, number = name.removeprefix("Simulated ").split("-")
    return hard_stock(int(seed), int(number) - 1)


def show(endings: dict[tuple[str, str], list[Ending]]) -> None:
    print("| data | stocks | course | below a limit | overcut | overcut_limit | yield over MSY |")
    print("| --- " * 7 + "|")
    for (kind, course), own in sorted(endings.items()):
        below, overcut, of_safe, caught = (mean(map(float, column)) for column in zip(*own, strict=True))
        print(
            f"| {kind} | {len(own)} | {course} | {below:.0%} | {overcut:.0%} | {of_safe:.0%} | {caught:.2f} |"
        )


def show_costs(costs: list[tuple[Result, Any]]) -> None:
    own = [result.diagnostics for result, _ in costs]
    ratios = [
        one.diagnostics["fit_cpu_seconds"] / fit.diagnostics["fit_cpu_seconds"] for one, fit in costs if fit
    ]
    for name in ("fit_cpu_seconds", "rules", "years", "risk_error"):
        print(
            f"{name}: median {median(one[name] for one in own):.3g}, most {max(one[name] for one in own):.3g}"
        )
    errors = [
        row["relative_yield_error"] / row["relative_yield"]
        for one, _ in costs
        for row in one.tables["rules"]
        if row["chosen"]
    ]
    print(f"Monte Carlo error of the relative yield: median {median(errors):.1%} of it")
    print(f"Over the integrated posterior: median {median(ratios):.2f}, most {max(ratios):.2f}")


def main() -> None:
    endings, right, costs, method = defaultdict(list), defaultdict(list), [], HarvestRules()
    for data in stocks_in(sys.argv[1] if sys.argv[1:] else sys.exit(__doc__)):
        if method.missing(data, HarvestRulesSettings()):
            continue
        result = timed_fit(method, data, HarvestRulesSettings(), seed_for(data.stock, method.name))
        costs.append((result, data.upstream.get("integrated")))
        stock = truth_of(data.stock)
        for name, is_right in signs(stock, result, data):
            right[name].append(is_right)
        courses = {
            "advice": (result.tested.effort_long_run, None),
            "methods' advice": methods_course(data),
            "today's effort": (1.0, None),
        }
        for course, how in courses.items():
            ending = follow(stock, *how)
            for kind in ("all", stock.design.data):
                endings[kind, course].append(ending)
    show(endings)
    for name, own in sorted(right.items()):
        print(f"The what-if's sign ({name}) is right for {sum(own)} of {len(own)} depleted stocks.")
    show_costs(costs)


if __name__ == "__main__":
    main()
