"""Refits with the last years of every index blanked: Mohn's rho and the hindcast (Carvalho et al. 2021)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ilish._contract.errors import IlishError
from ilish._contract.result import Chart, Check, Result, Row, Verdict
from ilish.fishery import year_spans
from ilish.production._inputs import Inputs
from ilish.production._model import Index
from ilish.production._posterior import sample_posterior
from ilish.production._settings import SIDE_FIT_ESS
from ilish.projections._charts import lines_chart

_LEAST_VALUES_LEFT = 3
_MOST_RHAT = 1.05  # a peel gives medians only
_MOST_DRAWS = 4000
_RHO_LIMITS = {False: (-0.15, 0.20), True: (-0.22, 0.30)}  # by short life (Hurtado-Ferro et al. 2015)
_SHORT_LIVED_R = 0.6
_LEAST_NAIVE_ERROR = 0.1  # the floor of the adjusted MASE
_CHARTED_YEARS = 15
_NAMES = {"biomass": "B", "f": "F", "b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy"}


@dataclass(frozen=True)
class Peel:
    """The medians of a fit whose indices end in `year`, and each index that it predicts for the next."""

    year: int
    series: Mapping[str, list[Row]]
    msy_t: float
    predicted: Mapping[str, float]


def with_retrospective(result: Result, inputs: Inputs, seed: int) -> Result:
    if not inputs.settings.peels:
        return result
    model = inputs.model
    years = [
        year
        for year in range(model.last_index_year - 1, model.last_index_year - 1 - inputs.settings.peels, -1)
        if any(index.until(year).years.size >= _LEAST_VALUES_LEFT for index in model.indices)
    ]
    peels = [peel for year in years if (peel := _peel(inputs, year, seed))]
    lost = set(years).difference(peel.year for peel in peels)
    note = f" The fits to {year_spans(lost)} did not converge and are left out." if lost else ""
    if not peels:
        message = note.strip() or "The indices are too short for a retrospective or a hindcast."
        return result.extended(checks=[Check(name="retrospective", verdict="warn", message=message)])
    table, hindcast = [_biases(peel, result) for peel in peels], hindcast_table(model.indices, peels)
    rho = mohns_rho(table)
    short_lived = inputs.settings.short_lived
    if short_lived is None:
        short_lived = bool(np.median(result.draws["r"]) >= _SHORT_LIVED_R)
    return result.extended(
        checks=[rho_check(rho, len(peels), short_lived, note), *hindcast_checks(hindcast)],
        diagnostics={f"mohns_rho_{name}": value for name, value in rho.items()},
        tables={"retrospective": table, **({"hindcast": hindcast} if hindcast else {})},
        charts=[_chart(name, result, peels) for name in ("b_bmsy", "f_fmsy")],
    )


def _chart(name: str, full: Result, peels: Sequence[Peel]) -> Chart:
    lines = {"All years": [{"year": row["year"], "estimate": row["median"]} for row in full.series[name]]}
    lines |= {f"To {peel.year}": peel.series[name] for peel in peels}
    first = peels[-1].year - _CHARTED_YEARS
    return lines_chart(
        {label: [row for row in line if row["year"] >= first] for label, line in lines.items()},
        f"Retrospective of {_NAMES[name]}",
        _NAMES[name].replace("/", " / "),
        "Each line is a fit without the later index values. Lines that peel off one way show a bias.",
    )


def _peel(inputs: Inputs, year: int, seed: int) -> Peel | None:
    model = inputs.model.with_indices_until(year)
    try:
        posterior = sample_posterior(
            model, np.random.default_rng([seed, year]), SIDE_FIT_ESS, _MOST_DRAWS, rough=True
        )
    except IlishError:
        return None
    if posterior.sample.max_rhat > _MOST_RHAT:
        return None
    series = {
        name: [
            {"year": when, "estimate": value}
            for when, value in zip(model.years.tolist(), np.median(path, axis=0).tolist(), strict=True)
            if when <= year
        ]
        for name, path in posterior.paths(inputs.catch.catch_t).items()
    }
    after = np.array([year + 1])
    predicted = {index.name: float(np.median(posterior.fitted(index.name, after))) for index in model.indices}
    return Peel(year, series, float(np.median(posterior.reference_points["msy"])), predicted)


def _biases(peel: Peel, full: Result) -> Row:
    """(peel - full) / full in the peel's last year. F has none in a year without a catch."""
    row: Row = {"last_index_year": peel.year}
    for name in _NAMES:
        whole = next(item["median"] for item in full.series[name] if item["year"] == peel.year)
        row[name] = peel.series[name][-1]["estimate"] / whole - 1 if whole else None
    return row | {"msy": peel.msy_t / float(np.median(full.draws["msy"])) - 1}


