"""Remembers the answers given for a file by its headers, for as long as its load stands."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from ilish_warehouse import _sql
from ilish_warehouse._database import Connection
from ilish_warehouse._problems import Problems
from ilish_warehouse._questions import command, flags, joined
from ilish_warehouse.reading import Reading, ReadOptions, Sheet
from ilish_warehouse.reading._plan import Plan, signature, timeless
from ilish_warehouse.reading.layouts._headings import parse_heading

# These apply only where the file itself leaves the matter open.
_FALLBACKS = ("date_order", "decimal", "length_unit", "catch_unit", "encoding")
_OF_HEADERS = ("columns", "units", "missing", "fill_down", "species_from")
_OF_ONE_FILE = ("date", "year", "month", "day")
_NUMBERS_ALONE = signature(["1"])


class _Past(NamedTuple):
    load_id: int
    name: str
    answers: dict[str, Any]


class Memory:
    """Headers show a file's form, but not which stock or gear it is about, nor whether it holds indices or
    their errors. Those answers are used only for a file of the same name, its dates aside.
    """

    def __init__(self, db: Connection, file: str, without: int | None) -> None:
        found = db.execute(
            f"""SELECT signature, max(load_id), name, arg_max(answers, load_id) FROM readings
            WHERE answers != '{{}}' AND load_id != ? AND load_id IN {_sql.standing_loads()}
            GROUP BY signature, name ORDER BY 2 DESC""",
            [without or 0],
        )
        self._file = file
        self._past: dict[str, list[_Past]] = {}
        for known, load_id, name, answers in found.fetchall():
            self._past.setdefault(known, []).append(_Past(load_id, name, json.loads(answers)))

    def encodings(self) -> tuple[tuple[str, str], ...]:
        latest = ((past[0].answers.get("encoding"), known) for known, past in self._past.items())
        return tuple((encoding, known) for encoding, known in latest if encoding)

    def recall(self, sheet: Sheet, reading: Reading) -> Reading:
        """The reading with the remembered answers, under those that are stated now."""
        name = _name(self._file, sheet.name)
        if (past := self._find(sheet, name)) is None:
            return reading
        stated = reading.options.stated()
        answers = _applicable(past.answers, stated, past.name == name)
        usual = {key: past.answers[key] for key in _FALLBACKS if key in past.answers and key not in stated}
        if answers or usual:
            message = (
                f"It has the headers of load {past.load_id}, so the answers given then were used: "
                f"{command(flags(answers | usual))}. --fresh reads it without them."
            )
            reading.problems.add("note", message, sheet.name)
        values = past.answers.get("values", {})
        left = {key: text for key, text in values.items() if key not in {"stock", *answers.get("values", ())}}
        if left and not stated:
            message = (
                f"Load {past.load_id}, with these headers, was given {command(flags({'values': left}))}."
            )
            reading.problems.add(
                "warning", f"{message} This file has another name, so it was not.", sheet.name
            )
        options = ReadOptions.model_validate(joined(answers, stated))
        return replace(
            reading, options=options, _usual=ReadOptions.model_validate(usual | {"values": values})
        )

    def _find(self, sheet: Sheet, name: str) -> _Past | None:
        for known in map(signature, sheet.head) if self._past else ():
            past = self._past.get(known, [])
            if found := [each for each in past if each.name == name] or (known != _NUMBERS_ALONE and past):
                return found[0]
        return None


def _name(file: str, sheet: str | None) -> str:
    return f"{timeless(Path(file).stem)}/{timeless(sheet or '')}"


def _applicable(past: dict[str, Any], stated: dict[str, Any], is_namesake: bool) -> dict[str, Any]:
    values, given = past.get("values", {}), stated.get("values", {})
    answers = {key: value for key, value in past.items() if key not in _FALLBACKS}
    if any(values.get(key, text) != text for key, text in given.items()):  # it is about another stock
        answers = {key: value for key, value in answers.items() if key in _OF_HEADERS}
    elif not is_namesake:
        answers["values"] = {key: text for key, text in values.items() if text in ("{sheet}", "{title}")}
        if answers.get("layout", "").startswith("jabba"):
            del answers["layout"]
    # What is stated now takes the place of a remembered answer on the same matter.
    roles = {parse_heading(meant).role for meant in stated.get("columns", {}).values()} - {None, "detail"}
    answers["columns"] = {
        header: meant
        for header, meant in answers.get("columns", {}).items()
        if parse_heading(meant).role not in roles
    }
    if {"length_unit", "catch_unit"} & stated.keys():
        answers.pop("units", None)
    return {key: value for key, value in answers.items() if value}


def remember(db: Connection, load_id: int, file: str, plans: Sequence[Plan]) -> None:
    """A load that has no plan, because another package read it, still gets a row."""
    rows = {}
    for plan in plans:
        answers = {key: value for key, value in plan.answers.items() if key != "sample_size"}
        answers["values"] = {
            key: text for key, text in answers.get("values", {}).items() if key not in _OF_ONE_FILE
        }
        # The examples are left out, since a logbook's would name vessels.
        columns = [asdict(replace(column, examples=())) for column in plan.columns]
        rows[plan.signature, plan.sheet, plan.table] = [
            load_id,
            plan.signature,
            _name(file, plan.sheet),
            json.dumps({key: value for key, value in answers.items() if value}),
            json.dumps({"sheet": plan.sheet, "table": plan.table, "shape": plan.shape, "columns": columns}),
        ]
    db.executemany(
        "INSERT INTO readings VALUES (?, ?, ?, ?, ?)", list(rows.values()) or [[load_id, *[None] * 4]]
    )


def check_effort_unit(db: Connection, plans: Sequence[Plan], problems: Problems) -> None:
    """Effort is stored as it is written, so hours after days would look like a collapse in catch rates."""
    units = {
        column.unit for plan in plans for column in plan.columns if column.role == "effort" and column.unit
    }
    if not units:
        return
    found = db.execute(
        f"""SELECT max(load_id), entry ->> 'unit' AS unit FROM (
            SELECT load_id, unnest(json_extract(plan, '$.columns[*]')) AS entry FROM readings
            WHERE load_id IN {_sql.standing_loads()})
        WHERE (entry ->> 'role') = 'effort' AND unit IS NOT NULL GROUP BY unit"""
    )
    for load_id, unit in found.fetchall():
        if unit not in units:
            message = f"Effort is in {min(units)} here, and in {unit} in load {load_id}. It is not converted."
            problems.add("warning", f"{message} Keep to one unit for each gear.")
