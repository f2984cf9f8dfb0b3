"""What a header cell means: its column, under any of its usual names, and its unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ilish import TABLES, Table
from ilish_warehouse.reading._extract import PROBLEM, REST_OF
from ilish_warehouse.reading._options import ReadOptions


def _units(*pairs: tuple[str, float]) -> dict[str, float]:
    return {word: size for words, size in pairs for word in words.split()}


_CM = _units(("mm millimetres millimeters", 0.1), ("cm centimetres centimeters", 1), ("inch inches", 2.54))
_GRAMS = _units(
    ("g gm grams", 1),
    ("kg kgs kilograms", 1e3),
    ("t mt ton tons tonne tonnes metric_tons metric_tonnes", 1e6),
    ("kt 000_t 1000_t 000_mt 000_tonnes thousand_t thousand_tonnes thousand_mt", 1e9),
    ("lb lbs", 453.59237),
)
_KM2 = _units(("km2 sq_km", 1), ("m2 sq_m", 1e-6))
_FAMILIES = {"cm": _CM, "g": _GRAMS, "kg": _GRAMS, "t": _GRAMS, "km2": _KM2}  # by a column's suffix
_UNIT = re.compile(rf"(.+?)_(?:in_)?({'|'.join([*_CM, *_GRAMS, *_KM2])})")

LENGTH_TYPES = {
    name: kind
    for kind in ("total", "fork", "standard", "carapace")
    for name in (f"{kind}_length", f"{kind[0]}l")
}
MIDPOINTS = (
    "midlength",
    "mid_length",
    "midpoint",
    "mid_point",
    "length_midpoint",
    "meanlength",
    "lengthclass",
)
LOWER_EDGES = ("lower_edge", "lower_limit", "lower_length", "llb")
_NAMES = "stock species stock_name species_name scientific_name scientificname taxon"
_CATCH = "catch landings landing catch_weight total_catch production"
_ALIASES = {
    name: words.split()
    for name, words in {
        "stock": _NAMES,
        "species": _NAMES,
        "date": "sampling_date sample_date landing_date trip_date",
        "year": "yr fiscal_year financial_year",
        "gear": "gear_type gear_name fishing_gear",
        "count": "counts frequency freq number numbers n no_of_fish number_of_fish catchno",
        "length_cm": " ".join(["len length_class", *LENGTH_TYPES, *MIDPOINTS, *LOWER_EDGES]),
        "bin_cm": "bin_width bin_size class_width class_interval",
        "weight_g": "body_weight total_weight",
        "catch_t": _CATCH,
        "catch_kg": f"{_CATCH} weight",
        "trip": "trip_id trip_no trip_number",
        "vessel": "vessel_id vessel_name boat boat_id",
        "area": "fishing_area fishing_ground zone",
        "haul": "haul_id haul_no haul_number tow",
        "swept_km2": "swept_area area_swept",
        "growth_k": "k",
        "code": "fao_code 3a_code alpha3_code",
        "english_name": "common_name",
        "local_name": "local_names bangla_name",
    }.items()
}
_COLUMNS = {name for table in TABLES.values() for name in table.names}
_KNOWN = _COLUMNS.union((name.rpartition("_")[0] for name in _COLUMNS), *_ALIASES.values())


@dataclass(frozen=True)
class Heading:
    """`name` is the whole header as a column name, and `base` is that without its unit."""

    source: str
    text: str
    name: str
    base: str
    unit: str | None

    def means(self, column: str) -> bool:
        stem, _, suffix = column.rpartition("_")
        if suffix in _FAMILIES and self.base in (stem, *_ALIASES.get(column, ())):
            return self.unit is None or self.unit in _FAMILIES[suffix]
        return self.base in (column, *_ALIASES.get(column, ())) and suffix not in _FAMILIES

    @property
    def is_weight(self) -> bool:
        return self.unit in _GRAMS


def column_name(header: str) -> str:
    """A header without its case, spaces and punctuation."""
    folded = unicodedata.normalize("NFKC", header).casefold()
    kept = "".join(letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in folded)
    return re.sub(r" +", "_", kept.strip())


def headings(cells: Sequence[str], options: ReadOptions) -> list[Heading]:
    """The headings of a row's filled cells, after the user's own mapping."""
    mapping = {column_name(header): column for header, column in options.columns.items()}
    found = []
    for index, text in enumerate(cells):
        meant = mapping.get(column_name(text), text)
        if name := column_name(meant):
            with_unit = _UNIT.fullmatch(name)
            base = with_unit[1] if with_unit else column_name(re.sub(r"[(\[].*", "", meant))
            found.append(Heading(f"#{index}", text, name, base, with_unit[2] if with_unit else None))
    return found


def wanted_headings(cells: Sequence[str], options: ReadOptions) -> list[Heading]:
    """Without those that the user has mapped to "ignore", or that a partial load added."""
    return [item for item in headings(cells, options) if item.name not in ("ignore", PROBLEM, REST_OF)]


def match(table: Table, row: Sequence[Heading]) -> dict[str, Heading]:
    """The heading of each of the table's columns that the row has. A column's own name beats an alias."""
    names = table.names
    found = {heading.name: heading for heading in row if heading.name in names}
    known = [heading for heading in row if heading.base in _KNOWN]  # rows of data have none, and end here
    for column in names if known else ():
        others = [heading for heading in known if heading.means(column) and heading not in found.values()]
        # Of two candidates neither is safe, so the column counts as lacking.
        if column not in found and len(others) == 1:
            found[column] = others[0]
    return found


def scale(column: str, unit: str | None, options: ReadOptions) -> float | None:
    """From the file's unit to the column's. None if neither the header nor the options give it."""
    suffix = column.rpartition("_")[2]
    if suffix not in _FAMILIES:
        return 1.0
    stated = (
        options.length_unit if suffix == "cm" else options.catch_unit if column.startswith("catch") else None
    )
    size = _FAMILIES[suffix].get(unit or stated or "")
    return None if size is None else size / _FAMILIES[suffix][suffix]


def unit_remedy(column: str, header: str) -> str:
    options: Mapping[str, str] = {
        "cm": "--length-unit cm or mm",
        "t": "--catch-unit t, kg or kt",
        "kg": "--catch-unit kg or t",
    }
    suffix = column.rpartition("_")[2]
    option = (
        f"Give it with {options[suffix]}" if suffix in options else f"Add it, as in '{header} ({suffix})'"
    )
    return f"No unit is stated for '{header}'. {option}."
