"""The tables of FishBase and SeaLifeBase, whole or in part, as rfishbase gives them."""

from functools import partial

import polars as pl

from ilish import TABLES
from ilish._contract.literature import DATABASES
from ilish_warehouse._questions import Choice, Question, UnsureError
from ilish_warehouse.reading._extract import STRAY, Batch, Extract
from ilish_warehouse.reading._literature._headed import Headed, with_study
from ilish_warehouse.reading._literature._layouts import (
    FAMILIES,
    FISH_TYPES,
    INVERTEBRATE_TYPES,
    LAYOUTS,
    Layout,
)
from ilish_warehouse.reading._literature._limits import SEXES, impossible
from ilish_warehouse.reading._numbers import parse_numbers
from ilish_warehouse.reading._sheet import ROW, NotATableError

_FISHBASE, _SEALIFEBASE = DATABASES
_IDENTITY = ("speccode", "stockcode", "autoctr", "genus", "species", "sciname", "sci_name")
_REFERENCES = ("popgrowthref", "maturityrefno", "poplwref", "popcharrefno")
# Without a SpecCode, only a header that no office would think of shows where a file came from.
_OWN_HEADERS = {*_REFERENCES, "tlinfinity", "lengthmatmin", "ltypemaxm", "coeffdetermination"}
_FEW = 0.02  # of the rows: entry errors give a few fish a type of length that no fish has
_WELL_KNOWN = {
    **dict.fromkeys(("Gadus morhua", "Gadidae", "Tenualosa ilisha"), _FISHBASE),
    **dict.fromkeys(("Penaeus monodon", "Penaeidae"), _SEALIFEBASE),
}


def read_export(headed: Headed) -> Extract | None:
    if (layout := _layout(headed)) is None:
        return None
    cells = headed.cells(list(dict.fromkeys((*_IDENTITY, *layout.sources.values(), *layout.also, "class"))))
    name = "studied_species" if layout.table == "studies" else "listed_name"
    columns = {name: _species(), "spec_code": _code("speccode")}
    columns |= {column: pl.col(source) for column, source in layout.sources.items()} | dict(layout.rules)
    identity = pl.concat_str(map(_code, _IDENTITY[:3]), separator="-")
    rows = cells.select(ROW, STRAY, (f"{layout.name} " + identity).alias("#study"), **columns)
    database = _database(headed, layout, rows, cells["class"])
    rows = _in_our_words(rows, database).with_columns(listed_in=pl.lit(layout.name))
    if layout.table == "taxa":
        key = [column for column in TABLES["taxa"].key if column in rows.columns]
        rows = rows.drop_nulls(name).unique(key, keep="first", maintain_order=True)
    named = next((source for source in ("species", "sciname", "sci_name") if headed.has(source)), "speccode")
    why = f"it is the table {layout.name} of {database or ' or '.join(DATABASES)}"
    headed.reading.problems.add("note", f"It is read as {layout.table}: {why}.", headed.sheet.name)
    sources = {name: named, "spec_code": "speccode", **layout.sources}
    finish = _named_studies if layout.table == "studies" else None
    table = TABLES[layout.table]
    return headed.extract(table, rows, sources, why, finish, partial(_keep_possible, name))


def _layout(headed: Headed) -> Layout | None:
    if headed.has("speccode") or (headed.has("species") and headed.places.keys() & _OWN_HEADERS):
        found = next((layout for layout in LAYOUTS if headed.has(*layout.marks)), None)
    else:
        found = FAMILIES if headed.has(*FAMILIES.marks) else None
    if found is None and not headed.layout and headed.has("entered", "dateentered", "modified"):
        names = ", ".join(dict.fromkeys(layout.name for layout in (*LAYOUTS, FAMILIES)))
        raise NotATableError(f"Of the tables of FishBase and SeaLifeBase, only these are read: {names}.")
    return found if found and headed.layout in (None, found.table) else None


def _code(name: str) -> pl.Expr:
    return pl.col(name).str.strip_suffix(".0")


def _species() -> pl.Expr:
    """The table `species` holds the epithet alone, and rfishbase's functions add the whole name."""
    given = pl.coalesce("sciname", "sci_name", "species")
    is_whole = pl.col("genus").is_null() | given.str.starts_with(pl.col("genus") + " ")
    return pl.when(is_whole).then(given).otherwise(pl.concat_str("genus", given, separator=" "))


