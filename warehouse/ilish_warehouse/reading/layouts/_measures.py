"""Settles each column's unit. A column that the user mapped goes through the same steps as any other."""

import re
from collections.abc import Sequence

from ilish import IlishError
from ilish_warehouse._questions import Choice, Question
from ilish_warehouse.reading._plan import ACROSS
from ilish_warehouse.reading._units import UNITS, Unit, parse_unit
from ilish_warehouse.reading.layouts._draft import Draft, map_word
from ilish_warehouse.reading.layouts._headings import Heading, answer_for
from ilish_warehouse.reading.layouts._wide import unit_family

_PER_YEAR, _WHOLE = Unit("rate", 1, "per year"), UNITS["proportion"]
# The unit in which each column is stored.
STORED = {
    **dict.fromkeys(("length_cm", "bin_cm", "linf_cm", "l50_cm", "l95_cm"), UNITS["cm"]),
    **{"weight_g": UNITS["g"], "catch_kg": UNITS["kg"], "catch_t": UNITS["t"]},
    **dict.fromkeys(("swept_km2", "area_km2"), UNITS["km2"]),
    **dict.fromkeys(("growth_k", "m"), _PER_YEAR),
    **dict.fromkeys(("t0", "max_age", "age_maturity"), UNITS["years"]),
    **dict.fromkeys(("cv", "linf_cm_cv", "growth_k_cv", "m_cv", "m_k_cv", "l50_cm_cv"), _WHOLE),
}
_CHOICES = {
    "length": ("cm", "mm", "inches"),
    "mass": ("t", "kg", "thousand t", "g", "lb"),
    "area": ("km2", "m2", "ha"),
    "rate": ("per year", "per month", "per day"),
    "time": ("years", "months", "days"),
    "share": ("proportion", "percent"),
}
_FLAGGED = ("cm", "mm", "t", "kg")  # these have options of their own
_UNDERSTOOD = ("rate", "time", "share")  # a header need not state these
SUFFIXED = r"^(.*\d) ?([A-Za-z]{1,11})\.?$"  # a cell such as 12 kg


def settle_units(draft: Draft) -> None:
    for name, heading in list(draft.taken.items()):
        column = "length_cm" if re.fullmatch(r"#length\d+", name) else name
        if column in STORED:
            _settle(draft, column, [heading], name)
    if draft.value in STORED and draft.shape in ("dates across", "a fish in each cell"):
        _settle(draft, draft.value, list(draft.across), draft.value)
    elif draft.value in STORED:
        for heading in draft.across:
            _settle(draft, draft.value, [heading], draft.value)
    if draft.shape == "lengths across":
        _settle(draft, "length_cm", list(draft.across), "length_cm")
    if draft.table.name == "lengths":
        _settle_shares(draft)


def _settle(draft: Draft, column: str, found: Sequence[Heading], name: str) -> None:
    """`found` is one heading, or all those across the top if they share a unit."""
    stored = STORED[column]
    if draft.shape != "lengths across":
        _look_in_rows(draft, column, found)
    stated = next((item for item in found if item.unit), found[0])
    for heading in found:
        unit, evidence = _unit(draft, column, heading if heading.unit else stated, heading)
        draft.unit_choices[heading] = _CHOICES[stored.family]
        if unit:
            draft.units[name, heading] = unit
        if unit or column in draft.by_row:
            evidence = evidence if column not in draft.by_row else "each row states it"
            before = draft.evidence.get(heading, "its header")
            draft.evidence[heading] = before if evidence == before else f"{before}. Unit: {evidence}"
        else:
            return _ask(draft, column, heading)
    return None


def _answered(draft: Draft, heading: Heading) -> Unit | None:
    text = answer_for(heading.text, draft.options.units, draft.block.header)
    text = text or (draft.options.units.get(ACROSS) if heading in draft.across else None)
    return parse_unit(text) if text else None


def _unit(draft: Draft, column: str, heading: Heading, own: Heading) -> tuple[Unit | None, str]:
    """The first of: an answer for this very column, its header, an option, a title, and custom."""
    stored = STORED[column]
    if answered := _answered(draft, own):
        if answered.family != stored.family:
            raise IlishError(f"'{own.text}' is a {map_word(column)}, which cannot be in {answered.name}.")
        return answered, "your answer"
    option, usual = (_option(options, column) for options in (draft.options, draft.reading._usual))
    title = draft.titles.units.get(stored.family) if column != "weight_g" else None
    if heading.unit and heading.unit.family == stored.family:
        for other, source in ((option, "the option"), (title, "the title")):
            if other and other.size != heading.unit.size and not draft.is_strict:
                draft.say(
                    "warning",
                    f"'{heading.text}' is read in {heading.unit.name}, though {source} says {other.name}.",
                )
        return heading.unit, "its header"
    if heading.unit and (heading.unit.family, stored.family) == ("time", "rate"):  # K_yr
        return parse_unit(f"per {heading.unit.name}"), "its header"
    if heading.unit and heading.unit.family != "factor":
        return None, ""
    factor = heading.unit or draft.titles.units.get("factor")
    hint = heading.hint if heading.hint and heading.hint.family == stored.family else None
    # A mapping to the column's own name says which column it is. One to another name also gives a unit.
    if hint and heading.name != column:
        return hint.times(factor if hint.size < 1e9 else None), "your answer"
    if option:
        if title and title.size != option.size:
            draft.say(
                "warning", f"'{heading.text}' is read in {option.name}, though the title says {title.name}."
            )
        return option.times(factor if option.size < 1e9 and stored.family == "mass" else None), "your answer"
    if title:
        return title.times(heading.unit), "the title"
    if usual:
        return usual.times(
            factor if usual.size < 1e9 and stored.family == "mass" else None
        ), "an earlier answer"
    if (heading.odd and own not in draft.across) or (factor and stored.family == "mass"):
        return None, ""
    if hint or column in draft.custom:
        return hint or draft.custom[column], "your answer" if hint else "the format's own"
    if column == "bin_cm" and (length := draft.units.get(("length_cm", draft.taken.get("length_cm")))):
        return length, "that of the lengths"
    if column in ("l50_cm", "l95_cm") and (linf := draft.units.get(("linf_cm", draft.taken.get("linf_cm")))):
        return linf, "that of Linf"
    return (stored, "its header") if stored.family in _UNDERSTOOD else (None, "")


