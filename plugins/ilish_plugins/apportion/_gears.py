"""Divides each fleet's unidentified catch among the gears that the trips show."""

from typing import NamedTuple

import numpy as np

from ilish import Check, Floats, StockData, shortlist
from ilish.fishery._names import words_of
from ilish_plugins.apportion._sorted import OTHER_GEARS, Sorted
from ilish_plugins.apportion._totals import Totals

_RAISED_SD, _GUESSED_SD = 0.2, 0.7  # of the log of a gear's part of its fleet


class ByGear(NamedTuple):
    catch_t: Floats  # by draw, gear and year. The last gear is one that no trip shows
    checks: list[Check]


def by_gear(data: StockData, totals: Totals, seen: Sorted, draws: int, rng: np.random.Generator) -> ByGear:
    gears = seen.fishing_gears
    raised_t = _raised_t(data, seen, totals)
    sizes = np.tile(seen.logged_kg[:, None], totals.years.size) if raised_t is None else raised_t
    sizes = (sizes + 1e-9) * rng.lognormal(
        0, _GUESSED_SD if raised_t is None else _RAISED_SD, (draws, len(gears), 1)
    )
    catch_t = np.zeros((draws, len(gears) + 1, totals.years.size))
    owned = {fleet: _gears_of(fleet, seen) for fleet in totals.unidentified_t}
    mixed, unseen = [], []
    for fleet, fleet_t in totals.unidentified_t.items():
        beside = [own for other, own in owned.items() if (totals.unidentified_t[other] * fleet_t).any()]
        own = owned[fleet] or [
            place for place in range(len(gears)) if not any(place in one for one in beside)
        ]
        if own:
            catch_t[:, own] += fleet_t * sizes[:, own] / sizes[:, own].sum(axis=1, keepdims=True)
        else:
            catch_t[:, -1] += fleet_t
        mixed += [gears[place] for place in own if len(own) > 1]
        unseen += [fleet or "the catch"] * (not own and bool(fleet_t.any()))
    if totals.errors is not None:
        catch_t *= np.resize(totals.errors, (draws, totals.years.size))[:, None]
    sentences = []
    if mixed and raised_t is None:
        sentences.append(
            f"The catch is not split among {shortlist(sorted(set(mixed)))}, so their parts are guessed from "
            "the weight logged. Load the catch by gear, or a fleet table."
        )
    if unseen:
        sentences.append(
            f"No trip shows the gears of {shortlist(unseen)}, so its mix is borrowed. Sort some."
        )
    message = " ".join([*sentences, "The intervals allow for that."])
    return ByGear(catch_t, [Check(name="gears", verdict="warn", message=message)] if sentences else [])


def _gears_of(fleet: str, seen: Sorted) -> list[int]:
    """The gear of that name, or else those whose trips name the fleet, or else those named like it."""
    name, gears = words_of(fleet), list(enumerate(map(words_of, seen.fishing_gears)))
    if not fleet:
        return []
    return (
        [place for place, gear in gears if gear == name]
        or [place for place, own in enumerate(seen.fleets) if name in map(words_of, own)]
        or [place for place, gear in gears if name in gear]
    )


def _raised_t(data: StockData, seen: Sorted, totals: Totals) -> Floats | None:
    """Each gear's raised catch by year. Years beyond the survey take the mean of its nearest three."""
    rows = result.tables.get("catches", []) if (result := data.upstream.get("raising")) else []
    years, gears = sorted({row["year"] for row in rows}), seen.fishing_gears
    raised_t = np.zeros((len(gears), len(years)))
    for row in rows:
        if (gear := row["gear"] if row["gear"] in gears else OTHER_GEARS) in gears:
            raised_t[gears.index(gear), years.index(row["year"])] += row["catch_t"]
    if not raised_t.size or not raised_t.any(axis=1).all():  # a gear that was not raised is not a zero
        return None
    return np.array(
        [np.interp(totals.years, years, own, own[:3].mean(), own[-3:].mean()) for own in raised_t]
    )
