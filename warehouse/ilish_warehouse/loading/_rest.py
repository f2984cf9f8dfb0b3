"""The rows that a partial load sets aside, as a file that can be corrected and loaded."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from ilish import Table
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection, scalar
from ilish_warehouse._export import csv_chunks
from ilish_warehouse._frames import flatten
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading import PROBLEM, REST_OF, STRAY, Batch, Extract
from ilish_warehouse.reading._numbers import spelt
from ilish_warehouse.reading.layouts._headings import DETAIL, parse_heading

_PLACE = ("sheet", "source_row")


class Rest:
    """It is written in the standard layout and units, so that it needs none of its file's options."""

    def __init__(self) -> None:
        self._parts: dict[Table, list[pl.DataFrame]] = defaultdict(list)
        self._converted: set[str] = set()
        self._details: set[str] = set()

    def add(self, table: Table, records: pl.DataFrame) -> None:
        splits = records["split"].unique().drop_nulls() if "split" in records else ()
        self._details.update(name for split in splits for name in split.split(","))
        text = [spelt(records[name]) for name in table.names]
        self._parts[table].append(records.select("extra", *_PLACE).with_columns(text))

    def add_unsound(self, batch: Batch, records: pl.DataFrame) -> None:
        """A cell that could not be read keeps its text."""
        extract, text = batch.extract, batch.text.filter(~batch.sound)
        self.add(extract.table, records.filter(~batch.sound))
        rows = self._parts[extract.table].pop()
        rows = rows.with_columns(
            rows[name].fill_null(text[name]) for name in extract.table.names if name in text
        )
        self._parts[extract.table].append(rows.with_columns(text[name] for name in [STRAY] if name in text))
        varying = (name.removeprefix("#scale:") for name in text.columns if name.startswith("#scale:"))
        scaled = [
            name for name in varying if (text[f"#scale:{name}"].cast(pl.Float64, strict=False) != 1).any()
        ]
        self._converted.update(extract.scales, scaled, ["length_cm"] if extract.finish else [])

    def count(self) -> int:
        return sum(part.height for parts in self._parts.values() for part in parts)

    def write(self, folder: Path, stem: str, mark: str, problems: Problems) -> list[str]:
        """A file for each table. `mark` ties it to the load that it completes."""
        messages: dict[tuple[str | None, int | None], list[str]] = defaultdict(list)
        for item in problems.listed:
            if item.severity == "error":
                column = f", {item.column}" if item.column else ""
                messages[item.sheet, item.row].append(f"Row {item.row}{column}: {item.message}")
        folder.mkdir(parents=True, exist_ok=True)
        paths = []
        for table, parts in self._parts.items():
            rows = pl.concat(parts, how="diagonal_relaxed").sort(_PLACE, maintain_order=True)
            notes = [
                " ".join([*messages[place], *self._unit_note(table)]) for place in rows.select(_PLACE).rows()
            ]
            rows = rows.drop(_PLACE).select(*table.names, pl.exclude(table.names))
            empty = [name for name in (*table.names[table.leading :], STRAY) if _is_empty(rows, name)]
            rows = flatten(rows.drop(empty, strict=False))
            unknown = (name for name in self._details if name in rows and parse_heading(name).role is None)
            rows = rows.rename({name: DETAIL + name for name in unknown})
            rows = rows.with_columns(pl.Series(PROBLEM, notes), pl.lit(mark).alias(REST_OF))
            # A stray value stays under no header, so that the row is refused until someone sees to it.
            rows = rows.select(pl.exclude(STRAY), *([pl.col(STRAY).alias(" ")] if STRAY in rows else []))
            paths.append(folder / f"{stem}-{table.name}.csv")
            with paths[-1].open("w", encoding="utf-8-sig", newline="") as file:
                file.writelines(csv_chunks(rows))
        return [str(path) for path in paths]

    def _unit_note(self, table: Table) -> list[str]:
        names = " and ".join(name for name in table.names if name in self._converted)
        edges = " A length is its bin's lower edge." if table.name == "lengths" else ""
        return [f"Here write {names} in the unit of its header.{edges}"] if names else []


def _is_empty(rows: pl.DataFrame, name: str) -> bool:
    return name not in rows or bool(rows[name].is_null().all())


def mark_of(load_id: int, sha256: str) -> str:
    """The digest keeps the mark from naming some other load in another warehouse."""
    return f"load {load_id} ({sha256[:12]})"


def completed_loads(db: Connection, extracts: Sequence[Extract]) -> tuple[int, ...]:
    """If the file is the rest of a standing load: that load, the one which it completed, and so on."""
    head = extracts[0].sheet.head if extracts else []
    cells = {cell for row in head for cell in row}
    if REST_OF not in cells:
        return ()
    standing = f"load_id IN {_sql.standing_loads()}"
    partial = db.execute(f"SELECT load_id, sha256 FROM loads WHERE rejected > 0 AND {standing}").fetchall()
    chain = [load_id for load_id, sha256 in partial if mark_of(load_id, sha256) in cells][:1]
    while chain and (parent := scalar(db, "SELECT completes FROM loads WHERE load_id = ?", chain[-1])):
        chain.append(parent)
    return tuple(chain)
