"""Gives each of a table's columns its heading, and asks where none or several could be it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ilish import IlishError, closest, shortlist
from ilish_warehouse._questions import Choice, Question
from ilish_warehouse.reading._dates import is_date, parse_month
from ilish_warehouse.reading._plan import IGNORED, UNUSED, timeless
from ilish_warehouse.reading.layouts import _vocabulary as vocabulary
from ilish_warehouse.reading.layouts._counts import settle_count
from ilish_warehouse.reading.layouts._draft import Draft, map_word, mapping, needed, quoted
from ilish_warehouse.reading.layouts._fleets import COUNTS, take_counts
from ilish_warehouse.reading.layouts._headings import Heading
from ilish_warehouse.reading.layouts._wide import unit_family

NO_GEAR = "unspecified"
SHEET, TITLE = "{sheet}", "{title}"  # values that stand for a sheet's name, and for the line above a table
_NAMES = ("stock", "species")
_TIME = ("date", "year", "month", "day", "quarter")
_MOST_CHOICES = 6
_EXAMPLES = {"stock": "NAME", "gear": "NAME", "date": "YYYY-MM-DD", "year": "YYYY"}


def assign(draft: Draft) -> None:
    _refuse_twice(draft)
    _take_time(draft)
    if draft.table.name == "index":
        _take_index(draft)
    elif draft.table.name in COUNTS:
        take_counts(draft)
    skipped = ("count",) if draft.is_strict else ("count", "unit")  # these two are told by their values
    # A column's own name beats every other word for it.
    for column in draft.table.names:
        named = [item for item in draft.spare if item.name == column and item.role not in (None, UNUSED)]
        if named and not draft.has(column) and column not in skipped and not _is_outranked(draft, named[0]):
            draft.take(column, named[0])
    for column in draft.table.names:
        if not draft.has(column) and column not in ("count", "date", "year", "unit"):
            _take_best(draft, column)
    _take_constants(draft)
    if draft.table.name == "lengths":
        _complete_lengths(draft)
    elif draft.table.name == "logbook":
        _complete_logbook(draft)
    for column in needed(draft.table):
        if not draft.has(column):
            _find_or_ask(draft, column)
    if (draft.table.name == "lengths" and "length_cm" in draft.taken) or draft.shape == "a fish in each cell":
        settle_count(draft)
    _take_types(draft)
    _take_parts(draft)


def _refuse_twice(draft: Draft) -> None:
    seen = [(item.name, item.unit) for item in draft.spare if item.role not in (None, UNUSED, "flag", "unit")]
    own = {*draft.table.names, *map(map_word, draft.table.names)}
    if twice := sorted({name for name, unit in seen if seen.count((name, unit)) > 1 and name in own}):
        raise IlishError(
            f"Row {draft.block.row} has the column {shortlist(twice)} twice. Rename or delete one."
        )


def _is_outranked(draft: Draft, heading: Heading) -> bool:
    return not heading.mapped and any(item.mapped for item in draft.having(heading.role))


def _take_best(draft: Draft, column: str, roles: Sequence[str] = ()) -> None:
    roles = roles or vocabulary.ACCEPTS.get(column, (column,))
    if draft.table.name == "species" and column == "stock":
        roles = ("stock",)
    if column == "catch_t" and any(unit_family(draft, item) == "mass" for item in draft.having("unit")):
        roles = (*roles, "value")
    if map_word(column) in draft.options.values:  # a value for all rows beats a column that only stands in
        roles = roles[:1]
    found = [item for item in draft.having(*roles) if not (column in _NAMES and _is_any_code(draft, item))]
    if draft.table.name in ("lengths", "length_weight") and column == "length_cm" and len(found) > 1:
        found = [item for item in found if item.rank <= 1 or item.mapped] or found
    if not found:
        return

    def preference(item: Heading) -> tuple[bool, bool, int, int]:
        values = draft.values(item)
        is_poor = not values.filled or (column in _NAMES and values.are_numbers)
        rank = 0 if column == "length_cm" else item.rank  # a type of length is for the user to choose
        return not item.mapped, is_poor, roles.index(str(item.role)), rank

    best = [item for item in found if preference(item) == min(map(preference, found))]
    if len(best) > 1 and not _settle_rivals(draft, column, best):
        return
    if column not in draft.taken:
        draft.take(column, best[0])
    if column in _NAMES and (others := sorted(set(found) - {best[0]}, key=preference)):
        own = draft.values(best[0])
        if not best[0].mapped and len(own.filled) < len(draft.values(others[0]).filled):
            draft.take("#name", others[0], f"it names the stock where '{best[0].text}' is blank")


def _is_any_code(draft: Draft, heading: Heading) -> bool:
    """A header "Code" does not say of what. FAO's codes for species are three capitals."""
    return heading.name == "code" and not draft.values(heading).mostly(
        lambda cell: re.fullmatch("[A-Z]{3}", cell)
    )


