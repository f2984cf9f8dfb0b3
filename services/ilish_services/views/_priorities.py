"""Where new data would do the most good, and which data."""

from collections.abc import Iterable, Sequence

from ilish import Row
from ilish_services.views._rows import Entry, Fit, Holdings

_LEAST_DOUBT = 0.25
_BLIND_MISS = 2 / 3  # the chance that one of three bands, named blindly, is wrong
_UNKNOWN_RISK = 0.5
_ENOUGH_FISH, _CATCH_YEARS, _INDEX_YEARS, _OLD_YEARS = 500, 10, 5, 3


def priorities(entries: Iterable[Entry], year: int) -> list[Row]:
    """Stocks by risk times uncertainty, highest first. Both are those of the answer that gives the status."""
    rows: list[Row] = []
    for entry in entries:
        risk, uncertainty = _UNKNOWN_RISK, 1.0
        if (finding := entry["finding"]) and (grade := entry["grade"]):
            low, high = finding["p_below_limit"], finding["p_below_target"]
            sure = {"below_limit": low, "below_target": high - low, "healthy": 1 - high}[entry["status"]]
            risk, uncertainty = (low + high) / 2, min(1.0, max(_LEAST_DOUBT, (1 - sure) / _BLIND_MISS))
            uncertainty = 1.0 if grade == "very_low" else uncertainty
        figures = {"risk": risk, "uncertainty": uncertainty, "priority": risk * uncertainty}
        about = {"stock": entry["stock"], "status": entry["status"], "simulated": entry["simulated"]}
        rows.append({**about, **figures, "needs": needs_of(entry, year)})
    # Among stocks with no status, those nearest to having one come first.
    return sorted(rows, key=lambda row: (-row["priority"], len(row["needs"]), row["stock"]))


def needs_of(entry: Entry, year: int) -> list[str]:
    """What to collect next, most useful first, as keys of the messages under [need]."""
    held = entry["holdings"]
    rules = {
        "assess": entry["pending"] and entry["status"] == "unknown",
        "review": entry["failed"] and entry["status"] == "unknown",
        "fresh": held["last_year"] is not None and held["last_year"] < year - _OLD_YEARS,
        **_for_spr(held),
        **_for_biomass(held),
        "disagree": entry["disagree"],
    }
    return [name for name, applies in rules.items() if applies] or ["continue"]


def needs_for(question: str, held: Holdings, fits: Sequence[Fit]) -> list[str]:
    """What would answer a question that has no answer."""
    if question == "spr" and held["is_group"]:
        return ["members"]
    own = [fit for fit in fits if question in fit.get("questions", ())]
    rules = {
        "assess": any(fit["outcome"] == "pending" and fit["evidence"] != "none" for fit in fits),
        "review": any(fit["failures"] and fit["evidence"] != "catch_only" for fit in own),
        **(_for_spr(held) if question == "spr" else _for_biomass(held)),
        "prior": any(fit["restates_prior"] and not fit["failures"] for fit in own),
    }
    return [name for name, applies in rules.items() if applies] or ["methods"]


def _for_spr(held: Holdings) -> dict[str, bool]:
    known = set(held["life_history"])
    single = not held["is_group"]  # lengths and life histories of different species do not add up
    return {
        "lengths": single and held["fish"] < _ENOUGH_FISH,
        "growth": single and not {"linf_cm", "growth_k"} <= known,
        "maturity": single and "l50_cm" not in known,
        "mortality": single and not known & {"m", "m_k", "max_age"},
    }


def _for_biomass(held: Holdings) -> dict[str, bool]:
    years = held["years"]
    has_catch = years.get("catch", 0) >= _CATCH_YEARS
    has_index = max(years.get(table, 0) for table in ("index", "logbook", "hauls")) >= _INDEX_YEARS
    return {"index": has_catch and not has_index, "catch": not has_catch}
