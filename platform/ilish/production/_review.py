"""What takes further fits or compares them: the risk table, the retrospective and the plan."""

import math
from collections.abc import Mapping

import numpy as np

from ilish._contract.result import Check, Floats, Result, Row
from ilish._contract.settings import BASE
from ilish.production._dynamics import dynamics
from ilish.production._inputs import Inputs
from ilish.production._retrospective import with_retrospective
from ilish.projections import scenario_charts, with_plan

_TAC_STEPS = 12


def review(inputs: Inputs, seed: int, result: Result, scenarios: Mapping[str, Result]) -> Result:
    """A fit that failed its checks gives no status, so it gets no advice either."""
    if result.failures:
        return result
    runs = {BASE: result, **scenarios}
    result = result.extended(
        checks=_untested(result),
        tables={"tac_risk": _risk_table(runs, inputs.settings.tacs_t)},
        charts=scenario_charts(result, ("b_bmsy", "msy")),
    )
    result = with_retrospective(result, inputs, seed)
    return with_plan(result, dynamics(result), inputs.catch, inputs.settings)


def _untested(result: Result) -> list[Check]:
    """A scenario that gave nothing must not pass for one that agreed."""
    names = ", ".join(f"'{name}'" for name, scenario in result.scenarios.items() if scenario.fault)
    message = f"No result came from {names}, so the status is not known to survive that change."
    return [Check(name="scenarios", verdict="warn", message=message, lowers_grade=True)] if names else []


def _risk_table(runs: Mapping[str, Result], tacs_t: list[float] | None) -> list[Row]:
    """P(TAC > MSY), with a column for each run (Medley et al. 2023)."""
    return [
        {"tac_t": tac_t} | {name: float(np.mean(run.draws["msy"] < tac_t)) for name, run in runs.items()}
        for tac_t in sorted(tacs_t or _round_steps(runs[BASE].draws["msy"]))
    ]


def _round_steps(msy_t: Floats) -> list[float]:
    """A long upper tail is cut short, since no one would set a limit there."""
    low, median, high = np.quantile(msy_t, [0.025, 0.5, 0.975]).tolist()
    high = min(high, median + 2 * (median - low))
    rough = (high - low) / _TAC_STEPS
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough)
    counts = range(max(math.floor(low / step), 1), math.ceil(high / step) + 1)
    return [float(f"{count * step:.10g}") for count in counts]