def _settle_rivals(draft: Draft, column: str, rivals: list[Heading]) -> bool:
    """Whether one of several columns in one role can be taken without a question."""
    cells = [draft.values(item).cells for item in rivals]
    if all(each == cells[0] for each in cells) or column in ("area", "gear", "vessel", "source", "index"):
        return True
    if column == "length_cm":
        if len({item.point for item in rivals}) == len(rivals) and all(
            not item.length_type for item in rivals
        ):
            rivals.sort(key=lambda item: (draft.values(item).are_numbers, item.point != "lower"))
            return True
        filled = [sum(map(bool, row)) for row in zip(*cells, strict=True)]
        if all(item.length_type for item in rivals) and max(filled) == 1:
            for number, item in enumerate(rivals):
                draft.take(f"#length{number}" if number else column, item, "each row has one type of length")
            return True
    if len({item.unit for item in rivals}) == len(rivals) and _is_one_quantity(draft, rivals):
        rivals.sort(key=lambda item: item.unit.size if item.unit else 0)
        return True
    rivals.sort(key=lambda item: (-len(draft.values(item).filled), item.length_type != "total"))
    word = map_word(column)
    text = f"{shortlist(quoted(rivals))} could each be the {word}. Which is to be read?"
    draft.ask("rivals", text, [mapping(item, word) for item in rivals], word)
    draft.supplied.add(column)
    return False


def _is_one_quantity(draft: Draft, rivals: Sequence[Heading]) -> bool:
    """The same weights or lengths in several units."""
    if not all(item.unit for item in rivals) or len({item.length_type for item in rivals}) > 1:
        return False
    sums = [sum(draft.values(item).numbers) * item.unit.size for item in rivals if item.unit]
    return max(sums) <= 1.02 * min(sums)


def _take_time(draft: Draft) -> None:
    """Under "#" names: the table's date or year is put together from them."""
    names = draft.table.names
    own = "date" if "date" in names else "year" if "year" in names else None
    if own is None:
        return
    for role in _TIME:
        exact = [item for item in draft.having(role) if item.name == role and not _is_outranked(draft, item)]
        if not draft.has(f"#{role}") and _is_wanted(draft, own, role):
            if exact:
                draft.take(f"#{role}", exact[0])
            else:
                _take_best(draft, f"#{role}", (role,))
    stated = {role: text for role, (_, text) in draft.titles.values.items()} | draft.options.values
    if (
        not draft.has("#date")
        and not draft.has("#year")
        and len(set(draft.titles.years)) == 1
        and draft.has("#month")
    ):
        stated.setdefault("year", draft.titles.years[0])
    for role in _TIME:
        if role in stated and not draft.has(f"#{role}") and _is_wanted(draft, own, role):
            if role != "date" or not draft.has("#year"):
                draft.constants[f"#{role}"] = _filled_in(draft, stated[role])
        elif role in draft.options.values and f"#{role}" in draft.taken:
            draft.say("warning", f"The file has its own {role}, so the value given for all rows is not used.")
    if draft.has("#date") or draft.has("#year"):
        draft.supplied.add(own)
    if draft.table.name == "index" or ("month" in names and (draft.has("#date") or draft.has("#month"))):
        draft.supplied.add("month")


