"""Decides which table a block holds, and its shape."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ilish import TABLES, Table, shortlist
from ilish_warehouse._questions import Choice, Question
from ilish_warehouse.reading._dates import parse_month
from ilish_warehouse.reading._plan import IGNORED, UNUSED
from ilish_warehouse.reading._sheet import UnfamiliarError
from ilish_warehouse.reading.layouts import _wide
from ilish_warehouse.reading.layouts._across import classes, is_year, periods
from ilish_warehouse.reading.layouts._draft import Draft, needed, quoted
from ilish_warehouse.reading.layouts._fleets import COUNTS, fleet_table
from ilish_warehouse.reading.layouts._headings import Heading, parse_heading
from ilish_warehouse.reading.layouts._vocabulary import ACCEPTS, CATCH_WORDS, PLANNED, REMARKS, WEAK_COUNT

_HOLDINGS = {
    "lengths": "lengths of fish",
    "catch": "the fishery's whole catch",
    "logbook": "catches of single trips",
    "index": "an index of abundance",
    "hauls": "survey hauls",
    "length_weight": "lengths and weights, with no dates",
    "life_history": "growth and mortality",
    "fleet": "the boats and fishing days of each month",
    "activity": "boats seen and boats out",
}
_DESCRIBING = ("strata", "length_relations", "priors", "life_history", "groups", "species", "gears")
# Many files describe stocks. These columns alone do not make one a table of parameters.
_COMMON = {"stock", "gear", "source", "length_type", "family", "simulated", "first_year", "last_year"}
_TIME = ("date", "year", "month")


def check_roles(draft: Draft) -> None:
    """A header's word gives way where the values under it say otherwise."""
    draft.headings = [_checked(draft, item) for item in draft.headings]
    roles = {item.role for item in draft.headings}
    if "lower" in roles and "upper" in roles and "length" not in roles and "count" in roles:
        draft.headings = [
            replace(item, role="length", point="lower") if item.role == "lower" else item
            for item in draft.headings
        ]
    _adopt_times(draft)
    for item in draft.having(IGNORED):
        draft.pass_over(item, "your answer")


def _adopt_times(draft: Draft) -> None:
    """Whole dates show what they are under any header, and so do years under none."""
    if draft.block.is_standard or draft.having("date"):
        return
    unknown = [item for item in draft.having(None) if not item.mapped and not item.mentions(REMARKS)]
    found = [item for item in unknown if draft.values(item).are_dates]
    for year in draft.having("year")[:1]:  # a date of entry or of printing does not go with the year
        found = [item for item in found if draft.values(item).go_with(draft.values(year))]
    role = "date"
    if not found and not draft.having("year"):
        found, role = [item for item in unknown if not item.words and draft.values(item).are_years], "year"
    if len(found) == 1 and not (role == "date" and draft.having("day")):
        draft.headings[draft.headings.index(found[0])] = adopted = replace(found[0], role=role)
        draft.evidence[adopted] = f"it is the only column of {role}s"


def _checked(draft: Draft, item: Heading) -> Heading:
    values, role = draft.values(item), item.role
    if (draft.block.is_standard and item.text == item.name) or not values.filled or role in (IGNORED, UNUSED):
        return item
    if role in _TIME:
        if values.are_years and not (role == "month" and values.mostly(parse_month, 1)):
            is_monthly = (
                role == "date"
                and values.mostly(parse_month, 1)
                and len({cell[:4] for cell in values.filled}) < 2
            )
            role = role if is_monthly or (role == "date" and not values.mostly(is_year, 1)) else "year"
        elif values.are_dates:
            role = "date"
        elif role == "date" and values.are_months and values.are_words:
            role = "month"
    if item.mapped:
        return replace(item, role=role)
    if role == "length" and (values.are_years or not values.are_lengths):
        role = None
    elif role == "date" and not values.are_dates and values.are_numbers and values.median < 10_000:
        role = "day" if max(values.numbers) <= 31 and values.are_whole else None
    elif role in ("catch", "weight", "count", "tally", "effort", "cpue") and not values.are_numbers:
        role = None if len(values.distinct) > 1 and values.are_words and not values.numbers else role
    elif role == "serial" and item.name == "sl" and not values.are_serial and values.run < 1:
        return replace(item, role="length", rank=1, length_type="standard")
    elif role == "bin" and values.are_lengths and (not values.are_numbers or len(values.distinct) > 6):
        role = "length"  # "Class interval" may hold the classes, or their width
    elif role == "english_name" and values.are_numbers:
        role = None
    return replace(item, role=role)


