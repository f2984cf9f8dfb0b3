"""Gives each stock and gear one name. Only a listed name is merged, and never a near miss."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import polars as pl

from ilish import Table, closest, shortlist
from ilish_warehouse import _sql
from ilish_warehouse._database import Connection
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading import Batch
from ilish_warehouse.reading._limits import NAME_CHARACTERS


def _folded(name: str) -> str:
    return name.casefold().replace("_", " ")


class Vocabulary:
    """`rows` hold a name, then cells of its other names. A name in use always means itself."""

    def __init__(self, in_use: Iterable[str], rows: Iterable[Sequence[str | None]]) -> None:
        self.in_use = set(in_use)
        self.aliases: dict[str, set[str]] = defaultdict(set)
        for name, *cells in rows:
            for cell in filter(None, cells):
                for alias in filter(None, map(str.strip, [cell, *re.split("[;,|/]", cell)])):
                    self.aliases[alias].add(str(name))
        self._by_case: dict[str, set[str]] = defaultdict(set)
        self._by_alias: dict[str, set[str]] = defaultdict(set)
        for name in self.in_use:
            self._by_case[_folded(name)].add(name)
        for alias, names in self.aliases.items():
            self._by_alias[_folded(alias)] |= names

    def meanings(self, name: str) -> set[str]:
        """Empty for a new name."""
        if name in self.in_use:
            return {name}
        folded = _folded(name)
        return self._by_case.get(folded) or self.aliases.get(name) or self._by_alias.get(folded, set())

    def shadowed(self) -> list[tuple[str, str]]:
        """The names in use that are also listed for one other."""
        others = {name: self._by_alias.get(_folded(name), set()) - {name} for name in sorted(self.in_use)}
        return [(name, min(found)) for name, found in others.items() if len(found) == 1]


def stock_names(db: Connection, without: int | None = None) -> Vocabulary:
    """`without` is a load whose own names no longer count, because it is being replaced."""
    in_use = db.execute(
        f"""SELECT DISTINCT stock FROM load_contents
        WHERE stock IS NOT NULL AND load_id != ? AND load_id IN {_sql.standing_loads()}""",
        [without or 0],
    ).fetchall()
    listed = db.execute("SELECT stock, synonyms, code, local_name, english_name FROM species").fetchall()
    return Vocabulary((name for (name,) in in_use), listed)


class Names:
    """The names that the warehouse knew when a file was opened."""

    def __init__(self, db: Connection, replaces: int | None, problems: Problems) -> None:
        gears = db.execute("SELECT gear, aliases FROM gears").fetchall()
        self.stocks, self._gears = stock_names(db, replaces), Vocabulary((row[0] for row in gears), gears)
        self._problems = problems
        self._renamed: dict[str, str] = {}

    def resolve(self, batch: Batch, records: pl.DataFrame) -> pl.DataFrame:
        for column, vocabulary in self._columns(batch.extract.table).items():
            found = {name: vocabulary.meanings(name) for name in records[column].unique().drop_nulls()}
            if any(len(name) > NAME_CHARACTERS for name in found):
                message = (
                    f"A name has at most {NAME_CHARACTERS} characters. Look for a quotation mark that "
                    "is astray."
                )
                batch.flag("error", records[column].str.len_chars() > NAME_CHARACTERS, column, message)
            for name, meanings in found.items():
                if len(meanings) > 1:
                    message = f"It could be {shortlist(sorted(meanings))}. Write the one that is meant."
                    batch.flag("error", records[column] == name, column, message)
            if renamed := {
                name: min(one) for name, one in found.items() if len(one) == 1 and name not in one
            }:
                self._renamed |= renamed
                records = records.with_columns(pl.col(column).replace(renamed))
        return records

    def report(self, new_stocks: Sequence[str]) -> None:
        if self._renamed:
            pairs = (f"'{name}' as {meant}" for name, meant in sorted(self._renamed.items()))
            self._problems.add("note", f"It reads {shortlist(pairs, most=30)}.")
        # Any three letters are near some code, so codes are never suggested.
        words = [alias for alias in self.stocks.aliases if len(alias) > 3]
        for name in [name for name in new_stocks if name not in self.stocks.in_use][:50]:
            if match := closest(name, words, cutoff=0.85):
                meant = shortlist(sorted(self.stocks.aliases[match]))
                message = (
                    f"The new stock '{name}' is much like '{match}', a name of {meant}. It is kept apart."
                )
                self._problems.add("warning", f"{message} If they are one, correct the name.")

    def _columns(self, table: Table) -> dict[str, Vocabulary]:
        if table.name in ("species", "gears"):
            return {}
        if table.name == "groups":
            return {"member": self.stocks}
        named = {"stock": self.stocks, "species": self.stocks, "gear": self._gears}
        return {column: vocabulary for column, vocabulary in named.items() if column in table.names}


def warn_of_shadowed(db: Connection, problems: Problems) -> None:
    """Rows keep the name under which they were loaded, so a later species table does not join them."""
    listed = {
        name
        for (name,) in db.execute('SELECT stock FROM species UNION SELECT stock FROM "groups"').fetchall()
    }
    for name, meant in stock_names(db).shadowed():
        if name not in listed:
            problems.add(
                "warning",
                f"'{name}' is now a name of {meant}, but is already a stock, and stays one. To join them, "
                "undo the loads that hold it and load those files again.",
            )