def _is_wanted(draft: Draft, own: str, role: str) -> bool:
    """Beside a whole date, a year or a month adds nothing."""
    if own == "year":
        if role == "date" and (years := draft.having("year")):
            return any(draft.values(item).go_with(draft.values(years[0])) for item in draft.having("date"))
        if draft.table.name == "index" and role == "month":  # "Jan-Mar" only describes a year's value
            months = [draft.values(item) for item in draft.having("month")]
            return (
                draft.is_strict or not months or any(each.are_months or each.are_numbers for each in months)
            )
        if draft.table.name == "index" and role == "quarter":
            return not draft.has("#date") and not draft.has("#month")
        return role in ("date", "year", "month") or draft.table.name == "catch"
    if role == "date" or not draft.has("#date"):
        return True
    if (date := draft.taken.get("#date")) is None:
        return role == "day" and bool(parse_month(draft.constants.get("#date", "")))
    values = draft.values(date)
    if not values.filled or values.mostly(is_date, 0.5):
        return False
    return role == "day" if values.mostly(parse_month) else role in ("year", "month")


def _take_index(draft: Draft) -> None:
    """A column "Index" holds the names of indices, or their values."""
    if draft.across:
        return
    if not draft.having("value", "cpue"):
        for item in draft.having("index")[:1]:
            if draft.values(item).are_numbers:
                draft.take("value", item, "its header, and its values are numbers")
    value = draft.taken.get("value") or next(iter(draft.having("cpue", "value")), None)
    if value and not draft.having(*vocabulary.ACCEPTS["index"]) and "index" not in draft.options.values:
        draft.constants["index"] = value.text
    draft.is_synthesis = any(item.name in ("se_log", "seas") for item in draft.spare)


def _filled_in(draft: Draft, text: str) -> str:
    sheet = draft.block.sheet
    name = Path(sheet._member).stem if sheet._member and sheet._member == sheet.name else sheet.name
    return {SHEET: name or "", TITLE: draft.titles.nearest}.get(text, text)


def _take_constants(draft: Draft) -> None:
    table = draft.table
    stated = {name: text for name, text in draft.options.values.items() if name not in _TIME}
    in_titles = {role: pair for role, pair in draft.titles.values.items() if role not in _TIME}
    if table.stock_column == "species":
        stated = {"species" if name == "stock" else name: text for name, text in stated.items()}
    for name, text in stated.items():
        if name in draft.taken or name in draft.fixed:
            draft.say("warning", f"The file has its own {name}, so the value given for all rows is not used.")
        elif name in table.names or table.covariates:
            draft.constants[name] = _filled_in(draft, text)
    for role, (name, text) in in_titles.items():
        column = table.stock_column if role == "stock" else role
        if column in table.names and not draft.has(column):
            draft.constants[column] = text
            draft.say("note", f"The {column} is the one named above the table.")
        elif role in vocabulary.PARTS and table.name in ("catch", "lengths") and column not in table.names:
            draft.constants.setdefault(f"#part:{name}", text)


def _complete_lengths(draft: Draft) -> None:
    if "bin_cm" not in draft.taken and "length_cm" in draft.taken:
        for item in draft.having("upper")[:1]:
            draft.take("#upper", item, "it is the upper limit of each class")
    draft.supplied |= {"bin_cm", "count"}
    if not draft.has("gear"):
        draft.constants["gear"] = NO_GEAR
        draft.say("note", f"The gear was recorded as '{NO_GEAR}'. --gear names it.")


def _complete_logbook(draft: Draft) -> None:
    """A landing survey seldom numbers its trips, or has every column of a logbook."""
    if not draft.has("effort"):
        numbers = _candidates(draft, "effort")
        if numbers and not any(item.role == UNUSED for item in draft.spare):
            choices = [mapping(item, "effort") for item in numbers]
            choices.append(Choice("none of them", {"columns": {item.text: UNUSED for item in numbers}}))
            draft.ask(
                "lacks", "It has no column named effort. Which is the trip's effort?", choices, "effort"
            )
        draft.say(
            "warning", "It has no effort, so its trips give no catch rates. --set effort=1 counts trips."
        )
    if not draft.has("trip"):
        draft.say(
            "note", "It has no trip numbers, so a trip is a vessel's rows of one day, gear, area and effort."
        )
    if absent := [name for name in ("vessel", "gear", "area") if not draft.has(name)]:
        draft.say("note", f"It has no {' or '.join(absent)}, which stays blank.")
    draft.supplied |= {"trip", "vessel", "gear", "area", "effort"}


