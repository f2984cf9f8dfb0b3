"""Studies and paired lengths as an office types them, and ilish's own exports of these tables."""

import re
from collections.abc import Mapping

import polars as pl

from ilish import TABLES, IlishError, Table, shortlist
from ilish._contract.literature import MEASURES
from ilish_warehouse.reading._cells import TOTAL, matching
from ilish_warehouse.reading._extract import Batch, Extract
from ilish_warehouse.reading._literature._headed import Headed, with_study
from ilish_warehouse.reading._literature._limits import SEXES, impossible
from ilish_warehouse.reading._plan import IGNORED
from ilish_warehouse.reading.layouts._headings import column_name

_NAMES = ("stock", "species", "scientific_name", "taxon")
_STUDY_ALIASES = {
    **dict.fromkeys(_NAMES, "studied_species"),
    **dict.fromkeys(("reference", "ref", "fishbase_ref"), "source"),
    **{"linf": "linf_cm", "loo": "linf_cm", "k": "growth_k", "l50": "l50_cm", "lm": "l50_cm"},
    **{"lmax": "max_length_cm", "lmax_cm": "max_length_cm", "tmax": "max_age"},
}
_TRAITS = ("linf_cm", "growth_k", "m", "l50_cm", "age_maturity", "max_length_cm", "max_age", "lw_b", "to_b")
_ABBREVIATED = {f"{kind[0]}l": kind for kind in MEASURES}
_MEASURED = re.compile(rf"({'|'.join((*MEASURES, *_ABBREVIATED))})(?:_length)?_(cm|mm)")
_OF_SAMPLES = re.compile(r"date|day|month|year|gear|weight|wt|count|freq|number|^n$|_k?g$")


def read_typed(headed: Headed) -> Extract | None:
    if headed.has("listed_name", "listed_in") and headed.layout in (None, "taxa"):
        sources = _sources(headed, TABLES["taxa"], {})
        return headed.extract(
            TABLES["taxa"], _cells(headed, sources), sources, "it has the table's own headers"
        )
    return _studies(headed) or _pairs(headed)


def _sources(headed: Headed, table: Table, aliases: Mapping[str, str]) -> dict[str, str]:
    """The header behind each column: as mapped, else its own name, else another. The rest keep theirs."""
    mapped = {column_name(header): role for header, role in headed.reading.options.columns.items()}
    mapped = {name: role for name, role in mapped.items() if name in headed.places}
    sources: dict[str, str] = {}
    spare = [name for name in headed.places if mapped.get(name) != IGNORED]
    own = {name: name for name in table.names}
    for roles in ({name: aliases.get(role, role) for name, role in mapped.items()}, own, aliases):
        for name in list(spare):
            if (column := roles.get(name)) in own and column not in sources:
                sources[str(column)] = name
                spare.remove(name)
    return sources | {name: name for name in spare if name not in own}


def _cells(headed: Headed, sources: Mapping[str, str]) -> pl.DataFrame:
    rows = headed.cells(list(sources.values()))
    return rows.rename({name: column for column, name in sources.items()})


def _studies(headed: Headed) -> Extract | None:
    table = TABLES["studies"]
    sources = _sources(headed, table, _STUDY_ALIASES)
    is_asked = headed.layout == table.name
    if headed.layout and not is_asked:
        return None
    if "studied_species" not in sources or not sources.keys() & set(_TRAITS):
        if headed.has("studied_species") or (is_asked and len(sources) > 1):
            raise IlishError(f"Studies need the column studied_species, and one of {', '.join(_TRAITS)}.")
        return None
    is_own = is_asked or headed.has("studied_species")
    # Otherwise it is a life history, which has one row for a stock.
    if not is_own and not (
        sources.keys() & {"locality", "country"} and sources.keys() & {"linf_cm", "l50_cm"}
    ):
        return None
    rows = _cells(headed, sources)
    if not is_own and not rows["studied_species"].drop_nulls().is_duplicated().any():
        return None
    rows = rows.filter(~matching(rows["studied_species"], TOTAL))
    if "sex" in sources:
        rows = rows.with_columns(pl.col("sex").str.to_lowercase().replace(SEXES))
    if sources.get("source") == "fishbase_ref":
        rows = rows.with_columns(source="FishBase ref. " + pl.col("source"))
    if further := [f"'{headed.written(name)}'" for name in sources if name not in table.names]:
        message = f"Its column {shortlist(further)} is kept, but no method uses it."
        headed.reading.problems.add("warning", message, headed.sheet.name)
    why = "it lists studies" if is_own else "it has several rows for a species, each with its place"
    if not is_own:
        message = f"It is read as published studies, and not as life_history: {why}."
        headed.reading.problems.add("note", message, headed.sheet.name)
    return headed.extract(table, rows, sources, why, _checked_studies)


def _checked_studies(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
    is_unnamed = rows["studied_species"].is_null() & (
        rows["spec_code"].is_null() | rows["database"].is_null()
    )
    batch.flag("error", is_unnamed, "studied_species", "It is blank. Name the species, or delete the row.")
    is_empty = rows.select(pl.all_horizontal(pl.col(*_TRAITS, "lw_a").is_null())).to_series()
    batch.flag(
        "error", is_empty & batch.sound, "studied_species", "The row has no value. Add one, or delete it."
    )
    for name, where, why in impossible(rows):
        batch.flag("error", where & batch.sound, name, f"{why} Correct it, or leave it blank.")
    return with_study(rows)


def _pairs(headed: Headed) -> Extract | None:
    table = TABLES["length_pairs"]
    found = {name: match for name in headed.places if (match := _MEASURED.fullmatch(name))}
    aliases = {name: f"{_ABBREVIATED.get(match[1], match[1])}_cm" for name, match in found.items()}
    sources = _sources(headed, table, aliases | dict.fromkeys(_NAMES, "stock"))
    lengths = [column for column in table.names if column.endswith("_cm") and column in sources]
    is_named = "stock" in sources or "stock" in headed.reading.options.values
    if len(lengths) < 2 or not is_named:
        if headed.layout == table.name and len(sources) > 1:
            kinds = ", ".join(f"{kind}_cm" for kind in MEASURES)
            raise IlishError(f"Paired lengths need the column stock, and two or more of {kinds}.")
        return None
    # With a date, a gear or a weight the animals may be a sample of the catch.
    others = sources.keys() - {*table.names, "sex", "source"}
    # Any other header may hold such a thing in words that are not known here, unless the names are ours.
    is_own = headed.has(*lengths) and not any(map(_OF_SAMPLES.search, others))
    is_plain = not others or is_own or headed.has(*table.names[: table.leading])
    if headed.layout != table.name and (headed.layout or not is_plain):
        return None
    scales = {column: 0.1 for column in lengths if sources[column].endswith("_mm")}
    why = "it has two types of length for each animal"
    return headed.extract(table, _cells(headed, sources), sources, why, _checked_pairs, scales=scales)


def _checked_pairs(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
    names = [name for kind in MEASURES if (name := f"{kind}_cm") in batch.extract.headers]
    is_single = rows.select(pl.sum_horizontal(pl.col(names).is_not_null()) < 2).to_series()
    message = "The animal needs two lengths. Fill one in, or delete the row."
    batch.flag("error", is_single & batch.sound, names[0], message)
    for place, longer in enumerate(names):
        for shorter in names[place + 1 :]:
            message = (
                f"It is above the animal's {longer}. Check the units, and that the columns are not swapped."
            )
            batch.flag("error", rows[shorter] > rows[longer], shorter, message)
    return rows
