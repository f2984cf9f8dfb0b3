"""The shapes in which something runs across the top: time, lengths, sexes, species, fleets or indices."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ilish import IlishError, shortlist
from ilish_warehouse._questions import Choice, Question
from ilish_warehouse.reading._plan import IGNORED, UNUSED
from ilish_warehouse.reading._sheet import NotATableError, UnfamiliarError
from ilish_warehouse.reading._units import UNITS, parse_unit
from ilish_warehouse.reading.layouts import _vocabulary as vocabulary
from ilish_warehouse.reading.layouts._across import Period
from ilish_warehouse.reading.layouts._draft import Draft, Shape, mapping, quoted
from ilish_warehouse.reading.layouts._headings import Heading, column_name

# Years down the side. Each layout's table, the column that its headers name, and the column below them.
SERIES: Mapping[str, tuple[str, str, str, Shape, str]] = {
    "jabba-catch": ("catch", "fleet", "catch_t", "fleets across", "one stock's catches by fleet, in tonnes"),
    "species-catch": ("catch", "stock", "catch_t", "species across", "catches, by species"),
    "jabba-cpue": ("index", "index", "value", "indices across", "indices of abundance"),
    "jabba-se": ("index", "index", "cv", "indices across", "the standard errors of indices"),
}
_TIME_COLUMNS = {"year": "#year", "month": "#date", "date": "#date", "month of any year": "#month"}
_LABELS = ("year", "date", "month", "day", "quarter", "serial", UNUSED)
_NAMES = vocabulary.ACCEPTS["stock"]
_AGES = frozenset(("age", "ages", "ageerr", "lbin"))


def unit_family(draft: Draft, heading: Heading) -> str | None:
    """The kind of unit that a column of units mostly holds."""
    units = [parse_unit(cell) for cell in draft.values(heading).distinct[:30]]
    families = Counter(unit.family for unit in units if unit)
    return "mass" if "mass" in families else max(families, key=families.__getitem__, default=None)


def weights(draft: Draft) -> list[Heading]:
    """The columns of no known role that have a unit of weight, and could be catches."""
    return [
        item
        for item in draft.having(None, "english_name")
        if item.family == "mass"
        and not item.mentions(vocabulary.NOT_CATCH)
        and not draft.values(item).are_words
    ]


def _spread(draft: Draft, value: str, fixed: Mapping[Heading, dict[str, str]], evidence: str) -> None:
    draft.value, draft.across = value, dict(fixed)
    draft.evidence |= dict.fromkeys(fixed, evidence)


def _pass_totals(draft: Draft, *roles: str) -> None:
    for item in draft.spare:
        is_total = item.role in ("total", *roles) or (
            item.role is None and "total" in (item.words[:1] + item.words[-1:])
        )
        if is_total and not item.mapped and not draft.values(item).are_words:
            draft.pass_over(item, "it is a total of the others")
            draft.say("note", f"The column '{item.text}' of totals was passed over.")


def time_across(draft: Draft, found: Mapping[Heading, Period]) -> None:
    """Counts with lengths down the side, or catches or indices with their names down the side."""
    first = min(item.place for item in found)
    if first == 0 and not draft.having("length", *_NAMES):
        raise fish_in_cells(draft)
    if len(set(found.values())) < len(found):
        raise IlishError(f"Row {draft.block.row} has a date or year twice. Join or delete the columns.")
    fixed = {item: {_TIME_COLUMNS[period.kind]: period.label} for item, period in found.items()}
    by_place = {item.place: item for item in draft.spare}
    for item in found:
        if (beside := by_place.get(item.place + 1)) and (
            beside.role == "flag" or re.fullmatch(r"S\W+\d+", beside.text) or _is_unnamed_flag(draft, beside)
        ):
            draft.flags[item] = beside
    labels = [item for item in draft.spare if item.place < first or item.role == "length"]
    length = _length_label(draft, labels)
    is_limits = length is not None and length.role != "length" and _are_limits(draft, labels[-2:])
    table = draft.layout or ("lengths" if length else "index" if _is_index(draft) else "catch")
    draft.holds(table, "your answer" if draft.layout else "it has dates or years across it", "dates across")
    _spread(
        draft,
        {"lengths": "count", "catch": "catch_t", "index": "value"}[table],
        fixed,
        "its header is a time",
    )
    _pass_totals(draft, "catch", "count")
    if table == "lengths":
        draft.point = "midpoint"
        if is_limits:
            draft.take("length_cm", labels[-2], "its values are the lower limits of classes")
            draft.take("#upper", labels[-1], "its values reach the next class")
        elif length and length.role != "length":
            draft.take("length_cm", length, "its values are lengths, beside the counts")
    for item in draft.having(None):
        is_summary = item.mentions(vocabulary.NOT_CATCH | vocabulary.STATISTICS) or item.family == "share"
        if item.place > first and draft.values(item).are_numbers and not is_summary:
            text = (
                f"Row {draft.block.row} has dates or years across it, but '{item.text}' is neither. "
                "Correct it."
            )
            draft.ask("across", text, [mapping(item, IGNORED, "leave it out")], item.text, likely=False)


def _is_unnamed_flag(draft: Draft, heading: Heading) -> bool:
    cells = draft.values(heading).distinct
    return not heading.words and all(len(cell) == 1 and (cell.isalpha() or cell == "0") for cell in cells)


def _are_limits(draft: Draft, pair: Sequence[Heading]) -> bool:
    """Two columns of numbers, of which the second ends over half way to the first's next value."""
    if len(pair) < 2 or any(item.role not in (None, "lower", "upper") for item in pair):
        return False
    lows, highs = (draft.values(item).numbers for item in pair)
    if len(lows) != len(highs) or len(lows) < 2:
        return False
    steps = [
        (high - low, after - low)
        for low, high, after in zip(lows, highs, lows[1:], strict=False)
        if after > low
    ]
    return sum(step / 2 < width <= step * 1.001 for width, step in steps) > len(steps) / 2