def _candidates(draft: Draft, column: str) -> list[Heading]:
    """The spare columns whose values could be this one's, the likeliest first."""
    kind = next(each.kind for each in draft.table.columns if each.name == column)
    family = {"length_cm": "length", "catch_t": "mass", "catch_kg": "mass", "weight_g": "mass"}.get(column)

    def fits(item: Heading) -> bool:
        values = draft.values(item)
        if kind in ("date", "year"):
            return values.are_dates or values.are_years
        if kind == "month":
            return values.are_months
        if kind != "number":
            return values.are_words or (column not in _NAMES and not values.are_dates)
        is_measure = values.are_lengths and not values.are_years and not values.are_dates
        return (
            is_measure and (item.family in (None, "factor", family) or not family) and not values.are_serial
        )

    def doubt(item: Heading) -> tuple[bool, ...]:
        values = draft.values(item)
        return (
            not closest(item.name, [column, map_word(column)]),
            item.family != family,
            column in _NAMES and not values.are_binomials,
            family == "mass" and not item.mentions(vocabulary.CATCH_WORDS),
            item.mentions(vocabulary.NOT_COUNTS) and column != "effort",
            column == "length_cm" and len(values.distinct) < len(values.filled) / 2 and values.median < 5,
        )

    open_roles = (
        (None, "total", "value", "lower", "upper", "bin", "label") if kind != "date" else (None, "date")
    )
    spare = [item for item in draft.having(*open_roles) if not item.mapped and draft.values(item).filled]
    spare = [item for item in spare if item not in draft.offered]
    return sorted(filter(fits, spare), key=doubt)[:_MOST_CHOICES]


def _find_or_ask(draft: Draft, column: str) -> None:
    candidates = _candidates(draft, column)
    is_time = column in ("date", "year")
    if column in _NAMES:
        known = [item for item in candidates if draft.values(item).mostly(draft.reading.is_stock, 0.5)]
        if known:
            return draft.take(column, known[0], "its values are known stocks")
    word = map_word(column)
    if not (is_likely := bool(candidates)) and column not in _NAMES and not is_time:
        candidates = [item for item in draft.having(None) if draft.values(item).filled][:_MOST_CHOICES]
    likely = [item for item in candidates if is_likely and (column not in _NAMES or _could_name(draft, item))]
    choices = [
        mapping(item, "year" if is_time and draft.values(item).are_years else word)
        for item in (*likely, *(item for item in candidates if item not in likely))
    ]
    guess = f" (is it '{likely[0].text}'?)" if likely else ""
    text = f"Row {draft.block.row} looks like the header of {draft.table.name}, but lacks '{word}'{guess}."
    kind = next(each.kind for each in draft.table.columns if each.name == column)
    can_be_one = kind != "number" or column in ("swept_km2", "fishing_days")
    if column in _NAMES and likely:
        # One name for all rows would merge the species that this column seems to list.
        values = draft.values(likely[0])
        can_be_one = not values.are_binomials or len(values.distinct) == 1
        text += " Name one stock only if all rows are of it." * can_be_one
    if column == "date" and draft.having("weight") and draft.table.name == "lengths":
        choices.append(Choice("they are undated lengths and weights", draft.layout_answer("length_weight")))
    if column in _NAMES and can_be_one:
        choices[len(likely) : len(likely)] = _stock_choices(draft)
    key = "year" if is_time and draft.has("#month") else column if kind == "number" else word
    typed = ("values", key) if can_be_one else ()
    is_likely = is_likely or column in _NAMES
    draft.questions.append(
        Question("lacks", text, choices, word, is_likely, typed, _EXAMPLES.get(key, "VALUE"))
    )
    draft.offered.update(likely[:1])  # so that the likely answers go together
    return None


