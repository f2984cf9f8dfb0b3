"""Kobo and ODK keep a form's repeated questions in a sheet of their own. This joins the two again."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from ilish_warehouse._problems import Problems
from ilish_warehouse.reading._sheet import ROW, Sheet

_LINKS = (("_parent_index", "_index"), ("PARENT_KEY", "KEY"))
_PARENT_NAME = "_parent_table_name"


def join_repeats(sheets: Sequence[Sheet], problems: Problems) -> list[Sheet]:
    """Each repeat's rows get their submission's answers, and the submissions' own sheet is left out."""
    joined = dict(enumerate(sheets))
    parents = set()
    for place, child in enumerate(sheets):
        for link, key in _LINKS:
            if link in _header(child) and (found := _parent(child, sheets, link, key)) is not None:
                parents.add(found)
                joined[place] = _joined(child, joined[found], link, key)
                message = f"Each row was joined to its submission in '{sheets[found].name}'."
                problems.add("note", message, child.name)
    return [sheet for place, sheet in joined.items() if place not in parents]


def _header(sheet: Sheet) -> list[str]:
    return sheet.head[0] if sheet.head else []


def _rows(sheet: Sheet) -> pl.DataFrame:
    return pl.concat(sheet.batches()).drop(ROW, f"#{sheet.width}")


def _cells(sheet: Sheet, header: str) -> pl.Series:
    return _rows(sheet)[f"#{_header(sheet).index(header)}"].slice(1).drop_nulls()


def _parent(child: Sheet, sheets: Sequence[Sheet], link: str, key: str) -> int | None:
    """The first other sheet whose keys are distinct and include every link. Kobo also names it."""
    named = set(_cells(child, _PARENT_NAME)) if _PARENT_NAME in _header(child) else set()
    for place in sorted(range(len(sheets)), key=lambda place: sheets[place].name not in named):
        if sheets[place] is not child and key in _header(sheets[place]):
            keys = _cells(sheets[place], key)
            if keys.is_unique().all() and _cells(child, link).is_in(keys.implode()).all():
                return place
    return None


def _joined(child: Sheet, parent: Sheet, link: str, key: str) -> Sheet:
    own, rows = _rows(child), _rows(parent)
    links = own[f"#{_header(child).index(link)}"]
    keys = rows[f"#{_header(parent).index(key)}"].scatter(0, link)  # so that the headers meet too
    places = links.replace_strict(keys.drop_nulls(), keys.is_not_null().arg_true(), default=None)
    more = [
        rows[f"#{place}"].gather(places).alias(f"parent {place}")
        for place, header in enumerate(_header(parent))
        if header not in _header(child)
    ]
    cells = own.with_columns(more)
    return replace(
        Sheet.of(child.name, lambda: iter([cells])), delimiter=child.delimiter, _member=child._member
    )