def mohns_rho(table: Sequence[Row]) -> dict[str, float]:
    """The mean of each column of relative differences (Mohn 1999)."""
    columns = {name: [row[name] for row in table if row[name] is not None] for name in (*_NAMES, "msy")}
    return {name: float(np.mean(values)) for name, values in columns.items() if values}


def rho_check(rho: Mapping[str, float], peels: int, short_lived: bool, note: str = "") -> Check:
    """It costs a grade when the bias is in B/Bmsy, which gives the status."""
    low, high = _RHO_LIMITS[short_lived]
    outside = [name for name in _NAMES if name in rho and not low <= rho[name] <= high]
    figures = ", ".join(f"{rho[name]:+.2f} for {label}" for name, label in _NAMES.items() if name in rho)
    message = f"Mohn's rho is {figures} (peels: {peels}). From {low:.2f} to {high:.2f} is acceptable."
    if outside:
        message += (
            f" New data have kept revising these one way: {', '.join(_NAMES[name] for name in outside)}."
        )
    verdict: Verdict = "warn" if outside or note else "pass"
    return Check(
        name="retrospective", verdict=verdict, message=message + note, lowers_grade="b_bmsy" in outside
    )


def hindcast_table(indices: Sequence[Index], peels: Sequence[Peel]) -> list[Row]:
    """MASE: the error of predictions a year ahead, over that of assuming no change."""
    errors = {index.name: found for index in indices if len(found := _errors(index, peels)) >= 2}
    if len(errors) > 1:
        errors["all indices"] = [pair for found in errors.values() for pair in found]
    table = []
    for name, found in errors.items():
        missed, naive = np.array(found).T
        table.append(
            {
                "index": name,
                "predictions": len(found),
                "mase": float(missed.mean() / naive.mean()) if naive.any() else None,
                "mase_adjusted": float(missed.mean() / np.maximum(naive, _LEAST_NAIVE_ERROR).mean()),
            }
        )
    return table


def _errors(index: Index, peels: Sequence[Peel]) -> list[tuple[float, float]]:
    """For each value that a peel predicts, its log error and its log change from the value before."""
    predicted = {peel.year + 1: peel.predicted[index.name] for peel in peels if index.name in peel.predicted}
    return [
        (abs(math.log(value / predicted[year])), abs(math.log(value / before)))
        for year, value, before in zip(index.years[1:].tolist(), index.values[1:], index.values, strict=False)
        if year in predicted
    ]


def hindcast_checks(table: Sequence[Row]) -> list[Check]:
    if not table:
        return []
    scores = {row["index"]: row["mase_adjusted"] if row["mase"] is None else row["mase"] for row in table}
    figures = ", ".join(f"{score:.2f} for {name}" for name, score in scores.items())
    skilled = list(scores.values())[-1] < 1
    words = "better" if skilled else "no better"
    message = f"The model predicts next year's index {words} than assuming no change: MASE is {figures}."
    return [Check(name="hindcast", verdict="pass" if skilled else "warn", message=message)]