def _could_name(draft: Draft, heading: Heading) -> bool:
    values = draft.values(heading)
    if heading.mentions(vocabulary.NOT_COUNTS | vocabulary.REMARKS):
        return False
    return values.are_binomials or max(map(len, values.distinct)) > 2


def _stock_choices(draft: Draft) -> list[Choice]:
    """Names that keep this table's rows apart from those of any other."""
    sheet, choices = draft.block.sheet, []
    if draft.block.lead or (draft.block.end and draft.titles.nearest and len(draft.titles.nearest) < 60):
        choices.append(Choice("the line above each table", {"values": {"stock": TITLE}}))
    if (
        sheet.name
        and not draft.is_synthesis
        and not re.fullmatch(r"(?i)(sheet|hoja|feuil|data|tabelle)\D{0,3}\d*", sheet.name)
    ):
        choices.append(Choice("each sheet's name", {"values": {"stock": SHEET}}))
    stem = Path(draft.reading.problems.file).stem
    with suppress(KeyError):
        choices.append(
            Choice("as in the last such file", {"values": {"stock": draft.reading._usual.values["stock"]}})
        )
    named = Choice("the file's name", {"values": {"stock": timeless(stem).capitalize() or stem}})
    return (
        [*choices[:-1], named, *choices[-1:]] if "stock" in draft.reading._usual.values else [*choices, named]
    )


def _take_types(draft: Draft) -> None:
    if "length_type" not in draft.table.names or draft.has("length_type") or "#length1" in draft.taken:
        return
    lengths = [
        item for name, item in draft.taken.items() if name in ("length_cm", "linf_cm", "l50_cm", "l95_cm")
    ]
    if types := list(dict.fromkeys(item.length_type for item in lengths if item.length_type)):
        draft.constants["length_type"] = types[0]
    if len(types) > 1:
        draft.say("error", f"It mixes {' and '.join(types)} lengths in one row. Convert them to one type.")


def _take_parts(draft: Draft) -> None:
    if draft.table.name not in ("catch", "lengths"):
        return
    for item in draft.having(*vocabulary.PARTS):
        values = draft.values(item)
        # A fish's sex or a figure beside it does not make another sample.
        is_figure = values.are_numbers and not values.are_whole
        is_trait = item.role == "sex" and draft.table.name == "lengths" and "count" in draft.constants
        if item.mapped or not (is_figure or is_trait):
            draft.parts.append(item)
            kind = (
                "splits a year's catch" if draft.table.name == "catch" else "tells samples of one day apart"
            )
            draft.evidence[item] = f"it {kind}"


def check_spare(draft: Draft) -> None:
    """Name what is left, and ask about values under no header."""
    if draft.questions:
        return
    absent, unread = [name for name in draft.table.names if not draft.has(name)], []
    for item in draft.spare:
        if draft.pairs and item == draft.pairs.taken["weight_g"]:
            continue
        if not item.mapped and not draft.block.header[item.place]:
            if not draft.values(item).filled:
                continue
            text = (
                f"{item.text.capitalize()} has values, such as "
                f"'{next(filter(None, draft.values(item).cells))[:40]}', "
                "but no header."
            )
            choices = [mapping(item, UNUSED, "keep them unread"), mapping(item, IGNORED, "leave them out")]
            draft.ask("role", text, choices, item.text)
        elif not item.mapped and (match := closest(item.name, absent, cutoff=0.72)):
            draft.say(
                "warning",
                f"The column '{item.text}' is not read as '{match}'. --map says so if that is meant.",
            )
        elif draft.table.name == "catch" and item.family == "mass" and item.role is None:
            draft.say("warning", f"'{item.text}' is a weight, but is not read as part of the catch.")
        elif not draft.table.covariates:
            unread.append(item.text)
    if unread:
        draft.say("note", f"No method uses {shortlist(unread, most=40)}. The values are kept.")
