"""Finds the loads, made before reading plans were recorded, whose options could have dropped a unit."""

import json
from collections.abc import Iterator
from typing import Any

from ilish import shortlist
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection
from ilish_warehouse.reading._units import UNITS, parse_unit
from ilish_warehouse.reading.layouts._headings import parse_heading


def dropped_units(db: Connection) -> list[str]:
    """A sentence, with its remedy, for each such load that stands."""
    loads = db.execute(
        f"""SELECT load_id, file, coalesce(options, '{{}}') FROM loads
        WHERE load_id IN {_sql.standing_loads()} AND load_id NOT IN (SELECT load_id FROM readings)
        ORDER BY 1"""
    ).fetchall()
    sentences = []
    for load_id, file, options in loads:
        stated = json.loads(options)
        if doubts := [*_mapped(stated), *_unit_column(db, load_id, stated)]:
            sentences.append(
                f"Load {load_id} ({file}) may have the wrong unit: {'; '.join(doubts)}. Check its "
                "values, or load "
                f"the file again with --replaces {load_id}."
            )
    return sentences


def _mapped(options: dict[str, Any]) -> Iterator[str]:
    """A mapping then took the unit from the column's name alone."""
    for header, meant in options.get("columns", {}).items():
        own, target = parse_heading(header), parse_heading(meant)
        if target.role in ("growth_k", "m") and own.unit and own.unit.family == "rate" and own.unit.size != 1:
            yield f"'{header}' was read per year"
        if target.role == "count" and own.unit and own.unit.size != 1:
            yield f"'{header}' was read as fish"
        if target.role not in ("catch", "weight", "length", "bin", "linf", "l50", "l95", "swept", "extent"):
            continue
        is_length = target.role in ("length", "bin", "linf", "l50", "l95")
        flag = "length_unit" if is_length else "catch_unit" if target.role == "catch" else ""
        option = UNITS.get(options.get(flag, ""))
        if (used := target.unit or option) is None:
            continue
        if own.unit and own.unit.size != used.size:
            yield f"'{header}' was read in {used.name}"
        elif own.unit is None and option and option.size != used.size:
            yield f"'{header}' was read in {used.name}, in spite of --{flag.replace('_', '-')} {option.name}"
        elif own.unit is None and own.odd and not option:
            yield f"'{header}' was read in {used.name}"


def _unit_column(db: Connection, load_id: int, options: dict[str, Any]) -> Iterator[str]:
    for table, stored in (("catch", "t"), ("logbook", "kg")):
        found = db.execute(
            f"""SELECT DISTINCT coalesce(extra ->> 'unit', extra ->> 'units', extra ->> 'measure') AS unit
            FROM {table}_records WHERE load_id = ? AND extra IS NOT NULL AND unit IS NOT NULL ORDER BY 1""",
            [load_id],
        )
        used = UNITS[options.get("catch_unit", stored)]
        units = {text: parse_unit(text) for (text,) in found.fetchall()}
        if others := [
            text for text, unit in units.items() if unit and unit.family == "mass" and unit.size != used.size
        ]:
            yield f"its column of units says {shortlist(others)}, and was not read"