def _length_label(draft: Draft, labels: Sequence[Heading]) -> Heading | None:
    if named := [item for item in labels if item.role == "length"]:
        return named[0]
    unknown = [item for item in labels if item.role in (None, "lower", "bin") and not item.mapped]
    if not unknown or not (values := draft.values(unknown[-1])).are_lengths or values.are_years:
        return None
    if unknown[-1].mentions(_AGES):
        raise NotATableError("It holds numbers at age, which ilish does not keep.")
    # Beside stocks that each have one row, a number is a code.
    names = [draft.values(item) for item in labels if item.role in _NAMES or draft.values(item).are_words]
    is_code = any(len(each.distinct) == len(each.cells) for each in names) and unknown[-1].family != "length"
    return None if is_code and draft.layout != "lengths" else unknown[-1]


def _is_index(draft: Draft) -> bool:
    in_title = "ratio" in draft.titles.units or re.search(
        r"(?i)\b(cpue|index|indices)\b", draft.titles.nearest
    )
    return bool(draft.having("index", "survey") or in_title)


def fish_in_cells(draft: Draft) -> UnfamiliarError:
    choices = [
        Choice("a fish in each cell", draft.layout_answer("lbspr-raw")),
        Choice("midpoints, then counts", draft.layout_answer("lbspr")),
    ]
    first = draft.block.values(0).numbers
    if len(first) > 1 and first == sorted(set(first)):
        choices.reverse()
    text = "It holds only numbers, or years above them, as an LBSPR file does. What are they?"
    return UnfamiliarError([Question("table", text, choices)])


def lengths_across(draft: Draft, bins: Mapping[Heading, tuple[str, str | None]]) -> None:
    """A sample in each row, as Stock Synthesis lays them out."""
    if len(bins) == len(draft.headings):
        raise fish_in_cells(draft)
    if any(item.mentions(_AGES) for item in draft.spare) and not draft.layout:
        raise NotATableError("It holds numbers at age, which ilish does not keep.")
    draft.holds("lengths", "it has rising lengths across it", "lengths across")
    labels = list(bins.values())
    if len(set(labels)) < len(labels):  # females, then males
        half = len(labels) // 2
        if labels[:half] != labels[half:]:
            raise IlishError(f"Row {draft.block.row} has a length twice. Join or delete the columns.")
        labels = [(text, "female" if place < half else "male") for place, (text, _) in enumerate(labels)]
    fixed = {
        item: {"length_cm": text, **({"bin_sex": sex} if sex else {})}
        for item, (text, sex) in zip(bins, labels, strict=True)
    }
    _spread(draft, "count", fixed, "its header is a length")
    _pass_totals(draft, "count")
    places = [item.place for item in bins]
    for item in draft.spare:
        if min(places) < item.place < max(places) and draft.values(item).are_numbers and not item.mapped:
            text = f"Row {draft.block.row} has lengths across it, but '{item.text}' is none. Correct it."
            draft.ask("across", text, [mapping(item, IGNORED, "leave it out")], item.text, likely=False)
    if any(item.name.startswith(("nsamp", "input_n")) for item in draft.spare) and draft.having("fleet"):
        draft.is_synthesis, draft.point, draft.custom["length_cm"] = True, "lower", UNITS["cm"]
        draft.why = "it has the headers of Stock Synthesis"


