"""A stock's catches and prior ranges, for CMSY and BSM. A setting beats a loaded prior, and that a rule."""

from dataclasses import dataclass
from typing import Literal

from ilish import Check, Floats, IlishError, Row, StockData
from ilish.fishery import CATCH_TABLES, AnnualCatch, annual_catch, figure, year_spans
from ilish.life_history._resilience import borrowed_r_range
from ilish_plugins._froese import rules
from ilish_plugins._froese.settings import CmsySettings, Range

PRIOR_TABLES = (*CATCH_TABLES, "life_history", "priors")

Origin = Literal["setting", "loaded", "resilience", "literature", "default"]


@dataclass(frozen=True)
class Priors:
    """`origins` says where each range came from. `loaded` holds the filled cells of the priors table."""

    catch: AnnualCatch
    smoothed_t: Floats
    r_range: Range
    k_range_t: Range
    start_b_k: Range
    mid_year: int
    mid_b_k: Range
    end_b_k: Range
    origins: dict[str, Origin]
    loaded: Row

    @property
    def mid_position(self) -> int:
        return self.mid_year - self.catch.first_year

    @property
    def b_k_ranges(self) -> list[tuple[int, Range]]:
        """The first, middle and last years, each with its range."""
        first, last = self.catch.first_year, self.catch.last_year
        return [(first, self.start_b_k), (self.mid_year, self.mid_b_k), (last, self.end_b_k)]

    def rows(self) -> list[Row]:
        """The ranges in natural units, for a result's table `priors`."""
        labels = {"r_range": "r (per year)", "k_range_t": "k (t)"}
        for name, (year, _) in zip(("start_b_k", "mid_b_k", "end_b_k"), self.b_k_ranges, strict=True):
            labels[name] = f"B/k in {year}"
        return [
            {
                "prior": label,
                "low": getattr(self, name)[0],
                "high": getattr(self, name)[1],
                "origin": self.origins[name],
            }
            for name, label in labels.items()
        ]

    def checks(self) -> list[Check]:
        """The catch's checks, and the ranges printed back."""
        listed = "; ".join(
            f"{row['prior']} {figure(row['low'])} to {figure(row['high'])} ({row['origin']})"
            for row in self.rows()
        )
        message, by_rule = f"The priors are: {listed}.", self.origins["end_b_k"] == "default"
        if by_rule:
            message += " The last range was read from the catches alone. Set end_b_k from other evidence."
        return [
            *self.catch.checks,
            Check(name="priors", verdict="warn" if by_rule else "pass", message=message),
        ]


def prior_tables(settings: CmsySettings) -> tuple[str, ...]:
    """Those of `PRIOR_TABLES` that these settings call for, for `Method.reads`."""
    return (*settings.catch_tables, "life_history", "priors")


def gather_priors(data: StockData, settings: CmsySettings) -> Priors:
    """Raises IlishError with all that must be supplied or corrected."""
    row = next(data.table("priors").iter_rows(named=True), {})
    loaded = {name: value for name, value in row.items() if value is not None}
    catch = annual_catch(data, _with_loaded_years(settings, loaded))
    given, origins = _given(data, settings, loaded)
    mid_year = settings.mid_year or loaded.get("mid_year")
    if faults := [*_faults(catch, given, mid_year), *settings.plan_problems(catch.last_year)]:
        raise IlishError(" ".join(faults))
    smoothed_t = rules.smoothed(catch.catch_t)
    r = given["r_range"]
    start = given.get("start_b_k") or rules.start_range(catch.first_year)
    end = given.get("end_b_k") or rules.end_range(catch.catch_t, smoothed_t)
    position, middle = rules.middle_range(smoothed_t, start)
    return Priors(
        catch=catch,
        smoothed_t=smoothed_t,
        r_range=r,
        k_range_t=rules.k_range_t(smoothed_t, r, end),
        start_b_k=start,
        mid_year=mid_year or catch.first_year + position,
        mid_b_k=given.get("mid_b_k", middle),
        end_b_k=end,
        origins=origins,
        loaded=loaded,
    )


def _with_loaded_years(settings: CmsySettings, loaded: Row) -> CmsySettings:
    years = {name: getattr(settings, name) or loaded.get(name) for name in ("first_year", "last_year")}
    return settings.model_copy(update=years)


def _given(
    data: StockData, settings: CmsySettings, loaded: Row
) -> tuple[dict[str, Range], dict[str, Origin]]:
    given: dict[str, Range] = {}
    origins: dict[str, Origin] = {"k_range_t": "default"}
    for name in ("r_range", "start_b_k", "mid_b_k", "end_b_k"):
        if chosen := getattr(settings, name):
            given[name], origins[name] = chosen, "setting"
        elif chosen := loaded_range(loaded, name.split("_")[0]):
            given[name], origins[name] = chosen, "loaded"
        elif name == "r_range" and data.life_history.resilience:
            given[name], origins[name] = rules.R_BY_RESILIENCE[data.life_history.resilience], "resilience"
        elif name == "r_range" and (chosen := borrowed_r_range(data, rules.R_BY_RESILIENCE)):
            given[name], origins[name] = chosen, "literature"
        else:
            origins[name] = "default"
    return given, origins


def loaded_range(loaded: Row, stem: str) -> Range | None:
    low, high = loaded.get(f"{stem}_low"), loaded.get(f"{stem}_high")
    if low is None and high is None:
        return None
    if low is None or high is None or low >= high:
        raise IlishError(f"The priors table needs both {stem}_low and a larger {stem}_high, or neither.")
    if stem != "r" and high > 1:
        raise IlishError(f"{stem}_high = {high:g} in the priors table is a share of k. Give at most 1.")
    return low, high


def _faults(catch: AnnualCatch, given: dict[str, Range], mid_year: int | None) -> list[str]:
    faults, years = [], year_spans(catch.years.tolist())
    if catch.years.size < rules.FEWEST_YEARS:
        faults.append(f"The catch covers only {years}. Load at least {rules.FEWEST_YEARS} years in a row.")
    if "r_range" not in given:
        faults.append(
            "Load the stock's resilience (high, medium, low or very low) or studies of it, or set r_range."
        )
    if (mid_year is None) == ("mid_b_k" in given):
        faults.append("The priors table needs mid_year together with mid_low and mid_high, or none of them.")
    elif mid_year is not None and not catch.first_year <= mid_year <= catch.last_year:
        faults.append(f"mid_year = {mid_year} is outside the years of catch, {years}. Correct it.")
    return faults