def choose(draft: Draft) -> None:
    """Raises UnfamiliarError if nothing shows what the block holds."""
    layout = draft.layout
    if layout and layout in _wide.SERIES:
        return _wide.series_across(draft, layout)
    if (own := _own_table(draft)) and layout in (None, own):
        return draft.holds(own, "it has that table's own headers")
    if counted := layout if layout in COUNTS else not layout and fleet_table(draft):
        return draft.holds(counted, "your answer" if layout else "it counts boats, and has no catch")
    found = periods(draft.spare)
    is_across = len(found) >= (2 if draft.having("catch", "count") else 1)
    if len(set(found.values())) < len(found) and not draft.having("length", *ACCEPTS["stock"]):
        is_across = False  # several figures for each date, and nothing to say of what
    if is_across and layout in (None, "catch", "lengths", "index"):
        return _wide.time_across(draft, found)
    bins = classes(draft.having(None, "l50", "l95"))  # m50 may be males of 50 cm
    if layout in (None, "lengths") and not draft.having("length") and bins:
        return _wide.lengths_across(draft, bins)
    table, why = (layout, "your answer") if layout else _by_roles(draft)
    if table is None:
        return None if _wide.doubt_series(draft) else _unfamiliar(draft)
    draft.holds(table, why)
    if table == "logbook":
        _wide.species_across(draft)
    elif table == "lengths":
        _wide.sexes_across(draft)
    elif table == "catch" and not any(item.mapped for item in draft.having("catch", "weight")):
        _wide.catches_across(draft)
    return None


def _own_table(draft: Draft) -> str | None:
    if not draft.block.is_standard:
        return None
    names = [item.name for item in draft.spare if item.role != UNUSED]
    whole = [table for table in PLANNED if set(needed(table)) <= set(names) and _describes(table, names)]
    if draft.having("catch", "length"):  # the boats only describe it
        whole = [table for table in whole if table.name not in COUNTS]
    best = max(whole, key=lambda table: len(set(table.names).intersection(names)), default=None)
    if best is None:
        return None
    # Dated fish are a sample of lengths too, unless they are laid out as an export of pairs.
    is_export = names[:3] == best.names[:3] and set(names) <= set(best.names)
    if best.name == "length_weight" and not is_export:
        return None
    if best.name == "length_weight" and "date" in names and not draft.layout and draft.block.sample.height:
        draft.say(
            "note", "It is laid out as pairs alone. If the fish are a sample too, add --layout lengths."
        )
    if best.name in _DESCRIBING and draft.having("length", "catch") and draft.having("date", "year"):
        return None
    return best.name


def _describes(table: Table, columns: Sequence[str]) -> bool:
    return bool(set(table.names).intersection(columns) - _COMMON)


def _by_roles(draft: Draft) -> tuple[str | None, str]:
    def has(*roles: str | None) -> list[Heading]:
        return draft.having(*roles)

    def shown(table: str, *roles: str) -> tuple[str, str]:
        return table, f"it has {shortlist(quoted(has(*roles)), most=4)}"

    is_dated = bool(has(*_TIME) or {"date", "year"} & {*draft.options.values, *draft.titles.values})
    by_day = has("day") or [item for item in has("date") if not draft.values(item).mostly(parse_month)]
    is_trip = (has("trip", "vessel", "effort") and by_day) or (has("trip") and has("effort"))
    if (has("linf") or (has("growth_k") and has("m"))) and not has("length", "catch"):
        return shown("life_history", "linf", "growth_k", "m")
    if fish := [item for item in has("length") if not (item.unit and item.unit.size >= 100 and is_trip)]:
        if is_trip and has("catch") and has("effort") and not any(item.mapped for item in fish):
            _ask_table(draft, "It has both lengths and catches by trip.", ["lengths", "logbook"])
        weighed = (
            has("weight") and not is_dated and not [item for item in has("count") if item.rank < WEAK_COUNT]
        )
        return shown("length_weight" if weighed else "lengths", "length", "weight", "count")
    if has("haul") and has("swept", "stratum"):
        return shown("hauls", "haul", "swept", "stratum")
    if is_trip and (has("catch", "weight") or has("effort") or _wide.weights(draft)):
        return shown("logbook", "trip", "vessel", "effort")
    if has("catch", "weight") or _wide.weights(draft) or _has_weight_unit(draft):
        if by_day and not has("catch"):
            _ask_table(draft, "It has weights by day, which may be a sample.", ["catch", "logbook"])
        if is_dated or (has("catch") and has(*ACCEPTS["stock"])):
            return (
                "catch",
                f"it has {shortlist(quoted(has('catch', 'weight', 'value') or _wide.weights(draft)))}",
            )
    if is_dated and (
        has("cpue")
        or (has("index") and len(has(None)) < 2)
        or (has("value") and has("cv", "survey", "fleet"))
    ):
        return shown("index", "index", "cpue", "value", "cv")
    return _describing(draft, is_dated)