def sexes_across(draft: Draft) -> None:
    """Counts of males and of females, and perhaps their total."""
    numeric = [item for item in draft.spare if draft.values(item).are_numbers and not item.mapped]
    sexes = [item for item in numeric if item.role == "tally"]
    if {"m", "f"} <= {item.name for item in numeric}:
        sexes += [item for item in numeric if item.name in ("m", "f", "u", "j")]
    if len(sexes) > 1 and not draft.having("count"):
        draft.shape = "sexes across"
        _spread(draft, "count", {item: {"sex": item.text} for item in sexes}, "it counts one sex")
        _pass_totals(draft)


def species_across(draft: Draft) -> None:
    """A logbook with a trip in each row, and a column of catch for each species."""
    if draft.having(*_NAMES[:1]) or (draft.having(*_NAMES) and draft.having("catch", "weight")):
        return
    numeric = [item for item in draft.having(None, "english_name") if not draft.values(item).are_words]
    if first := draft.options.species_from:
        start = next(
            (item for item in draft.spare if column_name(first) in (item.name, column_name(_bare(item)))),
            None,
        )
        if start is None:
            raise IlishError(
                f"There is no column '{first}' for --species-from. Choose from "
                f"{shortlist(item.text for item in numeric)}."
            )
        species = [item for item in numeric if item.place >= start.place]
    else:
        weighed = weights(draft)
        species = [item for item in numeric if item in weighed or draft.reading.is_stock(_bare(item))]
    if draft.having("catch", "weight") and "stock" in draft.options.values and not first:
        return
    if not species:
        if numeric and not draft.having("catch", "weight"):
            choices = [Choice(f"from '{item.text}' on", {"species_from": item.text}) for item in numeric[:8]]
            choices.sort(
                key=lambda choice: not vocabulary.NOT_COUNTS.isdisjoint(choice.label.lower().split("'"))
            )
            text = "It looks like a logbook, but lacks 'species'. If each has a column, which is the first?"
            draft.ask("species_from", text, choices)
            draft.supplied |= {"species", "catch_kg"}
        return
    draft.shape = "species across"
    _pass_totals(draft, "catch", "weight")
    species = [item for item in species if item not in draft.passed]
    _spread(draft, "catch_kg", {item: {"species": _bare(item)} for item in species}, "it is a species' catch")
    if not first and (others := [item for item in numeric if item in draft.spare]):
        names = shortlist((item.text for item in others), most=20)
        draft.say("warning", f"{names} were read as covariates. If any is a species, use --species-from.")


def _bare(heading: Heading) -> str:
    """A species' name, without its unit and the word catch."""
    text = heading.meant if heading.mapped else heading.text
    if heading.family == "mass":
        text = re.sub(r"\s*[(\[][^(\[]*$" if re.search(r"[(\[]", text) else r"[\s_]+[^\s_]+$", "", text)
    return re.sub(r"(?i) (catch|landings)$", "", text.replace("_", " ")).strip()


def catches_across(draft: Draft) -> None:
    """Several columns of weights, or one that is named after its fleet or species."""
    columns = [item for item in weights(draft) if "total" not in item.words]
    own = draft.having("catch", "weight")
    is_split = len(columns) > 1 and all("total" in item.words for item in own)
    if not (is_split or (columns and not own)):
        return
    is_named = draft.having(*_NAMES[:1]) or "stock" in draft.options.values or "stock" in draft.titles.values
    if len(columns) == 1 and (is_named or columns[0].mentions(vocabulary.CATCH_WORDS)):
        if columns[0].mentions(vocabulary.CATCH_WORDS) and len(weights(draft)) == 1:
            draft.take("catch_t", columns[0], "it is the only column of weights, and speaks of catch")
    elif is_named:
        series_across(draft, "jabba-catch", "it has a column of weights for each fleet")
    elif all(draft.reading.is_stock(_bare(item)) for item in columns):
        series_across(draft, "species-catch", "its headers are known stocks")
    elif len(columns) > 1:
        _ask_series(draft, ["species-catch", "jabba-catch"], columns)