def _database(headed: Headed, layout: Layout, rows: pl.DataFrame, classes: pl.Series) -> str | None:
    """Both number their species from 1, so a code means nothing until this is known."""
    if stated := headed.reading.options.values.get("database"):
        return next((name for name in DATABASES if name.casefold() == stated.casefold()), stated)
    types = [rows[name].str.to_lowercase() for name in ("length_type", "to_type") if name in rows.columns]
    found = pl.concat([pl.Series(dtype=pl.String), *types]).drop_nulls()
    if headed.has("phylum") or found.is_in(list(INVERTEBRATE_TYPES)).sum() > _FEW * len(found):
        return _SEALIFEBASE
    if (
        headed.has("superclass")
        or (found == "fl").any()
        or classes.is_in(["Teleostei", "Actinopterygii"]).any()
    ):
        return _FISHBASE
    if layout.table == "taxa":
        if len(known := {base for name, base in _WELL_KNOWN.items() if name in rows["listed_name"]}) == 1:
            return known.pop()
    elif not rows["studied_species"].has_nulls():
        return None
    if rows.is_empty():
        return None
    choices = [Choice(f"it is from {name}", {"values": {"database": name}}) for name in DATABASES]
    text = "Is it from FishBase or from SeaLifeBase? The two use the same codes for different species."
    raise UnsureError([Question("database", text, choices, likely=False)])


def _in_our_words(rows: pl.DataFrame, database: str | None) -> pl.DataFrame:
    types = {**FISH_TYPES, **INVERTEBRATE_TYPES, "ng": None}  # not given
    sexes = {**SEXES, "female": "female", "male": "male"}

    def length_type(name: str) -> pl.Expr:
        code = pl.col(name).str.to_lowercase()
        return pl.when(code.is_not_null()).then(code.replace_strict(types, default="other"))

    words = {
        "length_type": length_type("length_type"),
        "to_type": length_type("to_type"),
        "sex": pl.col("sex").str.to_lowercase().replace_strict(sexes, default=None),
        "source": (f"{database} ref. " if database else "Ref. ") + _code("source"),
        "country": _code("country").str.zfill(3),  # a spreadsheet makes 50 of 050
        "family_code": _code("family_code"),
    }
    known = {name: words[name] for name in rows.columns if name in words}
    return rows.with_columns(**known, database=pl.lit(database, pl.String))


def _keep_possible(name: str, batch: Batch) -> None:
    """An office cannot correct another's database, so a bad cell is left out and its file is not refused."""
    table, decimal = batch.extract.table, batch._conventions.decimal
    if "#low" in batch.text.columns:
        _mid_range(batch)
    kinds = {column.name: column.kind for column in table.columns}
    names = [column for column in batch.text.columns if kinds.get(column) == "number"]
    numbers = pl.DataFrame([parse_numbers(batch.text[column], decimal).alias(column) for column in names])
    faults = [
        (column, numbers[column].is_null() & batch.text[column].is_not_null(), "It is not a number.")
        for column in names
    ]
    for column, where, why in (*faults, *impossible(numbers)):
        batch.flag("warning", where, column, f"{why} The value is left out.")
        batch.text = batch.text.with_columns(batch.text[column].set(where.fill_null(False), None))
    if table.name == "studies":
        is_unnamed = batch.text[name].is_null() & batch.text["spec_code"].is_null()
        batch.flag("warning", is_unnamed, name, "The row names no species, and is left out.")
        values = pl.col(column for column in names if column not in ("t0", "to_a"))
        is_empty = batch.text.select(pl.all_horizontal(values.is_null())).to_series()
        if count := is_empty.sum():
            batch._say("note", f"{count:,} rows hold none of the values that are read, and were passed over.")
        batch._drop(is_unnamed | is_empty)


def _mid_range(batch: Batch) -> None:
    """Where a study gives only the range of lengths at maturity, its middle is a doubtful L50."""
    decimal = batch._conventions.decimal
    low, high = (parse_numbers(batch.text[name], decimal) for name in ("#low", "#high"))
    middle = (
        ((low + high) / 2)
        .round(4)
        .cast(pl.String)
        .str.replace(".", "," if decimal == "comma" else ".", literal=True)
    )
    is_taken = batch.text["l50_cm"].is_null() & middle.is_not_null()
    batch.text = batch.text.with_columns(
        l50_cm=pl.coalesce("l50_cm", middle), doubt=pl.when(is_taken).then(pl.lit("doubtful"))
    )


def _named_studies(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
    return with_study(rows, pl.lit(batch.text["#study"]))