def _has_weight_unit(draft: Draft) -> bool:
    """As in FAO's long tables, which have a value and its unit."""
    in_tonnes = (_wide.unit_family(draft, item) == "mass" for item in draft.having("unit"))
    return bool(draft.having("value")) and any(in_tonnes) and not draft.having("index")


def _describing(draft: Draft, is_dated: bool) -> tuple[str | None, str]:
    """The table of parameters or names that explains the most headers."""
    matches = {}
    for name in _DESCRIBING:
        table = TABLES[name]
        columns = {column for column in table.names if _matched(draft, table, column)}
        lacking = set(needed(table)) - columns - set(draft.options.values)
        is_list = name in ("species", "gears", "groups")
        if not lacking and _describes(table, list(columns)) and not (is_list and is_dated):
            matches[name] = columns
    best = max(matches, key=lambda name: len(matches[name]), default=None)
    return best, f"it has {shortlist(sorted(matches[best]), most=4)}" if best else ""


def _matched(draft: Draft, table: Table, column: str) -> bool:
    roles = ("stock",) if table.name == "species" and column == "stock" else ACCEPTS.get(column, (column,))
    if column in ("lw_a", "lw_b") and not (draft.having("lw_a", "a") and draft.having("lw_b", "b")):
        roles = (column,)
    return any(
        item.rank <= 0 or column == "stock" or item.role != "english_name" for item in draft.having(*roles)
    )


def _ask_table(draft: Draft, doubt: str, tables: Sequence[str]) -> None:
    choices = [Choice(_HOLDINGS[name], draft.layout_answer(name)) for name in tables]
    draft.ask("table", f"{doubt} What does it hold?", choices)


def _unfamiliar(draft: Draft) -> None:
    first = ", ".join(filter(None, draft.block.header))[:90]
    text = (
        f'It starts "{first}", and no row is the header of a table that ilish keeps, such as catches, '
        "trips or counts at length."
    )
    if len(draft.headings) < 2 and not any(draft.values(item).are_numbers for item in draft.headings):
        raise UnfamiliarError([Question("table", f"{text} `ilish template` shows them.")])
    order = sorted(_HOLDINGS, key=lambda name: name != _likely_table(draft))
    choices = [Choice(_HOLDINGS[name], draft.layout_answer(name)) for name in order]
    is_likely = _likely_table(draft) is not None
    raise UnfamiliarError([Question("table", f"{text} What does it hold?", choices, likely=is_likely)])


def _likely_table(draft: Draft) -> str | None:
    """By units, and then by values: fish are measured on days, and catches are given by year."""
    families = {item.family for item in draft.spare}
    values = [draft.values(item) for item in draft.spare]
    amounts = [each for each in values if each.are_lengths and not each.are_years and not each.are_serial]
    if not amounts or len(amounts) > 4:
        return None
    is_named = any(parse_heading(item.text).role == "length" for item in draft.spare)
    if is_named or "length" in families or any(re.match(r"\d+ ?- ?\d+$", each.filled[0]) for each in amounts):
        return "lengths"
    if any(item.mentions(CATCH_WORDS) for item in draft.spare) or "mass" in families:
        return "catch"
    if any(each.are_dates for each in values):
        return "lengths"
    return "catch" if any(each.are_years for each in values) else None
