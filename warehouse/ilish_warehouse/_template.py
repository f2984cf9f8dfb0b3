"""The workbook that data managers fill in, and what each column means."""

import io
from typing import Any

from ilish import TABLES, Column, Row, Table
from ilish_warehouse.reading import HELP_SHEET

_ROWS = 100_000
ABOUT = {
    "catch": "Annual catch. Fleets are added up, and so are rows by month or district.",
    "index": "Abundance indices that are already standardised, by year or by month.",
    "lengths": "Counts of fish at length. A sample is one stock, date and gear.",
    "length_weight": "Single fish that were measured and weighed.",
    "logbook": "A row for each species in each trip. Further columns are covariates. It is confidential.",
    "hauls": "A row for each species in each survey haul.",
    "strata": "The area of each survey stratum.",
    "life_history": "Growth, mortality, maturity and weight. Leave blank what is not known.",
    "length_relations": "Converts between length types: to = a + b x from, in cm.",
    "priors": "Ranges for the catch-only methods, as in a CMSY ID file.",
    "species": "The other names under which a species may be loaded and searched for.",
    "groups": "Stocks made of others. A group gets its members' catch, trips and hauls.",
    "gears": "Which gears belong to surveys, their shapes, and their other names.",
    "fleet": "The boats of each area, gear and month. Sampled trips are raised to them.",
    "activity": "How many of the boats were out on sampled days. Rows of one day add up.",
} | {table.name: table._about for table in TABLES.values() if table._about}
_MEANINGS = {
    "stock": "a scientific name, any name in the species table, or a group",
    "species": "named as a stock is. Blank for a trip or haul that caught nothing",
    "year": "2005, or a fiscal year such as 2005-06",
    "catch_t": "tonnes. Blank is missing, which is not zero",
    "fleet": "the part of the fishery, if the catch is split",
    "index": "the index's name",
    "value": "in any unit",
    "cv": "the standard error of its logarithm",
    "date": "such as 2021-03-15",
    "gear": "its name, or an alias from the gears table",
    "length_cm": "cm. In lengths, the bin's lower edge",
    "bin_cm": "the bin's width",
    "count": "fish in the bin. It may be fractional",
    "length_type": "how length was measured",
    "unit": "of length",
    "raised": "yes if counts were raised to the whole catch",
    "sample": "tells apart samples of one day and gear",
    "weight_g": "grams",
    "trip": "the trip's number",
    "vessel": "never published",
    "area": "the fishing ground",
    "effort": "of the whole trip, in one unit for each gear",
    "catch_kg": "kilograms",
    "survey": "the survey's name. In gears, yes for a survey gear",
    "haul": "the haul's number",
    "stratum": "the stratum's name",
    "swept_km2": "the area swept",
    "area_km2": "the stratum's area",
    "linf_cm": "asymptotic length",
    "growth_k": "von Bertalanffy K, per year",
    "t0": "age at length zero, years",
    "m": "natural mortality, per year",
    "m_k": "M/K",
    "l50_cm": "length at 50% maturity",
    "l95_cm": "length at 95% maturity",
    "lw_a": "a in grams = a x cm^b",
    "lw_b": "b in grams = a x cm^b",
    "max_age": "years",
    "age_maturity": "years",
    "resilience": "as FishBase rates it",
    "source": "where the values come from",
    **{
        f"{name}_cv": f"how sure {what} is for this stock: the standard error of its logarithm"
        for name, what in {
            "linf_cm": "Linf",
            "growth_k": "K",
            "m": "M",
            "m_k": "M/K",
            "l50_cm": "L50",
        }.items()
    },
    "shape": "flat if the gear keeps the largest fish, domed if they escape it",
    "from_type": "the length that is known",
    "to_type": "the length that is wanted",
    "a": "the intercept",
    "b": "the slope",
    **{
        f"{name}_{end}": f"the {end} end of the prior on {what}"
        for name, what in {
            "r": "r",
            "start": "first B/k",
            "mid": "B/k in mid_year",
            "end": "last B/k",
        }.items()
        for end in ("low", "high")
    },
    "mid_year": "the year of the middle range",
    "first_year": "the first year to use",
    "last_year": "the last year to use",
    "q_first_year": "the first year that sets catchability",
    "q_last_year": "the last year that sets catchability",
    "index_type": "whether the index is a biomass in tonnes",
    "code": "FAO's three letters",
    "english_name": "such as Hilsa shad",
    "family": "such as Dorosomatidae",
    "local_name": "in any script. Put ; between several",
    "synonyms": "other scientific names. Put ; between several",
    "member": "a stock in the group",
    "aliases": "other names. Put ; between several",
    "simulated": "yes for made-up data, which every page then says",
}
_NEEDS = {"value": "always", "header": "may be blank", "optional": "optional"}


def describe_columns(table: Table) -> list[Row]:
    return [
        {
            "column": column.name,
            "needed": _NEEDS[column.need],
            "meaning": (column._meaning or _MEANINGS[column.name])
            + (f": {', '.join(column.choices)}" if column.choices else ""),
        }
        for column in table.columns
    ]


def template() -> bytes:
    """An Excel workbook with an empty sheet for each table."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        guide = book.add_worksheet(HELP_SHEET)
        guide.set_column(0, 1, 18)
        guide.set_column(2, 2, 70)
        guide.write_string(
            0, 0, "Fill in the sheets that you have data for, and load the file with `ilish load`."
        )
        row = 1
        for table in TABLES.values():
            guide.write_row(row + 1, 0, [table.name, ABOUT[table.name]], bold)
            row += 2
            sheet = book.add_worksheet(table.name)
            sheet.freeze_panes(1, 0)
            for place, (column, about) in enumerate(zip(table.columns, describe_columns(table), strict=True)):
                guide.write_row(row, 0, list(about.values()))
                row += 1
                # Text cells stop Excel from turning 2005-06 or a trip's 1-2 into a date.
                shape = {"date": "yyyy-mm-dd", "number": "General"}.get(column.kind, "@")
                sheet.set_column(place, place, 16, book.add_format({"num_format": shape}))
                sheet.write_string(0, place, column.name, bold)
                sheet.data_validation(
                    1, place, _ROWS, place, {**_rule(column), "input_message": about["meaning"]}
                )
    return content.getvalue()


def _rule(column: Column) -> dict[str, Any]:
    if column.choices or column.kind == "flag":
        return {"validate": "list", "source": list(column.choices or ("yes", "no"))}
    if column.sign != "any":
        return {"validate": "decimal", "criteria": ">" if column.sign == "positive" else ">=", "value": 0}
    return {"validate": "any"}
