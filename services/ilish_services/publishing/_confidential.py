"""Keeps the activity of one or two vessels out of a stock's page."""

from functools import lru_cache
from pathlib import Path

from ilish_services._home import Home
from ilish_services.publishing._state import State
from ilish_services.views._rows import Held, Page
from ilish_warehouse._vessels import Vessels


def without_thin_counts(home: Home, state: State, page: Page) -> Page:
    """The totals leave those trips out too, or a subtraction would give them."""
    inputs = state.catalogue.stocks[page["status"]["stock"]].inputs
    if "logbook" not in inputs.fingerprints:
        return page
    # Every stock's fingerprint covers the whole logbook, so one reading serves until that changes.
    known = _known(home.path, inputs.fingerprints["logbook"])
    if not known:
        with home.warehouse.connect() as db:
            known.append(Vessels(db, state.catalogue.as_of))
    species = (inputs.stock, *inputs.members)
    coverage = [
        row
        for row in page["coverage"]
        if row["table"] != "logbook" or known[0].are_enough(species, row["year"], row["gear"])
    ]
    trips = [row for row in coverage if row["table"] == "logbook"]
    years = [row["year"] for row in trips]
    totals = Held(
        table="logbook",
        rows=sum(row["rows"] for row in trips),
        first_year=min(years, default=None),
        last_year=max(years, default=None),
    )
    data = [totals if row["table"] == "logbook" else row for row in page["data"]]
    return {**page, "coverage": coverage, "data": [row for row in data if row["rows"]]}


@lru_cache(maxsize=2)
def _known(folder: Path, fingerprint: str) -> list[Vessels]:
    return []
