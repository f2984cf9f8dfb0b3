"""Short refits: without the last years (Mohn 1999), and without each kind of data."""

import numpy as np

from ilish import Check, Floats, Result, Row
from ilish.projections import series_rows
from ilish.projections._charts import lines_chart
from ilish_plugins.integrated._history import LEAST_YEARS
from ilish_plugins.integrated._inputs import Inputs
from ilish_plugins.integrated._model import Model, build
from ilish_plugins.integrated._posterior import posterior_of

_RHO_LIMITS = (-0.22, 0.30)  # Hurtado-Ferro et al. 2015. The wider pair, as short refits add noise
_CHARTED_YEARS = 20


def review(inputs: Inputs, seed: int, result: Result) -> Result:
    rng = np.random.default_rng([seed, 1])
    return _with_sources(inputs, rng, _with_retrospective(inputs, rng, result))


def _refit(model: Model, rng: np.random.Generator) -> tuple[Floats, list[Row]]:
    """The last year's SPR, and the series of B/Bmsy."""
    draws = posterior_of(model, rng, rough=True)[0].draws
    return draws.spr[:, -1], series_rows(model.inputs.history.years, draws.b_bmsy)[-_CHARTED_YEARS:]


def _with_retrospective(inputs: Inputs, rng: np.random.Generator, result: Result) -> Result:
    last, peels = inputs.history.span[1], inputs.settings.peels
    first_sample = min(year for gear in inputs.gears for year in gear.counts)
    enough_catch = inputs.history.years[inputs.history.catch_t > 0][:LEAST_YEARS][-1]
    years = range(last - 1, max(last - peels, first_sample, enough_catch) - 1, -1)
    if not years:
        message = "The lengths or catches start too late for a retrospective."
        return result.extended(
            checks=[Check(name="retrospective", verdict="warn", message=message)] * bool(peels)
        )
    full = {name: {row["year"]: row["estimate"] for row in result.series[name]} for name in ("spr", "b_bmsy")}
    lines, table = {"All years": result.series["b_bmsy"][-_CHARTED_YEARS:]}, []
    for year in years:
        spr, lines[f"To {year}"] = _refit(build(inputs.until(year)), rng)
        then = {"spr": float(np.median(spr)), "b_bmsy": lines[f"To {year}"][-1]["estimate"]}
        table.append(
            {"last_year": year} | {name: value / full[name][year] - 1 for name, value in then.items()}
        )
    rho = {name: float(np.mean([row[name] for row in table])) for name in full}
    low, high = _RHO_LIMITS
    biased = not all(low <= value <= high for value in rho.values())
    message = (
        f"Mohn's rho is {rho['spr']:+.2f} for SPR and {rho['b_bmsy']:+.2f} for B/Bmsy (peels: {len(table)}). "
        f"From {low:.2f} to {high:.2f} is acceptable."
    )
    message += " New data have kept revising the answer one way." * biased
    caption = "Each line is a fit without the later years' data. Lines that peel off one way show a bias."
    return result.extended(
        checks=[
            Check(
                name="retrospective",
                verdict="warn" if biased else "pass",
                message=message,
                lowers_grade=biased,
            )
        ],
        diagnostics={f"mohns_rho_{name}": value for name, value in rho.items()},
        tables={"retrospective": table},
        charts=[lines_chart(lines, "Retrospective of B/Bmsy", "B / Bmsy", caption)],
    )


def _with_sources(inputs: Inputs, rng: np.random.Generator, result: Result) -> Result:
    if not inputs.indices:
        return result
    model = build(inputs)
    parts = {
        "Catch and lengths": model.without(indices=range(len(inputs.indices))),
        "Catch and indices": model.without(gears=range(len(inputs.gears))),
    }
    lines, table = {"All data": result.series["b_bmsy"][-_CHARTED_YEARS:]}, []
    for name, part in parts.items():
        spr, lines[name] = _refit(part, rng)
        end = lines[name][-1]
        table.append(
            {
                "data": name,
                "spr": float(np.median(spr)),
                "b_bmsy": end["estimate"],
                "q10": end["q10"],
                "q90": end["q90"],
            }
        )
    apart = max(row["q10"] for row in table) > min(row["q90"] for row in table)
    by_lengths, by_indices = (row["b_bmsy"] for row in table)
    message = f"B/Bmsy is {by_lengths:.2g} without the indices and {by_indices:.2g} without the lengths."
    message += " Their 80% intervals do not meet, so one of the two misleads." * apart
    return result.extended(
        checks=[
            Check(
                name="sources_apart", verdict="warn" if apart else "pass", message=message, lowers_grade=apart
            )
        ],
        tables={"without_a_source": table},
        charts=[
            lines_chart(
                lines,
                "B/Bmsy from each kind of data",
                "B / Bmsy",
                "Lines that end far apart show a conflict.",
            )
        ],
    )