def doubt_series(draft: Draft) -> bool:
    """Whether years run down the side of columns that could be several things. If so, ask."""
    if not draft.headings or draft.having(*_NAMES[:1]):
        return False
    first = draft.headings[0]
    if all(item.text[:1].isdecimal() for item in draft.headings):
        raise fish_in_cells(draft)
    columns = [
        item for item in draft.spare[1:] if item.role not in _LABELS and draft.values(item).are_numbers
    ]
    if first.role != "year" or not columns:
        return False
    if all(draft.reading.is_stock(_bare(item)) for item in columns if item.role != "total"):
        draft.why = "its headers are known stocks"
        _ask_series(draft, ["species-catch", "jabba-cpue"], columns)
        return True
    order = ["jabba-catch", "species-catch", "jabba-cpue", "jabba-se"]
    largest = max(number for item in columns for number in draft.values(item).numbers)
    has_gaps = any(len(draft.values(item).filled) < len(draft.values(first).filled) for item in columns)
    if has_gaps or largest < 10:
        order.sort(key=lambda layout: layout != ("jabba-se" if largest < 1 else "jabba-cpue"))
    _ask_series(draft, order, columns)
    return True


def _ask_series(draft: Draft, layouts: Sequence[str], columns: Sequence[Heading]) -> None:
    choices = [Choice(SERIES[layout][-1], draft.layout_answer(layout)) for layout in layouts]
    if 1 < len(columns) <= 6 and not any(item.family == "mass" for item in columns):
        choices += [mapping(item, "catch", f"'{item.text}' alone is the catch") for item in columns]
    draft.ask("table", f"It has years down the side. What are {shortlist(quoted(columns), most=3)}?", choices)


def series_across(draft: Draft, layout: str, why: str = "your answer") -> None:
    """Years down the side, and a column for each fleet, species or index."""
    table, key, value, shape, _ = SERIES[layout]
    draft.holds(table, why, shape)
    if not draft.having("year", "date") and draft.spare and draft.values(draft.spare[0]).are_years:
        place = draft.headings.index(draft.spare[0])
        draft.headings[place] = replace(draft.headings[place], role="year")
    columns = [item for item in draft.spare if item.role not in _LABELS and not draft.values(item).are_words]
    columns = _catch_columns(draft, columns) if table == "catch" else _index_columns(columns)
    if not columns:
        raise IlishError("It has no column of figures beside the years.")
    if layout == "jabba-catch" and why == "your answer":
        draft.custom[value] = UNITS["t"]
    if layout == "jabba-catch" and len(columns) == 1:
        draft.shape = "a record in each row"
        draft.take(value, columns[0], "it is the only column of catches")
        return
    names = {item: _bare(item) if key == "stock" else item.text for item in columns}
    _spread(draft, value, {item: {key: name} for item, name in names.items()}, f"it is one {key}")
    draft.supplied.add("value")


def _index_columns(columns: Sequence[Heading]) -> list[Heading]:
    return [item for item in columns if item.mapped or item.role not in ("effort", "catch")]


def _catch_columns(draft: Draft, columns: Sequence[Heading]) -> list[Heading]:
    """Effort, catch rates and money are often kept beside the catches."""
    kept = []
    has_units = any(item.family == "mass" for item in columns)
    for item in columns:
        is_other = item.role in ("effort", "cpue", "count", "cv", "index", "value", "vessel", "trip")
        is_other |= item.family not in (None, "mass", "factor") or item.mentions(vocabulary.NOT_CATCH)
        is_other |= (
            bool(item.words) and set(item.words) - {"no", "of"} <= vocabulary.FLEET_SIZE and not item.unit
        )
        if is_other and not (item.mapped and item.role in ("catch", "weight")):
            draft.evidence[item] = "it is not a catch"
            draft.say(
                "warning", f"'{item.text}' is effort or some other quantity, so it is not read as a catch."
            )
            continue
        if (
            has_units
            and not item.family
            and item.role not in ("total", "catch")
            and item.text not in draft.options.units
        ):
            choices = [mapping(item, UNUSED, "something else"), mapping(item, "catch", "a catch")]
            draft.ask(
                "role",
                f"'{item.text}' has no unit of weight, as the others do. What is it?",
                choices,
                item.text,
            )
        kept.append(item)
    totals = [
        item for item in kept if item.role == "total" or (item.role == "catch" and "total" in item.words)
    ]
    if len(kept) - len(totals) < 1:
        return kept[:1]
    if len(kept) - len(totals) == 1 and totals and draft.shape == "fleets across":
        return totals[:1]  # the other column is only a part of it
    for item in totals:
        draft.pass_over(item, "it is a total of the others")
        draft.say("note", f"The column '{item.text}' of totals was passed over.")
    return [item for item in kept if item not in totals]
