"""Each fleet's sample, or the reason why it gives no index."""

from dataclasses import dataclass

from ilish import Check, IlishError, StockData, shortlist
from ilish_plugins.cpue._choice import choose, unrecognised
from ilish_plugins.cpue._design import Mask
from ilish_plugins.cpue._logbook import Logbook
from ilish_plugins.cpue._sample import Sample, require_estimable, take
from ilish_plugins.cpue._settings import CpueSettings

_SMALL_FLEETS = "Fleets of fewer than three vessels: their figures are confidential. Merge them with others."


@dataclass(frozen=True)
class Fleet:
    """`name` is empty when the logbook is not split. `passed_over` has covariates that were not chosen."""

    name: str
    sample: Sample
    passed_over: dict[str, list[str]]

    @property
    def index_name(self) -> str:
        return f"{self.name} CPUE".strip()


def gather(data: StockData, settings: CpueSettings) -> tuple[list[Fleet], list[Check]]:
    """The fleets that give an index, from the most trips with a catch down. With none, IlishError."""
    logbook = Logbook(data, settings)
    fleets, refusals = [], []
    for name, trips in logbook.fleets():
        if name and logbook.is_confidential(trips):  # its name may be a vessel's or an owner's
            refusals += [_SMALL_FLEETS] * (_SMALL_FLEETS not in refusals)
            continue
        try:
            fleets.append(_fleet(name, logbook, trips, settings))
        except IlishError as error:
            refusals.append(f"{name}: {error}" if name else str(error))
    if not fleets:
        raise IlishError(" ".join(refusals))
    checks = [Check(name="fleets", verdict="warn", message=f"No index for {why}") for why in refusals]
    if settings.automatic and (unused := unrecognised(logbook)):
        message = f"These columns are fitted only if they are set as covariates: {shortlist(unused, 20)}."
        checks.append(Check(name="unused_columns", verdict="warn", message=message))
    return sorted(fleets, key=lambda fleet: -fleet.sample.positive.size), [*logbook.checks, *checks]


def _fleet(name: str, logbook: Logbook, trips: Mask, settings: CpueSettings) -> Fleet:
    logbook.require_known(trips)
    passed_over: dict[str, list[str]] = {}
    if settings.automatic:
        covariates, passed_over = choose(logbook, trips)
    else:
        covariates = [
            *(logbook.covariate(column, "factor") for column in dict.fromkeys(settings.factors)),
            *(logbook.covariate(column, "continuous") for column in dict.fromkeys(settings.continuous)),
            *(
                logbook.covariate(column, "log_continuous")
                for column in dict.fromkeys(settings.log_continuous)
            ),
        ]
    sample = take(logbook, trips, covariates)
    require_estimable(sample)
    return Fleet(name, sample, passed_over)