def _option(options: object, column: str) -> Unit | None:
    name = "length_unit" if STORED[column].family == "length" else "catch_unit" if "catch" in column else ""
    return UNITS.get(getattr(options, name, None) or "")


def _look_in_rows(draft: Draft, column: str, found: Sequence[Heading]) -> None:
    """A column of units, or units in the cells themselves."""
    family = STORED[column].family
    if family not in ("length", "mass") or column in draft.by_row or _answered(draft, found[0]):
        return
    for item in draft.having("unit"):
        kind = unit_family(draft, item)
        is_catch = (
            "catch" in column
            and kind in (None, "number")
            and not draft.is_strict
            and draft.values(item).filled
        )
        if column != "bin_cm" and (kind == family or (is_catch and draft.table.name == "catch")):
            draft.by_row[column], draft.evidence[item] = item, f"it holds the unit of each {map_word(column)}"
            return
    cells = {cell for item in found[:50] for cell in draft.values(item).distinct}
    suffixes = {match[2] for cell in cells if (match := re.match(SUFFIXED, cell))}
    if not draft.is_strict and any((unit := parse_unit(each)) and unit.family == family for each in suffixes):
        draft.by_row[column] = None


def _ask(draft: Draft, column: str, heading: Heading) -> None:
    family = STORED[column].family
    names = sorted(
        ("g", "kg", "lb") if column == "weight_g" else _CHOICES[family],
        key=lambda name: name != _likely(draft, column, heading),
    )
    is_shared = heading in draft.across
    about = f"the {map_word(column)} of each column" if is_shared else f"'{heading.text}'"
    key = ACROSS if is_shared else heading.text
    option = "length_unit" if family == "length" else "catch_unit" if "catch" in column else None
    if option and (heading.unit is None or heading.unit.family == "factor"):
        factor = f"{heading.unit.name} " if heading.unit else ""
        choices = [
            Choice(factor + name, {option: name} if name in _FLAGGED else {"units": {key: factor + name}})
            for name in names
            if name in (*_FLAGGED, "inches", "lb")
        ]
    else:
        choices = [Choice(name, {"units": {key: name}}) for name in names]
    stated = (heading.odd if not is_shared else "") or (heading.unit.name if heading.unit else "")
    text = f"'{stated}' is no unit of {family} that ilish knows" if stated else "No unit is stated"
    question = Question(
        "unit",
        f"{text} for {about}. Which is it?",
        choices,
        key,
        not stated or heading.family == "factor",
        ("units", key),
        "UNIT",
    )
    if not any(asked.topic == "unit" and asked.choices[:1] == choices[:1] for asked in draft.questions):
        draft.questions.append(question)


def _likely(draft: Draft, column: str, heading: Heading) -> str:
    numbers = draft.values(heading).numbers or [0.0]
    if draft.shape == "lengths across":
        numbers = [float(re.findall(r"\d+", fixed["length_cm"])[0]) for fixed in draft.across.values()]
    if STORED[column].family == "length":
        return "mm" if sorted(numbers)[len(numbers) // 2] > (100 if column == "length_cm" else 300) else "cm"
    return {"weight_g": "g" if max(numbers) > 25 else "kg", "catch_kg": "kg"}.get(column, STORED[column].name)


def _settle_shares(draft: Draft) -> None:
    """Frequencies in percent are not fish. Counts in thousands are, but were not all measured."""
    heading = draft.taken.get("count") or next(iter(draft.across), None)
    if heading is None or "count" in draft.constants:
        return
    unit = heading.unit if heading in draft.taken.values() else None
    if unit is None and re.search(r"(?i)%|percent|proportion", draft.titles.nearest):
        unit = UNITS["proportion" if "proportion" in draft.titles.nearest.lower() else "percent"]
    if draft.shape != "lengths across":
        unit = _answered(draft, heading) or unit
    draft.unit_choices.setdefault(heading, ("number", "percent", "proportion", "thousand"))
    if unit and unit.family in ("share", "number", "factor"):
        draft.units["count", heading] = unit
    if not draft.is_strict:
        for item in draft.having("sample_size")[:1]:
            draft.take("#sample_size", item, "it is each sample's size")
